"""Runs `labels` for one pool, and reads off what it found."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.bounds import labels
from solver.bounds.labels import NONE, RENTS
from solver.bounds.prices import Prices
from solver.bounds.relaxation import Relaxation
from solver.bounds.tables import Tables
from solver.bounds.trips import Offer, Trip, best_trip, make_offer

_MOST_LABELS = 1_500_000  # some 330 MB
_QUICK_LABELS = 40_000
_MOST_TRIPS = 40
_STEPS_AT_ONCE = 100_000


class Outcome(NamedTuple):
    trips: list[tuple[float, Trip]]  # those that may pay at the charged costs, and by how much at most
    complete: bool  # if so, no trip at all pays more than `excess` at the asked costs

    @property
    def excess(self) -> float:
        return max((profit for profit, _ in self.trips), default=0.0)


class Pricer:
    def __init__(
        self,
        relaxation: Relaxation,
        number: int,
        checkpoint: Callable[[], None],
        most_labels: int = _MOST_LABELS,
    ) -> None:
        self.number, self._pool, self._legs = number, relaxation.pools[number], relaxation.legs[number]
        self._tables, self._checkpoint = Tables(relaxation, number), checkpoint
        self._most_labels = most_labels
        self._recent_rents: list[float] = []

    def set_prices(self, prices: Prices) -> None:
        self._prices, pool = prices, self._pool
        self._offers = {
            at: make_offer(drops, prices.per_unit[point], prices.per_visit[point])
            for at, (point, drops) in enumerate(
                zip(pool.customers, self._tables.drops, strict=True), pool.terminals
            )
        }
        self._rents = _choose_rents(self._offers, self._recent_rents, prices.pools[self.number].carried)

    def search(self, charged: float, tolerance: float, breadth: int | None = None) -> Outcome:
        """Charge costs times `charged`, and ask `tolerance` more. A `breadth` makes it a quick look."""
        s, own = self._tables.search, self._prices.pools[self.number]
        most_labels = _QUICK_LABELS if breadth else self._most_labels
        scale = self._tables.prepare(self._prices, self._rents, charged, charged + tolerance, most_labels)
        s.heeds_memory, s.breadth = not breadth, min(breadth or s.points, len(self._offers))
        labels.begin(s)
        self._checkpoint()
        while not labels.advance(s, _STEPS_AT_ONCE):
            self._checkpoint()

        profits = s.array("best")["profit"]
        trips = [
            (profits.item(at) / scale, best_trip(self._pool, self._legs, own, self._offers, self._path(at)))
            for at in np.argsort(-profits)[:_MOST_TRIPS].tolist()
            if profits[at] > 0
        ]
        self._recent_rents = ([trip.rent for _, trip in trips] + self._recent_rents)[:200]
        self._tables.release()
        return Outcome(trips, s.heeds_memory and not s.overflowed)

    def _path(self, at: int) -> list[int]:
        s = self._tables.search
        points, parents = s.array("labels")["point"], s.array("labels")["parent"]
        path, number = [at % self._pool.terminals], s.array("best")["label"].item(at)
        while number != NONE:
            path.append(points.item(number))
            number = parents.item(number)
        return path[::-1]


def _choose_rents(offers: dict[int, Offer], recent: list[float], carried: float) -> NDArray[np.float64]:
    """Any that are not negative will do. A label's profit is exact at the worth of the trip's last unit.

    So they are spread over the steps that offers have, and are densest where recent trips ended.
    """
    steps = [(step.worth, step.more.quantity) for offer in offers.values() for step in offer.steps]
    if not steps:
        return np.sort(np.resize([0.0, carried], RENTS))
    worths, places = np.unique([float(f"{worth:.9g}") for worth, _ in steps], return_inverse=True)
    quantities = np.bincount(places, [quantity for _, quantity in steps])
    nearest = np.searchsorted(worths, recent).clip(max=len(worths) - 1)
    weights = quantities / quantities.sum() + np.bincount(nearest, minlength=len(worths)) / (len(recent) + 1)

    # Drop one worth at a time: the one whose neighbours stand in for it best.
    kept, masses = [0.0, *worths.tolist()], [0.0, *weights.tolist()]
    points, mass = np.array(kept), np.array(masses)
    while len(points) > RENTS - 1:
        below, above = points[1:-1] - points[:-2], points[2:] - points[1:-1]
        least = int((mass[1:-1] * below * above / (below + above) / np.sqrt(points[1:-1])).argmin())
        share = above[least] / (below[least] + above[least])
        mass[least] += mass[least + 1] * share
        mass[least + 2] += mass[least + 1] * (1 - share)
        points, mass = np.delete(points, least + 1), np.delete(mass, least + 1)
    return np.sort([carried, *np.resize(points, RENTS - 1)])
