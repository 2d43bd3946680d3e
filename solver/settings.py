"""What one run of `solve` is asked to do."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from pathlib import Path

from irpsim import InputError, Program
from irpsim.domain.calendar import MINUTES_PER_DAY
from irpsim.domain.present import Present
from solver.model.margin import Margins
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
    margins: Margins | None = None  # by tank and step, in place of those that `margin` gives
    buffer: int = 0
    leeway: Mapping[int, int] | None = None  # by point, the minutes to spare before a site closes
    round_to: float = 0.0
    present: Present | None = None  # from `now` and `readings`
    start: Program | None = None
    keep_until: int | None = None
    pinned: Collection[int] = ()
    fewest_changes: bool = False
    fills_up: bool = False  # once nothing needs delivering, shifts of `start` stay if they lower the ratio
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
        about_start = {
            "fewest_changes": self.fewest_changes,
            "keep_until": self.keep_until is not None,
            "pinned": len(self.pinned) > 0,
        }
        for name, given in about_start.items():
            if given and self.start is None:
                raise InputError(f"{name}: needs the program to start from")
        for position in self.pinned:
            if self.start and position not in range(len(self.start.shifts)):
                raise InputError(f"pinned: the program to start from has no shift {position!r}")

    @property
    def pins(self) -> set[int]:
        """The positions in `start` of the shifts from the present on that keep route, crew and times."""
        now = self.present.now if self.present else 0
        until = now if self.keep_until is None else self.keep_until
        return {
            position
            for position, shift in enumerate(self.start.shifts if self.start else ())
            if shift.start >= now and (shift.start < until or position in self.pinned)
        }

    @property
    def has_margin(self) -> bool:
        return bool(self.margin or self.margins)

    @property
    def accepts_shortage(self) -> bool:
        """A day must be planned for, even if no plan is valid."""
        return self.best_effort or self.present is not None

    @property
    def seconds(self) -> float:
        return self.time_limit or (math.inf if self.iterations else DEFAULT_SECONDS)
