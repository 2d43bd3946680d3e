"""A shift in operation. It reacts as in a stress test, can be called back before it starts, and tops up."""

import math
from collections.abc import Callable

import simpy

from irpsim import Shift, Stop
from irpsim.simulation.uncertainty import ReactiveShift
from irpsim.simulation.world import Process, World


class OperatedShift(ReactiveShift):
    """`spoken_for` gives the kg on board that later drops need, or infinity where none may be spared."""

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
        self.withdrawn = False

    def run(self) -> Process:
        try:
            yield from super().run()
        except simpy.Interrupt:
            self.withdrawn = True

    def quantity(self, stop: Stop) -> float:
        planned = super().quantity(stop)
        if (tank := self.instance.tanks.get(stop.point)) is None:
            return planned
        most = min(self.load - self._spoken_for(self, stop), self.world.room(stop.point), tank.capacity)
        if most < planned + 1:
            return planned
        grain = self.instance.round_to
        return max(planned, math.floor(most / grain) * grain if grain else most)
