"""The search of one worker, or of a squad: the steps from which the methods are written."""

import math
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from solver.kernel import annealing
from solver.model.evaluator import Evaluator
from solver.model.network import Network
from solver.model.snapshot import Snapshot
from solver.search.budget import Budget
from solver.search.parameters import PARAMETERS, Parameters
from solver.search.shared_best import SharedBest
from solver.search.squad import Squad

_SLICES_PER_POST = 16
_REVIEW_LIMIT = 500  # nodes per path search; with no limit, reviews take most of the time on 10,000 stops


class Search:
    def __init__(
        self,
        network: Network,
        seed: Sequence[int],
        strict: bool,
        budget: Budget,
        shared: SharedBest,
        notice: Callable[[str], None],
        patience: float = 1.0,
        parameters: Parameters = PARAMETERS,
        workers: int = 1,
    ) -> None:
        """`patience` is the share of the budget after which shortage is taken to be unavoidable."""
        self.patience, self.squad = patience, Squad(workers, seed)
        self.network, self.budget, self.shared, self.notice = network, budget, shared, notice
        self.parameters = parameters
        self.random = np.random.default_rng(seed)
        self.evaluator = Evaluator(network, int(self.random.integers(2**63)), forbid_overlap=strict)
        self.evaluator.use_moves(parameters.move_weights)
        self.state = state = self.evaluator.state
        self.trip_cost = network.trip_cost
        state.ratio = 4 * self.trip_cost / network.truckload  # until there is a program to take it from
        state.shortage_fee = parameters.shortage_fee * self.trip_cost
        state.shortage_price = parameters.shortage_price * self.trip_cost / network.truckload
        self.rounds = self._slices = 0
        self.repaired = False
        self.reheated = (
            False  # whether the round began from a finished program: a start, or an earlier round's
        )

    @property
    def spent(self) -> float:
        """The share of the budget."""
        return self.budget.spent(self.state.moves / self.squad.size)

    @property
    def moves_in_all(self) -> float:
        return self.squad.size * self.budget.moves_in_all(self.state.moves / self.squad.size)

    @property
    def exhausted(self) -> bool:
        return self.spent >= 1

    def hold(self, until: float, temperature: float) -> None:
        """Search at a steady heat until that share of the budget is spent."""
        for _ in self.progress(until):
            self.step(annealing.metropolis, temperature * self.trip_cost)

    def repair(self) -> None:
        """Search at a steady heat until no tank is short."""
        while self.state.short_nodes and self.spent < self.patience:
            self.step(annealing.metropolis, self.parameters.warm * self.trip_cost)

    def anneal(self, until: float, temperature: float) -> None:
        """Cool geometrically, to reach the cold temperature when that share of the budget is spent."""
        parameters = self.parameters
        bonus = parameters.delivery_bonus * temperature / parameters.hot
        for progress in self.progress(until):
            now = temperature * (parameters.cold / temperature) ** progress
            # Near the end, a weight that decays would let the search fall back into a shortage for good.
            decay = parameters.weight_decay if progress < 0.8 else 1.0
            self.state.spare_credit = parameters.spare_credit * max(0.0, 1 - progress / 0.8)
            self.step(
                annealing.metropolis, now * self.trip_cost, bonus=bonus * (1 - progress**2), decay=decay
            )

        self.state.spare_credit = 0.0

    def descend(self, until: float) -> Snapshot:
        """Cool to zero, with shortage dearer, and give the outcome."""
        if self.reheated and not self.state.short_nodes:
            # The program that was reheated has had its descent, so it would beat a better one still warm.
            self.post()
            self.evaluator.forget_best()
        elif best := self._best_to_descend(until):
            self.evaluator.load(best.routes)
        weights = self.state.array("sites")["weight"]
        weights *= 2
        for progress in self.progress(until):
            self.step(annealing.metropolis, self.parameters.cold * (1 - progress) * self.trip_cost)
        weights /= 2
        return self.finish_round()

    def _best_to_descend(self, until: float) -> Snapshot | None:
        best, shared = self.evaluator.best(), self.shared.best
        only_round = self.rounds == 0 and until >= 1  # and so the workers' only chance to join forces
        return shared if only_round and shared and not shared.shortage and shared.beats(best) else best

    def finish_round(self) -> Snapshot:
        self.rounds += 1
        annealing.review(self.state, 1.0, 1.0, math.inf, self.state.node_top)
        return self.post()

    def step(
        self,
        walk: Callable[..., bool],
        *arguments: float,
        most: float = math.inf,
        bonus: float = 0.0,
        decay: float = 1.0,
        most_weight: float | None = None,
    ) -> int:
        """One slice of moves, a few milliseconds long, after adapting the prices. Gives their number."""
        state, parameters = self.state, self.parameters
        hands = self.squad.size  # each worker makes a slice, so the weights have that many to catch up on
        annealing.review(
            state,
            parameters.weight_rise**hands,
            decay**hands,
            most_weight or parameters.most_weight,
            _REVIEW_LIMIT,
        )
        if state.delivered and self._slices > 2:
            state.ratio += 0.1 * ((1 + bonus) * state.cost / state.delivered - state.ratio)
        moves = round(
            hands
            * min(parameters.slice_moves, most, self.budget.moves_left(state.moves / hands), self._finest)
        )
        self.evaluator.run(self.squad.metropolis if hands > 1 else walk, moves, *arguments)

        self._slices += 1
        known = self.shared.best
        if self._slices % _SLICES_PER_POST == 0 or (state.best_delivered and (not known or known.shortage)):
            self.post()
        if self.shared.state_wanted:
            self.shared.state_wanted, self.shared.state = False, self.evaluator.current()
        return moves

    @property
    def _finest(self) -> float:
        """A small budget in moves still gets enough slices to cool and to adapt its prices."""
        return max(1, self.budget.moves // 100) if self.budget.moves else math.inf

    def progress(self, until: float) -> Iterator[float]:
        """From 0 to 1, as the budget's share that is spent moves from now to `until`."""
        began = self.spent
        while (spent := self.spent) < min(until, 1):
            yield (spent - began) / (until - began)

    def post(self) -> Snapshot:
        snapshot = self.evaluator.best() or self.evaluator.current()
        self.shared.post(snapshot)
        return snapshot
