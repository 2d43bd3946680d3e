"""`stress`, and the risks that its runs show."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from checker.risks.estimates import Estimate, mean, probability
from checker.risks.experiment import Experiment, Run, summarise
from irpsim import InputError, Instance, Program, Replay
from irpsim.simulation.uncertainty import Noise
from irpsim.validation import require_type
from irpsim.wording import Wording

FAN_RUNS = 200


@dataclass(frozen=True, eq=False, repr=False)
class StressResult:
    """`outcomes` holds each field of `Run` as an array by run."""

    instance: Instance
    program: Program
    runs: int
    seed: int
    demand_noise: float
    travel_noise: float
    planned_ratio: float
    outcomes: dict[str, NDArray[Any]]

    def __repr__(self) -> str:
        return (
            f"<StressResult of {self.program.name} on {self.instance.name}: {self.runs:,} runs, "
            f"{self.runout_probability:.1%} with a run-out>"
        )

    @property
    def runout_probability(self) -> float:
        """The share of runs in which some tank falls below its safety level."""
        return self.estimates()["runout_probability"].value

    def estimates(self) -> dict[str, Estimate]:
        outcomes = self.outcomes
        below, dry = outcomes["hours_below_safety"].sum(axis=1), outcomes["hours_dry"].sum(axis=1)
        return {
            "runout_probability": probability(below),
            "dry_probability": probability(dry),
            "missed_order_probability": probability(outcomes["missed_orders"]),
            "overrun_probability": probability(outcomes["driver_overruns"]),
            "customers_below_safety": mean((outcomes["hours_below_safety"] > 0).sum(axis=1)),
            "hours_below_safety": mean(below),
            "hours_dry": mean(dry),
            **{name: mean(outcomes[name]) for name in ("missed_orders", "driver_overruns", "skipped_stops")},
            "logistic_ratio": mean(outcomes["logistic_ratio"]),
        }

    def customers(self) -> list[dict[str, Any]]:
        """One record per tank, the riskiest first."""
        records, words = [], Wording(self.instance)
        for column, point in enumerate(self.instance.tanks):
            below, dry = self.outcomes["hours_below_safety"][:, column], self.outcomes["hours_dry"][:, column]
            estimates = {
                "runout_probability": probability(below),
                "hours_below_safety": mean(below),
                "dry_probability": probability(dry),
                "hours_dry": mean(dry),
            }
            records.append(words.named({"point": point}) | _flattened(estimates))
        return sorted(records, key=lambda r: (-r["hours_dry"], -r["hours_below_safety"], r["point"]))

    def levels(self, points: Sequence[int], workers: int = 1) -> NDArray[np.float64]:
        """Those tanks' levels by run, step and tank, from the first `FAN_RUNS` runs played again."""
        columns = [list(self.instance.tanks).index(point) for point in points]
        experiment = Experiment(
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
    require_type("instance", instance, Instance)
    require_type("program", program, Program)
    if runs < 1 or workers < 1 or seed < 0:
        raise InputError("runs and workers must be positive, and the seed must not be negative")
    experiment = Experiment(instance, program, Noise(demand_noise, travel_noise), seed)
    sample = experiment.observe(summarise, runs, workers)
    outcomes = {
        name: np.array(values) for name, values in zip(Run._fields, zip(*sample, strict=True), strict=True)
    }
    planned = experiment.world().as_planned.logistic_ratio
    return StressResult(instance, program, runs, seed, demand_noise, travel_noise, planned, outcomes)


def _levels(columns: list[int], replay: Replay) -> NDArray[np.float64]:
    return np.maximum(replay.levels[:, columns], 0)


def _flattened(estimates: dict[str, Estimate]) -> dict[str, float]:
    return {
        name + suffix: value
        for name, estimate in estimates.items()
        for suffix, value in zip(("", "_low", "_high"), estimate, strict=True)
    }
