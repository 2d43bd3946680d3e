"""What the dispatcher has heard from the road.

Only what has happened counts, never what the world holds in store.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace

from irpsim import Program, Shift, Source, Stop
from irpsim.domain.problem import BASE
from irpsim.simulation.events import Ended, Served, Skipped, Slept, Started
from irpsim.simulation.world import World
from solver.operation.drivers import OperatedShift
from solver.planning.rehearsal import Rehearsal


class Logbook:
    """As it stands just before minute `now`."""

    def __init__(self, world: World, now: float) -> None:
        self._world, self._now = world, now
        self.starts: dict[int, int] = {}
        self.ends: dict[int, int] = {}
        self._wakings: dict[int, int] = {}  # from a layover
        self.calls: dict[int, list[Served | Skipped]] = defaultdict(list)
        self.delivered: dict[int, float] = defaultdict(float)
        for event in world.log:
            if isinstance(event, Started) and event.time < now:
                self.starts[event.shift] = event.time
            elif isinstance(event, Slept) and event.time < now:
                self._wakings[event.shift] = event.until
            elif isinstance(event, Ended) and event.time < now:
                self.ends[event.shift] = event.time
            elif isinstance(event, Served | Skipped) and event.time < now:
                self.calls[event.shift].append(event)
                self.delivered[event.point] += event.quantity if isinstance(event, Served) else 0

    def program(self, shifts: Iterable[OperatedShift]) -> Program:
        """Those that have begun: as driven so far, and from there as they can be expected to go on."""
        begun = (self._expected(shift) for shift in shifts if shift.number in self.starts)
        return Program([shift for shift in begun if shift.stops]).sorted()

    def for_planning(self, shifts: Iterable[OperatedShift]) -> Program:
        """The same, but so that the rules find each layover where it was taken."""
        begun = [(shift, self._expected(shift)) for shift in shifts if shift.number in self.starts]
        return Program([self._showing_layover(*pair) for pair in begun if pair[1].stops]).sorted()

    def _showing_layover(self, shift: OperatedShift, driven: Shift) -> Shift:
        """On a quick road, a leg is over too soon to imply its layover, and the way home would get it.

        So the leg is said to have begun that much sooner. Only at an order do those minutes matter.
        """
        instance, stops = self._world.instance, list(driven.stops)
        woke = self._wakings.get(shift.number, math.inf)
        after = next((n for n, stop in enumerate(stops) if stop.arrival >= woke), None)
        if after is None:
            return driven
        before = stops[after - 1] if after else Stop(BASE, driven.start, 0)
        needed = shift.setup_time(before.point) + (shift.driver.layover_duration or 0)
        needed += instance.travel_times.item(before.point, stops[after].point)
        sooner = min(before.arrival, stops[after].arrival - needed)
        if not after:
            return replace(driven, start=max(0, sooner))
        if before.point not in instance.call_ins:
            stops[after - 1] = replace(before, arrival=max(driven.start, sooner))
        return replace(driven, stops=stops)

    def _expected(self, shift: OperatedShift) -> Shift:
        calls = self.calls[shift.number]
        stops = [Stop(call.point, call.time, call.quantity) for call in calls if isinstance(call, Served)]
        if len(calls) < len(shift.plan.stops):
            stops += self._stops_to_come(shift, len(calls))
        elif stops and shift.number in self.ends and self._is_home_late(shift, stops[-1]):
            stops.append(Stop(BASE, self.ends[shift.number], 0))
        return replace(shift.plan, start=self.starts[shift.number], stops=stops)

    def _stops_to_come(self, shift: OperatedShift, made: int) -> Iterator[Stop]:
        """With the breaks that will fall due, and without the stops that the driver will find closed."""
        instance, journey, load = self._world.instance, Rehearsal(self._world, shift.plan), shift.load
        journey.resume(shift.departures[made])
        for stop, sleeps in zip(shift.plan.stops[made:], shift.planned_layovers[made:], strict=False):
            journey.drive_to(stop.point, sleeps)
            arrival = journey.first_arrival(stop.arrival)
            if arrival is not None and arrival < self._now:  # it is overdue, and so still on the road
                journey.minute = int(self._now)
                arrival = journey.first_arrival(stop.arrival)
            if arrival is None:
                continue
            journey.serve(arrival)
            if isinstance(instance.sites.get(stop.point), Source):
                quantity = min(0.0, load - instance.trailers[shift.plan.trailer].capacity)
            else:
                quantity = max(0.0, min(stop.quantity, load, self._room(stop.point, arrival)))
            load -= quantity
            yield Stop(stop.point, arrival, quantity)

    def _is_home_late(self, shift: OperatedShift, last: Stop) -> bool:
        """A program shows no delay after its last stop, but one counts towards a driver's weekly hours."""
        if shift.driver.max_week is None:
            return False
        journey = Rehearsal(self._world, shift.plan)
        journey.resume(shift.departures[-1])
        journey.drive_to(BASE, shift.planned_layovers[-1])
        skipped_the_last = last.point != shift.plan.stops[-1].point
        return skipped_the_last or self.ends[shift.number] > journey.minute

    def _room(self, point: int, arrival: int) -> float:
        """By today's gauge and the forecast."""
        instance, now = self._world.instance, int(self._now)
        if (tank := instance.tanks.get(point)) is None:
            return float("inf")
        step, share = divmod(now / instance.unit, 1)
        use = tank.forecast[int(step) : arrival // instance.unit + 1].sum() - share * tank.forecast[int(step)]
        return float(tank.capacity - max(0, self._world.gauge(point, now)) + use)
