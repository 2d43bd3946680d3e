"""What one run of `solve` is asked to do."""

import math
from dataclasses import dataclass
from pathlib import Path

from irpsim import InputError, Program
from irpsim.domain.calendar import MINUTES_PER_DAY
from irpsim.domain.present import Present
from solver.search import METHODS
from solver.search.parameters import PARAMETERS, Parameters

DEFAULT_SECONDS = 60.0


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The fields are the keywords of `solve`. Senseless values are refused here."""

    time_limit: float | None = None
    iterations: int | None = None
    seed: int = 1
    workers: int = 1
    method: str = "ils"
    strict: bool = False
    margin: float = 0.0
    buffer: int = 0
    round_to: float = 0.0
    present: Present | None = None  # from `now` and `readings`
    start: Program | None = None
    keep_until: int | None = None
    fewest_changes: bool = False
    best_effort: bool = False
    parameters: Parameters = PARAMETERS
    audit_every: float | None = None
    output: Path | None = None

    def __post_init__(self) -> None:
        if self.method not in METHODS:
            raise InputError(f"method: {self.method!r} is not one of {', '.join(METHODS)}")
        for name in ("seed", "margin", "round_to"):
            if not 0 <= (value := getattr(self, name)) < math.inf:
                raise InputError(f"{name}: {value} is not a finite number from 0 up")
        for name in ("workers", "time_limit", "iterations", "audit_every"):
            if (value := getattr(self, name)) is not None and not 0 < value < math.inf:
                raise InputError(f"{name}: {value} is not a finite, positive number")

        if not (0 <= self.buffer <= MINUTES_PER_DAY and self.buffer == int(self.buffer)):
            raise InputError(
                f"buffer: {self.buffer} is not a whole number of minutes from 0 to {MINUTES_PER_DAY:,}"
            )
        if self.start is None and (self.fewest_changes or self.keep_until is not None):
            raise InputError(
                f"{'fewest_changes' if self.fewest_changes else 'keep_until'}: "
                "needs the program to start from"
            )

    @property
    def accepts_shortage(self) -> bool:
        """A day must be planned for, even if no plan is valid."""
        return self.best_effort or self.present is not None

    @property
    def seconds(self) -> float:
        return self.time_limit or (math.inf if self.iterations else DEFAULT_SECONDS)
