"""An aid for simple planners: it times routes one after the other, and fills the tanks that they call at."""

from collections.abc import Sequence

import numpy as np

from irpsim import Program, Shift, Stop
from irpsim.formats.present import present_of
from solver.kernel.state import QUANTA_PER_UNIT
from solver.model.outset import Outset
from solver.model.windows import arrival_windows, clipped
from solver.planning.situation import Situation


class Rota:
    """`levels[point][h]` is a tank's kg at the end of step `h`, after all that is fixed or booked."""

    def __init__(self, situation: Situation) -> None:
        self.situation, self.instance = situation, situation.instance
        instance, fixed = situation.instance, situation.fixed
        outset = Outset(instance, present_of(instance, situation.now, situation.readings, fixed), fixed)
        self.levels = {point: levels / QUANTA_PER_UNIT for point, levels in outset.levels.items()}
        self.open_orders = {
            point: [
                o
                for o in customer.orders or ()
                if o.latest >= situation.now and not outset.received(point, o)
            ]
            for point, customer in instance.call_ins.items()
        }
        self._loads = [max(0, load) / QUANTA_PER_UNIT for load in outset.loads]
        self._drivers_free, self._trailers_free = outset.drivers_free, outset.trailers_free
        self._windows = {
            point: arrival_windows(instance, site)
            for point, site in enumerate(instance.customers, 1 + len(instance.sources))
        }
        self._shifts: list[Shift] = []

    @property
    def program(self) -> Program:
        return Program(self._shifts)

    def route(self, driver: int, trailer: int, customers: Sequence[int]) -> tuple[Shift, int] | None:
        """A shift to those customers that starts before the next re-plan, and its end; or None.

        It loads whenever the trailer cannot fill the next tank and is less than half full.
        """
        free = max(self._drivers_free[driver], self._trailers_free[trailer])
        for opens, closes in clipped(
            sorted(self.instance.drivers[driver].windows), free, 2 * self.instance.end
        ):
            for start in range(opens, min(closes, self.situation.until, self.instance.end), 120):
                if (timed := self._timed(driver, trailer, start, customers)) and timed[1] <= closes:
                    return timed
        return None

    def book(self, shift: Shift, end: int) -> None:
        self._shifts.append(shift)
        self._drivers_free[shift.driver], self._trailers_free[shift.trailer] = (
            end + self.instance.drivers[shift.driver].min_rest,
            end,
        )
        for stop in shift.stops:
            self._loads[shift.trailer] -= stop.quantity
            if stop.point in self.levels:
                self.levels[stop.point][stop.arrival // self.instance.unit :] += stop.quantity
            elif stop.point in self.open_orders:
                del self.open_orders[stop.point][0]

    def _timed(
        self, number: int, trailer: int, start: int, customers: Sequence[int]
    ) -> tuple[Shift, int] | None:
        instance, driver, stops = self.instance, self.instance.drivers[number], list[Stop]()
        capacity, load = instance.trailers[trailer].capacity, self._loads[trailer]
        may_sleep = bool(driver.layover_duration) and any(
            getattr(instance.sites[p], "allows_layover", False) for p in customers
        )
        at, minute, driving, waiting = 0, start, 0, list(customers)
        while waiting:
            point = waiting[0]
            if load < min(self._wanted(point, minute)[1], capacity / 2) or load < min(
                self._wanted(point, minute)[0], capacity
            ):
                point = min(
                    range(1, len(instance.sources) + 1),
                    key=lambda source: instance.travel_times[at, source],
                    default=point,
                )
            site, travel = instance.sites[point], instance.travel_times.item(at, point)
            minute, driving = minute + travel, driving + travel
            if driving > driver.max_driving and may_sleep:
                minute, driving, may_sleep = (
                    minute + (driver.layover_duration or 0),
                    driving - driver.max_driving,
                    False,
                )
            if driving > driver.max_driving or (
                site.allowed_trailers is not None and trailer not in site.allowed_trailers
            ):
                return None
            quantity = load - capacity
            if point == waiting[0]:
                if (arrival := self._arrival(waiting.pop(0), minute, driver.layover_duration)) is None:
                    return None
                minute, (least, most) = arrival, self._wanted(point, arrival)
                if (quantity := min(load, most)) < max(least, 1):
                    return None
            stops.append(Stop(point, minute, quantity))
            at, minute, load = point, minute + site.setup_time, load - quantity
        home = instance.travel_times.item(at, 0)
        if driving + home > driver.max_driving * (1 + may_sleep):
            return None
        return Shift(number, trailer, start, stops), minute + home + (driver.layover_duration or 0) * (
            driving + home > driver.max_driving
        )

    def _arrival(self, point: int, ready: int, layover: int | None) -> int | None:
        """After a wait of two hours at most, and too short to be a layover."""
        windows = clipped(self._windows[point], ready, ready + min(120, (layover or 121) - 1))
        for order in self.open_orders.get(point, ())[:1]:
            windows = clipped(windows, order.earliest, order.latest)
        return windows[0].start if windows else None

    def _wanted(self, point: int, minute: int) -> tuple[float, float]:
        """The least and the most kg."""
        if tank := self.instance.tanks.get(point):
            step = min(minute // self.instance.unit, self.instance.horizon - 1)
            return tank.min_drop or 0, float(
                np.floor(min(tank.capacity, tank.capacity - self.levels[point][step:].max()))
            )
        return next(((order.least_quantity, order.quantity) for order in self.open_orders[point]), (1, 0))
