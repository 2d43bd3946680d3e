"""The legs that the user gives: in the square tables `minutes` and `km`, and in the rows of `legs`."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from irpsim.domain.problem import CLOSED
from irpsim.errors import nearest
from irpsim.formats.roads.globe import Matrix
from irpsim.formats.tables import headers
from irpsim.formats.tables.cells import CellReader
from irpsim.formats.tables.faults import Faults
from irpsim.formats.tables.schema import Kind
from irpsim.formats.tables.sheets.sheet import Sheet, is_filled, text_of
from irpsim.formats.tables.table import Row
from irpsim.text.names import Names

KINDS: tuple[Kind, Kind] = ("minutes", "km")
_MOST_NAMED = 5


class Given(NamedTuple):
    """One square table, or one column of `legs`."""

    kind: Kind
    values: Matrix  # by origin and destination; NaN where it says nothing
    place: Callable[[int, int], str]  # the cell of a leg
    unit_goes: str  # where its unit would be written


class Square:
    """A table with origins down its side and destinations along its top."""

    def __init__(self, sheet: Sheet, kind: Kind, sites: Names, reader: CellReader, faults: Faults) -> None:
        self._sheet, self._kind, self._sites, self._reader, self._faults = sheet, kind, sites, reader, faults
        self._values = np.full((sites.count, sites.count), np.nan)
        self._rows: dict[int, int] = {}
        self._columns: dict[int, int] = {}
        self._strangers: dict[str, str] = {}  # names that are no site's, with their first cell
        self._unused: dict[str, list[tuple[int, int]]] = {}  # rows and columns, by the reason

    def read(self) -> Given:
        sheet = self._sheet
        points = self._points(
            {sheet.place(sheet.header_row, column): cell for column, cell in enumerate(sheet.header)}
        )
        first = next((column for column, point in enumerate(points) if point is not None), 0)
        if sheet.rows and first == 0:
            cause = "the names of the sites should stand here, after an empty corner"
            self._faults.add(sheet.place(sheet.header_row), cause)
        elif sheet.rows:
            self._read_rows(points, self._column_of_names(first))
            self._name_the_unused()
        elif first:
            self._faults.doubt(sheet.place(sheet.header_row), "there are no rows below these names")
        return Given(self._kind, self._values, self._place, "in the corner cell")

    def _place(self, origin: int, destination: int) -> str:
        return self._sheet.place(self._rows[origin], self._columns[destination])

    def _column_of_names(self, first_destination: int) -> int:
        """The one with the most names of sites, so that numbers or notes may stand before it."""

        def merit(column: int) -> tuple[int, int]:
            cells = [_cell(cells, column) for _, cells in self._sheet.rows]
            return sum(text_of(cell) in self._sites for cell in cells), any(map(is_filled, cells))

        return max(range(first_destination), key=merit)

    def _read_rows(self, points: list[int | None], names_at: int) -> None:
        sheet = self._sheet
        factor = self._factor(names_at)
        for column, heading in enumerate(sheet.header):
            if column > names_at and points[column] is None and is_filled(heading):
                self._strangers.setdefault(text_of(heading), sheet.place(sheet.header_row, column))
        self._reader.sources += [(self._kind, cells, sheet.separator == ";") for _, cells in sheet.rows]
        origins = self._points(
            {sheet.place(number, names_at): _cell(cells, names_at) for number, cells in sheet.rows}
        )
        for origin, (number, cells) in zip(origins, sheet.rows, strict=True):
            if origin is not None:
                self._read_row(origin, number, cells, points, names_at, factor)
            elif is_filled(name := _cell(cells, names_at)):
                self._strangers.setdefault(text_of(name), sheet.place(number, names_at))
            else:
                filled = [(number, column) for column, cell in enumerate(cells) if is_filled(cell)]
                self._unused.setdefault("no site is named beside it", []).extend(filled)

    def _factor(self, names_at: int) -> float:
        sheet = self._sheet
        for corner in sheet.header[: names_at + 1]:
            if unit := headers.unit_in(corner):
                with self._faults.at(partial(sheet.place, sheet.header_row, names_at)):
                    return headers.factor(self._kind, unit)
        return 1.0

    def _read_row(
        self,
        origin: int,
        number: int,
        cells: Sequence[Any],
        points: list[int | None],
        names_at: int,
        factor: float,
    ) -> None:
        self._rows.setdefault(origin, number)
        known = self._values[origin].tolist()
        for column, cell in enumerate(cells):
            if column == names_at or not is_filled(cell):
                continue
            point = points[column] if column < len(points) else None
            if point is None:
                if column < names_at or not is_filled(_cell(self._sheet.header, column)):
                    self._unused.setdefault("no site is named above it", []).append((number, column))
            elif point == origin:
                if any(digit in text_of(cell) for digit in "123456789"):
                    self._unused.setdefault("it leads from a site to itself", []).append((number, column))
            elif (value := self._value(cell, factor, number, column)) is not None:
                self._columns.setdefault(point, column)
                if known[point] >= 0 and known[point] != value:
                    cause = f"this leg is in the table already, with {known[point]:,.10g} {self._kind}"
                    self._faults.add(self._sheet.place(number, column), cause)
                known[point] = value
        self._values[origin] = known

    def _value(self, cell: Any, factor: float, number: int, column: int) -> float | None:
        if type(cell) in (int, float) and 0 <= cell <= CLOSED:
            return float(cell * factor)
        if _says_closed(cell):
            return CLOSED
        with self._faults.at(partial(self._sheet.place, number, column)):
            return float(self._reader.read(cell, self._kind, factor, self._sheet.separator == ";"))
        return None

    def _points(self, cells: dict[str, Any]) -> list[int | None]:
        """An export may have more places than the network. Only a near miss of an absent one is a fault."""
        names = {place: text_of(cell) for place, cell in cells.items()}
        points = [self._sites.find(name) if name in self._sites else None for name in names.values()]
        lacking = [self._sites.by_number[point] for point in self._sites.by_number.keys() - set(points)]
        for (place, name), point in zip(names.items(), points, strict=True):
            if name and point is None and (meant := nearest(name, lacking, likeness=0.75)):
                self._faults.add(place, f"there is no site {name!r}; did you mean {meant!r}?")
        return points

    def _name_the_unused(self) -> None:
        if self._strangers:
            names = [repr(name[:40]) for name in self._strangers]
            if len(names) > _MOST_NAMED:
                names[_MOST_NAMED:] = [f"and {len(names) - _MOST_NAMED:,} more"]
            cause = f"the legs of places that are not in the network are not used: {', '.join(names)}"
            self._faults.doubt(next(iter(self._strangers.values())), cause)
        for reason, cells in self._unused.items():
            self._faults.doubt(
                self._sheet.place(*cells[0]), f"is not used, as {reason}{and_more(len(cells))}"
            )


def read_rows(rows: Sequence[Row], sites: Names) -> list[Given]:
    """The two columns of `legs`. A row holds for the way back too, unless that has its own."""
    find, legs = partial(sites.find, or_number=False), dict[tuple[int, int], Row]()
    for row in rows:
        leg = row.get("from", find), row.get("to", find)
        if None in leg:
            continue
        if leg[0] == leg[1]:
            row.table.faults.doubt(row.place("to"), "this row is not used, as it leads from a site to itself")
        elif legs.setdefault(leg, row) is not row:
            row.fail("to", f"this leg has a row already, row {legs[leg].number}")
    if not legs:
        return []
    both_ways = {(destination, origin): row for (origin, destination), row in legs.items()} | legs
    values = {kind: np.full((sites.count, sites.count), np.nan) for kind in KINDS}
    for leg, row in both_ways.items():
        closed = row.get("closed") or any(_says_closed(row.cell(kind)) for kind in KINDS)
        if not (closed or row.has("minutes") or row.has("km")):
            row.fail("minutes", "is empty, and so is km")
        for kind in KINDS:
            if (value := CLOSED if closed else row.get(kind)) is not None:
                values[kind][leg] = value

    def place(kind: Kind, origin: int, destination: int) -> str:
        return both_ways[origin, destination].place(kind)

    return [Given(kind, values[kind], partial(place, kind), "in brackets in the heading") for kind in KINDS]


def and_more(count: int) -> str:
    """The end of a message about the first of several."""
    return f" (and {count - 1:,} more like it)" if count > 1 else ""


def _cell(cells: Sequence[Any], column: int) -> Any:
    return cells[column] if column < len(cells) else ""


def _says_closed(cell: Any) -> bool:
    return isinstance(cell, str) and cell.strip().lower() == "closed"
