"""The cells of a workbook's sheets, or of a folder's CSV files, in one form."""

import io
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from irpsim.errors import InputError
from irpsim.formats import csv_text
from irpsim.formats.document import Document
from irpsim.formats.tables.headers import words
from irpsim.formats.tables.scanning import Scan
from irpsim.formats.tables.schema import NETWORK_SHEETS
from irpsim.system import files
from irpsim.system.files import StrPath

Likeness = Callable[[Sequence[Any]], int]  # of a row to the header
_HEADER_WITHIN = 100  # rows


class Broken(NamedTuple):
    """A cell that should hold a value and does not."""

    cause: str


@dataclass
class Sheet:
    """A header, and the rows below it that are not empty. Rows have their numbers from 1."""

    name: str  # with that of its file, as messages give it
    header_row: int
    header: Sequence[Any]
    rows: list[tuple[int, Sequence[Any]]]
    separator: str = ""  # of a CSV file

    def place(self, row: int, column: int | None = None) -> str:
        if column is None:
            return f"{self.name}, row {row}"
        letters = ""
        while column >= 0:
            column, letter = divmod(column, 26)
            letters, column = chr(ord("A") + letter) + letters, column - 1
        return f"{self.name}, cell {letters}{row}"


def is_filled(cell: object) -> bool:
    return bool(cell.strip()) if isinstance(cell, str) else cell is not None


def csv_sheet(document: Document, likeness: Likeness) -> Sheet:
    if not document.content.strip():
        raise document.error(1, "the file is empty, without even a header")
    header = csv_text.best_header(document, likeness)
    csv_text.require_within_limits(document, header)
    return Sheet(
        document.name,
        header.line,
        header.cells,
        list(csv_text.rows_below(document, header)),
        header.separator,
    )


class Folder:
    def __init__(self, path: StrPath) -> None:
        self.name, self.folder = files.label(path), Path(path)
        with files.explained(path, "read it"):
            found = [
                file
                for file in sorted(Path(path).iterdir())
                if files.ending(file) == ".csv" and file.name[0] not in ".~"
            ]
        self._files = {words(files.stem(file)): file for file in found}
        for name, file in list(self._files.items()):  # spreadsheets export a sheet as `network-customers.csv`
            prefix, _, sheet = name.rpartition("_")
            if sheet in NETWORK_SHEETS and f"{prefix}_settings" in self._files:
                self._files.setdefault(sheet, file)

    def names(self) -> dict[str, str]:
        """The sheets' own names, by their plain form."""
        return {name: file.name for name, file in self._files.items()}

    def sheet(self, name: str, likeness: Likeness) -> Sheet:
        return csv_sheet(Document(str(self._files[name]), files.read_bytes(self._files[name])), likeness)


class Workbook:
    def __init__(self, name: str, data: bytes) -> None:
        from python_calamine import CalamineWorkbook

        self.name, self.folder, self._scan = name, Path(name).parent, Scan(name, data)
        self._book = self._guarded(lambda: CalamineWorkbook.from_filelike(io.BytesIO(data)))

    def names(self) -> dict[str, str]:
        """The sheets' own names, by their plain form."""
        return {words(name): name for name in self._book.sheet_names}

    def sheet(self, name: str, likeness: Likeness) -> Sheet:
        own_name = self.names()[name]
        faults = self._scan.faults(own_name)
        grid = self._guarded(lambda: self._book.get_sheet_by_name(own_name).to_python(skip_empty_area=False))
        for (row, column), cause in faults.items():
            if row < len(grid):
                grid[row] += [""] * (column + 1 - len(grid[row]))
                grid[row][column] = Broken(cause)
        rows = [(number, cells) for number, cells in enumerate(grid, start=1) if any(map(is_filled, cells))]
        top = max(range(min(len(rows), _HEADER_WITHIN)), key=lambda row: likeness(rows[row][1]), default=0)
        header_row, header = rows[top] if rows else (1, ())
        return Sheet(f"{self.name}, sheet {own_name}", header_row, header, rows[top + 1 :])

    def _guarded(self, call: Callable[[], Any]) -> Any:
        try:
            return call()
        except (KeyboardInterrupt, MemoryError):
            raise
        except BaseException as error:  # the library's panics are no `Exception`
            raise InputError(f"{self.name}: the workbook is damaged ({error})") from None
