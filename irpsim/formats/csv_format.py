"""A program as CSV in numbers, with one row per stop."""

import re
from collections.abc import Iterator

from irpsim.domain.program import Program
from irpsim.formats import csv_text
from irpsim.formats.document import Document
from irpsim.formats.numbers import NumberStyle
from irpsim.formats.program_rows import COLUMNS, Row

_REPORT_COLUMNS = ("program", "stop", "departure", "load")  # which mark the table `stops` of a report


def program_csv(program: Program) -> str:
    rows = [",".join(COLUMNS)]
    for index, shift in enumerate(program.shifts):
        stops = [f"{stop.point},{stop.arrival},{stop.quantity + 0.0!r}" for stop in shift.stops]
        rows += [f"{index},{shift.driver},{shift.trailer},{shift.start},{stop}" for stop in stops or [",,"]]
    return "\n".join([*rows, ""])


def has_header(document: Document) -> bool:
    return _likeness(csv_text.best_header(document, _likeness).cells) == len(COLUMNS)


def is_in_names(document: Document) -> bool:
    """Whether this is a plan that was saved from its workbook."""
    names = set(map(_name, csv_text.best_header(document, _likeness).cells))
    return "site" in names and "point" not in names


def rows(document: Document, unit: str = "kg") -> Iterator[Row]:
    """`unit` is the instance's."""
    header = csv_text.best_header(document, _likeness)
    names = list(map(_name, header.cells))
    if missing := [column for column in COLUMNS if column not in names]:
        if len(missing) > len(COLUMNS) - 2:
            raise document.error(1, f"this is not XML, JSON, or CSV with the header {','.join(COLUMNS)}")
        raise document.error(header.line, "the header has no such column", ", ".join(missing))
    if twice := [column for column in COLUMNS if names.count(column) > 1]:
        raise document.error(header.line, "the header has this column twice", twice[0])
    if unit != "kg" and "kg" in header.cells[names.index("quantity")].lower():
        cause = f"is in kg, but the instance counts in {unit}; convert the values, and drop (kg)"
        raise document.error(header.line, cause, "quantity")
    csv_text.require_within_limits(document, header)

    def table() -> Iterator[tuple[int, list[str]]]:
        for line, cells in csv_text.rows_below(document, header):
            if not (cells[0].startswith("#") and names[0] in COLUMNS) and list(map(_name, cells)) != names:
                yield line, cells

    def texts(*columns: str) -> Iterator[str]:
        return (cells[places[name]] for _, cells in table() for name in columns if places[name] < len(cells))

    from_report = set(_REPORT_COLUMNS) <= set(names)
    places = {column: names.index(column) for column in COLUMNS + ("program", "stop") * from_report}
    document.numbers = NumberStyle(
        lambda: texts(*COLUMNS),
        expect_comma=header.separator == ";",
        wholes=lambda: texts("start", "arrival"),
    )
    if from_report and len(programs := sorted(set(texts("program")))) > 1:
        raise document.error(header.line, f"holds several programs, so keep one of {programs}", "program")
    width = max(place for place, name in enumerate(names) if name) + 1
    for line, cells in table():
        if any(map(str.strip, cells[width:])) and (header.separator == "," and len(cells) > len(names)):
            cause = f"has {len(cells)} cells under a header of {len(names)}; is a decimal comma not quoted?"
            raise document.error(line, cause, "row")
        yield CsvRow(document, line, {column: cells[i] for column, i in places.items() if i < len(cells)})


def _name(cell: str) -> str:
    """`quantity` for ` "Quantity (kg)" `. Other units are not ours, so they stay in the name."""
    return re.sub(r"\s*[([](kg|min|minutes?)[])]$", "", cell.strip().strip("\"'#\ufeff ").lower())


def _likeness(cells: list[str]) -> int:
    return len(set(COLUMNS) & set(map(_name, cells)))


class CsvRow(Row):
    __slots__ = ("_cells", "_line")

    def __init__(self, document: Document, line: int, cells: dict[str, str]) -> None:
        self.document, self._line, self._cells = document, line, cells

    @property
    def cut_off(self) -> bool:
        return not self._cells.keys() >= set(COLUMNS)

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
