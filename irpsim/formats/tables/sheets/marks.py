"""What a spreadsheet shows of its cells beyond their bare values.

The reading library gives 0.62 for `62%`, nothing for the lower cells of a merged range or for an error, and
hidden rows like any others. `xlsx_scan` and `ods_scan` find these in a workbook's XML.
"""

import re
from dataclasses import dataclass, field
from datetime import date
from html import unescape
from typing import Any, NamedTuple

from irpsim import limits
from irpsim.errors import InputError
from irpsim.formats.tables import headers

Cell = tuple[int, int]  # row and column, from 0
Grid = list[list[Any]]


class Broken(NamedTuple):
    """A cell that should hold a value and does not."""

    cause: str


class Shown(NamedTuple):
    """A number that its format shows with a unit, as in `62%` or `12 t`."""

    number: float
    unit: str

    def __str__(self) -> str:
        return f"{self.number:.12g} {self.unit}".replace(" %", "%")


class Labelled(Shown):
    """A number that its format shows with words that are no unit of ours."""

    def __str__(self) -> str:
        return f"{self.number:.15g}"

    @property
    def doubt(self) -> str:
        return (
            f"is read as a plain number, as {self.unit.replace('_', ' ')!r} in its format is not understood"
        )


def one_shown_with(text: str) -> Shown | None:
    """How the value 1 looks under a format that adds this text."""
    unit = headers.unit_shown(text)
    if not unit:
        return None
    return Shown(1, unit) if headers.is_unit(unit) else Labelled(1, unit)


class Midnight(date):
    """A date cell that shows the time 00:00."""


class Merge(NamedTuple):
    rows: range
    columns: range


@dataclass
class Marks:
    """Those of one sheet."""

    broken: dict[Cell, str] = field(default_factory=dict)
    units: dict[Cell, Shown] = field(default_factory=dict)  # how the value 1 would be shown
    clocks: set[Cell] = field(default_factory=set)  # the cells that show a time of day
    struck: set[Cell] = field(default_factory=set)  # through
    comments: dict[Cell, str] = field(default_factory=dict)
    merges: list[Merge] = field(default_factory=list)
    hidden: list[range] = field(default_factory=list)  # rows that were hidden by hand
    folded: list[range] = field(default_factory=list)  # rows that a filter or an outline hides

    def show(self, grid: Grid) -> None:
        """Turn the values in the grid into what the user sees."""
        for (row, column), cause in self.broken.items():
            grid += [[] for _ in range(row + 1 - len(grid))]
            grid[row] += [""] * (column + 1 - len(grid[row]))
            grid[row][column] = Broken(cause)
        for (row, column), one in self.units.items():
            if type(value := value_at(grid, row, column)) in (int, float):
                grid[row][column] = one._replace(number=round(value * one.number, 10))
        for row, column in self.clocks:
            if type(value := value_at(grid, row, column)) is date:
                grid[row][column] = Midnight(value.year, value.month, value.day)


def value_at(grid: Grid, row: int, column: int) -> Any:
    return grid[row][column] if row < len(grid) and column < len(grid[row]) else ""


def require_few_cells(book: str, sheet: str, rows: int, columns: int) -> None:
    """The library would lay out a sheet with one far-off cell in full."""
    if rows * columns > limits.CELLS:
        raise InputError(
            f"{book}, sheet {sheet}: {rows:,} rows by {columns:,} columns are past the limit of "
            f"{limits.CELLS:,} cells; is there a stray cell far from the table?"
        )


def plain_text(markup: bytes) -> str:
    return unescape(re.sub(rb"<[^>]*>", b"", markup).decode(errors="replace"))


def attribute(tag: bytes, name: str) -> str:
    """Whatever its prefix. Empty if the tag has none."""
    found = re.search(rb"""[\s:]%b=(["'])(.*?)\1""" % name.encode(), tag)
    return unescape(found[2].decode(errors="replace")) if found else ""
