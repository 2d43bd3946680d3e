"""When any trailer at all could be at a customer. These are bounds, so what they rule out is proved.

Travel times break the triangle inequality, so they use quickest paths through other points.
"""

from collections.abc import Iterable
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from irpsim import Instance, Window
from solver.model.access import admitted_trailers
from solver.model.outset import Outset
from solver.model.quantities import LAST_MINUTE
from solver.model.windows import clipped, common, merged, outside, service_windows

Minutes = NDArray[np.int64]


def quickest(times: Minutes, origin: int = 0) -> Minutes:
    """The minutes from one point to all others, by relaxing the legs from every point that got nearer."""
    minutes = times[origin].copy()
    minutes[origin] = 0
    nearer = np.arange(len(times))
    while len(nearer):
        through = (minutes[nearer, None] + times[nearer]).min(axis=0)
        nearer = np.flatnonzero(through < minutes)
        minutes[nearer] = through[nearer]
    return np.asarray(minutes)


class Reach:
    def __init__(self, instance: Instance, outset: Outset) -> None:
        self.instance, self.outset = instance, outset
        self.out, self.back = quickest(instance.travel_times), quickest(instance.travel_times.T)
        self._may_sleep = any(customer.allows_layover for customer in instance.customers)
        self._duties: dict[tuple[tuple[int, int], ...], Minutes] = {}

    def crews(self, point: int) -> list[tuple[int, int]]:
        """Those that the customer admits, with a driver who can work at all."""
        admitted = set(admitted_trailers(self.instance, point))
        return [(driver, trailer) for driver, trailer in self._crews if trailer in admitted]

    @cached_property
    def _crews(self) -> list[tuple[int, int]]:
        return [
            (number, trailer)
            for number, driver in enumerate(self.instance.drivers)
            for trailer in range(len(self.instance.trailers))
            if trailer in driver.trailers and driver.windows and driver.layover_duration != 0
        ]

    def can_drive(self, driver: int, point: int, keeping_drive: bool) -> bool:
        """The official rules put no limit on the leg home after a layover. The strict rule `DRIVE` does."""
        rules, both_ways = self.instance.drivers[driver], self.out[point] + self.back[point]
        if not self._may_sleep or rules.layover_duration is None:
            return bool(both_ways <= rules.max_driving)
        return bool(
            both_ways <= 2 * rules.max_driving or (not keeping_drive and self.out[point] <= rules.max_driving)
        )

    def has_time(self, driver: int, point: int) -> bool:
        """Whether the stop fits between two breaks, and the way there and back in a shift."""
        rules, setup_time = self.instance.drivers[driver], self.instance.sites[point].setup_time
        sides = 2 if self._may_sleep and rules.layover_duration is not None else 1
        limits = [sides * rules.max_shift if rules.max_shift else None, rules.max_week]
        paid = int(self.out[point] + self.back[point]) + setup_time
        return setup_time <= (rules.break_after_duty or setup_time) and all(
            limit is None or paid <= limit for limit in limits
        )

    def arrival_spans(self, point: int, keeping_drive: bool = False) -> Minutes:
        """The first and the last minute of arrival, for each working window of each driver who could come."""
        crews = self.crews(point)
        drivers = {driver for driver, _ in crews}
        able = {d for d in drivers if self.can_drive(d, point, keeping_drive) and self.has_time(d, point)}
        key = tuple(crew for crew in crews if crew[0] in able)
        if key not in self._duties:
            duties = [duty for driver in sorted(able) for duty in self._duties_of(driver, key)]
            self._duties[key] = np.array(duties, np.int64).reshape(-1, 2)
        spans = self._duties[key] + [
            self.out[point],
            -self.back[point] - self.instance.sites[point].setup_time,
        ]
        return np.asarray(spans[spans[:, 0] <= spans[:, 1]])

    def _duties_of(self, driver: int, crews: Iterable[tuple[int, int]]) -> list[Window]:
        """The parts of the driver's windows in which a trailer of those crews is to be had."""
        instance, outset, in_service = self.instance, self.outset, list[Window]()
        for trailer in (trailer for number, trailer in crews if number == driver):
            free = max(outset.trailers_free[trailer], outset.drivers_free[driver])
            in_service += service_windows(
                instance.trailers[trailer], free if outset.present else -LAST_MINUTE
            )
        hours = outside(instance.drivers[driver].windows, instance.drivers[driver].downtime)
        return [duty for first, last in merged(in_service) for duty in clipped(hours, first, last)]

    def within(self, point: int, windows: list[Window], keeping_drive: bool = False) -> list[Window]:
        """The parts of those windows in which a driver could arrive."""
        return common(windows, merged(self.arrival_spans(point, keeping_drive).tolist()))

    def is_way_point(self, point: int) -> bool:
        """Whether calling there could make another stop possible."""
        times = self.instance.travel_times
        through = times[:, [point]] + times[point]
        return bool(
            getattr(self.instance.sites[point], "allows_layover", False) or (2 * through < times).any()
        )
