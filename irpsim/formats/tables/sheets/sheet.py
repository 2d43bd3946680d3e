"""One sheet as the user sees it, from a workbook's grid of cells or from a CSV file."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from functools import partial
from itertools import islice
from typing import Any

from irpsim import limits
from irpsim.formats import csv_text
from irpsim.formats.document import Document
from irpsim.formats.tables.faults import listed, rows_named
from irpsim.formats.tables.headers import is_private, words
from irpsim.formats.tables.sheets.marks import Grid, Marks, Merge, value_at

Likeness = Callable[[Sequence[Any]], int]  # of a row to the header
Line = tuple[int, Sequence[Any]]  # a row's number from 1, and its cells
_HEADER_WITHIN = 100  # rows


@dataclass
class Sheet:
    """A header, and the rows below it that are not empty."""

    name: str  # with that of its file, as messages give it
    header_row: int
    header: Sequence[Any]
    rows: list[Line]
    separator: str = ""  # of a CSV file
    epoch: datetime = datetime(1899, 12, 30)  # day 0, for a date that has lost its format
    remarks: list[tuple[str, str]] = field(default_factory=list)  # places and what the user should know
    stream: Callable[[], Iterable[Line]] | None = None  # gives all rows, where `rows` are only the first

    def every_row(self) -> Iterable[Line]:
        return self.stream() if self.stream else self.rows

    def place(self, row: int, column: int | None = None) -> str:
        if column is None:
            return f"{self.name}, row {row}"
        return f"{self.name}, cell {cell_name(row, column)}"

    def leave_out(self, lines: Iterable[Line], reason: str) -> None:
        """Remark on the filled cells of rows that are no part of the table."""
        cells = [
            f"{cell_name(number, column)} {quoted(cell)}"
            for number, row in lines
            for column, cell in enumerate(row)
            if is_filled(cell) and not is_private(next(filter(is_filled, row)))
        ]
        if cells:
            self.remarks.append((self.name, f"what stands {reason} is not used: {listed(cells, 5)}"))


def cell_name(row: int, column: int) -> str:
    letters = ""
    while column >= 0:
        column, letter = divmod(column, 26)
        letters, column = chr(ord("A") + letter) + letters, column - 1
    return f"{letters}{row}"


def is_filled(cell: object) -> bool:
    return bool(cell.strip()) if isinstance(cell, str) else cell is not None


def text_of(cell: Any) -> str:
    """A name such as 1001 is stored as a number."""
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return str(cell).replace("\u00a0", " ").strip()


def quoted(cell: Any) -> str:
    text = " ".join(text_of(cell).split())
    return repr(text if len(text) <= 40 else f"{text[:37]}...")


def csv_sheet(document: Document, likeness: Likeness, first: int | None = None) -> Sheet:
    """With `first`, only so many rows are held, and a longer file is allowed."""
    if not document.content.strip():
        raise document.error(1, "the file is empty, without even a header")
    header = csv_text.best_header(document, likeness)
    csv_text.require_within_limits(document, header, limits.NUMBERS // 10 if first else limits.RECORDS)
    stream = partial(csv_text.rows_below, document, header)
    sheet = Sheet(document.name, header.line, header.cells, list(islice(stream(), first)), header.separator)
    if len(sheet.rows) == first:
        sheet.stream = stream
    sheet.leave_out(csv_text.rows_above(document, header), "above the table")
    return sheet


def grid_sheet(name: str, grid: Grid, marks: Marks, likeness: Likeness) -> Sheet:
    marks.show(grid)
    filled = [row for row, cells in enumerate(grid) if any(map(is_filled, cells))]
    if not filled:
        return Sheet(name, 1, (), [])
    top = max(filled[:_HEADER_WITHIN], key=lambda row: likeness(_as_header(grid, row, marks.merges)))
    sheet = Sheet(name, top + 1, _as_header(grid, top, marks.merges), [])
    headings = {(merge.rows.start, merge.columns.start) for merge in marks.merges if top in merge.rows}
    above = [
        (row + 1, ["" if (row, column) in headings else cell for column, cell in enumerate(grid[row])])
        for row in filled
        if row < top
    ]
    sheet.leave_out(above, "above the table")

    body = {row for row in filled if row > top}
    banners = _banners(grid, marks.merges, sheet.header) & body
    sheet.leave_out([(row + 1, grid[row]) for row in sorted(banners)], "across the table")
    for merge in marks.merges:
        if merge.rows.start > top:
            _spread(grid, merge, body, sheet.header)
    hidden, folded = _among(marks.hidden, body, len(grid)), _among(marks.folded, body, len(grid))
    if hidden:
        sheet.remarks.append((name, f"what is hidden is not used: {_rows_quoted(grid, hidden)}"))
    if folded:
        cause = (
            f"what a filter or an outline hides is read all the same: {rows_named([r + 1 for r in folded])}"
        )
        sheet.remarks.append((name, cause))
    sheet.rows = [(row + 1, grid[row]) for row in sorted(body - banners - set(hidden))]
    _remark_on_notes(sheet, grid, marks)
    return sheet


def _remark_on_notes(sheet: Sheet, grid: Grid, marks: Marks) -> None:
    """Either may say that a row no longer holds. Comments on headings and settings only explain them."""
    shown = {number - 1 for number, _ in sheet.rows}
    struck = {row for row, column in marks.struck if row in shown and is_filled(value_at(grid, row, column))}
    if struck:
        cause = f"what is struck through is read all the same, in {_rows_quoted(grid, sorted(struck))}"
        sheet.remarks.append((sheet.name, cause))
    explained = [column for column, heading in enumerate(sheet.header) if words(heading) == "setting"]
    comments = [
        f"{cell_name(row + 1, column)} {quoted(text)}"
        for (row, column), text in sorted(marks.comments.items())
        if row in shown and column not in explained and not is_private(text)
    ]
    if comments:
        sheet.remarks.append((sheet.name, f"comments are not used: {listed(comments)}"))


def _rows_quoted(grid: Grid, rows: Sequence[int]) -> str:
    """Each with its first text, which is mostly a name."""

    def first(cells: Sequence[Any]) -> Any:
        return min(filter(is_filled, cells), key=lambda cell: not isinstance(cell, str), default="")

    return listed([f"row {row + 1} {quoted(first(grid[row]))}" for row in rows])


def _as_header(grid: Grid, row: int, merges: Sequence[Merge]) -> list[Any]:
    """With the headings that reach down into it from the row above."""
    cells = list(grid[row])
    for rows, columns in merges:
        if row in rows and columns.start < len(cells):
            cells[columns.start] = value_at(grid, rows.start, columns.start)
    return cells


def _banners(grid: Grid, merges: Sequence[Merge], header: Sequence[Any]) -> set[int]:
    """Rows with nothing but one text across most of the table, such as the name of a region."""
    width = sum(map(is_filled, header))
    return {
        rows.start
        for rows, columns in merges
        if 2 * len(columns) > max(width, 2)
        and rows.start < len(grid)
        and is_filled(value_at(grid, rows.start, columns.start))
        and sum(map(is_filled, grid[rows.start])) == 1
    }


def _spread(grid: Grid, merge: Merge, body: set[int], header: Sequence[Any]) -> None:
    """A row that is empty but for merged cells only makes the one above it taller."""
    value = value_at(grid, merge.rows.start, merge.columns.start)
    for row in body.intersection(range(merge.rows.start, min(merge.rows.stop, len(grid)))):
        for column in range(merge.columns.start, min(merge.columns.stop, len(grid[row]), len(header))):
            if is_filled(header[column]):
                grid[row][column] = value


def _among(spans: Sequence[range], rows: set[int], end: int) -> list[int]:
    return [row for span in spans for row in range(span.start, min(span.stop, end)) if row in rows]
