"""An aid for simple planners: it times routes one after the other, and fills the tanks that they call at."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from irpsim import Program, Shift, Stop
from irpsim.domain.problem import BASE
from irpsim.formats.present import present_of
from irpsim.simulation.world import World, forecast
from solver.kernel.state import QUANTA_PER_UNIT
from solver.model.access import admitted_trailers
from solver.model.driven import as_driven
from solver.model.outset import Outset
from solver.model.windows import clipped
from solver.planning.open_orders import open_orders
from solver.planning.rehearsal import Rehearsal
from solver.planning.situation import Situation, grain_of

_LONGEST_WAIT = _BETWEEN_STARTS = 120  # minutes


class Rota:
    """`levels[point][h]` is what a tank holds at the end of step `h`, after all that is fixed or booked."""

    def __init__(self, situation: Situation) -> None:
        self.situation, self.instance = situation, situation.instance
        instance, fixed = situation.instance, situation.fixed
        outset = Outset(instance, present_of(instance, situation.now, situation.readings, fixed), fixed)
        self.levels = {point: levels / QUANTA_PER_UNIT for point, levels in outset.levels.items()}
        self._drops = {point: list(outset.stops[point]) for point in instance.call_ins}
        self.open_orders = {
            point: open_orders(situation, point, drops) for point, drops in self._drops.items()
        }
        self._loads = [max(0, load) / QUANTA_PER_UNIT for load in outset.loads]
        self._drivers_free, self._trailers_free = outset.drivers_free, outset.trailers_free
        self._worked = Counter(outset.worked)  # paid minutes by driver and week
        self._admitted = {point: admitted_trailers(instance, point) for point in instance.sites}
        self._world = World(instance, forecast(instance), 0, physical=True)
        self._grain = grain_of(instance)
        self._shifts: list[Shift] = []

    @property
    def program(self) -> Program:
        return Program(self._shifts)

    def route(self, driver: int, trailer: int, customers: Sequence[int]) -> tuple[Shift, int] | None:
        """A shift to those customers that starts before the next re-plan, and its end; or None.

        It loads whenever the trailer cannot fill the next tank and is less than half full.
        """
        instance, until = self.instance, min(self.situation.until, self.instance.end)
        if not all(trailer in self._admitted[point] for point in customers):
            return None
        free = max(self._drivers_free[driver], self._trailers_free[trailer])
        downtime = (*instance.drivers[driver].downtime, *instance.trailers[trailer].downtime)
        for opens, closes in clipped(sorted(instance.drivers[driver].windows), free, 2 * instance.end):
            for start in range(opens, min(closes, until), _BETWEEN_STARTS):
                timed = self._timed(Shift(driver, trailer, start, ()), customers)
                if (
                    timed
                    and timed[1] <= closes
                    and all(start >= up or timed[1] <= down for down, up in downtime)
                ):
                    return timed
        return None

    def book(self, shift: Shift, end: int) -> None:
        self._shifts.append(shift)
        self._drivers_free[shift.driver] = end + self.instance.drivers[shift.driver].min_rest
        self._trailers_free[shift.trailer] = end
        self._worked[shift.driver, self.instance.week_start(shift.start)] += as_driven(
            self.instance, shift
        ).paid
        for stop in shift.stops:
            self._loads[shift.trailer] -= stop.quantity
            if stop.point in self.levels:
                self.levels[stop.point][stop.arrival // self.instance.unit :] += stop.quantity
            elif stop.point in self.open_orders:
                self._drops[stop.point].append(stop)
                self.open_orders[stop.point] = open_orders(
                    self.situation, stop.point, self._drops[stop.point]
                )

    def _timed(self, empty: Shift, customers: Sequence[int]) -> tuple[Shift, int] | None:
        instance, journey, stops = self.instance, Rehearsal(self._world, empty), list[Stop]()
        capacity, load = instance.trailers[empty.trailer].capacity, self._loads[empty.trailer]
        hosted = any(getattr(instance.sites[point], "allows_layover", False) for point in customers)
        may_sleep = hosted and bool(journey.driver.layover_duration)
        for point in customers:
            least, most = self._wanted(point, journey.minute)
            if instance.sources and (load < min(most, capacity / 2) or load < min(least, capacity)):
                if (loaded := self._to_a_source(journey, may_sleep)) is None:
                    return None
                journey, arrival = loaded
                stops.append(Stop(journey.at, arrival, load - capacity))
                load = capacity
            if (reached := self._call_at(journey, point, may_sleep)) is None:
                return None
            least, most = self._wanted(point, reached)
            if (quantity := min(load, most)) < max(least, self._grain):
                return None
            stops.append(Stop(point, reached, quantity))
            load -= quantity
        if not (self._drives_to(journey, BASE, may_sleep) and self._within_hours(journey)):
            return None
        return replace(empty, stops=stops), journey.minute

    def _to_a_source(self, journey: Rehearsal, may_sleep: bool) -> tuple[Rehearsal, int] | None:
        """The nearest that can load the trailer."""
        sources = [
            n for n in range(1, len(self.instance.sources) + 1) if journey.plan.trailer in self._admitted[n]
        ]
        for source in sorted(sources, key=journey.travel_time):
            if (arrival := self._call_at(branch := journey.branch(), source, may_sleep)) is not None:
                return branch, arrival
        return None

    def _call_at(self, journey: Rehearsal, point: int, may_sleep: bool) -> int | None:
        """The arrival: after a wait of two hours at most, and with no pause that would count as a layover."""
        earliest, layovers = journey.minute + journey.travel_time(point), journey.layovers
        if not self._drives_to(journey, point, may_sleep):
            return None
        orders = self.open_orders.get(point, [])[:1]
        arrival = journey.first_arrival(orders[0].earliest if orders else 0)
        if (
            arrival is None
            or arrival > journey.minute + _LONGEST_WAIT
            or (orders and arrival > orders[0].latest)
        ):
            return None
        if journey.layovers == layovers and arrival - earliest >= (
            journey.driver.layover_duration or math.inf
        ):
            return None
        journey.serve(arrival)
        return arrival if journey.break_clock.allows_duty(0) else None

    @staticmethod
    def _drives_to(journey: Rehearsal, point: int, may_sleep: bool) -> bool:
        tired = journey.driving + journey.travel_time(point) > journey.driver.max_driving
        if tired and (journey.layovers or not may_sleep):
            return False
        journey.drive_to(point, sleeps=tired)
        return journey.driving <= journey.driver.max_driving

    def _within_hours(self, journey: Rehearsal) -> bool:
        shift, driver, end = journey.plan, journey.driver, journey.minute
        asleep, awake = journey.layover or (end, end)
        if driver.max_shift is not None and max(asleep - shift.start, end - awake) > driver.max_shift:
            return False
        worked = self._worked[shift.driver, self.instance.week_start(shift.start)]
        return driver.max_week is None or worked + (asleep - shift.start) + (end - awake) <= driver.max_week

    def _wanted(self, point: int, minute: int) -> tuple[float, float]:
        """The least and the most."""
        if tank := self.instance.tanks.get(point):
            step = min(minute // self.instance.unit, self.instance.horizon - 1)
            room = min(tank.capacity, tank.capacity - self.levels[point][step:].max())
            return tank.min_drop or 0, round(math.floor(room / self._grain) * self._grain, 9)
        if not (orders := self.open_orders[point]):
            return self._grain, 0
        first, *later = orders
        if not self.instance.call_ins[point].orders_add_up:
            return first.least_quantity, first.quantity
        also_open = [order for order in later if order.earliest <= minute <= order.latest]
        return first.least_quantity, sum(order.quantity for order in (first, *also_open))
