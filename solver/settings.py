"""What one run of `solve` is asked to do."""

import math
from dataclasses import dataclass
from pathlib import Path

from irpsim import InputError
from solver.search import METHODS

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
    round_to: float = 0.0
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

    @property
    def seconds(self) -> float:
        return self.time_limit or (math.inf if self.iterations else DEFAULT_SECONDS)
