"""The same model with random consumption and travel times, in a world that pushes back.

A shift that is late stays late and delays the next one of its driver and trailer. It keeps the plan's
route and layovers, is never ahead of the plan, and drops no more than planned. Its driver takes every break
that falls due, however late that makes it.
"""

from __future__ import annotations  # so that `check` need not import numpy.random

import math
from collections import defaultdict
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from irpsim.domain.calendar import MINUTES_PER_DAY
from irpsim.domain.present import Present
from irpsim.domain.problem import Instance
from irpsim.domain.program import Program, Shift, Stop
from irpsim.domain.sites import CallInCustomer, Customer, Source, TankCustomer
from irpsim.domain.validation import amount
from irpsim.domain.windows import Window
from irpsim.simulation.events import Arrived
from irpsim.simulation.history import GoneTrailer
from irpsim.simulation.replaying import Replay, simulate
from irpsim.simulation.shift import ShiftProcess
from irpsim.simulation.world import TOLERANCE, Process, World, forecast

PATIENCE = 240  # minutes that a driver waits for a closed site before driving on


@dataclass(frozen=True)
class Noise:
    """Coefficients of variation of one customer's consumption on one day, and of one leg's travel time."""

    demand: float
    travel: float

    def __post_init__(self) -> None:
        amount(self, "demand", "travel", most=10)

    def consumption(self, instance: Instance, random: np.random.Generator) -> NDArray[np.float64]:
        """By step and tank. A lasting bias and daily noise, both normal, share the variance equally."""
        steps, tanks = instance.horizon, len(instance.tanks)
        days, day_of_step = np.unique(
            np.arange(steps) * instance.unit // MINUTES_PER_DAY, return_inverse=True
        )
        errors = random.standard_normal(tanks) + random.standard_normal((len(days), tanks))
        factors: NDArray[np.float64] = np.maximum(0, 1 + self.demand / math.sqrt(2) * errors)
        return forecast(instance) * factors[day_of_step]

    def slowness(self, random: np.random.Generator, legs: int) -> list[float]:
        """Lognormal factors with mean 1."""
        variance = math.log1p(self.travel**2)
        return list(random.lognormal(-variance / 2, math.sqrt(variance), legs).tolist())


class UncertainWorld:
    """Draws replays of one program. History has no noise."""

    def __init__(
        self, instance: Instance, program: Program, noise: Noise, present: Present | None = None
    ) -> None:
        self.instance, self.program, self.noise, self.present = instance, program, noise, present
        self.as_planned = simulate(instance, program, ShiftProcess, forecast(instance), False, present)
        self._history = forecast(instance)[: self.as_planned.first_step]
        self._legs = legs_by_shift(self.as_planned)

    def replay(self, random: np.random.Generator) -> Replay:
        def process(world: World, number: int, plan: Shift) -> ShiftProcess:
            legs = self._legs[number]
            drawn = zip(legs, self.noise.slowness(random, len(legs)), strict=True)
            slowness = [1.0 if self.as_planned.is_history(leg) else factor for leg, factor in drawn]
            return ReactiveShift(world, number, plan, [leg.after_layover for leg in legs], slowness)

        consumption = self.noise.consumption(self.instance, random)
        consumption[: len(self._history)] = self._history
        return simulate(self.instance, self.program, process, consumption, True, self.present)


def legs_by_shift(run: Replay) -> dict[int, list[Arrived]]:
    legs = defaultdict(list)
    for leg in run.of(Arrived):
        legs[leg.shift].append(leg)
    return legs


class ReactiveShift(ShiftProcess):
    def __init__(
        self, world: World, number: int, plan: Shift, layovers: list[bool], slowness: list[float]
    ) -> None:
        super().__init__(world, number, plan)
        self._planned_layovers, self._slowness = iter(layovers), iter(slowness)

    def prepare(self, stops: dict[int, Stop]) -> None:
        """Every drop waits its turn."""

    def wait_for_crew(self) -> Process:
        """Nobody leaves during downtime, but history is as it was."""
        if self.world.now is None or self.plan.start >= self.world.now:
            for start, end in sorted(
                (*self.driver.downtime, *self.instance.trailers[self.plan.trailer].downtime)
            ):
                if start <= self.world.env.now < end:
                    yield from self.world.until(end)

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

    def expected_by(self, stop: Stop) -> float:
        return stop.arrival if self._is_history(stop) else math.inf

    def arrival(self, stop: Stop) -> int | None:
        if self._is_history(stop):
            return stop.arrival
        arrival = self._first_chance(stop.point, max(self.minute, stop.arrival))
        if arrival is None or self.wait_is_break(arrival):
            return arrival
        if self.break_clock.allows_duty(arrival - self.minute + self.setup_time(stop.point)):
            return arrival
        return self._first_chance(stop.point, self.minute + (self.driver.break_duration or 0))

    def _first_chance(self, point: int, ready: int) -> int | None:
        """When the site can serve, unless that is past the driver's patience."""
        site = self.instance.sites.get(point)
        if not isinstance(site, Customer | Source):
            return ready
        chances = [Window(ready, ready + PATIENCE)]
        if isinstance(site, Customer):
            chances = _within(chances, [(0, self.instance.end - 1)])
        if site.windows is not None:
            chances = _within(chances, [(start, end - site.setup_time) for start, end in site.windows])
        for start, end in site.downtime:
            chances = _within(chances, [(ready, start - site.setup_time), (end, ready + PATIENCE)])
        if isinstance(site, CallInCustomer) and site.orders is not None:
            chances = _within(chances, [(order.earliest, order.latest) for order in site.orders])
        return min((start for start, end in chances if start <= end), default=None)

    def _is_history(self, stop: Stop) -> bool:
        return self.world.now is not None and stop.arrival < self.world.now

    def quantity(self, stop: Stop) -> float:
        if self._is_history(stop) or isinstance(self.instance.trailers[self.plan.trailer], GoneTrailer):
            return stop.quantity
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
