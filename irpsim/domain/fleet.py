"""Drivers and trailers. Time is in whole minutes."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

from irpsim.domain.fingerprint import optional_rule
from irpsim.domain.validation import amount, indices, store, whole
from irpsim.domain.windows import Window, store_downtime, store_windows
from irpsim.errors import FieldError

HOUR_LIMITS = ("break_duration", "break_after", "break_after_duty", "max_shift", "max_week")


@dataclass(frozen=True, kw_only=True)
class Driver:
    """A driver. One without a `layover_duration`, as in version 1 files, never takes a layover.

    A break of `break_duration` is due after `break_after` minutes of driving, and after `break_after_duty`
    minutes of any work. `max_shift` bounds a shift, or each side of its layover, and `max_week` the paid time
    of the shifts that start in one week.
    """

    windows: Sequence[Window]
    trailers: Collection[int]
    max_driving: int
    min_rest: int
    time_cost: float
    layover_duration: int | None = None
    layover_cost: float = 0.0
    name: str | None = field(default=None, compare=False)
    working_hours: str | None = field(default=None, compare=False)  # as typed; `windows` are what counts
    break_duration: int | None = optional_rule()
    break_after: int | None = optional_rule()
    break_after_duty: int | None = optional_rule()
    max_shift: int | None = optional_rule()
    max_week: int | None = optional_rule()
    downtime: Sequence[Window] = optional_rule(())

    def __post_init__(self) -> None:
        store_windows(self, "windows")
        store_downtime(self)
        store(self, "trailers", indices(self.trailers))
        whole(self, "max_driving", "min_rest")
        amount(self, "time_cost", "layover_cost")
        if self.layover_duration is not None:
            whole(self, "layover_duration")
        for name in HOUR_LIMITS:
            if getattr(self, name) is not None:
                whole(self, name, least=0 if name == "max_week" else 1)
        if (self.break_after or self.break_after_duty) and not self.break_duration:
            raise FieldError("break_duration", "is missing, though breaks fall due")
        if self.break_duration and not (self.break_after or self.break_after_duty):
            raise FieldError("break_after", "is missing, so no break would ever fall due")


@dataclass(frozen=True, kw_only=True)
class Trailer:
    capacity: float
    initial_quantity: float
    distance_cost: float
    name: str | None = field(default=None, compare=False)
    product: str | None = optional_rule()
    downtime: Sequence[Window] = optional_rule(())

    def __post_init__(self) -> None:
        amount(self, "capacity", "initial_quantity", "distance_cost")
        store_downtime(self)
