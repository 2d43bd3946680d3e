"""The present: the moment before which all is history, and what the gauges read by then."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

from irpsim.domain.calendar import Moment
from irpsim.domain.problem import Instance
from irpsim.domain.program import Program
from irpsim.domain.validation import amount
from irpsim.errors import FieldError, InputError
from irpsim.system.files import StrPath
from irpsim.text.dates import minute_of
from irpsim.text.wording import Wording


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


Readings = StrPath | Mapping[int | str, float] | Iterable[Reading]  # a table, levels by site, or a list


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


def present_of(
    instance: Instance, now: Moment | None, readings: Readings | None, program: Program | None
) -> Present | None:
    """Without `now`, the present is the last reading, or the start if a dated plan began before it."""
    began_earlier = program is not None and any(shift.start < 0 for shift in program.shifts)
    if now is None and readings is None and not (began_earlier and instance.calendar):
        return None
    minute = None if now is None else minute_of(instance, now, "now")
    if minute is not None and not 0 <= minute <= instance.end:
        raise InputError(f"now: {_outside(instance, minute)}")
    taken = _gathered(instance, readings, minute)
    if minute is None:
        minute = max((reading.time for reading in taken if isinstance(reading.time, int)), default=0)

    tanks, trailers = [], []
    if began_earlier:  # the instance tells what is on board at its start, whatever those shifts did
        trailers = [(0, number, trailer.initial_quantity) for number, trailer in enumerate(instance.trailers)]
    for reading in taken:
        time = reading.time if isinstance(reading.time, int) else minute
        if isinstance(reading.site, int):
            tanks.append((time, reading.site, reading.level))
        elif isinstance(reading.trailer, int):
            trailers.append((time, reading.trailer, reading.level))
    return Present(
        minute, *(tuple(sorted(kind, key=lambda reading: reading[0])) for kind in (tanks, trailers))
    )


def _gathered(instance: Instance, readings: Readings | None, now: int | None) -> list[Reading]:
    if isinstance(readings, str | os.PathLike):
        from irpsim.formats.tables.readings import read_readings

        return read_readings(readings, instance, now)
    if isinstance(readings, Mapping):
        readings = [Reading(site=site, level=level) for site, level in readings.items()]
    words = Wording(instance)
    try:
        return [in_numbers(reading, instance, words, now) for reading in readings or ()]
    except FieldError as error:
        raise InputError(f"readings, {error}") from None


def in_numbers(reading: Reading, instance: Instance, words: Wording, now: int | None) -> Reading:
    """Raises FieldError for what the instance has no gauge for, and for a time that cannot be."""
    field = "site" if reading.trailer is None else "trailer"
    try:
        number = (words.sites if field == "site" else words.trailers).find(getattr(reading, field))
    except ValueError as error:
        raise FieldError(field, str(error)) from None
    if field == "site" and number not in instance.tanks:
        raise FieldError(field, f"{words.point(number)} has no tank")
    if field == "trailer" and not 0 <= number < len(instance.trailers):
        raise FieldError(field, f"there is no trailer {number}")
    time = None if reading.time is None else minute_of(instance, reading.time, "readings, time")
    if time is not None and not 0 <= time <= instance.end:
        raise FieldError("time", _outside(instance, time))
    if time is not None and now is not None and time > now:
        raise FieldError("time", f"{words.moment(time)} is after the present, {words.moment(now)}")
    return replace(reading, time=time, **{field: number})


def _outside(instance: Instance, minute: int) -> str:
    moment = Wording(instance).moment
    return f"{moment(minute)} is outside the horizon, which runs from {moment(0)} to {moment(instance.end)}"
