"""Hours said back: the usual week in one spelling, and the days of the plan that differ from it."""

from collections.abc import Sequence
from datetime import date, timedelta
from itertools import groupby
from typing import NamedTuple

from irpsim.formats.hours.days import DAY_NAMES, each_day
from irpsim.formats.hours.reading import Hours
from irpsim.formats.hours.spans import WHOLE_DAY, Span, spelt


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
