"""A sheet as rows of typed values. Every filled cell is in one of those rows, or is named as unused."""

import math
import re
from collections.abc import Callable, Collection, Iterable, Sequence
from functools import partial
from typing import Any

from irpsim.formats.tables import headers
from irpsim.formats.tables.cells import CellReader, split_unit
from irpsim.formats.tables.faults import Faults, listed, rows_named
from irpsim.formats.tables.measures import PERCENT
from irpsim.formats.tables.schema import QUANTITIES, Column
from irpsim.formats.tables.sheets.marks import Labelled
from irpsim.formats.tables.sheets.sheet import Likeness, Line, Sheet, cell_name, is_filled, quoted, text_of

_TOTAL = re.compile(r"(grand |sub)?totals?:?|sum:?", re.I)


def likeness(columns: Sequence[Column]) -> Likeness:
    return lambda cells: len(
        {
            found.column
            for cell in cells[:200]
            if isinstance(cell, str) and len(cell) < 60 and (found := headers.identify(cell, columns))
        }
    )


def name_unused(sheet: Sheet, lines: Iterable[Line], used: Collection[int], faults: Faults) -> None:
    """The filled columns that are not among those `used`, and the cells under no heading."""
    header, filled, strays = sheet.header, set(), []
    for number, cells in lines:
        for position, cell in enumerate(cells):
            if position not in used and is_filled(cell):
                if position < len(header) and is_filled(header[position]):
                    filled.add(position)
                else:
                    strays.append(f"{cell_name(number, position)} {quoted(cell)}")
    columns = [
        f"{quoted(header[position])} ({cell_name(sheet.header_row, position)})"
        for position in sorted(filled)
        if not headers.is_private(header[position])
    ]
    if columns:
        which = f"column {columns[0]} is" if len(columns) == 1 else f"columns {listed(columns, 30)} are"
        faults.doubt(sheet.name, f"the {which} not used")
    if strays:
        faults.doubt(sheet.name, f"what stands under no heading is not used: {listed(strays, 5)}")
    for place, cause in sheet.remarks:
        faults.doubt(place, cause)


class Table:
    def __init__(self, sheet: Sheet, columns: Sequence[Column], reader: CellReader, faults: Faults) -> None:
        self.sheet, self.reader, self.faults = sheet, reader, faults
        self.columns = {column.name: column for column in columns}
        self.positions: dict[str, int] = {}
        self.units: dict[str, str] = {}  # as the headings give them
        self.unreadable: set[str] = set()  # the columns whose unit is at fault
        reader.epoch = sheet.epoch
        self._read_header()
        lines = self._lines()
        used = set(self.positions.values())
        self.rows = [
            Row(self, number, cells)
            for number, cells in lines
            if any(is_filled(cells[position]) for position in used if position < len(cells))
        ]
        for name in self.positions:
            reader.sources.append(
                (self.columns[name].kind, [row.cell(name) for row in self.rows], sheet.separator == ";")
            )
        for name in self.positions:
            self._doubt_formats(name)
        width = len(sheet.header)
        for row in self.rows if sheet.separator == "," else ():
            if any(map(is_filled, row.cells[width:])):
                cause = f"has {len(row.cells)} cells under a header of {width}; is a comma not quoted?"
                faults.add(sheet.place(row.number), cause)
        if used:
            name_unused(sheet, lines, used, faults)

    def heading(self, name: str) -> str:
        """The place of a column that is there."""
        return self.sheet.place(self.sheet.header_row, self.positions[name])

    def _doubt_formats(self, name: str) -> None:
        labelled = [row for row in self.rows if isinstance(row.cell(name), Labelled)]
        if labelled and self.columns[name].kind not in ("text", "money"):
            rows = rows_named([row.number for row in labelled])
            labelled[0].doubt(name, f"{labelled[0].cell(name).doubt} ({rows})")

    def _read_header(self) -> None:
        sheet, columns = self.sheet, tuple(self.columns.values())
        matches = {position: headers.identify(cell, columns) for position, cell in enumerate(sheet.header)}
        ranks: dict[str, int] = {}
        for _, position, match in sorted((m.rank, position, m) for position, m in matches.items() if m):
            name = match.column.name
            if position and headers.is_private(sheet.header[position]):
                continue  # before the first heading, the mark makes a comment of the whole header
            if name not in ranks:
                self.positions[name], ranks[name] = position, match.rank
                self._set_unit(match.column, match.unit)
            elif ranks[name] == match.rank:
                self.faults.add(sheet.place(sheet.header_row, position), f"the column {name} is there twice")
        for position, heading in enumerate(sheet.header):
            if matches[position] is None and is_filled(heading) and not headers.is_private(heading):
                self._refuse_slip(position, heading)
        for name, column in self.columns.items():
            if column.required and name not in self.positions and (sheet.rows or sheet.header):
                self.faults.add(sheet.place(sheet.header_row), f"the column {name} is missing")

    def _set_unit(self, column: Column, unit: str) -> None:
        self.units[column.name] = unit
        try:
            if column.kind not in QUANTITIES:
                headers.factor(column.kind, unit)
            elif not (column.kind == "level" and unit in PERCENT):
                self.reader.measure.factor(unit, per_day=column.kind == "quantity per day")
        except ValueError as error:
            self.faults.add(self.heading(column.name), getattr(error, "cause", str(error)))
            self.units[column.name] = ""  # so that its cells are checked too
            self.unreadable.add(column.name)

    def _refuse_slip(self, position: int, heading: object) -> None:
        if meant := headers.slip_for(heading, list(self.columns), list(self.positions)):
            cause = f"the column {text_of(heading)!r} is not known; {headers.did_you_mean(meant)}"
            self.faults.add(self.sheet.place(self.sheet.header_row, position), cause)
            self.positions.setdefault(meant, position)  # so that its cells are checked too

    def _lines(self) -> list[Line]:
        """Without repeats of the header, and without the notes and the total below the table."""
        sheet = self.sheet
        header = [headers.words(cell) for cell in sheet.header]
        lines = [
            (number, cells)
            for number, cells in sheet.rows
            if not (header[:1] == [headers.words(cells[0])] and list(map(headers.words, cells)) == header)
        ]
        end = len(lines)
        while end and _is_note(lines[end - 1][1]):
            end -= 1
        numbers = [sheet.header_row, *(number for number, _ in lines)]
        end = next(
            (line for line in range(end, len(lines)) if numbers[line + 1] > numbers[line] + 1), len(lines)
        )
        if end > 1 and self._is_total(lines[end - 1], lines[: end - 1]):
            end -= 1
        sheet.leave_out(lines[end:], "below the table")
        return lines[:end]

    def _is_total(self, line: Line, above: Sequence[Line]) -> bool:
        """A customer may be called Total. Its row would be whole, follow the others, and not add them up."""
        row = Row(self, *line)
        if not _TOTAL.fullmatch(text_of(next(filter(is_filled, row.cells), ""))):
            return False
        is_whole = all(row.has(name) for name, column in self.columns.items() if column.required)
        return not is_whole or row.number > above[-1][0] + 1 or _adds_up(row.cells, above)


def _is_note(cells: Sequence[Any]) -> bool:
    filled = list(filter(is_filled, cells))
    return len(filled) == 1 and isinstance(filled[0], str)


def _adds_up(cells: Sequence[Any], above: Sequence[Line]) -> bool:
    sums = [sum(_plain_number(row[at]) for _, row in above if at < len(row)) for at in range(len(cells))]
    pairs = [(_plain_number(cell), total) for cell, total in zip(cells, sums, strict=True)]
    given = [(number, total) for number, total in pairs if number]
    return bool(given) and all(math.isclose(number, total) for number, total in given)


def _plain_number(cell: Any) -> float:
    try:
        return float(split_unit(cell)[0])
    except (TypeError, ValueError):
        return 0.0


class Row:
    def __init__(self, table: Table, number: int, cells: Sequence[Any]) -> None:
        self.table, self.number, self.cells = table, number, cells

    def cell(self, name: str) -> Any:
        position = self.table.positions.get(name, len(self.cells))
        return self.cells[position] if position < len(self.cells) else None

    def has(self, name: str) -> bool:
        return is_filled(self.cell(name))

    def unit(self, name: str) -> str:
        """The one that the cell or its heading gives, if any."""
        return split_unit(self.cell(name))[1] or self.table.units.get(name, "")

    def place(self, name: str) -> str:
        return f"{self.table.sheet.place(self.number, self.table.positions.get(name))} ({name})"

    def fail(self, name: str, cause: str) -> None:
        self.table.faults.add(self.place(name), cause)

    def doubt(self, name: str, cause: str) -> None:
        self.table.faults.doubt(self.place(name), cause)

    def leave_unused(self, names: Iterable[str], reason: str) -> None:
        for name in filter(self.has, names):
            self.doubt(name, f"is not used, as {reason}")

    def get(self, name: str, then: Callable[[Any], Any] | None = None, capacity: float = 0.0) -> Any:
        """The value, passed through `then`. None for an empty cell, and for a fault, which is recorded.

        A level in percent is a share of `capacity`.
        """
        table = self.table
        if not self.has(name):
            if table.columns[name].required and name in table.positions:
                self.fail(name, "is empty")
            return None
        with table.faults.at(partial(self.place, name)):
            kind = table.columns[name].kind
            if kind not in QUANTITIES:
                factor = headers.factor(kind, table.units.get(name, ""))
                value = table.reader.read(self.cell(name), kind, factor, table.sheet.separator == ";")
            elif (value := self.signed_quantity(name, capacity)) < 0:
                raise ValueError(f"{text_of(self.cell(name))} is negative")
            return then(value) if then else value
        return None

    def signed_quantity(self, name: str, capacity: float = 0.0) -> float:
        """In the network's unit. Raises ValueError with the cause."""
        table = self.table
        kind, unit = table.columns[name].kind, table.units.get(name, "")
        return table.reader.amount(self.cell(name), kind, unit, table.sheet.separator == ";").of(capacity)
