"""The rows of a CSV file, however a spreadsheet saved it."""

import csv
import io
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import NamedTuple

from irpsim import limits
from irpsim.formats.document import Document

_SEPARATORS = ",;\t|"
_HEADER_WITHIN = 2**16  # bytes from the start of the file


class Header(NamedTuple):
    line: int
    separator: str
    cells: list[str]


def best_header(document: Document, likeness: Callable[[list[str]], int]) -> Header:
    """The row that looks most like the header. Titles may precede it."""
    opening = io.StringIO(document.content[:_HEADER_WITHIN].decode(errors="replace"), newline=None)
    candidates = (
        Header(number, separator, next(csv.reader([line], delimiter=separator), []))
        for number, line in enumerate(islice(opening, 100), start=1)
        for separator in _SEPARATORS
    )
    return max(candidates, key=lambda header: likeness(header.cells), default=Header(1, ",", []))


def require_within_limits(document: Document, header: Header, rows: int | None = None) -> None:
    content, rows = document.content, rows or limits.RECORDS
    if max(content.count(b"\n"), content.count(b"\r")) > rows:
        raise document.error(1, f"the file is past the limit of {rows:,} rows")
    if content.count(header.separator.encode()) > limits.NUMBERS:
        raise document.error(1, f"the file is past the limit of {limits.NUMBERS:,} values")


def _lines(document: Document) -> Iterator[str]:
    return io.TextIOWrapper(io.BytesIO(document.content), encoding="utf-8")


def rows_above(document: Document, header: Header) -> Iterator[tuple[int, list[str]]]:
    """The titles, without the line by which Excel is told the separator."""
    for number, line in enumerate(islice(_lines(document), header.line - 1), start=1):
        if not line.strip('"').startswith("sep="):
            yield number, next(csv.reader([line], delimiter=header.separator), [])


def rows_below(document: Document, header: Header) -> Iterator[tuple[int, list[str]]]:
    """Each row that is not empty, with the line on which it starts."""
    ended = False

    def lines() -> Iterable[str]:
        nonlocal ended
        yield from islice(_lines(document), header.line, None)
        ended = True

    reader = csv.reader(lines(), delimiter=header.separator, skipinitialspace=True)
    line = header.line + 1
    try:
        for cells in reader:
            if header.line + reader.line_num > line and _swallows_rows(cells, header, unclosed=ended):
                raise document.error(line, 'a quote (") is not closed, and so takes in the rows below it')
            if cells and (cells[0].strip() or any(map(str.strip, cells))):
                yield line, cells
            line = header.line + reader.line_num + 1
    except csv.Error as error:
        raise document.error(line, f"the CSV is broken ({error}); is a quote not closed?") from None


def _swallows_rows(cells: list[str], header: Header, unclosed: bool) -> bool:
    """A note may run over several lines, but those do not look like rows of the table."""
    later_lines = [line for cell in cells for line in cell.split("\n")[1:] if line.strip()]
    separators = max(3, min(6, len(header.cells) - 2))
    return any(unclosed or line.count(header.separator) >= separators for line in later_lines)
