"""The kernel's state, as plain Python sees it."""

from collections.abc import Callable, Mapping

import numpy as np
from numpy.typing import NDArray

from solver.kernel import transfer
from solver.kernel.drafts import SPARE_STOPS
from solver.kernel.jit import dtype_of
from solver.kernel.moves import Move
from solver.kernel.refusals import REFUSAL_BITS
from solver.kernel.state import HEAD, MAX_DRAFTS, QUANTA_PER_UNIT, STAGES, SavedStop, State
from solver.model import harm, tables
from solver.model.network import Network
from solver.model.quantities import SLACK
from solver.model.snapshot import Routes, Snapshot, in_time_order

_BUFFER_FEE, _CHANGE_FEE = 4.0, 3.0  # in trips: for a shift without any buffer, and for one that is changed
NO_ROUTES: Routes = np.zeros(0, dtype_of(SavedStop))


class Evaluator:
    """One program under search. Its tables grow with the program."""

    def __init__(self, network: Network, seed: int, forbid_overlap: bool = False) -> None:
        self.network = network
        self.state = state = State()
        tables.describe(network, state)
        state.forbid_overlap = forbid_overlap
        state.random = np.random.default_rng(seed).integers(2**63)
        state.allocate("best", 0)
        state.allocate("told", 0)
        state.allocate("refusals", 2**REFUSAL_BITS)
        state.allocate("fates", len(Move) * STAGES)
        state.allocate("booking_counts", len(network.instance.drivers) + len(network.instance.trailers))
        self._room = (0, 0, 0)
        self.load(NO_ROUTES)

    def use_moves(self, weights: Mapping[str, int]) -> None:
        """Draw each move, by its name, as often as its weight."""
        weighted_moves = np.repeat([Move[name.upper()] for name in weights], list(weights.values()))
        self.state.allocate("weighted_moves", len(weighted_moves))[:] = weighted_moves

    def plan_with_buffer(self, minutes: int) -> None:
        self.state.buffer, self.state.buffer_fee = minutes, _BUFFER_FEE * self.network.trip_cost

    def favour(self, routes: Routes) -> None:
        """From now on, charge for every way in which the program differs from these routes."""
        self.state.change_fee = _CHANGE_FEE * self.network.trip_cost
        calendar = self.network.instance.calendar
        self.state.day_offset = 60 * calendar.start.hour + calendar.start.minute if calendar else 0
        self.state.allocate("told", 0)
        self.load(routes)
        self.state.allocate("told", 2 * len(self.state.array("shifts")))
        transfer.remember_shifts(self.state)
        self.state.array("told").sort()
        self.forget_best()
        self.load(routes)

    def load(self, routes: Routes) -> int:
        """Make these routes the program, with the best quantities. Gives the number of shifts refused."""
        lengths = np.unique(routes["shift"], return_counts=True)[1]
        self._make_room(len(lengths), len(routes), int(lengths.max(initial=0)))
        self.state.array("transfer")[: len(routes)] = routes
        return transfer.import_program(self.state, len(routes))

    def load_part(self, routes: Routes, wanted: NDArray[np.bool_]) -> None:
        """Load the wanted shifts, the pinned ones, and those that a pinned one gets its load from."""
        needed = routes["pinned"].copy()
        for trailer in np.unique(routes["trailer"][routes["pinned"]]):
            loaded = True
            for row in np.flatnonzero(routes["trailer"] == trailer)[::-1]:
                needed[row] |= not loaded
                if needed[row]:
                    loaded = routes["site"][row] < self.state.source_count
        self.load(routes[wanted | np.isin(routes["shift"], routes["shift"][needed])])

    def concede(self, routes: Routes) -> None:
        """Load these routes, and from now on ask for no more than their quantities bring in time."""
        sites = np.arange(self.state.source_count, len(self.network.sites))
        totals = zip(sites.tolist(), harm.running_deliveries(self.network, routes, sites), strict=True)
        need = [site.need for site in self.network.sites]
        short = {n: total for n, total in totals if (total < need[n][1:-1]).any() or total[-1] < need[n][-1]}
        self.network = self.network.content_with(short)
        tables.describe_needs(self.network, self.state)
        self.forget_best()
        self.load(routes)

    def run(self, search: Callable[..., bool], moves: int, *arguments: float) -> None:
        """Let a compiled search make that many moves, enlarging the tables whenever it asks."""
        last = self.state.moves + moves
        while self.state.moves < last:
            if not search(self.state, last - self.state.moves, *arguments):
                self.load(self.current().routes)

    def current(self) -> Snapshot:
        state = self.state
        transfer.export_program(state)
        nodes = state.array("nodes")[: state.node_top]
        lack = np.where(nodes["kind"] >= HEAD, nodes["structural_shortage"] + nodes["shortage"], 0)
        by_site = np.bincount(nodes["site"][lack > 0], lack[lack > 0], len(self.network.sites))
        short_tanks = set(self.network.points[by_site > SLACK].tolist()) & self.network.instance.tanks.keys()
        routes = in_time_order(state.array("transfer")[: state.stop_count])
        return self._snapshot(routes, state.cost, state.fees, state.delivered, int(lack.sum()), short_tanks)

    def best(self) -> Snapshot | None:
        """The best program without shortage since `forget_best`."""
        state = self.state
        if not state.best_delivered:
            return None
        routes = in_time_order(state.array("best")[: state.best_size])
        return self._snapshot(routes, state.best_cost, state.best_fees, state.best_delivered, 0, set())

    @property
    def best_ratio(self) -> float:
        state = self.state
        return state.best_cost / (state.best_delivered / QUANTA_PER_UNIT) if state.best_delivered else np.inf

    def forget_best(self) -> None:
        self.state.best_delivered = 0

    def _snapshot(
        self, routes: Routes, cost: float, fees: float, delivered: int, lack: int, lacking: set[int]
    ) -> Snapshot:
        done, short = harm.assess(self.network, routes, lacking)
        valid = not (short or self.network.overfull)
        return Snapshot(
            routes,
            valid,
            cost,
            delivered / QUANTA_PER_UNIT,
            lack / QUANTA_PER_UNIT,
            done,
            fees / self.network.trip_cost,
            frozenset(short),
        )

    def _make_room(self, shifts: int, stops: int, longest: int) -> None:
        state = self.state
        length = 2 * longest + SPARE_STOPS
        needed = (shifts + 2 * MAX_DRAFTS, stops + max(length + 8, state.max_length), length)
        if all(need <= room for need, room in zip(needed, self._room, strict=True)):
            return
        wanted = (2 * needed[0], 2 * needed[1], length + 8)
        shifts, stops, length = self._room = tuple(map(max, wanted, self._room))  # type: ignore[assignment]
        state.max_length = length
        nodes, best = state.first_stop + stops, state.array("best")
        state.allocate("best", stops)[: len(best)] = best
        for table in ("nodes", "free_nodes", "journal", "journal_nodes", "flagged", "queue", "shorts"):
            state.allocate(table, nodes)
        for table, size in (
            ("transfer", stops),
            ("shifts", shifts),
            ("free_shifts", shifts),
            ("stops", shifts * length),
            ("bookings", shifts * len(state.array("booking_counts"))),
            ("clipboard", length),
            ("relinked", MAX_DRAFTS * (length + 2)),
            ("reshaped", 4 * MAX_DRAFTS * length + 2 * len(self.network.instance.trailers)),
        ):
            state.allocate(table, size)
