"""Divides drops among orders that add up: each part of a drop serves one order that is open then."""

from collections.abc import Sequence
from dataclasses import dataclass

from solver.model.quantities import SLACK


@dataclass(frozen=True)
class Demand:
    """What is left of an order, in quanta. One that is not `due` may wait until after the horizon."""

    earliest: int
    latest: int
    least: int
    most: int
    due: bool = True


class Division:
    """`shares[drop][order]`, by their positions. Drops are (arrival, quanta).

    Orders are served by deadline: first all with their least, and then with their most. That meets them all
    if any division does, and leaves the most time for what is lacking.
    """

    def __init__(self, demands: Sequence[Demand], drops: Sequence[tuple[int, int]]) -> None:
        self._left = [max(0, quantity) for _, quantity in drops]
        self._within = [
            [drop for drop, (arrival, _) in enumerate(drops) if demand.earliest <= arrival <= demand.latest]
            for demand in demands
        ]
        self.shares: list[dict[int, int]] = [{} for _ in drops]
        self.received = [0] * len(demands)
        by_deadline = sorted(range(len(demands)), key=lambda order: demands[order].latest)
        for order in by_deadline:
            self._fill(order, demands[order].least)
        self.missed = [order for order in by_deadline if self.received[order] < demands[order].least - SLACK]
        for order in by_deadline:
            self._fill(
                order, demands[order].most if demands[order].due else self.received[order] + sum(self._left)
            )

    @property
    def surplus(self) -> int:
        """What no order can take, of the drops that arrive while one is open."""
        return sum(self._left[drop] for drop in set().union(*self._within))

    def _fill(self, order: int, quantity: int) -> None:
        while (lack := quantity - self.received[order]) > 0 and (found := self._find(order, lack, {order})):
            self.received[order] += found

    def _find(self, order: int, wanted: int, asked: set[int]) -> int:
        """Give the order some more of a drop, if need be from another order that can make up for it."""
        for drop in self._within[order]:
            if found := min(wanted, self._left[drop]):
                self._left[drop] -= found
                self.shares[drop][order] = self.shares[drop].get(order, 0) + found
                return found
        for drop in self._within[order]:
            shares = self.shares[drop]
            for other in [other for other, share in shares.items() if share and other not in asked]:
                asked.add(other)
                if found := self._find(other, min(wanted, shares[other]), asked):
                    shares[other] -= found
                    shares[order] = shares.get(order, 0) + found
                    return found
        return 0
