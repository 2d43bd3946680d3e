"""A sheet as rows of typed values. Faults are gathered, so that the user hears of all in one go."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any

from irpsim.errors import InputError, warn
from irpsim.formats.tables import headers
from irpsim.formats.tables.cells import CellReader, text_of
from irpsim.formats.tables.schema import Column
from irpsim.formats.tables.sheets import Likeness, Sheet, is_filled

_MOST_SHOWN = 100


class Faults:
    def __init__(self) -> None:
        self.errors: dict[str, None] = {}
        self.warnings: list[str] = []

    def add(self, place: str, cause: str) -> None:
        self.errors[f"{place}: {cause}"] = None

    def doubt(self, place: str, cause: str) -> None:
        self.warnings.append(f"{place}: {cause}")
        warn(self.warnings[-1])

    @contextmanager
    def at(self, place: Callable[[], str]) -> Iterator[None]:
        """Take a ValueError in the block for a fault at that place, and go on after the block."""
        try:
            yield
        except InputError as error:
            if cause := getattr(error, "cause", None):
                self.add(place(), cause)
            else:
                self.errors[str(error)] = None
        except ValueError as error:
            self.add(place(), str(error))

    def raise_any(self) -> None:
        lines = list(self.errors)
        if len(lines) > _MOST_SHOWN:
            lines[_MOST_SHOWN:] = [f"and {len(lines) - _MOST_SHOWN:,} more"]
        if len(lines) > 1:
            lines.insert(0, f"{len(self.errors):,} things are wrong:")
        if lines:
            raise InputError("\n  ".join(lines))


def likeness(columns: Sequence[Column]) -> Likeness:
    return lambda cells: len(
        {
            found[0]
            for cell in cells[:200]
            if isinstance(cell, str) and len(cell) < 60 and (found := headers.identify(cell, columns))
        }
    )


class Table:
    def __init__(self, sheet: Sheet, columns: Sequence[Column], reader: CellReader, faults: Faults) -> None:
        self.sheet, self.reader, self.faults = sheet, reader, faults
        self.columns = {column.name: column for column in columns}
        self.positions: dict[str, int] = {}
        self.factors: dict[str, float] = {}
        self._read_header()
        header = [headers.words(cell) for cell in sheet.header]
        self.rows = [
            Row(self, number, cells)
            for number, cells in sheet.rows
            if any(
                is_filled(cells[position]) for position in self.positions.values() if position < len(cells)
            )
            and not (headers.words(cells[0]) == header[0] and list(map(headers.words, cells)) == header)
        ]
        for name in self.positions:
            reader.sources.append(
                (self.columns[name].kind, [row.cell(name) for row in self.rows], sheet.separator == ";")
            )
        for row in self.rows if sheet.separator == "," else ():
            if any(map(is_filled, row.cells[len(header) :])):
                cause = f"has {len(row.cells)} cells under a header of {len(header)}; is a comma not quoted?"
                faults.add(sheet.place(row.number), cause)

    def _read_header(self) -> None:
        sheet, unknown = self.sheet, {}
        for position, heading in enumerate(sheet.header):
            place = partial(sheet.place, sheet.header_row, position)
            if (found := headers.identify(heading, list(self.columns.values()))) is None:
                unknown[position] = heading
            elif found[0].name in self.positions:
                self.faults.add(place(), f"the column {found[0].name} is there twice")
            else:
                self.positions[found[0].name] = position
                with self.faults.at(place):
                    self.factors[found[0].name] = headers.factor(found[0].kind, found[1])
        for position, heading in unknown.items():
            if is_filled(heading) and (
                meant := headers.slip_for(heading, list(self.columns), list(self.positions))
            ):
                cause = f"the column {text_of(heading)!r} is not known; did you mean {meant!r}?"
                self.faults.add(sheet.place(sheet.header_row, position), cause)
                self.positions.setdefault(meant, position)  # so that its cells are checked too
        for name, column in self.columns.items():
            if column.required and name not in self.positions and (sheet.rows or sheet.header):
                self.faults.add(sheet.place(sheet.header_row), f"the column {name} is missing")


class Row:
    def __init__(self, table: Table, number: int, cells: Sequence[Any]) -> None:
        self.table, self.number, self.cells = table, number, cells

    def cell(self, name: str) -> Any:
        position = self.table.positions.get(name, len(self.cells))
        return self.cells[position] if position < len(self.cells) else None

    def has(self, name: str) -> bool:
        return is_filled(self.cell(name))

    def place(self, name: str) -> str:
        return f"{self.table.sheet.place(self.number, self.table.positions.get(name))} ({name})"

    def fail(self, name: str, cause: str) -> None:
        self.table.faults.add(self.place(name), cause)

    def get(self, name: str, then: Callable[[Any], Any] | None = None) -> Any:
        """The value, passed through `then`. None for an empty cell, and for a fault, which is recorded."""
        table = self.table
        if not self.has(name):
            if table.columns[name].required and name in table.positions:
                self.fail(name, "is empty")
            return None
        with table.faults.at(partial(self.place, name)):
            kind, expect_comma = table.columns[name].kind, table.sheet.separator == ";"
            value = table.reader.read(self.cell(name), kind, table.factors.get(name, 1.0), expect_comma)
            return then(value) if then else value
        return None
