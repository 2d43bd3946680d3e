"""Dates, with their ranges and lists: `2027-01-05`, `Dec 24-26`, `5, 7 and 9 January`, `Tue 5/1`."""

import re
from bisect import bisect_left, bisect_right
from datetime import date
from operator import attrgetter
from typing import NamedTuple

from irpsim.formats.hours.days import (
    DAY_NAMES,
    MONTH,
    NOT_A_TIME,
    WEEKDAY,
    YEAR,
    Days,
    Rank,
    Setting,
    each_day,
    weekday_number,
)
from irpsim.formats.hours.scanner import AND, TO, Ambiguous, Scanner, Unreadable
from irpsim.text.dates import MONTHS

_DAY = rf"(?P<day>\d\d?){NOT_A_TIME}(?:st|nd|rd|th)?"
_LATE_YEAR = (
    rf"(?:,? ?(?P<year>{YEAR})(?! ?{TO} ?\d{{4}}(?! ?{MONTH}|[-/.]\d)|[-/.]\d\d?[-/.]| ?{MONTH} ?\d))?"
)
_ANY_YEAR = rf"(?P<year>{YEAR}|\d\d(?![\d:]))"
_FORMS = (
    rf"(?P<year>{YEAR})(?P<mark>[-/.])(?P<month>\d\d?)(?P=mark)(?P<day>\d\d?)(?!\d)",
    rf"(?P<day>\d\d?)\. ?(?P<month>\d\d?)\.(?:(?P<year> ?{YEAR}|\d\d(?![\d:]))|(?!\d))",
    r"(?P<day>\d\d?)\.(?P<month>0[1-9]|1[0-2])(?![\d.]| ?[aph]m?\b)",
    rf"(?P<one>\d\d?)/(?P<other>\d\d?)(?:/{_ANY_YEAR})?(?![\d:]| ?{MONTH})",
    rf"(?P<one>\d\d?)-(?P<other>\d\d?)-{_ANY_YEAR}",
    rf"(?P<day>\d\d?)(?P<mark>[-/])(?P<month>{MONTH})(?P=mark){_ANY_YEAR}(?![-/ ]?{MONTH})",
    rf"(?P<day>\d\d?)[-/](?P<month>{MONTH})(?! ?\d)",
    rf"(?P<year>{YEAR})[- ]?(?P<month>{MONTH})[- ]?{_DAY}",
    rf"{_DAY}\.? ?(?:of )?(?P<month>{MONTH}){_LATE_YEAR}",
    rf"(?P<month>{MONTH}) ?(?:the )?{_DAY}{_LATE_YEAR}",
)
_FEASTS = {
    r"(?:christmas|xmas) eve\b": (12, 24),
    r"(?:christmas|xmas) day\b": (12, 25),
    r"boxing day\b": (12, 26),
    r"new year'?s eve\b": (12, 31),
    r"new year'?s day\b": (1, 1),
}
_LONGEST_HOLIDAY = 31  # days; a longer range is a season


class _Date(NamedTuple):
    """As typed. A day without its month takes that of a neighbour."""

    day: int
    month: int | None = None
    year: int | None = None
    weekday: int | None = None
    is_after_month: bool = False


def take_dates(scanner: Scanner, setting: Setting) -> Days | None:
    """One date or range, or a list of them that share a month."""
    start = scanner.at
    ranges = _take_list(scanner, setting)
    if ranges is None:
        scanner.at = start
        return None
    text = scanner.since(start)
    dates = frozenset[date]().union(*(_dates(first, last, text, setting) for first, last in ranges))
    if not setting.in_plan(dates):
        yearly = [_yearly(first, last, setting) for first, last in ranges]
        if near := setting.in_plan(frozenset[date]().union(*yearly)):
            setting.doubts.append(f"{text!r} is outside the plan; is {near[0].year} meant?")
    if all(first == last for first, last in ranges):
        return Days(dates, Rank.DATE)
    length = len({(day.month, day.day) for day in dates})
    return Days(dates, Rank.HOLIDAY if length <= _LONGEST_HOLIDAY else Rank.SEASON)


def _take_list(scanner: Scanner, setting: Setting) -> list[tuple[_Date, _Date]] | None:
    ranges: list[tuple[_Date, _Date]] = []
    while (found := _take_range(scanner, setting)) and found[1].month is None:  # `5, 7-9 and 11 Jan`
        ranges.append(found)
        if not scanner.take(rf", ?{AND}|,|{AND}"):
            return None
    if not found or (ranges and found[1].is_after_month):
        return None
    if ranges:
        anchor = found[0]
        if ranges[-1][1].day >= anchor.day:
            return None
        return [*((_beside(first, anchor), _beside(last, anchor)) for first, last in ranges), found]
    ranges.append(found)
    while (anchor := ranges[-1][1]).is_after_month:  # `Jan 5, 7-9 and 11`
        end = scanner.at
        more = _take_range(scanner, setting) if scanner.take(rf", ?{AND}|,|{AND}") else None
        if not more or more[1].month or not anchor.day < more[0].day <= more[1].day or _goes_on(scanner):
            scanner.at = end
            break
        ranges.append((_beside(more[0], anchor), _beside(more[1], anchor)))
    return ranges


def _goes_on(scanner: Scanner) -> bool:
    """Whether the days just read belong to a month that is still to come, as 7 in `Jan 5, 7, 9 Feb`."""
    return bool(scanner.sees(rf"(?:(?:,|{AND}|{TO}) ?\d\d?(?:st|nd|rd|th)? ?)+{MONTH}"))


def _take_range(scanner: Scanner, setting: Setting) -> tuple[_Date, _Date] | None:
    opening = scanner.take(r"(from|between)\b")
    first = _take_date(scanner, setting)
    if first is None:
        return None
    end = scanner.at
    link = scanner.take(r"and\b" if opening and opening[0].lower() == "between" else TO)
    last = _take_date(scanner, setting) if link else None
    if last is None:
        scanner.at = end
        is_time = link and scanner.sees(rf"{TO}\d") and first.is_after_month  # `Jan 8-5pm`
        return None if opening or is_time else (first, first)
    scanner.take(r"inclusive\b|incl\b\.?(?! ?[a-z]{3})|\(inclusive\)")
    if last.month is None and first.month is not None:
        if scanner.sees(TO + r" ?\d"):  # `24 Dec - 8-12`
            scanner.at = end
            return first, first
        last = _beside(last, first)
        if last.day < first.day and first.is_after_month:  # `Dec 28-05`
            year = last.year and last.year + first.month // 12
            last = last._replace(month=first.month % 12 + 1, year=year)
        elif last.day < first.day:
            return None
    elif first.month is None and last.month is not None:
        if last.is_after_month or first.day > last.day:
            return None
        first = _beside(first, last)
    return first, last


def _beside(typed: _Date, anchor: _Date) -> _Date:
    return anchor._replace(day=typed.day, weekday=typed.weekday, year=typed.year or anchor.year)


def _take_date(scanner: Scanner, setting: Setting) -> _Date | None:
    for pattern, (month, day) in _FEASTS.items():
        if scanner.take(pattern):
            return _Date(day, month)
    label = scanner.take(rf"({WEEKDAY})(?<!days),?")
    weekday = weekday_number(label[1]) if label else None
    scanner.take(r"the\b")
    for form in _FORMS:
        if match := scanner.take(form):
            return _typed(match, setting)._replace(weekday=weekday)
    if match := scanner.take(rf"{_DAY}(?:\.(?= ?(?:[-,&]|and)))?{_LATE_YEAR}"):
        return _Date(int(match["day"]), year=int(match["year"]) if match["year"] else None, weekday=weekday)
    return None


def _typed(match: re.Match[str], setting: Setting) -> _Date:
    parts = match.groupdict()
    year = int(parts["year"]) if parts.get("year") else None
    if year is not None and year < 100:
        year += 2000
    if "one" in parts:
        one, other = int(parts["one"]), int(parts["other"])
        return _Date(other, one, year) if setting.is_month_first else _Date(one, other, year)
    if parts["month"].isdecimal():
        return _Date(int(parts["day"]), int(parts["month"]), year)
    month = MONTHS.index(parts["month"][:3].lower()) + 1
    return _Date(int(parts["day"]), month, year, is_after_month=match.start("month") < match.start("day"))


def _dates(first: _Date, last: _Date, text: str, setting: Setting) -> frozenset[date]:
    start, end = (first.month or 0, first.day), (last.month or 0, last.day)
    if not all(1 <= month <= 12 and 1 <= day <= 31 for month, day in (start, end)):
        raise Unreadable(f"{text!r} is not a date")
    new_years = 1 if end < start else 0
    if first.year:
        last = last._replace(year=last.year or first.year + new_years)
    elif last.year:
        first = first._replace(year=last.year - new_years)
    for typed in (first, last):
        if typed.weekday is not None or first == last:  # a season may well end on `Feb 30`
            _check(typed, text, setting)
    if not first.year or not last.year:
        return _yearly(first, last, setting)
    since, until = (first.year, *start), (last.year, *end)
    if until < since:
        raise Unreadable(f"{text!r} ends before it starts")
    return _between(since, until, setting)


def _yearly(first: _Date, last: _Date, setting: Setting) -> frozenset[date]:
    start, end = (first.month or 0, first.day), (last.month or 0, last.day)
    years = range(setting.period[0].year - 1, setting.period[1].year + 1)
    spells = (_between((year, *start), (year if start <= end else year + 1, *end), setting) for year in years)
    return frozenset[date]().union(*spells)


def _between(since: tuple[int, int, int], until: tuple[int, int, int], setting: Setting) -> frozenset[date]:
    """The ends are a year, a month and a day, which the month need not have."""
    days, key = each_day(*setting.period), attrgetter("year", "month", "day")
    return frozenset(days[bisect_left(days, since, key=key) : bisect_right(days, until, key=key)])


def _check(typed: _Date, text: str, setting: Setting) -> None:
    try:
        exact = date(typed.year or 2000, typed.month or 0, typed.day)  # 2000 has a 29 February
    except ValueError:
        raise Unreadable(f"{text!r} is not a date") from None
    days = [exact] if typed.year else sorted(_yearly(typed, typed, setting))
    if typed.weekday is not None and all(day.weekday() != typed.weekday for day in days):
        name = DAY_NAMES[typed.weekday]
        if listed := re.match(rf"({WEEKDAY}) ?, ?(.*)", text, re.IGNORECASE):
            # Unlike a date that cannot be, this does not settle whether the day or the month comes first.
            raise Ambiguous(
                text, "may be a list, or a wrong weekday", f"{listed[1]} and {listed[2]}", listed[2]
            )
        raise Unreadable(f"in {text!r} the date is no {name}; if both are meant, put `and` between them")
