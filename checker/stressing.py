"""Stress tests: many replays under random demand and travel times, and the risks that they show."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from checker.estimates import Estimate, chance, mean
from checker.findings import Tally
from checker.rules import crews
from irpsim import InputError, Instance, Program, Replay
from irpsim.processes import abandon, process_pool
from irpsim.simulation.events import OrderClosed, Skipped
from irpsim.simulation.uncertainty import Noise, UncertainWorld
from irpsim.simulation.world import TOLERANCE

T = TypeVar("T")
_OVERRUNS = (crews.driving_time, crews.driving_after_last_layover, crews.driver_available)
_LEAST_RUNS_A_PROCESS = 50  # fewer take less time than starting one
FAN_RUNS = 200


class Run(NamedTuple):
    """What one replay came to. Hours are by tank, in the order of `instance.tanks`."""

    hours_below_safety: NDArray[np.float64]
    hours_dry: NDArray[np.float64]
    missed_orders: int
    driver_overruns: int
    skipped_stops: int
    total_cost: float
    delivered: float
    logistic_ratio: float


@dataclass(frozen=True, eq=False)
class StressResult:
    """`outcomes` holds each field of `Run` as an array by run."""

    instance: Instance
    program: Program
    runs: int
    seed: int
    demand_noise: float
    travel_noise: float
    planned_ratio: float
    outcomes: dict[str, NDArray[Any]] = field(repr=False)

    @property
    def runout_probability(self) -> float:
        """The share of runs in which some tank falls below its safety level."""
        return self.estimates()["runout_probability"].value

    def estimates(self) -> dict[str, Estimate]:
        outcomes = self.outcomes
        below, dry = outcomes["hours_below_safety"].sum(axis=1), outcomes["hours_dry"].sum(axis=1)
        return {
            "runout_probability": chance(below),
            "dry_probability": chance(dry),
            "missed_order_probability": chance(outcomes["missed_orders"]),
            "overrun_probability": chance(outcomes["driver_overruns"]),
            "customers_below_safety": mean((outcomes["hours_below_safety"] > 0).sum(axis=1)),
            "hours_below_safety": mean(below),
            "hours_dry": mean(dry),
            **{name: mean(outcomes[name]) for name in ("missed_orders", "driver_overruns", "skipped_stops")},
            "logistic_ratio": mean(outcomes["logistic_ratio"]),
        }

    def customers(self) -> list[dict[str, Any]]:
        """One record a tank, the riskiest first."""
        records = []
        for column, point in enumerate(self.instance.tanks):
            below, dry = self.outcomes["hours_below_safety"][:, column], self.outcomes["hours_dry"][:, column]
            estimates = {
                "runout_probability": chance(below),
                "hours_below_safety": mean(below),
                "dry_probability": chance(dry),
                "hours_dry": mean(dry),
            }
            records.append({"point": point, **_flattened(estimates)})
        return sorted(records, key=lambda r: (-r["hours_dry"], -r["hours_below_safety"], r["point"]))

    def levels(self, points: Sequence[int], workers: int = 1) -> NDArray[np.float64]:
        """Those tanks' levels by run, step and tank, from the first `FAN_RUNS` runs played again."""
        columns = [list(self.instance.tanks).index(point) for point in points]
        experiment = _Experiment(
            self.instance, self.program, Noise(self.demand_noise, self.travel_noise), self.seed
        )
        return np.array(experiment.observe(partial(_levels, columns), min(self.runs, FAN_RUNS), workers))

    def as_dict(self) -> dict[str, Any]:
        """The JSON object of `irpsim stress`."""
        ratios = self.outcomes["logistic_ratio"]
        settings = ("runs", "seed", "demand_noise", "travel_noise", "planned_ratio")
        return {
            **{name: getattr(self, name) for name in settings},
            **_flattened(self.estimates()),
            "logistic_ratio_std": float(ratios.std(ddof=1)) if self.runs > 1 else 0.0,
            **{f"logistic_ratio_p{rank:02}": float(np.percentile(ratios, rank)) for rank in (5, 50, 95)},
            "customers": self.customers(),
        }


def stress(
    instance: Instance,
    program: Program,
    *,
    runs: int = 1000,
    demand_noise: float = 0.1,
    travel_noise: float = 0.1,
    seed: int = 1,
    workers: int = 1,
) -> StressResult:
    """Replay the program `runs` times under noise. The result does not depend on the number of workers."""
    if runs < 1 or workers < 1 or seed < 0:
        raise InputError("runs and workers must be positive, and the seed must not be negative")
    experiment = _Experiment(instance, program, Noise(demand_noise, travel_noise), seed)
    sample = experiment.observe(_summarise, runs, workers)
    outcomes = {
        name: np.array(values) for name, values in zip(Run._fields, zip(*sample, strict=True), strict=True)
    }
    planned = experiment.world().as_planned.logistic_ratio
    return StressResult(instance, program, runs, seed, demand_noise, travel_noise, planned, outcomes)


class _Experiment(NamedTuple):
    instance: Instance
    program: Program
    noise: Noise
    seed: int

    def world(self) -> UncertainWorld:
        return UncertainWorld(self.instance, self.program, self.noise)

    def observe(self, observer: Callable[[Replay], T], runs: int, workers: int) -> list[T]:
        workers = min(workers, runs // _LEAST_RUNS_A_PROCESS)
        if workers <= 1:
            return self.play(observer, range(runs))
        shares = [
            range(runs * worker // workers, runs * (worker + 1) // workers) for worker in range(workers)
        ]
        pool = process_pool(workers)
        try:
            return [run for share in pool.map(partial(self.play, observer), shares) for run in share]
        finally:
            abandon(pool)

    def play(self, observer: Callable[[Replay], T], runs: range) -> list[T]:
        """Each run draws from a stream of its own, so it does not matter who plays it."""
        world = self.world()
        return [observer(world.replay(np.random.default_rng([self.seed, run]))) for run in runs]


def _summarise(replay: Replay) -> Run:
    levels, hours = replay.levels[1:], replay.instance.unit / 60
    safety = np.array([tank.safety_level for tank in replay.instance.tanks.values()])
    overruns = [Tally(rule) for rule in _OVERRUNS]
    for tally in overruns:
        tally.rule.observe(replay, tally)
    return Run(
        hours_below_safety=(levels < safety - TOLERANCE).sum(axis=0) * hours,
        hours_dry=(levels < -TOLERANCE).sum(axis=0) * hours,
        missed_orders=sum(
            c.due and c.received < c.order.least_quantity - TOLERANCE for c in replay.of(OrderClosed)
        ),
        driver_overruns=len({finding.shift for tally in overruns for finding in tally.findings}),
        skipped_stops=len(replay.of(Skipped)),
        total_cost=replay.total_cost,
        delivered=replay.delivered,
        logistic_ratio=replay.logistic_ratio,
    )


def _levels(columns: list[int], replay: Replay) -> NDArray[np.float64]:
    return np.maximum(replay.levels[:, columns], 0)


def _flattened(estimates: dict[str, Estimate]) -> dict[str, float]:
    return {
        name + suffix: value
        for name, estimate in estimates.items()
        for suffix, value in zip(("", "_low", "_high"), estimate, strict=True)
    }
