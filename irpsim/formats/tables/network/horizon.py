"""A network's hours, downtime, use and orders, laid out in the minutes of one plan."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import date
from functools import partial
from itertools import pairwise

import numpy as np

from irpsim.domain.calendar import Calendar
from irpsim.domain.fleet import Driver, Trailer
from irpsim.domain.place import Place
from irpsim.domain.sites import CallInCustomer, Order, Source, TankCustomer
from irpsim.domain.windows import Window
from irpsim.formats.hours import Hours
from irpsim.formats.tables.faults import Faults
from irpsim.formats.tables.network.use import DailyUse, UseSpreader
from irpsim.formats.tables.settings import Settings
from irpsim.formats.tables.stated import Downtime, StatedOrder
from irpsim.formats.tables.table import Row


class Horizon:
    """Each method completes what was read from a row. What is wrong with its hours goes to `faults`."""

    def __init__(
        self,
        settings: Settings,
        calendar: Calendar,
        steps: int,
        downtime: Iterable[Downtime],
        orders: Iterable[StatedOrder],
        faults: Faults,
    ) -> None:
        self.calendar, self.steps, self._end = calendar, steps, steps * settings.step_minutes
        self._settings, self._faults = settings, faults
        self._hours = Hours(calendar, self._end, settings.country)
        self._edges = np.arange(steps + 1) * settings.step_minutes
        self._use = UseSpreader(calendar, self._end, self._hours)
        self._doubts: list[tuple[str, str]] = []
        self._downtime: dict[tuple[str, str | None], list[Window]] = defaultdict(list)
        for span in downtime:
            start, end = calendar.minute(span.start), calendar.minute(span.end)
            if end > 0 and start < self._end:
                self._downtime[span.kind, span.name].append(Window(max(0, start), end))
        self._orders: dict[str | None, list[Order]] = defaultdict(list)
        for order in orders:
            first, last = calendar.minute(order.earliest), calendar.minute(order.latest)
            if last >= 0:  # else it is over
                self._orders[order.customer].append(
                    Order(
                        earliest=first, latest=last, quantity=order.quantity, flexibility=order.least_percent
                    )
                )

    def doubts(self) -> list[tuple[str, str]]:
        """Places and causes. Call when all is laid out."""
        if cause := self._hours.region_doubt():
            return [*self._doubts, (self._settings.place("country"), cause)]
        return self._doubts

    def driver(self, driver: Driver, row: Row) -> Driver:
        never = f"{driver.name} never works during the plan"
        windows = self._windows(row, "working_hours", driver.working_hours, never)
        return replace(driver, windows=windows or (), downtime=self._down("driver", driver.name))

    def trailer(self, trailer: Trailer, load: float) -> Trailer:
        return replace(trailer, initial_quantity=load, downtime=self._down("trailer", trailer.name))

    def source(self, source: Source, row: Row) -> Source:
        place = source.place or Place()
        return replace(source, windows=self._opening(row, place), downtime=self._down("site", place.name))

    def tank(
        self, tank: TankCustomer, row: Row, level: float, daily_use: DailyUse, forecast: Mapping[date, float]
    ) -> TankCustomer:
        place = tank.place or Place()
        never = f"{place.name} uses nothing during the plan"
        is_readable = self._windows(row, "use_hours", place.use_hours, never) is not None
        return replace(
            tank,
            initial_level=level,
            forecast=self._use.between(
                self._edges, daily_use, place.use_hours if is_readable else None, forecast
            ),
            windows=self._opening(row, place),
            downtime=self._down("site", place.name),
        )

    def call_in(self, customer: CallInCustomer, row: Row) -> CallInCustomer:
        place = customer.place or Place()
        return replace(
            customer,
            orders=self._orders[place.name],
            orders_add_up=_overlap(self._orders[place.name]),  # else the challenge's rule is the same
            windows=self._opening(row, place),
            downtime=self._down("site", place.name),
        )

    def _opening(self, row: Row, place: Place) -> tuple[Window, ...] | None:
        never = f"{place.name} is closed for the whole of the plan"
        windows = self._windows(row, "opening_hours", place.opening_hours, never)
        return None if windows == ((0, self._end),) else windows

    def _windows(self, row: Row, column: str, text: str | None, never: str) -> tuple[Window, ...] | None:
        if text is not None:
            with self._faults.at(partial(row.place, column)):
                windows = self._hours.windows(text)
                causes = [*self._hours.doubts(text), *(() if windows else [never])]
                self._doubts += [(row.place(column), cause) for cause in causes]
                return windows
        return None

    def _down(self, kind: str, name: str | None) -> list[Window]:
        """In order, with spans that overlap or touch made one."""
        merged: list[Window] = []
        for start, end in sorted(self._downtime[kind, name]):
            if merged and start <= merged[-1].end:
                merged[-1] = Window(merged[-1].start, max(end, merged[-1].end))
            else:
                merged.append(Window(start, end))
        return merged


def _overlap(orders: Iterable[Order]) -> bool:
    by_opening = sorted(orders, key=lambda order: order.earliest)
    return any(later.earliest <= earlier.latest for earlier, later in pairwise(by_opening))
