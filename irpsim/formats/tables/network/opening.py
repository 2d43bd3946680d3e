"""A network from its tables: read once, and then laid out as an instance for any start and length."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray

from irpsim.domain.calendar import MINUTES_PER_WEEK, Calendar
from irpsim.domain.fleet import Driver, Trailer
from irpsim.domain.problem import Instance
from irpsim.domain.sites import CallInCustomer, Customer, Source, TankCustomer
from irpsim.domain.validation import store
from irpsim.errors import InputError
from irpsim.formats.hours import Hours
from irpsim.formats.tables import roads
from irpsim.formats.tables.faults import Faults
from irpsim.formats.tables.network.dated_rows import DatedRows
from irpsim.formats.tables.network.fleet_rows import read_driver, read_trailers
from irpsim.formats.tables.network.horizon import Horizon
from irpsim.formats.tables.network.products import Products
from irpsim.formats.tables.network.site_rows import Sites
from irpsim.formats.tables.network.tables import NetworkTables
from irpsim.formats.tables.network.use import DailyUse, UseSpreader
from irpsim.formats.tables.sheets import Folder, Workbook
from irpsim.formats.tables.stated import StatedOrder, StatedTank
from irpsim.system import files
from irpsim.system.files import StrPath
from irpsim.text.names import name_list

_WEEK = 60 * MINUTES_PER_WEEK  # seconds
_Parts = tuple[list[Driver], list[Trailer], list[Source], list[Customer]]


def open_network(path: StrPath) -> "Network":
    """From a workbook, or a folder of CSV files. Raises one error that lists every fault."""
    if Path(path).is_dir():
        return Network(Folder(path), Path(path).resolve().name)
    data = files.read_bytes(path)
    if not files.is_workbook(data):
        raise InputError(
            f"{files.label(path)}: this is no network, which is a workbook or a folder of CSV files"
        )
    return Network(Workbook(files.label(path), data), files.stem(path))


def read_network(book: Workbook | Folder, name: str) -> Instance:
    """For the network's own start and days. Raises one error that lists every fault."""
    return Network(book, name).own_instance()


class Network:
    """What the tables state, in the network's own unit and spelling of names. Moments are in UTC.

    `formerly` has, for each of site, driver and trailer, the present name by each former one.
    """

    def __init__(self, book: Workbook | Folder, name: str) -> None:
        if "plan" in book.names() and "customers" not in book.names():
            cause = "this is a plan, not a network; the instance comes first, then the program"
            raise InputError(f"{book.name}: {cause}")
        self._tables = tables = NetworkTables(book)
        settings, products = tables.settings, Products(tables)
        self._sites, self._dated = Sites(tables, products), DatedRows(tables)
        self._drivers = [read_driver(tables, row) for row in tables.rows("drivers")]
        self._trailers = read_trailers(tables, products)

        self.name, self.calendar, self.days = settings.name or name, settings.calendar, settings.days
        self.start, self.step_minutes = self.calendar.moment(0).astimezone(UTC), settings.step_minutes
        self.quantity_unit, self.kg_per_litre = tables.measure.name, tables.measure.kg_per_litre
        self.orders, self.downtime, self.formerly = self._dated.orders, self._dated.downtime, tables.formerly
        self.tanks = {self._name_of(point): self._tank(point) for point in self._sites.daily_use}
        self.loads = {trailer.name or "": trailer.initial_quantity for trailer in self._trailers}
        self.gauge_ids = {
            gauge: place.name or "" for place in self._sites.places for gauge in name_list(place.gauge_id)
        }

        self._spreaders: dict[tuple[int, int], UseSpreader] = {}  # by span of weeks, which most tanks share
        self._own_horizon = self._horizon(self.calendar, self.days, self.orders, tables.faults)
        self._own_parts = self._lay_out(self._own_horizon, {}, {}, {})
        self._travel = roads.read_roads(
            book,
            settings,
            legs=tables.rows("legs"),
            site_rows=tables.site_rows,
            places=self._sites.places,
            sites=tables.names["site"],
            reader=tables.reader,
            faults=tables.faults,
        )
        tables.faults.raise_any()
        tables.name_unused_sheets()
        self.warnings = tuple(tables.faults.warnings)  # those that hold whatever days are planned

    def own_instance(self) -> Instance:
        """For the start and days that the network states, with a warning of what lies outside them."""
        faults = self._tables.faults
        self._dated.count_those_outside(self._own_horizon.steps * self.step_minutes)
        for place, cause in self._doubts(self._own_horizon):
            faults.doubt(place, cause)
        return self._instance(self._own_horizon, self._own_parts, faults.warnings)

    def instance(
        self,
        start: datetime | None = None,
        days: float | None = None,
        *,
        levels: Mapping[str, float] | None = None,
        loads: Mapping[str, float] | None = None,
        daily_use: Mapping[str, DailyUse] | None = None,
        orders: Iterable[StatedOrder] | None = None,
    ) -> Instance:
        """What is not given is as the network states it. A day in its `forecast` wins over `daily_use`.

        It gives no warnings: `file_warnings` has the network's, and those about these days.
        """
        faults, calendar = Faults(), self._calendar_from(start) if start else self.calendar
        horizon = self._horizon(
            calendar, self.days if days is None else days, self.orders if orders is None else orders, faults
        )
        parts = self._lay_out(horizon, levels or {}, loads or {}, daily_use or {})
        faults.raise_any()
        doubts = (f"{place}: {cause}" for place, cause in self._doubts(horizon))
        return self._instance(horizon, parts, (*self.warnings, *doubts))

    def expected_use(
        self, name: str, edges: ArrayLike, daily_use: DailyUse | None = None
    ) -> NDArray[np.float64]:
        """What a tank uses between successive `edges`, which are POSIX seconds in order."""
        seconds, tank = np.asarray(edges, np.float64), self.tanks[name]
        if len(seconds) < 2:
            return np.zeros(0)
        first, last = int(seconds[0] // _WEEK), int(seconds[-1] // _WEEK) + 1
        if (first, last) not in self._spreaders:
            calendar = self._calendar_from(datetime.fromtimestamp(first * _WEEK, UTC))
            end = (last - first) * MINUTES_PER_WEEK
            hours = Hours(calendar, end, self._tables.settings.country)
            self._spreaders[first, last] = UseSpreader(calendar, end, hours)
        minutes, use = (seconds - first * _WEEK) / 60, tank.daily_use if daily_use is None else daily_use
        return self._spreaders[first, last].between(minutes, use, tank.use_hours, tank.forecast)

    def _doubts(self, horizon: Horizon) -> list[tuple[str, str]]:
        return [*self._dated.doubts(horizon.calendar, horizon.steps * self.step_minutes), *horizon.doubts()]

    def _name_of(self, point: int) -> str:
        return self._sites.places[point].name or ""

    def _tank(self, point: int) -> StatedTank:
        tank = self._sites.customers[point - self._tables.first_customer]
        assert isinstance(tank, TankCustomer)
        return StatedTank(
            capacity=tank.capacity,
            level=tank.initial_level,
            safety_level=tank.safety_level,
            min_drop=tank.min_drop or 0,
            daily_use=self._sites.daily_use[point],
            use_hours=self._sites.places[point].use_hours,
            forecast=self._dated.forecast[self._name_of(point)],
        )

    def _calendar_from(self, start: datetime) -> Calendar:
        clock = start.astimezone(self.calendar.zone) if start.tzinfo else start
        return replace(self.calendar, start=clock.replace(second=0, microsecond=0, tzinfo=None))

    def _horizon(
        self, calendar: Calendar, days: float, orders: Iterable[StatedOrder], faults: Faults
    ) -> Horizon:
        settings = self._tables.settings
        try:
            steps = settings.steps(calendar, days)
        except ValueError as error:
            raise InputError(f"days: {error}") from None
        return Horizon(settings, calendar, steps, self.downtime, orders, faults)

    def _lay_out(
        self,
        horizon: Horizon,
        levels: Mapping[str, float],
        loads: Mapping[str, float],
        daily_use: Mapping[str, DailyUse],
    ) -> _Parts:
        tables, customers = self._tables, list[Customer]()
        for point, customer in enumerate(self._sites.customers, start=tables.first_customer):
            name, row = self._name_of(point), tables.site_rows[point]
            if isinstance(customer, TankCustomer):
                tank = self.tanks[name]
                level, use = levels.get(name, tank.level), daily_use.get(name, tank.daily_use)
                customers.append(horizon.tank(customer, row, level, use, tank.forecast))
            elif isinstance(customer, CallInCustomer):
                customers.append(horizon.call_in(customer, row))
        loads = {**self.loads, **loads}
        return (
            list(map(horizon.driver, self._drivers, tables.rows("drivers"))),
            [horizon.trailer(trailer, loads[trailer.name or ""]) for trailer in self._trailers],
            list(map(horizon.source, self._sites.sources, tables.site_rows[1:])),
            customers,
        )

    def _instance(self, horizon: Horizon, parts: _Parts, warnings: Iterable[str]) -> Instance:
        drivers, trailers, sources, customers = parts
        instance = Instance(
            name=self.name,
            unit=self.step_minutes,
            horizon=horizon.steps,
            travel_times=self._travel.minutes.astype(np.int64),
            distances=self._travel.km,
            drivers=drivers,
            trailers=trailers,
            sources=sources,
            customers=customers,
            base=self._sites.places[0],
            calendar=horizon.calendar,
            round_to=self._tables.measure.unit.grain,
            estimated_legs=self._travel.estimated_legs,
            road_map=self._travel.road_map,
            country=self._tables.settings.country,
            quantity_unit=self.quantity_unit,
            kg_per_litre=self.kg_per_litre,
        )
        store(instance, "file_warnings", tuple(warnings))
        return instance
