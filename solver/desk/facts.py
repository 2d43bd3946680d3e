"""The facts that a desk keeps.

Here they have the names that the network has today and its present unit. Times are minutes since 1970 in
UTC, so neither a clock change nor a new `start` moves them.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import UTC, datetime, tzinfo
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

HOUR, DAY = 60, 1440

Minutes = NDArray[np.int64]
Floats = NDArray[np.float64]


def minute_at(moment: datetime) -> int:
    return int(moment.timestamp() // 60)


def moment_at(minute: int, zone: tzinfo = UTC) -> datetime:
    return datetime.fromtimestamp(60 * int(minute), zone)


class Subject(NamedTuple):
    """What a fact is about. A driver and a site may have the same name."""

    kind: str
    name: str


class Series(NamedTuple):
    """The readings of one gauge, by time."""

    times: Minutes
    levels: Floats

    @classmethod
    def of(cls, times: Minutes, levels: Floats) -> "Series":
        """Of several levels for one minute, the last one stands."""
        order = np.argsort(times, kind="stable")
        times, levels = times[order], levels[order]
        stands = np.diff(times, append=np.iinfo(np.int64).max) > 0
        return cls(times[stands], levels[stands])

    def corrected(self, later: "Series") -> "Series":
        return Series.of(np.append(self.times, later.times), np.append(self.levels, later.levels))

    def where(self, keep: NDArray[np.bool_] | Minutes | slice) -> "Series":
        return Series(self.times[keep], self.levels[keep])


NO_READINGS = Series(np.zeros(0, np.int64), np.zeros(0))


class Level(NamedTuple):
    """A level or load that no gauge gave.

    The `first` is the workbook's. One that is `retyped` there is kept only to remark on it once. Each run's
    own estimate is `carried` forward, for the day when all that it rests on is too old to be read again.
    """

    subject: Subject
    time: int
    level: float
    origin: Literal["first", "retyped", "carried"]


class Ticket(NamedTuple):
    """A quantity of 0 says that a planned stop did not happen."""

    run: int
    site: str
    time: int
    quantity: float
    trailer: str | None = None
    driver: str | None = None
    whole_day: bool = False  # it has no time of day, and `time` is the midnight before


class Downtime(NamedTuple):
    subject: Subject
    start: int
    end: int


class OrderNote(NamedTuple):
    """An order appeared in the workbook at `time`, or no longer stands there."""

    time: int
    stands: bool
    site: str
    earliest: int
    latest: int
    quantity: float


class PlannedStop(NamedTuple):
    site: str
    arrival: int
    quantity: float
    struck: str | None = None  # why it was called off, after its shift was due to leave


class PlannedShift(NamedTuple):
    driver: str
    trailer: str
    start: int
    stops: tuple[PlannedStop, ...]


class Plan(NamedTuple):
    """It replaces earlier plans from `since` on. A shift that starts before then corrects its old self."""

    run: int
    by_hand: bool
    since: int
    sheets_until: int
    shifts: tuple[PlannedShift, ...]

    def subjects(self) -> Iterator[Subject]:
        for shift in self.shifts:
            yield from (Subject("driver", shift.driver), Subject("trailer", shift.trailer))
            yield from (Subject("site", stop.site) for stop in shift.stops)


class SourceFile(NamedTuple):
    name: str
    kind: str
    sha256: str
    time: int  # of the run that first had it


@dataclass
class Facts:
    """What a desk holds, or what one run adds to it. Lists are in the order in which it was learned."""

    files: list[SourceFile] = field(default_factory=list)
    readings: dict[Subject, Series] = field(default_factory=dict)
    levels: list[Level] = field(default_factory=list)
    tickets: list[Ticket] = field(default_factory=list)
    downtime: list[Downtime] = field(default_factory=list)
    orders: list[OrderNote] = field(default_factory=list)
    plans: list[Plan] = field(default_factory=list)

    def __add__(self, later: "Facts") -> "Facts":
        readings = {
            subject: self.readings.get(subject, NO_READINGS).corrected(series)
            for subject, series in later.readings.items()
        }
        return Facts(
            self.files + later.files,
            self.readings | readings,
            self.levels + later.levels,
            self.tickets + later.tickets,
            self.downtime + later.downtime,
            self.orders + later.orders,
            self.plans + later.plans,
        )


@dataclass(frozen=True)
class Run:
    """One entry of the log. `kind` is `dispatch`, `record` (facts without a plan) or `undo`."""

    number: int
    kind: str
    now: datetime  # the present that it was given
    made_at: datetime  # by the computer's clock
    summary: str
    files: tuple[str, ...] = ()
    undone: bool = False
