"""Depots and customers from their rows, as yet without anything that depends on the dates of a plan."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from irpsim.domain.place import Place
from irpsim.domain.sites import CallInCustomer, Customer, Source, TankCustomer
from irpsim.errors import FieldError
from irpsim.formats.tables import levels
from irpsim.formats.tables.measures import is_daily
from irpsim.formats.tables.network.fleet_rows import minutes_up
from irpsim.formats.tables.network.products import Products
from irpsim.formats.tables.network.tables import NetworkTables
from irpsim.formats.tables.table import Row
from irpsim.text.names import name_key, name_list

_TANK_COLUMNS = ("capacity", "level", "safety_level", "daily_use")
_TEXTS = ("name", "address", "notes", "opening_hours", "use_hours", "gauge_id")


def has_tank(row: Row) -> bool:
    return any(map(row.has, (*_TANK_COLUMNS, "min_drop")))


class Sites:
    """`daily_use` is by point."""

    def __init__(self, tables: NetworkTables, products: Products) -> None:
        self._tables, self._products = tables, products
        self.daily_use: dict[int, float] = {}
        rows, first = tables.site_rows, tables.first_customer
        self.places = [_place(row, is_base=point == 0 and first > 0) for point, row in enumerate(rows)]
        self.sources = [Source(**self._site(point)) for point in range(1, first)]
        self.customers = [self._customer(point) for point in range(first, len(rows))]
        self._check_gauge_ids()
        self._check_units([tank for tank in self.customers if isinstance(tank, TankCustomer)])

    def _site(self, point: int) -> dict[str, Any]:
        tables, row = self._tables, self._tables.site_rows[point]
        allowed = row.get("trailers", tables.trailer_list)
        is_source = point < tables.first_customer
        return {
            "place": self.places[point],
            "setup_time": minutes_up(row.get("setup_minutes")),
            "allowed_trailers": allowed,
            "products": self._products.of_source(row)
            if is_source
            else self._products.of_customer(row, allowed),
        }

    def _customer(self, point: int) -> Customer:
        row = self._tables.site_rows[point]
        common: dict[str, Any] = self._site(point) | {"allows_layover": bool(row.get("layover"))}
        if not has_tank(row):
            row.leave_unused(("use_hours", "gauge_id"), "this customer has no tank")
            return CallInCustomer(**common)
        for column in _TANK_COLUMNS:
            if not row.has(column):
                cause = f"a tank needs all of {', '.join(_TANK_COLUMNS)}, and a customer who orders none"
                row.fail(column, f"is empty; {cause}")
        if row.has("use_hours") and not is_daily(row.unit("daily_use")):
            row.fail(
                "daily_use", f"with use_hours it is the use of a working day, not {row.unit('daily_use')}"
            )
        self.daily_use[point] = row.get("daily_use") or 0.0
        capacity = levels.read_capacity(row)
        return TankCustomer(
            capacity=capacity or 0,
            initial_level=levels.read_within(row, "level", capacity),
            safety_level=levels.read_within(row, "safety_level", capacity),
            min_drop=levels.read_within(row, "min_drop", capacity),
            forecast=np.zeros(0),
            **common,
        )

    def _check_gauge_ids(self) -> None:
        sites, first_rows = self._tables.names["site"], dict[str, Row]()
        for point in self.daily_use:
            row = self._tables.site_rows[point]
            for gauge in name_list(self.places[point].gauge_id):
                if (first := first_rows.setdefault(name_key(gauge), row)) is not row:
                    row.fail("gauge_id", f"{gauge!r} is taken already, in {first.place('gauge_id')}")
                elif gauge in sites and sites.find(gauge) != point:
                    row.fail("gauge_id", f"{gauge!r} is the name of another site")

    def _check_units(self, tanks: Sequence[TankCustomer]) -> None:
        rows = [self._tables.site_rows[point] for point in self.daily_use]
        capacities = [tank.capacity for tank in tanks]
        levels.doubt_column(rows, "level", [tank.initial_level for tank in tanks], capacities)
        levels.doubt_column(rows, "safety_level", [tank.safety_level for tank in tanks], capacities)
        levels.doubt_use(rows, list(self.daily_use.values()), capacities)


def _place(row: Row, is_base: bool) -> Place:
    texts = {name: row.get(name) for name in _TEXTS if name in row.table.columns}
    if is_base:
        del texts["opening_hours"]
    if not has_tank(row):
        texts |= {"use_hours": None, "gauge_id": None}
    coordinates = {name: row.get(name) for name in ("latitude", "longitude")}
    try:
        return Place(**texts, **coordinates)
    except FieldError as error:
        if coordinates[error.field] is not None or not row.has(error.field):  # else its fault is told already
            row.fail(error.field, error.cause)
        return Place(**texts)
