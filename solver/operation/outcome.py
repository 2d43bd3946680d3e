"""What the runs of an experiment came to, by way of working."""

from collections import Counter
from dataclasses import dataclass
from typing import Any

import numpy as np

from checker import StressResult
from checker.risks import sample
from checker.risks.estimates import Estimate, difference, flattened, mean
from checker.risks.experiment import Mishap, Run
from irpsim import Instance, Program
from irpsim.text.wording import Wording
from solver.records import Record

STATIC = "static"  # the way of working that never re-plans
COMPARED = {  # with a label and a format
    "logistic_ratio": ("Logistic ratio", ".6f"),
    "total_cost": ("Total cost", ",.0f"),
    "delivered": ("Delivered, {unit}", ",.{decimals}f"),
    "final_stock": ("Left in the tanks, {unit}", ",.{decimals}f"),
    "hours_dry": ("Tank-hours dry", ",.1f"),
    "hours_below_safety": ("Tank-hours below safety", ",.1f"),
    "missed_orders": ("Missed orders", ",.2f"),
    "driver_overruns": ("Shifts that overrun", ",.2f"),
}


@dataclass(frozen=True, eq=False, repr=False)
class OperationResult:
    """`records` has each way's runs in order. The first way is the planner's, and the last is `static`."""

    instance: Instance
    plan: Program  # the single one, for the whole horizon
    planned_ratio: float
    settings: Record
    records: dict[str, list[Record]]

    def __repr__(self) -> str:
        found = self.estimates()
        return (
            f"<OperationResult of {self.way} on {self.instance.name}: {self.runs:,} runs, "
            f"logistic ratio {found['logistic_ratio'].value:.6f}, {found['hours_dry'].value:.1f} h dry>"
        )

    @property
    def way(self) -> str:
        return next(iter(self.records))

    @property
    def runs(self) -> int:
        return len(self.records[STATIC])

    def outcomes(self, way: str | None = None) -> sample.Outcomes:
        """Each measure as an array by run."""
        records = self.records[way or self.way]
        return {
            name: np.array([record[name] for record in records]) for name in (*Run._fields, "final_stock")
        }

    def estimates(self, way: str | None = None) -> dict[str, Estimate]:
        outcomes = self.outcomes(way)
        return sample.estimates(outcomes) | {
            name: mean(outcomes[name]) for name in ("total_cost", "delivered", "final_stock")
        }

    def differences(self, other: str = STATIC) -> dict[str, Estimate]:
        """The planner's outcomes less those of another way, run by run, under the same consumption."""
        ours, theirs = (sample.per_run(self.outcomes(way)) for way in (self.way, other))
        return {name: difference(ours[name] - theirs[name]) for name in COMPARED}

    def summary(self) -> list[list[str]]:
        """In words: a line of headings, and one for each measure with a cell for each way."""
        found = [self.estimates(way) for way in self.records]
        above_plan = [
            f"{estimates['logistic_ratio'].value / self.planned_ratio - 1:+.1%}" if self.planned_ratio else ""
            for estimates in found
        ]
        rows = [
            [label, *(f"{estimates[name].value:{style}}" for estimates in found)]
            for name, label, style in self._measures()
        ]
        return [["", *self.records], rows[0], ["Above the planned ratio", *above_plan], *rows[1:]]

    def comparison(self) -> list[list[str]]:
        """In words: the paired differences from each other way, with their 95% intervals."""
        others = list(self.records)[1:]
        found = [self.differences(way) for way in others]
        rows = [
            [label, *(_with_interval(differences[name], style, self.runs) for differences in found)]
            for name, label, style in self._measures()
        ]
        return [["", *(f"{self.way} less {way}" for way in others)], *rows]

    def bad_answers(self, way: str | None = None) -> list[Record]:
        words = Wording(self.instance)
        return [
            words.named({"run": record["run"], **answer})
            for record in self.records[way or self.way]
            for answer in record["bad_answers"]
        ]

    def as_dict(self) -> dict[str, Any]:
        """The JSON object of `irpsim operate`."""
        ways = {
            way: self._risks(way).as_dict()
            | flattened(self.estimates(way))
            | {"bad_answers": self.bad_answers(way)}
            for way in self.records
        }
        return {
            **ways.pop(self.way),
            "planner": self.way,
            "settings": self.settings,
            STATIC: ways.pop(STATIC),
            "compared": ways,
            "differences": {way: flattened(self.differences(way)) for way in (*ways, STATIC)},
        }

    def _measures(self) -> list[tuple[str, str, str]]:
        """Each one's name, label and format."""
        unit = Wording(self.instance).unit
        return [
            (name, label.format(unit=unit.symbol), style.format(decimals=unit.decimals))
            for name, (label, style) in COMPARED.items()
        ]

    def _risks(self, way: str) -> StressResult:
        mishaps = Counter(
            Mishap(kind, tuple(subject))
            for record in self.records[way]
            for kind, *subject in record["mishaps"]
        )
        noise = {name: self.settings[name] for name in ("seed", "demand_noise", "travel_noise")}
        return StressResult(
            self.instance,
            self.plan,
            self.runs,
            **noise,
            planned_ratio=self.planned_ratio,
            outcomes=self.outcomes(way),
            mishaps=mishaps,
        )


def _with_interval(estimate: Estimate, style: str, runs: int) -> str:
    reach = f" ± {estimate.high - estimate.value:{style}}" if runs > 1 else ""
    return f"{estimate.value:+{style}}{reach}"
