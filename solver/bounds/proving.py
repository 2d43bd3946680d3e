"""Takes turns between the linear program, which proposes prices, and pricing, which tests them.

Prices at which trips earn up to 3% more than they cost still prove their ratio divided by 1.03. So any
prices give a bound, a rough one is quick to prove, and each stage allows less than the one before.
"""

from collections.abc import Callable
from dataclasses import dataclass

from solver.bounds.master import Master
from solver.bounds.prices import Prices, proven_ratio
from solver.bounds.pricing import Outcome, Pricer
from solver.bounds.relaxation import Relaxation

_BROAD = 60
# The tolerance and the breadth of quick looks, and the tolerance of the proof that follows them.
_FIRST_STAGES = ((1.0, 10, 0.5), (0.3, 20, 0.25), (0.1, _BROAD, 0.15))
_LAST_TOLERANCES = (0.07, 0.03, 0.012, 0.005, 0.002, 0.0005, 0.0001)
_EARLY_PROOF = 12  # rounds, so that a short run has a bound too
_ATTEMPTS, _SHARPENINGS = 7, 2


@dataclass(frozen=True)
class Proof:
    """No trip earns more than `excess` over its cost times `factor`."""

    ratio: float
    prices: Prices
    factor: float
    excess: float
    quantities: dict[int, float]  # that the linear program delivered at these prices


class Prover:
    """`best` holds at every moment. `checkpoint` is called often, and may raise."""

    def __init__(self, relaxation: Relaxation, checkpoint: Callable[[], None]) -> None:
        self.relaxation, self.master = relaxation, Master(relaxation)
        self._pricers = [Pricer(relaxation, number, checkpoint) for number in range(len(relaxation.pools))]
        self.best: Proof | None = None
        self.rounds = self._taken = 0

    @property
    def ratio(self) -> float:
        return self.best.ratio if self.best else 0.0

    def run(self) -> None:
        for looseness, breadth, tolerance in _FIRST_STAGES:
            self._gather_trips(looseness, breadth)
            self._prove(tolerance)
        for tolerance in _LAST_TOLERANCES:
            before = self.ratio
            while self._prove(tolerance) and self.ratio * (1 + 2 * tolerance) < self.master.ratio:
                self._gather_trips(3 * tolerance, _BROAD)
            if tolerance < 0.01 and self.ratio <= before * 1.0002:
                return

    def _gather_trips(self, tolerance: float, breadth: int) -> None:
        """Quick looks, until they stop lowering the ratio. Prices are smoothed, or they would swing."""
        ratios: list[float] = []
        smoothed = None
        while len(ratios) < 6 or ratios[-5] > ratios[-1] * (1 + tolerance / 100):
            self._solve()
            ratios.append(self.master.ratio)
            smoothed = self.master.duals if smoothed is None else (smoothed + self.master.duals) / 2
            for duals in (smoothed, self.master.duals):
                self._set_prices(self.master.prices(duals))
                if sum(self._offer(pricer, pricer.search(1, tolerance, breadth)) for pricer in self._pricers):
                    break
            else:
                return
            if self.rounds == _EARLY_PROOF:
                self._prove(1.0)

    def _prove(self, tolerance: float) -> bool:
        """Prove what the present prices allow. Says whether that found trips for the linear program."""
        self._solve()
        prices, quantities, known = self.master.prices(self.master.duals), self.master.quantities, self._taken
        self._set_prices(prices)
        worthwhile = proven_ratio(self.relaxation, prices) / max(self.ratio, 1e-300)
        charged, outcomes = 1 + tolerance / 4, []
        for pricer in self._pricers:  # quick looks save most of the full searches
            charged, _ = self._charge(pricer, charged, max(tolerance, 0.05), _BROAD)
        for pricer in self._pricers:
            if charged + tolerance >= worthwhile:
                break
            charged, outcome = self._charge(pricer, charged, tolerance, None)
            outcomes.append(outcome)
        if sum(outcome.complete for outcome in outcomes) == len(self._pricers):
            factor, excess = charged + tolerance, max(outcome.excess for outcome in outcomes)
            if (ratio := proven_ratio(self.relaxation, prices, factor, excess)) > self.ratio:
                self.best = Proof(ratio, prices, factor, excess, quantities)
        return self._taken > known

    def _charge(
        self, pricer: Pricer, charged: float, tolerance: float, breadth: int | None
    ) -> tuple[float, Outcome]:
        """At least `charged`, and enough that no trip of the pool pays, with the last search's outcome."""
        for attempt in range(_ATTEMPTS):
            outcome = pricer.search(charged, tolerance, breadth)
            if not (shortfall := _shortfall(outcome)):
                break
            taken = self._offer(pricer, outcome)
            if attempt < _SHARPENINGS and taken < len(outcome.trips) / 2:
                pricer.sharpen(outcome)
            else:
                charged += shortfall * 1.1 + charged * tolerance / 50
        return charged, outcome

    def _solve(self) -> None:
        self.master.solve()
        self.rounds += 1

    def _set_prices(self, prices: Prices) -> None:
        for pricer in self._pricers:
            pricer.set_prices(prices)

    def _offer(self, pricer: Pricer, outcome: Outcome) -> int:
        taken = sum(self.master.offer(pricer.number, trip) for _, trip in outcome.trips)
        self._taken += taken
        return taken


def _shortfall(outcome: Outcome) -> float:
    """By what share of their cost the trips that were found pay. For a free one, charging more is no use."""
    return max((profit / trip.cost for profit, trip in outcome.trips if trip.cost > 0), default=0.0)
