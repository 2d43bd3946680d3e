"""A shift in operation. It reacts as in a stress test, can be called back before it starts, and tops up."""

import math
from collections.abc import Callable
from contextlib import suppress

import simpy

from irpsim import Shift, Stop
from irpsim.simulation.uncertainty import ReactiveShift
from irpsim.simulation.world import Process, World
from solver.planning.rehearsal import Departure


class OperatedShift(ReactiveShift):
    """`spoken_for` gives the product on board that later drops need, or infinity where none may be spared."""

    def __init__(
        self,
        world: World,
        number: int,
        plan: Shift,
        layovers: list[bool],
        slowness: list[float],
        spoken_for: Callable[["OperatedShift", Stop], float],
    ) -> None:
        super().__init__(world, number, plan, layovers, slowness)
        self.number, self.planned_layovers, self._spoken_for = number, layovers, spoken_for
        self.departures: list[Departure] = []  # one for each leg that it has begun

    def run(self) -> Process:
        with suppress(simpy.Interrupt):
            yield from super().run()

    def sleeps_before(self, stop: Stop) -> bool:
        self.departures.append(Departure.of(self))
        return super().sleeps_before(stop)

    def sleeps_on_way_home(self) -> bool:
        self.departures.append(Departure.of(self))
        return super().sleeps_on_way_home()

    def quantity(self, stop: Stop) -> float:
        planned = super().quantity(stop)
        if (tank := self.instance.tanks.get(stop.point)) is None:
            return planned
        most = min(self.load - self._spoken_for(self, stop), self.world.room(stop.point), tank.capacity)
        if most < planned + self.world.words.unit.grain:
            return planned
        grain = self.instance.round_to
        return max(planned, round(math.floor(most / grain) * grain, 9) if grain else most)
