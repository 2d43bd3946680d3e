"""An instance from the sheets of a network."""

import math
import re
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from irpsim import limits
from irpsim.domain.fleet import Driver, Trailer
from irpsim.domain.place import Place
from irpsim.domain.problem import Instance
from irpsim.domain.sites import CallInCustomer, Customer, Source, TankCustomer
from irpsim.domain.validation import store
from irpsim.errors import FieldError, InputError, suggestion
from irpsim.formats.tables import headers, roads, schema
from irpsim.formats.tables.cells import CellReader
from irpsim.formats.tables.demand import Forecasts, read_orders
from irpsim.formats.tables.hours import Hours
from irpsim.formats.tables.settings import Settings
from irpsim.formats.tables.sheets import Folder, Workbook
from irpsim.formats.tables.table import Faults, Row, Table, likeness
from irpsim.text.names import Names, name_key

_LEAST_CAPACITY = 100  # kg; less is likely to be in another unit
_TANK_COLUMNS = ("capacity", "level", "safety_level", "daily_use")


def read_network(book: Workbook | Folder, name: str) -> Instance:
    """Raises one error that lists every fault."""
    if "plan" in book.names() and "customers" not in book.names():
        raise InputError(
            f"{book.name}: this is a plan, not a network; the instance comes first, then the program"
        )
    return _NetworkReader(book).instance(name)


class _NetworkReader:
    """A cell that is at fault reads as 0 or as nothing, so that all others are still checked."""

    def __init__(self, book: Workbook | Folder) -> None:
        self.book, self.faults, self.reader = book, Faults(), CellReader()
        self.tables = self._open_tables()
        self.settings = settings = Settings(self.tables.get("settings"), book.folder)
        self.hours = Hours(settings.calendar, settings.horizon * settings.unit, settings.country)
        self.site_rows = [*self._depots(), *self._rows("customers")]
        if len(self.site_rows) > limits.POINTS:
            raise InputError(
                f"{book.name}: {len(self.site_rows):,} points are past the limit of {limits.POINTS:,}"
            )
        self.first_customer = len(self.site_rows) - len(self._rows("customers"))
        self.sites, self.trailers = _names("site", self.site_rows), _names("trailer", self._rows("trailers"))
        _names("driver", self._rows("drivers"))

    def instance(self, name: str) -> Instance:
        settings, places = self.settings, [_place(row) for row in self.site_rows]
        forecasts = Forecasts(settings, self._rows("forecast"), partial(self._find_customer, with_tank=True))
        orders = read_orders(
            self._rows("orders"), settings.calendar, partial(self._find_customer, with_tank=False)
        )
        sources = [Source(**self._site(point, places[point])) for point in range(1, self.first_customer)]
        customers = [
            self._customer(point, places[point], forecasts, orders[point])
            for point in range(self.first_customer, len(places))
        ]
        drivers, trailers = (
            list(map(self._driver, self._rows("drivers"))),
            list(map(_trailer, self._rows("trailers"))),
        )
        minutes, km, estimates, road_map = roads.read_roads(
            self.book,
            settings,
            legs=self._rows("legs"),
            site_rows=self.site_rows,
            places=places,
            sites=self.sites,
            reader=self.reader,
            faults=self.faults,
        )
        self.faults.raise_any()
        instance = Instance(
            name=settings.name or name,
            unit=settings.unit,
            horizon=settings.horizon,
            travel_times=minutes.astype(np.int64),
            distances=km,
            drivers=drivers,
            trailers=trailers,
            sources=sources,
            customers=customers,
            base=places[0],
            calendar=settings.calendar,
            round_to=1,
            estimated_legs=estimates,
            road_map=road_map,
        )
        store(instance, "file_warnings", tuple(self.faults.warnings))
        return instance

    def _open_tables(self) -> dict[str, Table]:
        book, tables = self.book, {}
        present = book.names()
        lacking = [name for name in schema.NETWORK_SHEETS if name not in present]
        for name, own_name in present.items():
            if name not in schema.NETWORK_SHEETS and (meant := headers.slip_for(name, lacking, ())):
                self.faults.add(book.name, f"the sheet {own_name!r} is not known; did you mean {meant!r}?")
        for name, columns in schema.NETWORK.items():
            if name in present:
                with self.faults.at(lambda: book.name):
                    tables[name] = Table(
                        book.sheet(name, likeness(columns)), columns, self.reader, self.faults
                    )
            if name in schema.REQUIRED_SHEETS and name not in present:
                self.faults.add(book.name, f"the sheet {name} is missing")
            elif name in schema.REQUIRED_SHEETS and name in tables and not tables[name].rows:
                self.faults.add(tables[name].sheet.name, "has no rows")
        return tables

    def _rows(self, sheet: str) -> list[Row]:
        return self.tables[sheet].rows if sheet in self.tables else []

    def _depots(self) -> list[Row]:
        """The base first."""
        rows = self._rows("depots")
        kinds = [row.get("kind", _depot_kind) for row in rows]
        bases = [row for row, kind in zip(rows, kinds, strict=True) if kind == "base"]
        for row in bases[1:]:
            row.fail("kind", f"there is a base already, in row {bases[0].number}")
        if rows and not bases and None not in kinds:
            rows[0].fail("kind", "no depot is the base")
        return sorted(rows, key=lambda row: row not in bases)

    def _has_tank(self, point: int) -> bool:
        return any(map(self.site_rows[point].has, (*_TANK_COLUMNS, "min_drop")))

    def _find_customer(self, name: str, with_tank: bool) -> int:
        point = self.sites.find(name, or_number=False)
        if point < self.first_customer:
            raise ValueError(f"{name} is a depot, not a customer")
        if self._has_tank(point) != with_tank:
            raise ValueError(
                f"{name} has no tank to forecast"
                if with_tank
                else f"{name} has a tank; only a customer without one orders"
            )
        return point

    def _trailer_list(self, text: str) -> list[int]:
        """A name may itself hold a comma, so the longest run of parts that is a name comes first."""
        parts, numbers = re.split(r"([,;|\n])", text), []
        while parts:
            length = next((n for n in range(len(parts), 0, -2) if "".join(parts[:n]) in self.trailers), 1)
            if (name := "".join(parts[:length]).strip()) and (name in self.trailers or name.lower() != "all"):
                numbers.append(self.trailers.find(name, or_number=False))
            elif name:
                numbers += range(self.trailers.count)
            del parts[: length + 1]
        return numbers

    def _site(self, point: int, place: Place) -> dict[str, Any]:
        row = self.site_rows[point]
        return {
            "place": place,
            "setup_time": _minutes_up(row.get("setup_minutes")),
            "allowed_trailers": row.get("trailers", self._trailer_list),
        }

    def _customer(self, point: int, place: Place, forecasts: Forecasts, orders: Sequence[Any]) -> Customer:
        row, windows = self.site_rows[point], self.site_rows[point].get("opening_hours", self.hours.windows)
        if windows == ((0, self.settings.horizon * self.settings.unit),):
            windows = None
        elif windows == ():
            self.faults.doubt(row.place("opening_hours"), f"{place.name} is closed for the whole of the plan")
        common: dict[str, Any] = self._site(point, place) | {
            "windows": windows,
            "allows_layover": bool(row.get("layover")),
        }
        if not self._has_tank(point):
            return CallInCustomer(orders=orders, **common)
        for column in _TANK_COLUMNS:
            if not row.has(column):
                row.fail(
                    column,
                    (
                        f"is empty; a tank needs all of {', '.join(_TANK_COLUMNS)}, "
                        "and a customer who orders none"
                    ),
                )
        capacity = _capacity(row)
        level, safety, min_drop = (
            row.get(column, partial(_within, capacity)) for column in ("level", "safety_level", "min_drop")
        )
        return TankCustomer(
            capacity=capacity or 0,
            initial_level=level or 0,
            safety_level=safety or 0,
            min_drop=min_drop or 0,
            forecast=forecasts.by_step(point, row.get("daily_use") or 0.0),
            **common,
        )

    def _driver(self, row: Row) -> Driver:
        layover = _minutes_up(60 * (row.get("layover_hours") or 0)) or None
        return Driver(
            name=row.get("name"),
            windows=row.get("working_hours", self.hours.windows) or (),
            trailers=row.get("trailers", self._trailer_list) or range(self.trailers.count),
            max_driving=math.floor(round(60 * (row.get("max_driving_hours") or 0), 6)),
            min_rest=_minutes_up(60 * (row.get("min_rest_hours") or 0)),
            time_cost=(row.get("cost_per_hour") or 0) / 60,
            layover_duration=layover,
            layover_cost=(row.get("layover_cost") or 0) * bool(layover),
        )


def _names(kind: str, rows: Sequence[Row]) -> Names:
    names: list[str | None] = []
    first_rows: dict[str, Row] = {}
    for row in rows:
        name = row.get("name")
        if name and (first := first_rows.setdefault(name_key(name), row)) is not row:
            row.fail("name", f"{name!r} is taken already, in {first.place('name')}")
            name = None
        names.append(name)
    return Names(kind, names)


def _place(row: Row) -> Place:
    texts = {
        name: row.get(name)
        for name in ("name", "address", "notes", "opening_hours")
        if name in row.table.columns
    }
    coordinates = {name: row.get(name) for name in ("latitude", "longitude")}
    try:
        return Place(**texts, **coordinates)
    except FieldError as error:
        if coordinates[error.field] is not None or not row.has(error.field):  # else its fault is told already
            row.fail(error.field, error.cause)
        return Place(**texts)


def _trailer(row: Row) -> Trailer:
    capacity = _capacity(row)
    return Trailer(
        name=row.get("name"),
        capacity=capacity or 0,
        initial_quantity=row.get("load", partial(_within, capacity)) or 0,
        distance_cost=row.get("cost_per_km") or 0,
    )


def _capacity(row: Row) -> float | None:
    capacity: float | None = row.get("capacity")
    if capacity is not None and capacity < _LEAST_CAPACITY:
        row.table.faults.doubt(
            row.place("capacity"), f"is only {capacity:g} kg; for tonnes, write (t) in the headings"
        )
    return capacity


def _depot_kind(text: str) -> str:
    if text.lower() not in ("base", "source"):
        raise ValueError(f"{text!r} is neither base nor source{suggestion(text, ('base', 'source'))}")
    return text.lower()


def _within(capacity: float | None, quantity: float) -> float:
    if capacity is not None and quantity > capacity:
        raise ValueError(f"{quantity:,.10g} kg is more than the capacity of {capacity:,.10g} kg")
    return quantity


def _minutes_up(minutes: float | None) -> int:
    return math.ceil(round(minutes or 0, 6))
