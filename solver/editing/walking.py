"""One way through a route: its arrivals from a given start, and how many rules that would break.

Such a fault only ranks the ways. What the program breaks is for the simulator to say.
"""

from typing import NamedTuple

from irpsim import Instance
from irpsim.domain.problem import BASE
from solver.editing.gates import Gates
from solver.editing.legs import Hours, Leg, drive, is_overworked, wait
from solver.editing.routes import Call, Route

NO_LEG = -1  # for a layover that is taken on the way home, or not at all


class Timing(NamedTuple):
    """The lesser of two is the better."""

    faults: int
    cost: float
    start: int
    end: int
    paid: int  # minutes
    arrivals: list[int]
    layover_leg: int = NO_LEG


def may_sleep(instance: Instance, route: Route) -> bool:
    return any(getattr(instance.sites.get(call.point), "allows_layover", False) for call in route.calls)


class Walk:
    def __init__(self, instance: Instance, gates: Gates, route: Route, start: int) -> None:
        self.instance, self.gates, self.route, self.start = instance, gates, route, start
        self.driver = self.instance.drivers[route.driver]
        self.at, self.hours = BASE, Hours()
        self.minute = self.awake_since = start
        self.faults = self.layovers = 0
        self.distance = 0.0

    def follow(self, layover_leg: int, patient: bool) -> Timing:
        """A `patient` driver waits for a gate to open."""
        arrivals = [
            self._call_at(call, position == layover_leg, patient)
            for position, call in enumerate(self.route.calls)
        ]
        self._go_home()
        driver = self.driver
        paid = self.minute - self.start - self.layovers * (driver.layover_duration or 0)
        cost = paid * driver.time_cost + self.layovers * driver.layover_cost
        cost += self.distance * self.instance.trailers[self.route.trailer].distance_cost
        return Timing(self.faults, cost, self.start, self.minute, paid, arrivals, layover_leg)

    def _call_at(self, call: Call, layover: bool, patient: bool) -> int:
        driver, travel = self.driver, self.instance.travel_times.item(self.at, call.point)
        setup = 0 if call.point == BASE else self.instance.sites[call.point].setup_time
        leg = drive(driver, self.hours, travel, layover)
        if call.arrival_is_set and call.arrival is not None:
            arrival = call.arrival
        else:
            arrival = self._earliest(call, leg, setup, layover, patient)

        rest = driver.layover_duration
        sleeps = rest is not None and arrival - self.minute >= travel + rest
        leg = drive(driver, self.hours, travel, sleeps)
        spare = arrival - self.minute - leg.minutes
        self._cover(leg, call.point)
        self.hours = wait(driver, leg.hours, max(0, spare)).after_work(setup)
        self.minute = arrival + setup
        is_closed = self.gates.next_open(call.point, arrival) != arrival
        order = self.gates.order_span(call.point, call.former_arrival)
        misses_order = order is not None and not order.start <= arrival <= order.end
        self.faults += sum((spare < 0, is_closed, misses_order, is_overworked(driver, self.hours)))
        return arrival

    def _earliest(self, call: Call, leg: Leg, setup: int, layover: bool, patient: bool) -> int:
        driver, reached = self.driver, self.minute + leg.minutes
        wanted = max(reached, call.arrival or reached)
        arrival = self._when_open(call, wanted, layover, patient)
        if is_overworked(driver, wait(driver, leg.hours, arrival - reached).after_work(setup)):
            rested = max(wanted, reached + (driver.break_duration or 0))  # a break at the gate
            arrival = self._when_open(call, rested, layover, patient)
        return arrival

    def _when_open(self, call: Call, minute: int, layover: bool, patient: bool) -> int:
        """A wait that would amount to a layover is made only on the leg that is to hold one."""
        point, order = call.point, self.gates.order_span(call.point, call.former_arrival)
        opens = (
            self.gates.next_open(point, max(minute, order.start) if order else minute) if patient else None
        )
        if opens is None:
            return minute
        spare = opens - self.minute - self.instance.travel_times.item(self.at, point)
        rest = self.driver.layover_duration
        return minute if rest and spare >= rest and not layover else opens

    def _go_home(self) -> None:
        driver, travel = self.driver, self.instance.travel_times.item(self.at, BASE)
        is_tired = self.hours.driving + travel > driver.max_driving
        sleeps = driver.layover_duration is not None and not self.layovers and is_tired
        leg = drive(driver, self.hours, travel, sleeps)
        self._cover(leg, BASE)
        self.minute += leg.minutes
        self._end_day(self.minute)
        is_on_duty = any(opens <= self.start and self.minute <= closes for opens, closes in driver.windows)
        allowed = 1 if may_sleep(self.instance, self.route) else 0
        self.faults += sum((not is_on_duty, self.layovers > allowed))

    def _cover(self, leg: Leg, point: int) -> None:
        if leg.until_layover is not None:
            self._end_day(self.minute + leg.until_layover)
            self.awake_since = self.minute + leg.until_layover + (self.driver.layover_duration or 0)
            self.layovers += 1
        if leg.hours.driving > self.driver.max_driving:
            self.faults += 1
        self.distance += self.instance.distances.item(self.at, point)
        self.at = point

    def _end_day(self, minute: int) -> None:
        if self.driver.max_shift is not None and minute - self.awake_since > self.driver.max_shift:
            self.faults += 1
