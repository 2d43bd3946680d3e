"""A program as a table with one row per stop, however a spreadsheet saved it."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from irpsim import limits
from irpsim.formats import builders
from irpsim.formats.document import Document
from irpsim.formats.numbers import NumberStyle
from irpsim.formats.record import Record
from irpsim.program import Program, Shift, Stop

COLUMNS = ("shift", "driver", "trailer", "start", "point", "arrival", "quantity")
_STOP_COLUMNS = COLUMNS[4:]
_SEPARATORS = ",;\t|"
_HEADER_WITHIN = 2**16  # bytes from the start of the file


def program_csv(program: Program) -> str:
    rows = [",".join(COLUMNS)]
    for index, shift in enumerate(program.shifts):
        stops = [f"{stop.point},{stop.arrival},{stop.quantity + 0.0!r}" for stop in shift.stops]
        rows += [f"{index},{shift.driver},{shift.trailer},{shift.start},{stop}" for stop in stops or [",,"]]
    return "\n".join([*rows, ""])


def has_header(document: Document) -> bool:
    return set(COLUMNS) <= set(_best_header(document)[2])


def read_shifts(document: Document) -> list[Shift]:
    heads: dict[int, tuple[Shift, int]] = {}
    stops: dict[int, list[Stop]] = {}
    for row in _rows(document):
        number, head = row.integer("shift"), builders.shift(row, ())
        first, line = heads.setdefault(number, (head, row.line()))
        for field in ("driver", "trailer", "start"):
            if getattr(head, field) != getattr(first, field):
                cause = f"shift {number} has {getattr(first, field)} on line {line}"
                raise row.error(field, f"is {getattr(head, field)}, but {cause}")
        stops.setdefault(number, [])
        if row.cut_off or any(map(row.has, _STOP_COLUMNS)):
            stops[number].append(builders.stop(row))
    return [replace(head, stops=stops[number]) for number, (head, _) in heads.items()]


def _rows(document: Document) -> Iterator["CsvRecord"]:
    content = document.content
    header_line, separator, names = _best_header(document)
    if missing := [column for column in COLUMNS if column not in names]:
        if len(missing) > len(COLUMNS) - 2:
            raise document.error(1, f"this is not XML, JSON, or CSV with the header {','.join(COLUMNS)}")
        raise document.error(header_line, "the header has no such column", ", ".join(missing))
    if twice := [column for column in COLUMNS if names.count(column) > 1]:
        raise document.error(header_line, "the header has this column twice", twice[0])
    if max(content.count(b"\n"), content.count(b"\r")) > limits.RECORDS:
        raise document.error(1, f"the file is past the limit of {limits.RECORDS:,} rows")
    if content.count(separator.encode()) > limits.NUMBERS:
        raise document.error(1, f"the file is past the limit of {limits.NUMBERS:,} values")

    def table() -> Iterator[tuple[int, list[str]]]:
        lines = islice(io.StringIO(content.decode(), newline=None), header_line, None)
        reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
        try:
            for cells in reader:
                comment = cells and cells[0].startswith("#") and names[0] in COLUMNS
                if any(map(str.strip, cells)) and not comment and list(map(_name, cells)) != names:
                    yield header_line + reader.line_num, cells
        except csv.Error as error:
            raise document.error(header_line + reader.line_num, f"the CSV is broken ({error})") from None

    places = {column: names.index(column) for column in COLUMNS}
    document.numbers = NumberStyle(
        lambda: (cells[place] for _, cells in table() for place in places.values() if place < len(cells)),
        expect_comma=separator == ";",
    )
    width = max(place for place, name in enumerate(names) if name) + 1
    for line, cells in table():
        if any(map(str.strip, cells[width:])) and (separator == "," and len(cells) > len(names)):
            cause = f"has {len(cells)} cells under a header of {len(names)}; is a decimal comma not quoted?"
            raise document.error(line, cause, "row")
        yield CsvRecord(document, line, {column: cells[i] for column, i in places.items() if i < len(cells)})


def _name(cell: str) -> str:
    """`quantity` for ` "Quantity (kg)" `. Other units are not ours, so they stay in the name."""
    return re.sub(r"\s*[([](kg|min|minutes?)[])]$", "", cell.strip().strip("\"'#\ufeff ").lower())


def _best_header(document: Document) -> tuple[int, str, list[str]]:
    """The line, separator and names of the row that looks most like the header. Titles may precede it."""
    opening = io.StringIO(document.content[:_HEADER_WITHIN].decode(errors="replace"), newline=None)
    candidates = (
        (number, separator, list(map(_name, next(csv.reader([line], delimiter=separator), []))))
        for number, line in enumerate(islice(opening, 100), start=1)
        for separator in _SEPARATORS
    )
    return max(candidates, key=lambda candidate: len(set(COLUMNS) & set(candidate[2])))


class CsvRecord(Record):
    __slots__ = ("_cells", "_line")

    def __init__(self, document: Document, line: int, cells: dict[str, str]) -> None:
        self.document, self._line, self._cells = document, line, cells

    @property
    def cut_off(self) -> bool:
        return len(self._cells) < len(COLUMNS)

    def has(self, field: str) -> bool:
        return bool(self._cells.get(field, "").strip())

    def text(self, field: str) -> str:
        if not self.has(field):
            raise self.error(field, "is missing" + ("; the row is cut off" if self.cut_off else ""))
        return self._cells[field]

    def line(self, field: str = "") -> int:
        return self._line

    def spelling(self, field: str) -> str:
        return field
