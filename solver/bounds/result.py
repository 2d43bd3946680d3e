"""What `lower_bound` gives."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from checker import Verdict
from irpsim import Instance
from irpsim.text.wording import Wording


class BoundProgress(NamedTuple):
    seconds: float
    lower_bound: float  # proven so far


class Estimate(NamedTuple):
    """What a customer costs to serve, by the prices behind the bound. These figures are not proven."""

    point: int
    least_visits: int
    quantity: float  # that it gets in the relaxation
    estimate_per_visit: float
    estimate_per_unit: float
    estimate_total: float


@dataclass(frozen=True, repr=False)
class BoundResult:
    """No valid program that keeps BASE and DRIVE has a logistic ratio below `lower_bound`."""

    lower_bound: float
    converged: bool  # more time would add at most 1%
    interrupted: bool
    seconds: float
    estimates: tuple[Estimate, ...]  # none while the bound is 0
    notices: tuple[str, ...]
    instance: Instance = field(compare=False)
    verdict: Verdict | None = field(compare=False)  # on the program that was given
    broken_rules: tuple[str, ...]  # of that program; with any, the bound says nothing about it

    def __repr__(self) -> str:
        return f"<BoundResult for {self.instance.name}: no ratio below {self.rounded}>"

    @property
    def rounded(self) -> str:
        """To six decimals, and downwards, so that it holds as it is printed."""
        return rounded_down(self.lower_bound)

    @property
    def gap_percent(self) -> float | None:
        """The most that could be saved of the program's ratio."""
        if self.verdict is None or self.broken_rules:
            return None
        ratio = self.verdict.logistic_ratio
        return 100 * (1 - self.lower_bound / ratio) if ratio > 0 else 0.0

    def as_dict(self) -> dict[str, Any]:
        """The JSON object of `irpsim bound`."""
        data = {name: getattr(self, name) for name in ("lower_bound", "converged", "interrupted", "seconds")}
        if self.verdict:
            data["logistic_ratio"], data["gap_percent"] = self.verdict.logistic_ratio, self.gap_percent
            data["broken_rules"] = list(self.broken_rules)
        words = Wording(self.instance)
        estimates = [words.named(estimate._asdict()) for estimate in self.estimates]
        return {"instance": self.instance.name, **data, "notices": list(self.notices), "estimates": estimates}


def rounded_down(ratio: float) -> str:
    numerator, denominator = ratio.as_integer_ratio()
    whole, millionths = divmod(numerator * 10**6 // denominator, 10**6)
    return f"{whole}.{millionths:06}"
