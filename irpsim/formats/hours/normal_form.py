"""Hours said back: the usual week in one spelling, and the days of the plan that differ from it."""

from collections.abc import Sequence
from datetime import date, timedelta
from itertools import groupby
from typing import NamedTuple

from irpsim.domain.calendar import Calendar
from irpsim.domain.windows import Window
from irpsim.formats.hours.days import DAY_NAMES, each_day
from irpsim.formats.hours.reading import Hours
from irpsim.formats.hours.spans import WHOLE_DAY, Span, merged, spelt
from irpsim.text.dates import as_datetime

_MINUTE = timedelta(minutes=1)


class SpecialDay(NamedTuple):
    day: date
    hours: str  # or `off`
    holiday: str | None


def normal_form(hours: Hours, text: str) -> tuple[str, list[SpecialDay]]:
    roster = hours.roster(text)
    week = roster.usual_week(each_day(hours.first, max(hours.last, hours.first + timedelta(6))))
    special = [
        SpecialDay(day, spelt(roster.on(day)), hours.holiday_name(text, day))
        for day in each_day(hours.first, hours.last)
        if roster.on(day) != week[day.weekday()]
    ]
    return spelt_week(week), special


def normal_form_of_windows(
    calendar: Calendar, end: int, windows: Sequence[Window]
) -> tuple[str, list[SpecialDay]]:
    """Where there is no text. A weekday that the plan does not reach counts as off."""
    days: dict[date, list[Span]] = {
        day: [] for day in each_day(calendar.start.date(), calendar.wall_clock(end - 1).date())
    }
    for window in merged(Span(max(0, first), min(end, last)) for first, last in windows if first < end):
        opens, closes = calendar.wall_clock(window.start), calendar.wall_clock(max(0, window.end))
        while opens < closes:
            midnight = as_datetime(opens.date())
            until = closes if closes - opens <= timedelta(1) else midnight + timedelta(1)
            days[opens.date()].append(Span((opens - midnight) // _MINUTE, (until - midnight) // _MINUTE))
            opens = until
    alike = [[tuple(days[day]) for day in days if day.weekday() == number] for number in range(7)]
    # Of two that are as common, the day off is the exception.
    week = [max(theirs, key=lambda spans: (theirs.count(spans), bool(spans)), default=()) for theirs in alike]
    special = [day for day in days if tuple(days[day]) != week[day.weekday()]]
    return spelt_week(week), [SpecialDay(day, spelt(days[day]), None) for day in special]


def spelt_week(week: Sequence[tuple[Span, ...]]) -> str:
    """As `Mo-Th 08:00-17:00; Fr 08:00-12:00`, which can be read again."""
    if all(spans == (WHOLE_DAY,) for spans in week):
        return "24/7"
    clauses = [
        f"{_spelt_days([theirs == spans for theirs in week])} {spelt(spans)}"
        for spans in dict.fromkeys(week)
        if spans
    ]
    return "; ".join(clauses) or "off"


def _spelt_days(chosen: Sequence[bool]) -> str:
    runs = [[DAY_NAMES[n] for n in run] for is_in, run in groupby(range(7), chosen.__getitem__) if is_in]
    return ",".join(f"{run[0]}-{run[-1]}" if len(run) > 2 else ",".join(run) for run in runs)
