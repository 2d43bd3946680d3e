"""Our own planner: the iterated local search, from the last plan and with what the gauges have taught."""

from dataclasses import dataclass, replace

import numpy as np

from irpsim import Instance, Program, TankCustomer
from irpsim.domain.calendar import MINUTES_PER_DAY
from irpsim.formats.present import present_of
from solver.planning.situation import Situation
from solver.search.parameters import PARAMETERS
from solver.settings import Settings
from solver.solving import run

ITERATIONS, MARGIN, BUFFER = 1_200_000, 2.0, 0
_COVER_DAYS, _MOST_COVER = 6, 0.3  # the latter is a share of the room between safety level and capacity
# A gentle reheating keeps what earlier days have found, so that their work adds up.
_PARAMETERS = replace(PARAMETERS, warm=0.08)


@dataclass(frozen=True)
class SearchPlanner:
    """The fields are those of `solve`, with `iterations` for each re-plan."""

    iterations: int = ITERATIONS
    margin: float = MARGIN
    buffer: int = BUFFER
    name: str = "ils"

    def __post_init__(self) -> None:
        Settings(iterations=self.iterations, margin=self.margin, buffer=self.buffer)

    def cautious(self) -> "SearchPlanner":
        return replace(self, margin=12.0, buffer=60, name="cautious")

    def __call__(self, situation: Situation) -> Program:
        instance = with_cover(with_learned_bias(situation), situation.end)
        start = situation.with_fixed(situation.last_plan)
        settings = Settings(
            iterations=self.iterations,
            seed=situation.seed,
            start=start,
            present=present_of(instance, situation.now, situation.readings, start),
            margin=self.margin,
            buffer=self.buffer,
            round_to=instance.round_to or 0.0,
            parameters=_PARAMETERS if situation.last_plan.shifts else PARAMETERS,
        )
        return run(instance, settings).program


def with_learned_bias(situation: Situation) -> Instance:
    """Each tank's forecast, scaled by how its use so far compares with it.

    A lasting bias is taken to be about as large as one day's noise. So after n days, n / (n + 1) of the
    difference is believed.
    """
    instance, customers = situation.instance, []
    steps = np.arange(instance.horizon)
    elapsed = np.clip(situation.now / instance.unit - steps, 0, 1)
    for point, site in enumerate(instance.customers, start=1 + len(instance.sources)):
        if isinstance(site, TankCustomer):
            by_day = np.bincount(
                steps * instance.unit // MINUTES_PER_DAY, site.forecast[: instance.horizon] * elapsed
            )
            if (expected := by_day.sum()) > 0 and abs(situation.used[point] - expected) > 1e-3:
                days = expected**2 / (by_day**2).sum()
                factor = 1 + (situation.used[point] / expected - 1) * days / (days + 1)
                site = replace(site, forecast=site.forecast * max(0.0, factor))
        customers.append(site)
    return replace(instance, customers=customers)


def with_cover(instance: Instance, end: int) -> Instance:
    """Tanks must end the look-ahead with some days of stock, or the plan would put all dear trips off.

    That stock is asked for as consumption in the last step.
    """
    last = instance.horizon - 1
    beyond = slice(last + 1, min(end, instance.end + _COVER_DAYS * MINUTES_PER_DAY) // instance.unit)

    def covered(tank: TankCustomer) -> TankCustomer:
        forecast = tank.forecast.copy()
        forecast[last] += min(forecast[beyond].sum(), _MOST_COVER * max(0, tank.capacity - tank.safety_level))
        return replace(tank, forecast=forecast)

    return replace(
        instance,
        customers=[covered(site) if isinstance(site, TankCustomer) else site for site in instance.customers],
    )
