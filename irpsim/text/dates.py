"""Dates and times as people write and read them.

`03/04/2027` may be in March or in April. It is read only where the other dates show which comes first.
"""

import re
from collections.abc import Callable, Iterable
from datetime import date, datetime, time, timedelta, timezone
from functools import cached_property

from irpsim.domain.calendar import MINUTES_PER_DAY, Moment
from irpsim.domain.problem import Instance
from irpsim.errors import InputError

WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_CLOCK = re.compile(
    r"[ t,]+(\d{1,2})[:h](\d\d)(?::(\d\d(?:\.\d+)?))? ?([ap]m)? ?(z|utc|gmt|[+-]\d\d(?::?\d\d)?)?$", re.ASCII
)
_NUMERIC = re.compile(r"(\d{1,4})([-/.]) ?(\d{1,2})\2 ?(\d{1,4})\.?", re.ASCII)
_DAY_NUMBER = re.compile(r"day\s*(-?\d{1,6})(?:\s+(\d{1,2}):(\d\d))?", re.I)
_YEARS = range(1970, 2200)


def numbered_day(minute: int) -> str:
    """Minute 0 is `day 1 00:00`."""
    day, rest = divmod(minute, MINUTES_PER_DAY)
    return f"day {day + 1} {rest // 60:02}:{rest % 60:02}"


def dated(moment: datetime) -> str:
    """`Fri 2026-12-25 08:00`, in English whatever the locale."""
    return f"{WEEKDAYS[moment.weekday()]} {moment:%Y-%m-%d %H:%M}"


class DateStyle:
    """Reads the dates of one file. `texts` gives them all, and is called only in case of doubt.

    Failing that, the order is the one that makes more of them `plausible`.
    """

    def __init__(
        self, texts: Callable[[], Iterable[str]] = tuple, plausible: Callable[[date], bool] = lambda day: True
    ) -> None:
        self._texts, self._plausible = texts, plausible

    def read(self, text: str) -> date:
        """A `datetime` if it has a time of day. Raises ValueError with the cause."""
        day_text, clock = _split(text)
        readings = _readings(day_text)
        if len(set(readings.values())) > 1:
            readings = {order: readings[order] for order in self._orders} or readings
        if len(set(readings.values())) > 1:
            readings = {order: day for order, day in readings.items() if self._plausible(day)} or readings
        days = sorted(set(readings.values()))
        if not days:
            raise ValueError(f"{text[:40]!r} is not a date; write one like 2027-03-04 or 2027-03-04 08:00")
        if len(days) > 1:
            raise ValueError(f"{text!r} is ambiguous: write {days[0]} or {days[1]}")
        return days[0] if clock is None else _at_time(days[0], clock, text)

    @cached_property
    def _orders(self) -> set[str]:
        """Those that the file's dates speak for."""
        days = [_readings(text) for text in {_split(text)[0] for text in self._texts()}]
        proven = {order for found in days if len(found) == 1 for order in found} - {"certain"}
        votes = {
            order: sum(self._plausible(found[order]) for found in days if order in found)
            for order in ("day first", "month first")
        }
        return proven or {order for order in votes if votes[order] == max(votes.values())}


def looks_like_date(text: str) -> bool:
    return bool(_readings(_split(text)[0]))


def _split(text: str) -> tuple[str, re.Match[str] | None]:
    text = " ".join(text.lower().split())
    clock = _CLOCK.search(text)
    return text[: clock.start()] if clock else text, clock


def _readings(text: str) -> dict[str, date]:
    """By the order of day and month that each assumes."""
    candidates = {}
    if numeric := _NUMERIC.fullmatch(re.sub(r"^[^\W\d]+[.,]* ", "", text)):  # a weekday may come first
        first, second, third = (int(numeric[group]) for group in (1, 3, 4))
        if len(numeric[1]) == 4:
            candidates = {"certain": (first, second, third)}
        elif numeric[2] == ".":
            candidates = {"certain": (third, second, first)}
        else:
            candidates = {"day first": (third, second, first), "month first": (third, first, second)}
    elif len(numbers := re.findall(r"\d{1,4}", text, re.ASCII)) == 2:
        day, year = map(int, numbers[::-1] if len(numbers[0]) == 4 else numbers)
        months = [MONTHS.index(word[:3]) + 1 for word in re.findall(r"[a-z]+", text) if word[:3] in MONTHS]
        candidates = {"certain": (year, months[-1], day)} if months else {}
    readings = {}
    for order, (year, month, day) in candidates.items():
        try:
            readings[order] = date(year + 2000 if year < 100 else year, month, day)
        except ValueError:
            continue
    return {order: day for order, day in readings.items() if day.year in _YEARS}


def _at_time(day: date, clock: re.Match[str], text: str) -> datetime:
    hour, minute, second, half, offset = (
        int(clock[1]),
        int(clock[2]),
        float(clock[3] or 0),
        clock[4],
        clock[5],
    )
    if minute > 59 or hour * 60 + minute > (12 * 60 + 59 if half else MINUTES_PER_DAY):
        raise ValueError(f"{text!r} has no valid time of day")
    if half:
        hour = hour % 12 + (12 if half == "pm" else 0)
    zone = None
    if offset:
        digits = offset[1:].replace(":", "") if offset[0] in "+-" else "0"
        shift = timedelta(hours=int(digits[:2]), minutes=int(digits[2:] or 0))
        zone = timezone(-shift if offset[0] == "-" else shift)
    return datetime.combine(day, time(), zone) + timedelta(hours=hour, minutes=minute + round(second / 60))


def as_datetime(moment: date) -> datetime:
    return moment if isinstance(moment, datetime) else datetime.combine(moment, time())


def near(instance: Instance) -> Callable[[date], bool]:
    """Whether a day is within a week of the instance's horizon."""
    calendar, week = instance.calendar, 7 * MINUTES_PER_DAY
    return lambda day: bool(calendar and -week <= calendar.minute(as_datetime(day)) <= instance.end + week)


def minute_of(instance: Instance, moment: Moment, name: str, style: DateStyle | None = None) -> int:
    """`name` is what an error calls the value."""
    try:
        return read_minute(instance, moment, style)
    except ValueError as error:
        raise InputError(f"{name}: {error}") from None


def read_minute(instance: Instance, moment: Moment, style: DateStyle | None = None) -> int:
    """Raises ValueError with the cause."""
    calendar = instance.calendar
    if isinstance(moment, str):
        if re.fullmatch(r"\s*[+-]?\d{1,10}\s*", moment, re.ASCII):
            return int(moment)
        if numbered := _DAY_NUMBER.fullmatch(moment.strip()):
            minute = (
                (int(numbered[1]) - 1) * MINUTES_PER_DAY + int(numbered[2] or 0) * 60 + int(numbered[3] or 0)
            )
            if calendar is None:
                return minute
            return calendar.minute(as_datetime(calendar.start.date()) + timedelta(minutes=minute))
        if calendar is None:
            raise ValueError(
                f"{moment!r} is neither a minute nor a time like 'day 3 14:00', and the instance has no dates"
            )
        moment = (style or DateStyle(plausible=near(instance))).read(moment)
    if not isinstance(moment, date):
        if moment != int(moment):
            raise ValueError(f"{moment} is not a whole minute")
        return int(moment)
    if calendar is None:
        raise ValueError(f"{moment} is a date, but the instance has no dates")
    return calendar.minute(as_datetime(moment))
