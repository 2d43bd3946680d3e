"""The present: the moment before which all is history, and what the gauges read by then."""

from dataclasses import dataclass

from irpsim.domain.calendar import Moment
from irpsim.domain.validation import amount
from irpsim.errors import FieldError


@dataclass(frozen=True, kw_only=True)
class Reading:
    """What a tank or a trailer holds, just before anything else happens in that minute.

    `site` and `trailer` are names or numbers. Without a `time`, it is taken now.
    """

    level: float
    site: int | str | None = None
    trailer: int | str | None = None
    time: Moment | None = None

    def __post_init__(self) -> None:
        amount(self, "level")
        if (self.site is None) == (self.trailer is None):
            raise FieldError("site", "a reading is of either a site or a trailer")


@dataclass(frozen=True)
class Present:
    """Readings are (minute, point or trailer, kg), by time."""

    now: int
    tanks: tuple[tuple[int, int, float], ...] = ()
    trailers: tuple[tuple[int, int, float], ...] = ()

    @property
    def readings(self) -> list[Reading]:
        return [
            *(Reading(time=time, site=point, level=level) for time, point, level in self.tanks),
            *(Reading(time=time, trailer=number, level=level) for time, number, level in self.trailers),
        ]
