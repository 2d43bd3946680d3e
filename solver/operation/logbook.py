"""What the dispatcher has heard from the road.

Only what has happened counts, never what the world holds in store.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

from irpsim import Program, Shift, Source, Stop
from irpsim.simulation.events import Served, Skipped, Started
from irpsim.simulation.world import World
from solver.operation.drivers import OperatedShift


class Logbook:
    """As it stands just before minute `now`."""

    def __init__(self, world: World, now: float) -> None:
        self._world, self._now = world, now
        self.starts: dict[int, int] = {}
        self.calls: dict[int, list[Served | Skipped]] = defaultdict(list)
        self.delivered: dict[int, float] = defaultdict(float)
        for event in world.log:
            if isinstance(event, Started) and event.time < now:
                self.starts[event.shift] = event.time
            elif isinstance(event, Served | Skipped) and event.time < now:
                self.calls[event.shift].append(event)
                self.delivered[event.point] += event.quantity if isinstance(event, Served) else 0

    def program(self, shifts: Iterable[OperatedShift]) -> Program:
        """Those that have begun: as driven so far, and from there as they can be expected to go on."""
        begun = (self._expected(shift) for shift in shifts if shift.number in self.starts)
        return Program([shift for shift in begun if shift.stops]).sorted()

    def _expected(self, shift: OperatedShift) -> Shift:
        instance, plan, calls = self._world.instance, shift.plan, self.calls[shift.number]
        stops = [Stop(call.point, call.time, call.quantity) for call in calls if isinstance(call, Served)]
        at, minute = (calls[-1].point, calls[-1].until) if calls else (0, self.starts[shift.number])
        load = shift.load
        for stop, sleeps in list(zip(plan.stops, shift.planned_layovers, strict=False))[len(calls) :]:
            rest = (instance.drivers[plan.driver].layover_duration or 0) * sleeps
            arrival = max(
                stop.arrival, minute + instance.travel_times.item(at, stop.point) + rest, int(self._now)
            )
            if isinstance(instance.sites.get(stop.point), Source):
                quantity = min(0.0, load - instance.trailers[plan.trailer].capacity)
            else:
                quantity = max(0.0, min(stop.quantity, load, self._room(stop.point, arrival)))
            stops.append(Stop(stop.point, arrival, quantity))
            at, minute, load = stop.point, arrival + shift.setup_time(stop.point), load - quantity
        return replace(plan, start=self.starts[shift.number], stops=stops)

    def _room(self, point: int, arrival: int) -> float:
        """By today's gauge and the forecast."""
        instance, now = self._world.instance, int(self._now)
        if (tank := instance.tanks.get(point)) is None:
            return float("inf")
        step, share = divmod(now / instance.unit, 1)
        use = tank.forecast[int(step) : arrival // instance.unit + 1].sum() - share * tank.forecast[int(step)]
        return float(tank.capacity - max(0, self._world.gauge(point, now)) + use)
