"""The simulator's driver on roads without delays, to tell when stops would be reached."""

import math
from copy import copy
from typing import NamedTuple

from irpsim import Shift, Stop, Window
from irpsim.simulation import events
from irpsim.simulation.breaks import BreakClock
from irpsim.simulation.shift import ShiftProcess
from irpsim.simulation.uncertainty import ReactiveShift
from irpsim.simulation.world import World


class Departure(NamedTuple):
    """How a driver stands on setting out for the next stop."""

    point: int
    minute: int
    driving: int
    break_clock: BreakClock

    @classmethod
    def of(cls, shift: ShiftProcess) -> "Departure":
        return cls(shift.at, shift.minute, shift.driving, copy(shift.break_clock))


class Rehearsal(ReactiveShift):
    """It takes breaks as they fall due, and keeps to the hours of sites, their downtime and their orders."""

    def __init__(self, world: World, plan: Shift) -> None:
        super().__init__(world, 0, plan, [], [])
        self.driver = self.instance.drivers[plan.driver]
        self.break_clock = BreakClock(self.driver)
        self.layover: Window | None = None

    def resume(self, departure: Departure) -> None:
        self.at, self.minute, self.driving, clock = departure
        self.break_clock = copy(clock)

    def branch(self) -> "Rehearsal":
        """A copy to try a stop with."""
        other = copy(self)
        other.resume(Departure.of(self))
        return other

    def drive_to(self, point: int, sleeps: bool) -> None:
        self._drive(point, sleeps, math.inf)

    def serve(self, arrival: int) -> None:
        self._wait(arrival)
        self.break_clock.work(self.minute, self.setup_time(self.at))
        self.minute += self.setup_time(self.at)

    def first_arrival(self, not_before: int) -> int | None:
        """When service can begin where the driver now is, or None if that is past the driver's patience."""
        return self.arrival(Stop(self.at, not_before, 0))

    def travel_time(self, point: int) -> int:
        return self.instance.travel_times.item(self.at, point)

    def _record(self, kind: type[events.ShiftEvent], point: int, until: int, *details: object) -> None:
        if kind is events.Slept:
            self.layover = Window(self.minute, until)
        self.minute = until
