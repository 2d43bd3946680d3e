"""What a tank's stated forecast says of any stretch of time, before minute 0 and after its own end too."""

from collections.abc import Sequence
from datetime import datetime, time, timedelta
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from irpsim import Instance, Window
from irpsim.domain.calendar import MINUTES_PER_DAY, MINUTES_PER_WEEK, Calendar

Floats = NDArray[np.float64]
Minutes = NDArray[np.int64]


class Days(NamedTuple):
    """Days on the wall clock. Weekday 0 is Monday."""

    midnights: Minutes
    weekdays: NDArray[np.int64]

    def of(self, minutes: Minutes) -> NDArray[np.intp]:
        return self.midnights.searchsorted(minutes, "right") - 1


def days_between(instance: Instance, first: int, last: int) -> Days:
    """Days that hold those minutes, and some to spare."""
    return _days(instance.calendar, int(first) // MINUTES_PER_DAY - 2, int(last) // MINUTES_PER_DAY + 4)


@lru_cache(maxsize=16)
def _days(calendar: Calendar | None, first: int, after: int) -> Days:
    numbers = np.arange(first, after)
    if calendar is None:
        return Days(numbers * MINUTES_PER_DAY, numbers % 7)
    midnight = datetime.combine(calendar.start, time())
    midnights = [calendar.minute(midnight + timedelta(number)) for number in range(first, after)]
    return Days(np.array(midnights), (numbers + midnight.weekday()) % 7)


def overlaps(starts: Minutes, ends: Minutes, spans: Sequence[Window]) -> NDArray[np.bool_]:
    found = np.zeros(len(starts), bool)
    for first, last in spans:
        found |= (starts < last) & (ends > first)
    return found


def continued(forecast: Floats, unit: int, firm: Sequence[Window], steps: Minutes) -> Floats:
    """The forecast in those steps. Where it has none, its usual week repeats."""
    known = (steps >= 0) & (steps < len(forecast))
    if known.all():
        return forecast[steps]
    week = _usual_week(forecast, unit, firm)
    return np.where(known, forecast[steps * known], week[steps % len(week)])


def _usual_week(forecast: Floats, unit: int, firm: Sequence[Window]) -> Floats:
    """Each step's upper median over the weeks, which passes over a holiday. Firm days are not usual."""
    starts, length = np.arange(len(forecast)) * unit, max(1, round(MINUTES_PER_WEEK / unit))
    usual = np.where(overlaps(starts, starts + unit, firm), np.nan, forecast)
    if np.isnan(usual).all():
        usual = forecast
    weeks = np.pad(usual, (0, -len(usual) % length), constant_values=np.nan).reshape(-1, length)
    counts = np.isfinite(weeks).sum(axis=0)
    medians = np.sort(weeks, axis=0)[counts // 2, np.arange(length)]
    return np.where(counts > 0, medians, np.nanmean(usual))


class StatedUse:
    """The shape that learning scales, with one factor for each weekday.

    On a weekday without any stated use the shape is an even day, and `factors` has a 0 to start from.
    """

    def __init__(self, forecast: Floats, unit: int, firm: Sequence[Window], days: Days) -> None:
        steps = np.arange(days.midnights[0] // unit, days.midnights[-1] // unit + 1)
        use, self._days = continued(forecast, unit, firm, steps), days
        self._edges = np.append(steps, steps[-1] + 1) * unit
        self._totals = np.append(0, use.cumsum())

        daily = np.diff(self._until(days.midnights))
        daily[overlaps(days.midnights[:-1], days.midnights[1:], firm)] = 0
        self.is_stated = bool(daily.any())
        self.typical_day = float(daily @ daily / daily.sum()) if self.is_stated else 1.0
        self.idle = np.bincount(days.weekdays[:-1], daily, 7) == 0
        self.factors = np.where(self.idle & self.is_stated, 0.0, 1.0)

    def by_weekday(self, starts: Minutes, ends: Minutes) -> Floats:
        """The shape's use in each stretch, with a column for each weekday."""
        return self._weekdays_until(ends) - self._weekdays_until(starts)

    def _until(self, minutes: Minutes) -> Floats:
        return np.asarray(np.interp(minutes, self._edges, self._totals))

    def _weekdays_until(self, minutes: Minutes) -> Floats:
        midnights, weekdays = self._days.midnights, self._days.weekdays
        whole_days = np.zeros((len(midnights), 7))
        whole_days[np.arange(1, len(midnights)), weekdays[:-1]] = self._within_a_day(
            midnights[:-1], midnights[1:], weekdays[:-1]
        )
        day = self._days.of(minutes)
        totals = whole_days.cumsum(axis=0)[day]
        totals[np.arange(len(day)), weekdays[day]] += self._within_a_day(
            midnights[day], minutes, weekdays[day]
        )
        return totals

    def _within_a_day(self, starts: Minutes, ends: Minutes, weekdays: NDArray[np.int64]) -> Floats:
        even = self.typical_day * (ends - starts) / MINUTES_PER_DAY
        return np.where(self.idle[weekdays], even, self._until(ends) - self._until(starts))
