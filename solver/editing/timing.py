"""Times a route. It tries the layover on each leg, and other starts, and keeps the way with fewest faults."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from irpsim import Instance, Shift, Window
from irpsim.domain.problem import BASE
from solver.editing.gates import Gates
from solver.editing.legs import Hours, drive
from solver.editing.routes import Call, Route, as_before, untimed
from solver.editing.walking import NO_LEG, Timing, Walk, may_sleep
from solver.model.driven import as_driven

_LEEWAY = 240  # minutes by which a start may move by itself
_OTHER_STARTS = [sign * minutes for minutes in range(15, _LEEWAY + 1, 15) for sign in (-1, 1)]


class _Duties(NamedTuple):
    """What else a crew has to do."""

    spans: list[Window]  # that a shift must not enter
    paid: Counter[int]  # the driver's minutes, by the start of the week


class Timer:
    def __init__(self, instance: Instance, now: int) -> None:
        self.instance, self.now, self._gates = instance, now, Gates(instance)

    def knows(self, route: Route) -> bool:
        """Whether the instance has the route's crew and sites. Without them it cannot be timed."""
        instance = self.instance
        return (
            0 <= route.driver < len(instance.drivers)
            and 0 <= route.trailer < len(instance.trailers)
            and all(0 <= call.point < instance.point_count for call in route.calls)
        )

    def best(self, route: Route, others: Sequence[Shift], may_move: bool = True) -> Timing:
        """With `may_move`, a start that was not set by hand gives way to the rules."""
        if not self.knows(route):
            arrivals = [route.start if call.arrival is None else call.arrival for call in route.calls]
            return Timing(1, 0.0, route.start, route.start, 0, arrivals)
        duties = self._duties(route, others)
        starts = {route.start} if route.start_is_set else {route.start, self._start_without_wait(route)}
        sleeps = self.instance.drivers[route.driver].layover_duration and may_sleep(self.instance, route)
        legs = range(NO_LEG, len(route.calls) if sleeps else 0)
        best = min(self._from(route, start, legs, duties) for start in starts)
        for other, start in self._other_ways(route, may_move and not route.start_is_set):
            if not best.faults:
                break
            tried = legs if start == route.start else [best.layover_leg]  # all at every start take too long
            if (timing := self._from(other, start, tried, duties)).faults < best.faults:
                best = timing
        return best

    def start_to_reach(self, route: Route, position: int, arrival: int) -> int:
        """The start that gets to that stop just in time, if no gate is in the way."""
        calls = tuple(Call(call.point) for call in route.calls[: position + 1])
        walk = Walk(self.instance, self._gates, replace(route, calls=calls), 0)
        return arrival - walk.follow(NO_LEG, patient=False).arrivals[-1]

    def _start_without_wait(self, route: Route) -> int:
        """The wait for the first stop is better spent at home."""
        first, driver = route.calls[0], self.instance.drivers[route.driver]
        travel = self.instance.travel_times.item(BASE, first.point)
        lead = drive(driver, Hours(), travel, travel > driver.max_driving).minutes
        if first.arrival is not None:
            return max(self.now, first.arrival - lead) if first.arrival_is_set else route.start
        opens = self._gates.next_open(first.point, route.start + lead)
        return opens - lead if opens is not None and opens - lead - route.start <= _LEEWAY else route.start

    def _other_ways(self, route: Route, may_move: bool) -> Iterator[tuple[Route, int]]:
        """Those that change least come first."""
        free = replace(route, calls=untimed(route.calls))
        yield replace(route, calls=as_before(route.calls)), route.start
        yield free, route.start
        just_in_time = [
            self.start_to_reach(route, position, call.arrival)
            for position, call in enumerate(route.calls)
            if call.arrival_is_set and call.arrival is not None
        ]
        for start in (*just_in_time, *(route.start + minutes for minutes in _OTHER_STARTS)):
            if may_move and self.now <= start < self.instance.end:
                yield free, start

    def _from(self, route: Route, start: int, legs: Sequence[int], duties: _Duties) -> Timing:
        driver, timings = self.instance.drivers[route.driver], []
        for layover_leg in legs:
            for patient in (True, False):
                timing = Walk(self.instance, self._gates, route, start).follow(layover_leg, patient)
                clashes = sum(start < span.end and timing.end > span.start for span in duties.spans)
                if driver.max_week is not None:
                    clashes += duties.paid[self.instance.week_start(start)] + timing.paid > driver.max_week
                timings.append(timing._replace(faults=timing.faults + clashes))
                if not timings[-1].faults:
                    break
        return min(timings)

    def _duties(self, route: Route, others: Sequence[Shift]) -> _Duties:
        driver = self.instance.drivers[route.driver]
        duties = _Duties([*driver.downtime, *self.instance.trailers[route.trailer].downtime], Counter())
        for other in others:
            if (other.driver != route.driver and other.trailer != route.trailer) or not self.knows(
                Route.of(other)
            ):
                continue
            driven = as_driven(self.instance, other)
            rest = driver.min_rest if other.driver == route.driver else 0
            duties.spans.append(Window(other.start - rest, driven.end + rest))
            if other.driver == route.driver:
                duties.paid[self.instance.week_start(other.start)] += driven.paid
        return duties
