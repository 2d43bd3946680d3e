"""A shift as a process: it takes its driver and trailer, drives, rests, waits, loads and unloads.

This one does what the program says even where that cannot be done. If the plan arrives at minute 100 on a
leg that ends at 120, the log shows an arrival 20 minutes too soon, and the drop counts at minute 100.
"""

import math
from collections.abc import Generator
from typing import Any

import simpy

from irpsim.domain.problem import BASE
from irpsim.domain.program import GONE, Shift, Stop
from irpsim.domain.sites import Customer
from irpsim.simulation import events
from irpsim.simulation.breaks import BreakClock
from irpsim.simulation.world import Process, World


class ShiftProcess:
    """`run` tells the story. The methods under "Decisions" are where a subclass may leave the plan."""

    def __init__(self, world: World, number: int, plan: Shift) -> None:
        self.world, self.instance, self.plan = world, world.instance, plan
        self._who = (number, plan.driver, plan.trailer)
        self.at = BASE
        self.minute = plan.start  # by the shift's own watch, which a faulty plan can turn back
        self.driving = self.layovers = self._minutes_off_map = 0
        self.distance = self.load = 0.0
        self._poured_out_of_turn: set[int] = set()

    def run(self) -> Process:
        world, plan = self.world, self.plan
        if not self._crew_exists():
            return
        self.driver = self.instance.drivers[plan.driver]
        self.break_clock = BreakClock(self.driver)
        stops = self._existing_stops()
        self.prepare(stops)

        yield from world.until(plan.start)
        yield world.env.timeout(0)  # lets shifts that end in this minute hand back first
        driver, trailer = world.drivers[plan.driver], world.trailers[plan.trailer]
        with driver.request() as driver_taken:
            with trailer.request() as trailer_taken:
                yield driver_taken
                yield trailer_taken
                yield from self.wait_for_crew()
                start = self.minute = int(world.env.now)
                for what, resource in (("driver", driver), ("trailer", trailer)):
                    if resource.count > 1:
                        self._record(events.DoubleBooked, BASE, start, what)
                self.load, world.carriers[plan.trailer] = self.take_load(stops), self
                self._record(events.Started, BASE, start, self.load)

                for number, stop in stops.items():
                    if stop.point == GONE:
                        yield from self._call_at_gone(stop, is_last=number == max(stops))
                    elif (yield from self._drive_to(number, stop)):
                        self._serve(number, stop)
                yield from self._drive_home()
                self._end(start)
                self.leave_load()
                if world.carriers.get(plan.trailer) is self:
                    del world.carriers[plan.trailer]
            yield from self.rest()

    def _drive_to(self, number: int, stop: Stop) -> Generator[simpy.Event, Any, bool]:
        """Whether the stop is served."""
        layover = self.sleeps_before(stop)
        earliest = self._drive(stop.point, layover, self.expected_by(stop))
        arrival = self.arrival(stop)
        if arrival is None:
            self._record(events.Skipped, stop.point, self.minute, number)
        else:
            self._wait(arrival)
        yield from self.world.until(self.minute)
        self._record(events.Arrived, stop.point, self.minute, earliest, self.driving, layover, False)
        return arrival is not None

    def _drive_home(self) -> Process:
        layover = self.sleeps_on_way_home()
        earliest = self._drive(BASE, layover, math.inf)
        yield from self.world.until(self.minute)
        self._record(events.Arrived, BASE, self.minute, earliest, self.driving, layover, True)

    def _drive(self, point: int, layover: bool, expected_by: float) -> int:
        """Cover one leg, and give the minute at which it would end without breaks or the layover."""
        travel = self.travel_time(point)
        earliest = self.minute + travel
        if layover:
            before = min(self.driver.max_driving - self.driving, travel)
            sleep, after = self.driver.layover_duration or 0, travel - max(before, 0)
            self._drive_with_breaks(point, max(before, 0), expected_by - sleep - after)
            self._record(events.Slept, point, self.minute + sleep)
            self.break_clock.reset()
            self._drive_with_breaks(point, after, expected_by)
            self.driving = travel - before
            self.layovers += 1
        else:
            self._drive_with_breaks(point, travel, expected_by)
            self.driving += travel
        self.distance += self.instance.distances.item(self.at, point)
        self.at, self._minutes_off_map = point, 0
        return earliest

    def _drive_with_breaks(self, point: int, minutes: int, expected_by: float) -> None:
        """A break is taken as it falls due, if the plan leaves time for it."""
        clock, pause = self.break_clock, self.driver.break_duration
        while pause and clock.driving_left() < minutes and self.minute + pause + minutes <= expected_by:
            stretch = int(clock.driving_left())
            self._steer(point, stretch)
            self._take_break(point, self.minute + pause, at_gate=False)
            minutes -= stretch
        self._steer(point, minutes)

    def _steer(self, point: int, minutes: int) -> None:
        if minutes:
            self.break_clock.drive(self.minute, minutes)
            self._record(events.Drove, point, self.minute + minutes)

    def _take_break(self, point: int, until: int, at_gate: bool) -> None:
        self._record(events.TookBreak, point, until, self.break_clock.due(self.minute), at_gate)
        self.break_clock.reset()

    def _wait(self, until: int) -> None:
        if self.wait_is_break(until):
            self._take_break(self.at, until, at_gate=True)
        elif until > self.minute:
            self.break_clock.work(self.minute, until - self.minute)
            self._record(events.Waited, self.at, until)
        self.minute = until

    def wait_is_break(self, until: int) -> bool:
        return until - self.minute >= (self.driver.break_duration or math.inf)

    def _serve(self, number: int, stop: Stop) -> None:
        quantity = self.quantity(stop)
        self._unload(quantity)
        if number not in self._poured_out_of_turn:
            self.world.pour(stop.point, quantity)
        departure = self.minute + self.setup_time(stop.point)
        self.break_clock.work(self.minute, departure - self.minute)
        self._record(events.Served, stop.point, departure, number, quantity, self.load)

    def _unload(self, quantity: float) -> None:
        self.load -= quantity
        if self.world.now is not None and self.minute < 0:  # the instance tells the load only from its start
            plausible = min(max(self.load, 0), self.instance.trailers[self.plan.trailer].capacity)
            self.world.loads[self.plan.trailer] += plausible - self.load
            self.load = plausible

    def _end(self, start: int) -> None:
        paid = self.minute - start - self.layovers * (self.driver.layover_duration or 0)
        costs = (
            self.distance * self.instance.trailers[self.plan.trailer].distance_cost,
            paid * self.driver.time_cost,
            self.layovers * self.driver.layover_cost,
        )
        self._record(events.Ended, BASE, self.minute, start, self.distance, self.layovers, *costs)

    def setup_time(self, point: int) -> int:
        return 0 if point == BASE else self.instance.sites[point].setup_time

    def _record(self, kind: type[events.ShiftEvent], point: int, until: int, *details: object) -> None:
        self.world.log.append(kind(self.minute, point, until, *self._who, *details))
        self.minute = until

    # What the world lacks

    def _call_at_gone(self, stop: Stop, is_last: bool) -> Process:
        """Rest must not begin too soon, so the way back to known roads takes as long as the way out."""
        self._minutes_off_map += max(0, stop.arrival - self.minute)
        self.minute = max(self.minute, stop.arrival)
        yield from self.world.until(self.minute)
        self._unload(stop.quantity)
        longest_stop = max((site.setup_time for site in self.instance.sites.values()), default=0)
        way_back = longest_stop + self._minutes_off_map if is_last else 0
        self._record(events.CalledAtGone, stop.point, self.minute + way_back, stop.quantity)

    def _crew_exists(self) -> bool:
        known = True
        for name, number, fleet in (
            (self.world.words.driver, self.plan.driver, self.instance.drivers),
            (self.world.words.trailer, self.plan.trailer, self.instance.trailers),
        ):
            if not 0 <= number < len(fleet):
                self._impossible(self.plan.start, BASE, f"names {name(number)}, which does not exist")
                known = False
        return known

    def _existing_stops(self) -> dict[int, Stop]:
        if not self.plan.stops:
            self._impossible(self.plan.start, BASE, "has no stop")
        words, stops, now = self.world.words, {}, self.world.now
        has_begun = now is not None and self.plan.start < now
        if self.plan.start >= self.instance.end:
            cause = f"starts on {words.moment(self.plan.start)}, when the horizon has ended"
            self._impossible(self.plan.start, BASE, cause)
        for number, stop in enumerate(self.plan.stops):
            point, arrival = stop.point, stop.arrival
            if not (0 <= point < self.instance.point_count or (has_begun and point == GONE)):
                self._impossible(arrival, point, f"names {words.point(point)}, which does not exist")
                continue
            in_horizon = (has_begun or arrival >= 0) and arrival < self.instance.end
            if not in_horizon and isinstance(self.instance.sites.get(point), Customer):
                cause = f"reaches {words.customer(point)} on {words.moment(arrival)}, outside the horizon"
                self._impossible(arrival, point, cause)
            stops[number] = stop
        return stops

    def _impossible(self, minute: int, point: int, cause: str) -> None:
        self.world.log.append(events.Impossible(minute, point, minute, *self._who, cause))

    # Decisions

    def prepare(self, stops: dict[int, Stop]) -> None:
        """Time cannot run back, so a drop that is dated before an earlier stop gets a process of its own."""
        latest = self.plan.start
        for number, stop in stops.items():
            if stop.arrival < latest:
                self._poured_out_of_turn.add(number)
                self.world.env.process(self._pour_out_of_turn(stop))
            latest = max(latest, stop.arrival)

    def _pour_out_of_turn(self, stop: Stop) -> Process:
        yield from self.world.until(stop.arrival)
        self.world.pour(stop.point, stop.quantity)

    def wait_for_crew(self) -> Process:
        """What keeps the shift at the base, though no other has its driver or trailer."""
        yield from ()

    def take_load(self, stops: dict[int, Stop]) -> float:
        """The next shift finds what this one will leave, even if it takes the trailer too soon."""
        load = self.world.loads[self.plan.trailer]
        for stop in stops.values():
            self.world.loads[self.plan.trailer] -= stop.quantity
        return load

    def leave_load(self) -> None:
        """Nothing to do: `take_load` has booked it."""

    def travel_time(self, point: int) -> int:
        return self.instance.travel_times.item(self.at, point)

    def sleeps_before(self, stop: Stop) -> bool:
        duration = self.driver.layover_duration
        return duration is not None and stop.arrival - self.minute >= self.travel_time(stop.point) + duration

    def sleeps_on_way_home(self) -> bool:
        if self.driver.layover_duration == 0:
            return True  # any leg is long enough to hold such a layover
        may_sleep = self.driver.layover_duration is not None and not self.layovers
        return may_sleep and self.driving + self.travel_time(BASE) > self.driver.max_driving

    def expected_by(self, stop: Stop) -> float:
        """The driver takes no break that would delay the stop past this minute."""
        return stop.arrival

    def arrival(self, stop: Stop) -> int | None:
        """When service begins, or None to drive on."""
        return stop.arrival

    def quantity(self, stop: Stop) -> float:
        return stop.quantity

    def rest(self) -> Process:
        """What keeps the driver from the next shift."""
        yield from ()
