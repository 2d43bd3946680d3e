"""A pool and its prices as the tables of `labels`. Gains are rounded up to whole numbers, and costs down."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver.bounds.demands import MEMORY, MOST_CORNERS
from solver.bounds.labels import FRONT, NONE, RENTS, Search
from solver.bounds.prices import Prices
from solver.bounds.relaxation import Relaxation

_SLOTS = 32
_MOST_TICKS = 4096  # of the clock
_RANGE = 2.0**46  # of the whole numbers; sums over the longest trip stay within 64 bits
_ERROR = 2.0**-40  # of floating point, relative to the terms of a sum


class Tables:
    """Points go by their position in the pool."""

    def __init__(self, relaxation: Relaxation, number: int) -> None:
        self._number, self._pool, self._legs = number, relaxation.pools[number], relaxation.legs[number]
        self.drops = [relaxation.demands[point].drops(self._pool.capacity) for point in self._pool.customers]
        padded = [drops + drops[-1:] * (MOST_CORNERS - len(drops)) for drops in self.drops]
        self._corners = np.array(padded).reshape(-1, MOST_CORNERS, 3).transpose(2, 0, 1)
        s = self.search = Search()
        s.points, s.terminals, s.slots = len(self._pool.points), self._pool.terminals, _SLOTS
        self._set_clocks()
        self.remember(MEMORY)

    def remember(self, reach: int) -> None:
        """Each customer at `reach` points: its own and the nearest. Fewer is quicker, but allows more trips.

        With at most MEMORY, none is remembered for longer than its repeats last.
        """
        self.reach = min(reach, MEMORY)
        s, first = self.search, self._pool.terminals
        remembered = s.allocate("remembered", s.points * _SLOTS).reshape(s.points, -1)
        slot_of = s.allocate("slot_of", s.points**2).reshape(s.points, -1)
        slot_of[:] = NONE
        apart = (self._legs.cost + self._legs.cost.T)[first:, first:]
        apart = apart - apart.diagonal() / 2  # leaves the other's setup out
        np.fill_diagonal(apart, -np.inf)
        nearest = np.argsort(apart, axis=1, kind="stable")[:, : self.reach] + first
        filled = [0] * s.points
        for of_one_rank in nearest.T.tolist():
            for customer, point in enumerate(of_one_rank, start=first):
                if filled[point] < _SLOTS:
                    remembered[point, filled[point]], slot_of[point, customer] = customer, filled[point]
                    filled[point] += 1
        self._ranked["slot"] = self._by_rank(slot_of)

    def _set_clocks(self) -> None:
        s, pool, first = self.search, self._pool, self._pool.terminals
        limit = pool.clock_limit * (1 if pool.layover_cost is None else 2)
        tick = limit // _MOST_TICKS + 1
        clock = np.minimum(self._legs.clock, limit + tick) // tick
        s.clock_limit, limit = pool.clock_limit // tick, limit // tick
        # A shift must also get to the trip's start, and home from its end. But only a trip's own clock
        # says that the shift's layover is its own.
        home = _from_base(clock.T)
        self._approach = _from_base(clock)[:first] if pool.layover_cost is None else np.zeros(first)

        finishes = s.allocate("finishes", s.points * first).reshape(s.points, first)
        finishes["clock"], finishes["latest"] = clock[:, :first], limit - home[:first]
        s.allocate("latest", s.points)[:] = limit - home
        s.allocate("waiting", limit + 1)
        self._order = np.argsort(clock[:, first:], axis=1, kind="stable") + first
        self._ranked = s.allocate("legs", s.points**2).reshape(s.points, -1)[:, : s.points - first]
        self._ranked["to"], self._ranked["clock"] = self._order, self._by_rank(clock)

    def _by_rank(self, matrix: NDArray[Any]) -> NDArray[Any]:
        return np.take_along_axis(matrix, self._order, axis=1)

    def prepare(
        self, prices: Prices, rents: NDArray[np.float64], charged: float, asked: float, most_labels: int
    ) -> float:
        """Gives how many make one of money. `rents` ascend, and hold the price of carried product."""
        s, pool, legs, own = self.search, self._pool, self._legs, prices.pools[self._number]
        first, (quantity, credit, surcharge) = pool.terminals, self._corners
        per_unit = np.array([prices.per_unit[point] for point in pool.customers])[:, None]
        per_visit = np.array([prices.per_visit[point] for point in pool.customers])[:, None]
        earned = _high(per_unit * quantity + per_visit * credit) - _low(surcharge * charged)
        prizes = (earned[:, :, None] - _low(quantity[:, :, None] * rents)).max(axis=1)
        tolls = own.clock * legs.clock + own.minute * legs.minutes
        kept_costs, asked_costs = _low(legs.cost * charged + tolls), _low(legs.cost * asked + tolls)
        allowance = _high(own.clock * pool.clock_limit)
        layover = 0.0 if pool.layover_cost is None else allowance - _low(pool.layover_cost * charged)
        starts = np.tile(_high(rents * pool.capacity), (first, 1))
        starts[0] = _high(np.maximum(rents - own.carried, 0) * pool.capacity) + allowance

        amounts = (prizes, asked_costs, starts, layover, own.terminals)
        largest = max(float(np.abs(part).max(initial=1e-200)) for part in amounts)
        scale = float(2.0 ** np.floor(np.log2(_RANGE / largest)))  # a power of two, which rounds nothing
        terminals = np.round(np.array(own.terminals) * scale)  # they cancel, however they are rounded
        s.carried_rent, s.layover_gain = rents.tolist().index(own.carried), np.ceil(layover * scale)
        s.allocate("prizes", s.points * RENTS)[first * RENTS :] = np.ceil(prizes * scale).ravel()
        self._ranked["charged"] = self._by_rank(np.floor(kept_costs * scale))
        self._ranked["asked"] = self._by_rank(np.floor(asked_costs * scale))
        s.array("finishes")["gain"] = (terminals - np.floor(kept_costs[:, :first] * scale)).ravel()
        self._begin(np.ceil(starts * scale) - terminals[:, None], most_labels)
        return scale

    def _begin(self, profits: NDArray[np.float64], most_labels: int) -> None:
        s, first = self.search, self._pool.terminals
        s.clock, s.count, s.overflowed = 0, first, False
        s.array("waiting")[:] = NONE
        beginnings = s.allocate("labels", first + most_labels)[:first]
        beginnings["point"], beginnings["clock"], beginnings["parent"] = range(first), self._approach, NONE
        s.allocate("profits", (first + most_labels) * RENTS)[: first * RENTS] = profits.ravel()
        for table, size in (("rivals", FRONT), ("rival_counts", 1), ("best", first)):
            s.allocate(table, s.points * size)

    def release(self) -> None:
        """Only one pool's labels take up memory at a time."""
        for table in ("labels", "profits", "rivals"):
            self.search.allocate(table, 0)


def _from_base(legs: NDArray[np.int64]) -> NDArray[np.int64]:
    """The shortest way to each point."""
    known = np.concatenate([[0], legs[0, 1:]])
    while ((shorter := (known[:, None] + legs).min(axis=0)) < known).any():
        known = np.minimum(known, shorter)
    return known


def _high(amount: Any) -> Any:
    """Of an amount that is not negative."""
    return amount * (1 + _ERROR)


def _low(amount: Any) -> Any:
    return amount * (1 - _ERROR)
