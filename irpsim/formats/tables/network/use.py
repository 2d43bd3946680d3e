"""A tank's use, from an amount for each day to an amount between any two moments."""

from collections.abc import Mapping, Sequence
from datetime import date, timedelta
from typing import Any

import numpy as np
from numpy.typing import NDArray

from irpsim.domain.calendar import Calendar
from irpsim.formats.hours import Hours
from irpsim.text.dates import as_datetime

DailyUse = float | Sequence[float]  # for every day, or for each from Monday to Sunday
_Stretches = NDArray[np.intp]  # a row for each: its start, its end, and the number of its day


class UseSpreader:
    """Spreads each day's use evenly over its hours of use, or else over the 23, 24 or 25 that it has.

    It serves the minutes from 0 to `end`, as `hours` do.
    """

    def __init__(self, calendar: Calendar, end: int, hours: Hours) -> None:
        self._hours = hours
        self._first = calendar.start.date() - timedelta(1)  # whose night may reach into the plan
        count = (calendar.wall_clock(end).date() - self._first).days + 1
        days = [self._first + timedelta(number) for number in range(count + 1)]
        midnights = [calendar.minute(as_datetime(day)) for day in days]
        self._weekdays = np.array([day.weekday() for day in days[:-1]])
        self._whole_days = np.column_stack([midnights[:-1], midnights[1:], range(count)])
        self._stretches: dict[str | None, _Stretches] = {None: self._whole_days}

    def between(
        self, edges: NDArray[Any], daily_use: DailyUse, use_hours: str | None, forecast: Mapping[date, float]
    ) -> NDArray[np.float64]:
        """`edges` are minutes in order. A day off has no use, unless `forecast` gives it one."""
        by_day = np.broadcast_to(np.asarray(daily_use, np.float64), 7)[self._weekdays]
        stretches = self._stretches_of(use_hours)
        if changes := {
            n: use for day, use in forecast.items() if 0 <= (n := self._number(day)) < len(by_day)
        }:
            by_day[list(changes)] = list(changes.values())
            days_off = np.setdiff1d(list(changes), stretches[:, 2])
            stretches = np.concatenate([stretches, self._whole_days[days_off]])
        starts, ends, days = stretches.T
        day_minutes = np.bincount(days, ends - starts)

        # Each stretch is cut into one piece for every step that it reaches into.
        first_steps = np.searchsorted(edges[1:], starts, side="right")
        counts = np.maximum(0, np.searchsorted(edges[:-1], ends, side="left") - first_steps)
        stretch = np.repeat(np.arange(len(starts)), counts)
        steps = first_steps[stretch] + np.arange(len(stretch)) - (counts.cumsum() - counts)[stretch]
        minutes = np.minimum(edges[steps + 1], ends[stretch]) - np.maximum(edges[steps], starts[stretch])
        uses = by_day[days[stretch]] * minutes / day_minutes[days[stretch]]
        return np.asarray(np.bincount(steps, uses, minlength=len(edges) - 1), np.float64)

    def _number(self, day: date) -> int:
        return (day - self._first).days

    def _stretches_of(self, use_hours: str | None) -> _Stretches:
        if use_hours and use_hours not in self._stretches:
            rows = [
                (start, end, self._number(day))
                for day, stretches in self._hours.days(use_hours).items()
                for start, end in stretches
                if 0 <= self._number(day) < len(self._whole_days)
            ]
            self._stretches[use_hours] = np.array(rows, np.intp).reshape(-1, 3)
        return self._stretches[use_hours]
