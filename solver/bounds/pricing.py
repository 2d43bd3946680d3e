"""Runs `labels` for one pool, and reads off what it found."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solver.bounds import labels
from solver.bounds.labels import NONE
from solver.bounds.prices import Prices
from solver.bounds.relaxation import Relaxation
from solver.bounds.rents import choose_rents
from solver.bounds.tables import Tables
from solver.bounds.trips import Trip, best_trip, make_offer

_MOST_LABELS = 1_500_000  # some 420 MB
_QUICK_LABELS = 40_000
_MOST_TRIPS = 40
_MANY_CUSTOMERS, _SHORT_REACH = 150, 7
_MOST_MISSED = 40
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
        if len(relaxation.demands) > _MANY_CUSTOMERS:
            self._tables.remember(_SHORT_REACH)
        self._most_labels = most_labels
        self._missed: list[float] = []

    def set_prices(self, prices: Prices) -> None:
        self._prices, pool = prices, self._pool
        self._offers = {
            at: make_offer(drops, prices.per_unit[point], prices.per_visit[point])
            for at, (point, drops) in enumerate(
                zip(pool.customers, self._tables.drops, strict=True), pool.terminals
            )
        }
        self._choose_rents()

    def sharpen(self, outcome: Outcome) -> None:
        """Judge the best of those trips exactly from now on. They may pay only at the rents so far."""
        rents = list(dict.fromkeys(trip.rent for _, trip in outcome.trips))
        self._missed = [*rents[:6], *self._missed][:_MOST_MISSED]
        self._choose_rents()

    def _choose_rents(self) -> None:
        steps = (step for offer in self._offers.values() for step in offer.steps)
        self._rents = choose_rents(steps, self._missed, self._prices.pools[self.number].carried)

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
        self._tables.release()
        if s.overflowed and not breadth:  # so that the next search has fewer labels to tell apart
            self._tables.remember(max(self._tables.reach // 2, 1))
        return Outcome(trips, s.heeds_memory and not s.overflowed)

    def _path(self, at: int) -> list[int]:
        s = self._tables.search
        points, parents = s.array("labels")["point"], s.array("labels")["parent"]
        path, number = [at % self._pool.terminals], s.array("best")["label"].item(at)
        while number != NONE:
            path.append(points.item(number))
            number = parents.item(number)
        return path[::-1]
