"""The same model with random consumption and travel times, in a world that pushes back.

A shift that is late stays late and delays the next one of its driver and trailer. It keeps the plan's
route and layovers, is never ahead of the plan, and drops no more than planned.
"""

from __future__ import annotations  # so that `check` need not import numpy.random

import math
from collections import defaultdict
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from irpsim.phrases import MINUTES_PER_DAY
from irpsim.problem import CallInCustomer, Customer, Instance, Source, TankCustomer, Window
from irpsim.program import Program, Shift, Stop
from irpsim.simulation.events import Arrived
from irpsim.simulation.replaying import Replay, replay, simulate
from irpsim.simulation.shift import ShiftProcess
from irpsim.simulation.world import TOLERANCE, Process, World, forecast
from irpsim.validation import amount

PATIENCE = 240  # minutes that a driver waits for a closed customer before driving on


@dataclass(frozen=True)
class Noise:
    """Coefficients of variation of one customer's consumption on one day, and of one leg's travel time."""

    demand: float
    travel: float

    def __post_init__(self) -> None:
        amount(self, "demand", "travel", most=10)


class UncertainWorld:
    """Draws replays of one program."""

    def __init__(self, instance: Instance, program: Program, noise: Noise) -> None:
        self.instance, self.program, self.noise = instance, program, noise
        self.as_planned = replay(instance, program)
        self._forecast = forecast(instance)
        self._layovers: dict[int, list[bool]] = defaultdict(list)
        for leg in self.as_planned.of(Arrived):
            self._layovers[leg.shift].append(leg.after_layover)

    def replay(self, random: np.random.Generator) -> Replay:
        def process(world: World, number: int, plan: Shift) -> ShiftProcess:
            layovers = self._layovers[number]
            return ReactiveShift(world, number, plan, layovers, self._slowness(random, len(layovers)))

        return simulate(self.instance, self.program, process, self._consumption(random), physical=True)

    def _consumption(self, random: np.random.Generator) -> NDArray[np.float64]:
        """A lasting bias and daily noise, both normal, share the variance equally."""
        steps, tanks = self._forecast.shape
        days, day_of_step = np.unique(
            np.arange(steps) * self.instance.unit // MINUTES_PER_DAY, return_inverse=True
        )
        errors = random.standard_normal(tanks) + random.standard_normal((len(days), tanks))
        factors: NDArray[np.float64] = np.maximum(0, 1 + self.noise.demand / math.sqrt(2) * errors)
        return self._forecast * factors[day_of_step]

    def _slowness(self, random: np.random.Generator, legs: int) -> list[float]:
        """Lognormal factors with mean 1."""
        variance = math.log1p(self.noise.travel**2)
        return list(random.lognormal(-variance / 2, math.sqrt(variance), legs).tolist())


class ReactiveShift(ShiftProcess):
    def __init__(
        self, world: World, number: int, plan: Shift, layovers: list[bool], slowness: list[float]
    ) -> None:
        super().__init__(world, number, plan)
        self._planned_layovers, self._slowness = iter(layovers), iter(slowness)

    def prepare(self, stops: dict[int, Stop]) -> None:
        """Every drop waits its turn."""

    def take_load(self, stops: dict[int, Stop]) -> float:
        return self.world.loads[self.plan.trailer]

    def leave_load(self) -> None:
        self.world.loads[self.plan.trailer] = self.load

    def travel_time(self, point: int) -> int:
        return round(super().travel_time(point) * next(self._slowness))

    def sleeps_before(self, stop: Stop) -> bool:
        return next(self._planned_layovers)

    def sleeps_on_way_home(self) -> bool:
        return next(self._planned_layovers)

    def arrival(self, stop: Stop) -> int | None:
        ready = max(self.minute, stop.arrival)
        site = self.instance.sites.get(stop.point)
        if not isinstance(site, Customer):
            return ready
        chances = [Window(max(ready, 0), min(ready + PATIENCE, self.instance.end - 1))]
        if site.windows is not None:
            chances = _within(chances, [(start, end - site.setup_time) for start, end in site.windows])
        if isinstance(site, CallInCustomer) and site.orders is not None:
            chances = _within(chances, [(order.earliest, order.latest) for order in site.orders])
        return min((start for start, end in chances if start <= end), default=None)

    def quantity(self, stop: Stop) -> float:
        site = self.instance.sites.get(stop.point)
        if isinstance(site, Source):
            return min(0.0, self.load - self.instance.trailers[self.plan.trailer].capacity)
        if site is None:
            return 0.0
        most = min(self.load, self.world.room(stop.point)) if isinstance(site, TankCustomer) else self.load
        # Rounding in a plan that fills a tank to the brim must not pass for push-back.
        return max(0.0, stop.quantity if stop.quantity <= most + TOLERANCE else most)

    def rest(self) -> Process:
        yield from self.world.until(self.minute + self.driver.min_rest)


def _within(chances: list[Window], spans: list[tuple[int, int]]) -> list[Window]:
    return [
        Window(max(first, start), min(last, end))
        for first, last in chances
        for start, end in spans
        if start <= last and first <= end
    ]
