"""Drops and loads after an edit: a new stop fills its tank, and other stops change only where they must.

What cannot physically be comes first, then safety levels and orders, and then the least change. A tank or a
trailer that the edit did not touch keeps the faults that it had.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import combinations_with_replacement
from typing import NamedTuple

from irpsim import CallInCustomer, Shift, Source
from solver.editing.least_change import LeastChange
from solver.editing.routes import Call
from solver.kernel.state import QUANTA_PER_UNIT
from solver.model.outset import Outset

# Prices of one unit. Filling a new stop is worth more than the same tank's next drop. Beyond a fair share, it
# is worth less than the drops of other customers on its trip.
_IMPOSSIBLE, _SHORT, _TOKEN_DROP = 1e5, 1e2, 2.0
_FILLING, _FROM_OTHERS, _FROM_MOVED, _FROM_SAME_TANK, _MORE = 1.0, 1.5, 1.2, 0.5, 0.1
_NOT_FULL, _LOADING = 0.02, 0.001
_FAIR_SHARE = 0.25  # of what the tank can use or a trailer can bring, whichever is less
_HAIR = 1e-7  # by which sums of floats miss a bound


class Touched(NamedTuple):
    """The sites and trailers of the shifts that an edit changed, as they were and as they are."""

    points: Collection[int]
    trailers: Collection[int]


class _Visit(NamedTuple):
    arrival: int
    value: int  # its number in the linear programme


def requantified(
    outset: Outset, shifts: Sequence[Shift], calls: Sequence[Sequence[Call]], touched: Touched
) -> list[Shift]:
    """`shifts` have not begun, and are sorted by start. `calls` say what is settled about their stops."""
    return _Balance(outset, shifts, calls, touched).shifts()


class _Balance:
    def __init__(
        self, outset: Outset, shifts: Sequence[Shift], calls: Sequence[Sequence[Call]], touched: Touched
    ) -> None:
        self.outset, self.instance, self.touched, self._shifts = outset, outset.instance, touched, shifts
        self.grain, self.problem = self.instance.round_to or 0.0, LeastChange()
        self.filled = {call.point for route in calls for call in route if call.quantity is None}
        self.visits: dict[int, list[_Visit]] = defaultdict(list)  # by point
        self.trips: dict[int, list[tuple[int, bool]]] = defaultdict(list)  # by trailer: value, is a load
        for shift, route in zip(shifts, calls, strict=True):
            for stop, call in zip(shift.stops, route, strict=True):
                value = self._add_stop(call)
                self.visits[stop.point].append(_Visit(stop.arrival, value))
                is_load = isinstance(self.instance.sites.get(stop.point), Source)
                self.trips[shift.trailer].append((value, is_load))

    def shifts(self) -> list[Shift]:
        for point, visits in self.visits.items():
            if point in self.instance.tanks:
                self._bound_tank(point, sorted(visits))
            elif point in self.instance.call_ins:
                self._bound_orders(point, self.instance.call_ins[point], sorted(visits))
        for trailer, trip in self.trips.items():
            if 0 <= trailer < len(self.instance.trailers):
                self._bound_trailer(trailer, trip)
        quantities, shifts = iter(self.problem.solve()), []
        for shift in self._shifts:
            stops = [
                stop
                if abs(quantity - stop.quantity) < _HAIR / 100
                else replace(stop, quantity=_tidy(quantity))
                for stop, quantity in zip(shift.stops, quantities, strict=False)
            ]
            shifts.append(replace(shift, stops=stops))
        return shifts

    def _add_stop(self, call: Call) -> int:
        site, quantity = self.instance.sites.get(call.point), call.quantity or 0.0
        if call.quantity_is_set or site is None:
            return self.problem.add_value(quantity, quantity, quantity, 0, 0)
        if isinstance(site, Source):
            return self.problem.add_value(quantity, -math.inf, max(0, quantity), _LOADING, _LOADING)

        least = share = 0.0
        most = max((trailer.capacity for trailer in self.instance.trailers), default=0.0)
        if tank := self.instance.tanks.get(call.point):
            share = self._down(_FAIR_SHARE * min(most, tank.capacity - tank.safety_level))
            least, most = self._up(tank.min_drop or 0), self._down(tank.capacity)
        if call.quantity is None:
            value = self.problem.add_value(least, least, max(least, most), -_FILLING, _FILLING)
            self.problem.add_sum([value], share, math.inf, _TOKEN_DROP)
            return value
        if call.point not in self.touched.points:
            least, most = min(least, quantity), max(most, quantity)
        falling = _FROM_MOVED if call.moved else _FROM_OTHERS
        if call.point in self.filled:
            falling = _FROM_SAME_TANK
        return self.problem.add_value(quantity, least, max(least, most), _MORE, falling)

    def _bound_tank(self, point: int, visits: list[_Visit]) -> None:
        """From each visit to the next, all drops so far keep the level between safety and capacity."""
        instance, tank = self.instance, self.instance.tanks[point]
        visits = [visit for visit in visits if 0 <= visit.arrival < instance.end]
        steps = [visit.arrival // instance.unit for visit in visits] + [instance.horizon]
        levels, so_far = self.outset.levels[point] / QUANTA_PER_UNIT, []
        for visit, step, next_step in zip(visits, steps, steps[1:], strict=False):
            so_far.append(visit.value)
            if step < next_step:
                between, is_touched = levels[step:next_step], point in self.touched.points
                self._bound(so_far, -math.inf, tank.capacity - between.max(), _IMPOSSIBLE, is_touched)
                self._bound(so_far, tank.safety_level - between.min(), math.inf, _SHORT, is_touched)

    def _bound_orders(self, point: int, customer: CallInCustomer, visits: list[_Visit]) -> None:
        orders, is_touched = customer.orders or (), point in self.touched.points
        fixed = self.outset.stops[point]
        spans = [(order.earliest, order.latest) for order in orders]
        if customer.orders_add_up:  # Hall's condition, on every run of visits
            minutes = sorted({stop.arrival for stop in fixed} | {visit.arrival for visit in visits})
            served = {order: [m for m in minutes if order.earliest <= m <= order.latest] for order in orders}
            spans = list(combinations_with_replacement(minutes, 2))
        for number, (first, last) in enumerate(spans):
            open_then = within = orders[number : number + 1]
            if customer.orders_add_up:
                open_then = [o for o in orders if any(first <= minute <= last for minute in served[o])]
                within = [o for o in open_then if first <= served[o][0] and served[o][-1] <= last]
            received = sum(stop.quantity for stop in fixed if first <= stop.arrival <= last)
            least = sum(order.least_quantity for order in within if order.latest <= self.instance.end)
            most = sum(order.quantity for order in open_then)
            values = [visit.value for visit in visits if first <= visit.arrival <= last]
            if open_then:
                self._bound(values, least - received, most - received, _SHORT, is_touched)

    def _bound_trailer(self, trailer: int, stops: list[tuple[int, bool]]) -> None:
        """It is fullest after a load, and emptiest before the next."""
        capacity, is_touched = self.instance.trailers[trailer].capacity, trailer in self.touched.trailers
        load, so_far = self.outset.loads[trailer] / QUANTA_PER_UNIT, []
        for position, (value, is_load) in enumerate(stops):
            so_far.append(value)
            if is_load:
                self._bound(so_far, load - capacity, math.inf, _IMPOSSIBLE, is_touched)
                self._bound(so_far, -math.inf, self._up(load - capacity), _NOT_FULL, is_touched)
            elif position + 1 == len(stops) or stops[position + 1][1]:
                self._bound(so_far, -math.inf, load, _IMPOSSIBLE, is_touched)

    def _bound(self, values: list[int], least: float, most: float, price: float, is_touched: bool) -> None:
        """A bound is rounded inwards to the grain, but never past a total that keeps it already."""
        total = self.problem.total(values)
        if total >= least - 5 * _HAIR or not is_touched:
            least = min(self._up(least), total)
        else:
            least = self._up(least)
        if total <= most + 5 * _HAIR or not is_touched:
            most = max(self._down(most), total)
        else:
            most = self._down(most)
        self.problem.add_sum(values, least, most, price)

    def _down(self, amount: float) -> float:
        if not self.grain or math.isinf(amount):
            return amount
        return math.floor((amount + _HAIR) / self.grain) * self.grain

    def _up(self, amount: float) -> float:
        return -self._down(-amount)


def _tidy(quantity: float) -> float:
    return round(quantity, 9) + 0.0
