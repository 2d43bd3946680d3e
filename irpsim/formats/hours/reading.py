"""Reads the hours of one network, and puts them on the plan's minutes."""

import re
from collections.abc import Callable, Iterable
from datetime import date, timedelta
from functools import cache

from irpsim.domain.calendar import Calendar
from irpsim.domain.windows import Window
from irpsim.formats.hours.clauses import clauses
from irpsim.formats.hours.days import Setting, each_day
from irpsim.formats.hours.phrases import COMMENT, phrases
from irpsim.formats.hours.public_holidays import NATIONAL, PublicHolidays, public_holidays
from irpsim.formats.hours.roster import Roster
from irpsim.formats.hours.rules import rules, without_hours
from irpsim.formats.hours.scanner import EXAMPLE, Ambiguous, Scanner, Unreadable
from irpsim.formats.hours.spans import Span, merged
from irpsim.text.dates import as_datetime

_LONGEST_TEXT = 4_000
_DAY_AND_MONTH = r"(?<![\d/:-])(?!24/7\b(?!/))\d\d?(?:/\d\d?(?:/\d+)?|-\d\d?-\d+)"


class Hours:
    """Methods take a text, of which most come many times, and raise ValueError with the cause."""

    def __init__(self, calendar: Calendar, end: int, country: str | None) -> None:
        self._calendar, self._end, self._country = calendar, end, country
        self.first, self.last = calendar.start.date(), calendar.wall_clock(end - 1).date()
        self._dates = each_day(self.first - timedelta(1), self.last)  # the night before may run into the plan
        self._rosters: dict[str, Roster] = {}
        self._windows: dict[str, tuple[Window, ...]] = {}
        self._with_holidays: set[str] = set()
        self._minute = cache(self._find_minute)

    def windows(self, text: str) -> tuple[Window, ...]:
        """Within the plan. Stretches that touch are one window."""
        if text not in self._windows:
            stretches = (window for windows in self.days(text).values() for window in windows)
            cut = (Span(max(0, start), min(self._end, end)) for start, end in stretches)
            self._windows[text] = tuple(Window(*span) for span in merged(s for s in cut if s.start < s.end))
        return self._windows[text]

    def days(self, text: str) -> dict[date, tuple[Window, ...]]:
        """The whole stretches that start on each day, from the day before the plan to its last."""
        roster = self.roster(text)
        return {day: self._on_plan(day, roster.on(day)) for day in self._dates}

    def doubts(self, text: str) -> tuple[str, ...]:
        """What the user should be warned of."""
        return self.roster(text).doubts

    def region_doubt(self) -> str | None:
        """A warning if the hours read so far would be others in some region of the country."""
        if not self._with_holidays:
            return None
        known = self.holidays()
        days = [day for day in self._dates if day in known.regional and self._matters(day)]
        if not days:
            return None
        told = [
            f"{day} ({known.regional[day]}) is {'' if day in known.taken else 'not '}taken as a holiday, "
            f"and is one in {_some(known.regions[day])}"
            for day in days
        ]
        return (
            f"the holidays of {self._country} differ by region: {_some(told, '; ')}. Name the region, "
            f"or write {self._country}-{NATIONAL} for the holidays of the whole country alone"
        )

    def holidays(self) -> PublicHolidays:
        if not self._country:
            raise ValueError("PH needs the setting country, to know the public holidays")
        return public_holidays(self._country, range(self.first.year - 1, self.last.year + 2))

    def holiday_name(self, text: str, day: date) -> str | None:
        """If the day is a public holiday, and the text speaks of those."""
        self.roster(text)
        return self.holidays().taken.get(day) if text in self._with_holidays else None

    def roster(self, text: str) -> Roster:
        def holidays() -> Iterable[date]:
            taken = self.holidays().taken
            self._with_holidays.add(text)
            return taken

        if text not in self._rosters:
            self._rosters[text] = self._read(text, holidays)
        return self._rosters[text]

    def _matters(self, day: date) -> bool:
        """Whether any windows change with its being a holiday."""
        otherwise = self.holidays().taken.keys() ^ {day}
        for text in self._with_holidays & self._rosters.keys():
            try:
                other = self._read(text, lambda: otherwise)
            except ValueError:
                return True
            for near in self._dates:
                changed = set(other.on(near)) ^ set(self._rosters[text].on(near))
                if any(start < self._end and end > 0 for start, end in self._on_plan(near, changed)):
                    return True
        return False

    def _read(self, text: str, holidays: Callable[[], Iterable[date]]) -> Roster:
        """`5/1` is read both ways, and stands if only one is possible or the plan is the same in both."""
        doubtful = re.search(_DAY_AND_MONTH, text)
        readings, refusals = [], []
        for is_month_first in (False, True) if doubtful else (False,):
            try:
                readings.append(_roster(text, Setting(self.first, self.last, holidays, is_month_first)))
            except Unreadable as cause:
                refusals.append(ValueError(f"{text[:80]!r} cannot be read as hours: {cause}; {EXAMPLE}"))
        if not readings:
            raise refusals[0]
        if doubtful and any(readings[0].on(day) != readings[-1].on(day) for day in self._dates):
            one, other = re.findall(r"\d+", doubtful[0])[:2]
            meanings = f"{one} {date(2000, int(other), 1):%b}", f"{date(2000, int(one), 1):%b} {other}"
            raise Ambiguous(doubtful[0], "may have the day or the month first", *meanings)
        return readings[0]

    def _on_plan(self, day: date, spans: Iterable[Span]) -> tuple[Window, ...]:
        windows = (Window(self._minute(day, start), self._minute(day, end)) for start, end in spans)
        return tuple(window for window in windows if window.start < window.end)

    def _find_minute(self, day: date, clock: int) -> int:
        """A time that the clocks skip is the moment at which they change."""
        moment = as_datetime(day) + timedelta(minutes=clock)
        minute = self._calendar.minute(moment)
        if self._calendar.wall_clock(minute) > moment:
            while self._calendar.wall_clock(minute - 1) > moment:
                minute -= 1
        return minute


def _roster(text: str, setting: Setting) -> Roster:
    if len(text) > _LONGEST_TEXT:
        raise Unreadable(f"it is longer than {_LONGEST_TEXT:,} characters")
    found = phrases(text, setting)
    has_comment = re.search(COMMENT, Scanner(text).text)
    if not found:
        raise Unreadable("it gives no certain time")
    grouped = clauses(found)
    for clause in grouped if has_comment else ():
        if not clause.closes and not clause.spans:  # as in `Sa "by appointment"`
            raise without_hours(clause)
    return Roster(rules(grouped, setting), tuple(dict.fromkeys(setting.doubts)))


def _some(items: list[str], separator: str = ", ") -> str:
    return separator.join(items[:4]) + (f" and {len(items) - 4} more" if len(items) > 4 else "")
