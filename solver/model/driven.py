"""When a fixed shift ends and what it costs, whether or not it keeps the rules."""

import math
from typing import NamedTuple

from irpsim import Driver, Instance, Shift
from irpsim.domain.program import GONE

_NOBODY = Driver(windows=(), trailers=(), max_driving=0, min_rest=0, time_cost=0)


class Driven(NamedTuple):
    end: int
    paid: int  # minutes
    cost: float


def as_driven(instance: Instance, shift: Shift) -> Driven:
    """A driver or trailer that is gone costs nothing, and so do the roads to a site that is gone."""
    driver, times = _NOBODY if shift.driver == GONE else instance.drivers[shift.driver], instance.travel_times
    counts, layover = _Counts(driver), driver.layover_duration
    at, minute, distance = 0, shift.start, 0.0
    last_known = minute  # when it left the last site that is not gone
    for stop in shift.stops:
        if stop.point == GONE:
            minute = max(minute, stop.arrival)
            continue
        travel = times.item(at, stop.point)
        spare = stop.arrival - minute - travel
        sleeps = layover is not None and spare >= layover
        spare -= (layover or 0) if sleeps else 0
        setup_time = instance.sites[stop.point].setup_time if stop.point else 0
        counts.stop(spare - counts.leg(travel, sleeps, spare), setup_time)
        distance += instance.distances.item(at, stop.point)
        at, minute = stop.point, stop.arrival + setup_time
        last_known = minute
    if shift.stops and shift.stops[-1].point == GONE:  # it stays as long as anywhere, and retraces its way
        minute += max((site.setup_time for site in instance.sites.values()), default=0) + minute - last_known

    travel = times.item(at, 0)
    tired = not counts.layovers and counts.driving + travel > driver.max_driving
    sleeps = layover is not None and (tired or layover == 0)
    end = minute + travel + counts.leg(travel, sleeps, math.inf) + ((layover or 0) if sleeps else 0)
    paid = end - shift.start - counts.layovers * (layover or 0)
    rate = 0.0 if shift.trailer == GONE else instance.trailers[shift.trailer].distance_cost
    cost = (distance + instance.distances.item(at, 0)) * rate
    return Driven(end, paid, cost + paid * driver.time_cost + counts.layovers * driver.layover_cost)


class _Counts:
    """`driving` runs since the layover. `wheel` and `duty` run since that or the last break."""

    def __init__(self, driver: Driver) -> None:
        self.driver = driver
        self.driving = self.wheel = self.duty = self.layovers = 0

    def leg(self, travel: int, sleeps: bool, spare: float) -> int:
        """Gives the minutes of the breaks on the way, which must fit in the spare time."""
        if not sleeps:
            self.driving += travel
            return self._drive(travel, spare)
        before = min(travel, max(0, self.driver.max_driving - self.driving))
        breaks = self._drive(before, spare)
        self.driving, self.layovers = (
            max(0, self.driving + travel - self.driver.max_driving),
            self.layovers + 1,
        )
        self.wheel = self.duty = 0
        return breaks + self._drive(travel - before, spare - breaks)

    def stop(self, waiting: int, setup_time: int) -> None:
        if waiting >= (self.driver.break_duration or math.inf):
            self.wheel = self.duty = waiting = 0
        self.duty += max(0, waiting) + setup_time

    def _drive(self, minutes: int, spare: float) -> int:
        driver, breaks = self.driver, 0
        limits = (driver.break_after, driver.break_after_duty)
        while driver.break_duration and breaks + driver.break_duration <= spare:
            counts = zip(limits, (self.wheel, self.duty), strict=True)
            due_in = max(0, min(limit - count for limit, count in counts if limit))
            if minutes <= due_in:
                break
            minutes, breaks = minutes - due_in, breaks + driver.break_duration
            self.wheel = self.duty = 0
        self.wheel, self.duty = self.wheel + minutes, self.duty + minutes
        return breaks
