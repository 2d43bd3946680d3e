"""What customers use and order, from dates to steps and minutes."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from datetime import date, datetime, timedelta

import numpy as np
from numpy.typing import NDArray

from irpsim.domain.calendar import Calendar
from irpsim.domain.sites import Order
from irpsim.formats.tables.settings import Settings
from irpsim.formats.tables.table import Row
from irpsim.text.dates import as_datetime

Finder = Callable[[str], int]  # gives a customer's point


class Forecasts:
    """Spreads each day's use evenly over that day, which has 23 or 25 hours when the clocks change."""

    def __init__(self, settings: Settings, rows: Sequence[Row], find: Finder) -> None:
        calendar, first = settings.calendar, settings.calendar.start.date()
        edges = np.arange(settings.horizon + 1) * settings.unit
        days = [
            first + timedelta(number)
            for number in range((calendar.wall_clock(int(edges[-1])).date() - first).days + 2)
        ]
        midnights = np.array([calendar.minute(as_datetime(day)) for day in days])
        overlap = np.minimum(edges[1:, None], midnights[1:]) - np.maximum(edges[:-1, None], midnights[:-1])
        self._steps, self._days = np.nonzero(overlap > 0)
        self._minutes, self._day_lengths = overlap[overlap > 0], np.diff(midnights)

        self._changes: dict[int, dict[int, tuple[float, Row]]] = defaultdict(dict)
        for row in rows:
            point, day, use = row.get("customer", find), row.get("date", _day), row.get("use")
            if None not in (point, day, use):
                earlier = self._changes[point].setdefault((day - first).days, (use, row))[1]
                if earlier is not row:
                    row.fail("date", f"this customer and day have a row already, row {earlier.number}")

    def by_step(self, point: int, daily_use: float) -> NDArray[np.float64]:
        by_day = np.full(len(self._day_lengths), daily_use)
        for day, (use, _) in self._changes[point].items():
            if 0 <= day < len(by_day):
                by_day[day] = use
        return np.asarray(
            np.bincount(self._steps, by_day[self._days] * self._minutes / self._day_lengths[self._days]),
            np.float64,
        )


def _day(moment: date) -> date:
    return moment.date() if isinstance(moment, datetime) else moment


def read_orders(rows: Sequence[Row], calendar: Calendar, find: Finder) -> dict[int, list[Order]]:
    """By point. Orders that closed before the start are over, and are left out."""
    orders = defaultdict(list)
    for row in rows:
        point, quantity, percent = row.get("customer", find), row.get("quantity"), row.get("least_percent")
        earliest, latest = row.get("earliest"), row.get("latest")
        if percent is not None and percent > 100:
            row.fail("least_percent", f"{percent:g} is more than 100")
        elif None not in (point, quantity, earliest, latest):
            first, last = (
                calendar.minute(as_datetime(earliest)),
                _last_minute(row, earliest, latest, calendar),
            )
            if last < first:
                row.fail("latest", "is before earliest")
            elif last >= 0:
                orders[point].append(
                    Order(
                        earliest=first,
                        latest=last,
                        quantity=quantity,
                        flexibility=100 if percent is None else percent,
                    )
                )
    return orders


def _last_minute(row: Row, earliest: date, latest: date, calendar: Calendar) -> int:
    """A day without a time lasts until its end. In a date cell, that cannot be told from its first minute."""
    if isinstance(latest, datetime):
        return calendar.minute(latest)
    if isinstance(earliest, datetime) and not isinstance(row.cell("latest"), str):
        row.table.faults.doubt(
            row.place("latest"), f"is read as {latest} 00:00; write 23:59 for the whole day"
        )
        return calendar.minute(as_datetime(latest))
    return calendar.minute(as_datetime(latest + timedelta(days=1))) - 1
