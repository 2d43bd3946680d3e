"""Days that come round: weekdays and holidays, and the seasons and weeks that `opening_hours` works out."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from datetime import date, timedelta
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

import opening_hours

from irpsim.formats.hours.scanner import AND, TO, Ambiguous, Scanner, Unreadable
from irpsim.text.dates import as_datetime

DAY_NAMES = ("Mo", "Tu", "We", "Th", "Fr", "Sa", "Su")
WEEKDAY = (
    r"(?:(?:mon|tues|wednes|thurs|fri|satur|sun)day(?:'?s)?|mon?|tu(?:es?)?|we(?:ds?)?|th(?:u|urs?)?|fri?|sat?"
    r"|sun?|[mwf])(?![a-z'])(?:(?<!day)(?<!days)\.)?"
)
MONTH = (
    r"(?:jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?|sep(?:t|tember)?"
    r"|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?)(?![a-z])\.?"
)
YEAR = r"2[01]\d\d(?!\d)"
NOT_A_TIME = r"(?!\d|[:.h]\d| ?(?:[ap]\.?m|[aph]|hrs|uhr|noon)\b)"
_OFFSET = r"(?: [+-]\d{1,3} days?\b)"
_NTH = r"\[[-\d, ]+\]"
_ORDINALS = {"fir": 1, "1st": 1, "sec": 2, "2nd": 2, "thi": 3, "3rd": 3, "fou": 4, "4th": 4, "las": -1}
_ORDINAL = r"(?:first|1st|second|2nd|third|3rd|fourth|4th|last)"
_GROUPS = {
    r"(?:daily|(?:every|each|any) ?day|all (?:days|week)|(?:7|seven) days(?: a week|/week)?)\b": range(7),
    r"week ?days?\b": range(5),
    r"week-?ends?\b": (5, 6),
    r"mwf\b": (0, 2, 4),
    r"tth\b": (1, 3),
}
_FEASTS = {"good friday": "easter -2 days", "easter monday": "easter +1 day", "easter sunday": "easter"}
_MARGIN = timedelta(200)


class Rank(IntEnum):
    """How particular some days are. The more particular are exceptions to the less."""

    WEEKLY = 0
    SEASON = 1
    HOLIDAY = 2  # public, or a range of dates of up to a month
    DATE = 3


class Days(NamedTuple):
    dates: frozenset[date]
    rank: Rank


@dataclass
class Setting:
    """What one reading of a text depends on, and the doubts that it raises.

    Days are worked out for over a year around the plan, so that it shows which rule is the narrower.
    """

    first: date
    last: date
    holidays: Callable[[], Iterable[date]]
    is_month_first: bool = False
    doubts: list[str] = field(default_factory=list)

    @property
    def period(self) -> tuple[date, date]:
        return self.first - _MARGIN, self.last + _MARGIN

    def weekly(self, weekdays: Iterable[int] = range(7)) -> Days:
        return Days(_on_weekdays(frozenset(weekdays), *self.period), Rank.WEEKLY)

    def in_plan(self, dates: Iterable[date]) -> list[date]:
        return sorted(day for day in dates if self.first <= day <= self.last)


@lru_cache(8)
def each_day(first: date, last: date) -> tuple[date, ...]:
    return tuple(first + timedelta(number) for number in range((last - first).days + 1))


@lru_cache(256)
def _on_weekdays(weekdays: frozenset[int], first: date, last: date) -> frozenset[date]:
    return frozenset(day for day in each_day(first, last) if day.weekday() in weekdays)


def weekday_number(word: str) -> int:
    return next(n for n, name in enumerate(DAY_NAMES) if name.startswith(word.rstrip(".")[:2].title()))


def take_weekdays(scanner: Scanner, setting: Setting) -> Days | None:
    for pattern, weekdays in _GROUPS.items():
        if scanner.take(pattern):
            return setting.weekly(weekdays)
    if match := scanner.take(rf"({WEEKDAY})({_NTH}{_OFFSET}?)"):
        return _selected(DAY_NAMES[weekday_number(match[1])] + match[2], setting)
    if match := scanner.take(
        rf"({_ORDINAL}(?: ?(?:,|/|{AND}) ?{_ORDINAL})*) ({WEEKDAY})(?: (?:of|in) (?:the|each|every) month)?"
    ):
        if (
            re.search(r"(every|each) $", scanner.text[: match.start()], re.IGNORECASE)
            and "month" not in match[0]
        ):
            raise Ambiguous(f"every {match[0]}", "may count in the month or not", "Sa[2]", "week 02-52/2 Sa")
        numbers = ",".join(str(_ORDINALS[word[:3]]) for word in re.findall(_ORDINAL, match[1].lower()))
        return _selected(f"{DAY_NAMES[weekday_number(match[2])]}[{numbers}]", setting)
    if match := scanner.take(rf"(?:from )?({WEEKDAY}) ?{TO} ?({WEEKDAY})"):
        first, last = weekday_number(match[1]), weekday_number(match[2])
        if first == last:
            raise Ambiguous(match[0], "may be one day or all seven", DAY_NAMES[first], "Mo-Su")
        return setting.weekly((first + step) % 7 for step in range((last - first) % 7 + 1))
    if match := scanner.take(WEEKDAY):
        return setting.weekly([weekday_number(match[0])])
    return None


def take_holidays(scanner: Scanner, setting: Setting) -> Days | None:
    kind = r"(?:public|bank|national|federal|statutory|legal)"
    if match := scanner.take(rf"(?:ph|bh|(?:{kind} )?hol(?:iday)?s?)\b({_OFFSET})?"):
        offset = timedelta(int(match[1].split()[0]) if match[1] else 0)
        return Days(frozenset(day + offset for day in setting.holidays()), Rank.HOLIDAY)
    return None


def take_moving_dates(scanner: Scanner, setting: Setting) -> Days | None:
    """Easter, and the dates in OpenStreetMap's syntax that are counted from another or have no end."""
    if match := scanner.take("|".join(_FEASTS)):
        return _selected(_FEASTS[match[0].lower()], setting, Rank.DATE)
    point = rf"(?:{YEAR} ?)?(?:easter\b|{MONTH} ?(?:\d\d?{NOT_A_TIME}|{WEEKDAY}{_NTH})){_OFFSET}?"
    match = scanner.sees(rf"{point}(\+(?! ?\w*\d\b(?![:.]))| ?- ?{point})?")
    if not match or not re.search(r"easter|\[|\+|\d days?", match[0], re.IGNORECASE):
        return None
    scanner.take(re.escape(match[0]))
    if match[0].lower() == "easter":
        setting.doubts.append("'Easter' is the Sunday alone; add Good Friday and Easter Monday if they count")
    selector = re.sub(MONTH, lambda month: month[0][:3].title(), match[0].lower())
    selector = re.sub(r"[a-z]+(?=\[)", lambda day: day[0][:2].title(), selector).replace(" - ", "-")
    return _selected(selector, setting, Rank.SEASON if match[1] else Rank.DATE)


def take_months(scanner: Scanner, setting: Setting) -> Days | None:
    match = scanner.take(rf"(?:({YEAR}) ?)?(?:from )?({MONTH}) ?{TO} ?({MONTH})") or scanner.take(
        rf"(?:({YEAR}) ?)?({MONTH})()"
    )
    if not match:
        return None
    year = match[1] or ""
    if not year and not match[3] and (after := scanner.take(rf"{YEAR}(?! ?{TO})")):
        year = after[0]
    months = "-".join(month[:3].title() for month in (match[2], match[3]) if month)
    return _selected(f"{year} {months}".strip(), setting)


def take_weeks(scanner: Scanner, setting: Setting) -> Days | None:
    if match := scanner.take(r"(even|odd) weeks\b"):
        return _selected("week 02-52/2" if match[1].lower() == "even" else "week 01-53/2", setting)
    number = rf"\d\d?{NOT_A_TIME}"
    weeks = rf"{number}(?:-{number}(?:/\d\d?)?)?"
    more = rf",{weeks}|(?:, | ?{AND} ?){number}(?! ?(?:{TO}|{MONTH}))"
    if match := scanner.take(rf"(?:weeks?|wk|cw|kw) ?({weeks}(?:{more})*)"):
        return _selected("week " + ",".join(re.findall(r"[-/\d]+", match[1])), setting)
    return None


def take_years(scanner: Scanner, setting: Setting) -> Days | None:
    """`2026-2027` is years, but `2000-2030` is in the evening."""
    match = scanner.sees(r"(20\d\d)(?:-(20\d\d)(?:/\d)?|\+)?(?![\d:.]\d|\d| ?(?:h|" + TO + "))")
    if not match or (match[2] and int(match[1][2:]) % 15 == int(match[2][2:]) % 15 == 0):
        return None
    scanner.take(re.escape(match[0]))
    return _selected(match[0], setting)


def _selected(selector: str, setting: Setting, rank: Rank = Rank.SEASON) -> Days:
    return Days(_ask_library(selector, *setting.period), rank)


@lru_cache(256)
def _ask_library(selector: str, first: date, last: date) -> frozenset[date]:
    rule = f"{selector} 10:00-11:00"
    if not opening_hours.validate(rule):
        raise Unreadable(f"{selector!r} names no days")
    hours = opening_hours.OpeningHours(rule, auto_country=False, auto_timezone=False)
    intervals = hours.intervals(as_datetime(first), as_datetime(last + timedelta(1)))
    return frozenset(start.date() for start, _, state, _ in intervals if state == opening_hours.State.OPEN)
