"""`stress`, and the risks that its runs show."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from checker.risks import sample
from checker.risks.estimates import Estimate
from checker.risks.experiment import Experiment, Mishap, summarise
from irpsim import InputError, Instance, Program, Replay
from irpsim.domain.calendar import Moment
from irpsim.domain.present import Present
from irpsim.domain.validation import require_type
from irpsim.formats.present import Readings, present_of
from irpsim.simulation.uncertainty import Noise
from irpsim.text.wording import Wording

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
    mishaps: Counter[Mishap] = field(default_factory=Counter)  # in how many runs each happened
    present: Present | None = None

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
        return sample.estimates(self.outcomes)

    def customers(self) -> list[dict[str, Any]]:
        """One record per tank, the riskiest first."""
        return sample.customers(self.instance, self.outcomes)

    def shifts(self) -> list[dict[str, Any]]:
        """Those that overran or started late in any run, the riskiest first."""

        def describe(number: int) -> dict[str, int]:
            shift = self.program.shifts[number]
            return {"shift": number, "driver": shift.driver, "trailer": shift.trailer, "start": shift.start}

        return self._at_risk(("overrun", "late_start"), describe)

    def stops(self) -> list[dict[str, Any]]:
        """Likewise those that were skipped, or got less than nine tenths of their drop."""

        def describe(number: int, position: int) -> dict[str, int]:
            stop = self.program.shifts[number].stops[position]
            return {"shift": number, "stop": position, "point": stop.point, "arrival": stop.arrival}

        return self._at_risk(("skip", "short_drop"), describe)

    def orders(self) -> list[dict[str, Any]]:
        """Likewise those that were missed."""

        def describe(point: int, number: int) -> dict[str, int]:
            order = (self.instance.call_ins[point].orders or ())[number]
            return {"point": point, "earliest": order.earliest, "latest": order.latest}

        return self._at_risk(("miss",), describe)

    def _at_risk(self, kinds: Sequence[Any], describe: Callable[..., dict[str, int]]) -> list[dict[str, Any]]:
        subjects, words = (
            sorted({subject for kind, subject in self.mishaps if kind in kinds}),
            Wording(self.instance),
        )
        shares = {
            subject: {
                f"{kind}_probability": min(1.0, self.mishaps[Mishap(kind, subject)] / self.runs)
                for kind in kinds
            }
            for subject in subjects
        }
        subjects.sort(key=lambda subject: [-share for share in shares[subject].values()])
        return [words.named(describe(*subject)) | shares[subject] for subject in subjects]

    def levels(self, points: Sequence[int], workers: int = 1) -> NDArray[np.float64]:
        """Those tanks' levels by run, step and tank, from the first `FAN_RUNS` runs played again."""
        columns = [list(self.instance.tanks).index(point) for point in points]
        experiment = Experiment(
            self.instance, self.program, Noise(self.demand_noise, self.travel_noise), self.seed, self.present
        )
        return np.array(experiment.observe(partial(_levels, columns), min(self.runs, FAN_RUNS), workers))

    def as_dict(self) -> dict[str, Any]:
        """The JSON object of `irpsim stress`."""
        settings = ("runs", "seed", "demand_noise", "travel_noise", "planned_ratio")
        return {
            **{name: getattr(self, name) for name in settings},
            **sample.json_fields(self.instance, self.outcomes),
            "shifts": self.shifts(),
            "stops": self.stops(),
            "orders": self.orders(),
            **({"now": self.present.now} if self.present else {}),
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
    now: Moment | None = None,
    readings: Readings | None = None,
) -> StressResult:
    """Replay the program `runs` times under noise. The result does not depend on the number of workers.

    Noise and risks begin at `now`.
    """
    require_type("instance", instance, Instance)
    require_type("program", program, Program)
    if runs < 1 or workers < 1 or seed < 0:
        raise InputError("runs and workers must be positive, and the seed must not be negative")
    present = present_of(instance, now, readings, program)
    experiment = Experiment(instance, program, Noise(demand_noise, travel_noise), seed, present)
    played = experiment.observe(summarise, runs, workers)
    outcomes, mishaps = (
        sample.by_field([run for run, _ in played]),
        Counter(m for _, found in played for m in found),
    )
    planned = experiment.world().as_planned.logistic_ratio
    return StressResult(
        instance, program, runs, seed, demand_noise, travel_noise, planned, outcomes, mishaps, present
    )


def _levels(columns: list[int], replay: Replay) -> NDArray[np.float64]:
    return np.maximum(replay.levels[:, columns], 0)
