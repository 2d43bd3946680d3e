"""A tank's use, from an amount for each day to an amount between any two moments."""

from collections.abc import Collection, Mapping, Sequence
from datetime import date, timedelta
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from irpsim.domain.calendar import Calendar
from irpsim.formats.hours import Hours
from irpsim.text.dates import as_datetime

DailyUse = float | Sequence[float]  # for every day, or for each from Monday to Sunday


class _Pieces(NamedTuple):
    """The time in which a tank is drawn from, cut at every edge."""

    steps: NDArray[np.intp]
    days: NDArray[np.intp]
    minutes: NDArray[Any]
    day_minutes: NDArray[Any]  # of use in the whole of each piece's day


class UseSpreader:
    """Spreads each day's use evenly over its hours of use, or else over the 23, 24 or 25 that it has.

    `edges` are minutes from 0 on, in order, and `hours` reach to the last of them.
    """

    def __init__(self, calendar: Calendar, edges: NDArray[Any], hours: Hours) -> None:
        self._edges, self._hours = edges, hours
        self._first = calendar.start.date() - timedelta(1)  # whose night may reach into the plan
        count = (calendar.wall_clock(int(edges[-1])).date() - self._first).days + 1
        self._days = [self._first + timedelta(number) for number in range(count + 1)]
        self._midnights = [calendar.minute(as_datetime(day)) for day in self._days]
        self._weekdays = np.array([day.weekday() for day in self._days])
        self._stretches: dict[str | None, Mapping[date, Sequence[tuple[int, int]]]] = {None: {}}
        self._pieces: dict[tuple[str | None, frozenset[date]], _Pieces] = {}

    def by_step(
        self, daily_use: DailyUse, use_hours: str | None, forecast: Mapping[date, float]
    ) -> NDArray[np.float64]:
        """A day off has no use, unless `forecast` gives it one. Raises ValueError for unreadable hours."""
        if use_hours not in self._stretches:
            self._stretches[use_hours] = self._hours.days(use_hours or "")
        by_day = np.broadcast_to(np.asarray(daily_use, np.float64), 7)[self._weekdays]
        extra_days = set()
        for day, use in forecast.items():
            if self._first <= day < self._days[-1]:
                by_day[(day - self._first).days] = use
                if use and use_hours and not self._stretches[use_hours].get(day):
                    extra_days.add(day)
        if (key := (use_hours, frozenset(extra_days))) not in self._pieces:
            self._pieces[key] = self._cut(*key)
        steps, days, minutes, day_minutes = self._pieces[key]
        uses = np.bincount(steps, by_day[days] * minutes / day_minutes, minlength=len(self._edges) - 1)
        return np.asarray(uses, np.float64)

    def _cut(self, use_hours: str | None, extra_days: Collection[date]) -> _Pieces:
        spans = []
        for number, day in enumerate(self._days[:-1]):
            whole_day = [(self._midnights[number], self._midnights[number + 1])]
            own = (
                self._stretches[use_hours].get(day, ()) if use_hours and day not in extra_days else whole_day
            )
            spans += [(start, end, number) for start, end in own]
        starts, ends, days = np.array(spans, np.intp).reshape(-1, 3).T
        day_minutes = np.bincount(days, ends - starts)

        edges = self._edges
        first_steps = np.searchsorted(edges[1:], starts, side="right")
        counts = np.maximum(0, np.searchsorted(edges[:-1], ends, side="left") - first_steps)
        span = np.repeat(np.arange(len(starts)), counts)
        steps = first_steps[span] + np.arange(len(span)) - (counts.cumsum() - counts)[span]
        minutes = np.minimum(edges[steps + 1], ends[span]) - np.maximum(edges[steps], starts[span])
        return _Pieces(steps, days[span], minutes, day_minutes[days[span]])
