"""A workbook, or a folder of CSV files, as sheets by name."""

import io
from collections import defaultdict
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from irpsim.errors import InputError
from irpsim.formats.document import Document
from irpsim.formats.tables.faults import listed
from irpsim.formats.tables.headers import is_private, words
from irpsim.formats.tables.schema import NETWORK_SHEETS
from irpsim.formats.tables.sheets.ods_scan import OdsScan
from irpsim.formats.tables.sheets.sheet import Likeness, Sheet, csv_sheet, grid_sheet
from irpsim.formats.tables.sheets.xlsx_scan import XlsxScan
from irpsim.system import archives, files
from irpsim.system.files import StrPath


class _Book:
    """Keeps track of the sheets that were read, so that it can name the others."""

    def __init__(self, name: str, folder: Path) -> None:
        self.name, self.folder = name, folder
        self._own_names: dict[str, list[str]] = defaultdict(list)  # by their plain form; the first counts
        self._hidden: set[str] = set()
        self._opened: dict[str, Sheet] = {}

    def names(self) -> dict[str, str]:
        """The sheets' own names, by their plain form."""
        return {name: own_names[0] for name, own_names in self._own_names.items()}

    def sheet(self, name: str, likeness: Likeness) -> Sheet:
        own_name, *twins = self._own_names[name]
        if twins and (twins[0] in self._hidden) == (own_name in self._hidden):
            raise InputError(f"{self.name}: {own_name!r} and {twins[0]!r} both are {name}; rename one")
        sheet = self._opened[own_name] = self.peek(own_name, likeness)
        if own_name in self._hidden:
            sheet.remarks.append((sheet.name, "is hidden, and is read all the same"))
        return sheet

    def peek(self, own_name: str, likeness: Likeness) -> Sheet:
        """The sheet, without counting it as used."""
        raise NotImplementedError

    def remarks(self, is_known: Callable[[str], bool] = lambda own_name: False) -> list[tuple[str, str]]:
        """On the sheets that were read, and on the others, unless they are empty or known to be there."""
        remarks = [remark for sheet in self._opened.values() for remark in sheet.remarks]
        unused = [
            repr(own_name) + (" (hidden)" if own_name in self._hidden else "")
            for own_names in self._own_names.values()
            for own_name in own_names
            if not (own_name in self._opened or is_known(own_name)) and self._has_content(own_name)
        ]
        if len(unused) == 1:
            remarks.append((self.name, f"the sheet {unused[0]} is not used"))
        elif unused:
            remarks.append((self.name, f"the sheets {listed(unused, 20)} are not used"))
        return remarks

    def _has_content(self, own_name: str) -> bool:
        return True


class Folder(_Book):
    def __init__(self, path: StrPath) -> None:
        super().__init__(files.label(path), Path(path))
        with files.explained(path, "read it"):
            found = [file for file in sorted(self.folder.iterdir()) if file.name[0] not in ".~#"]
        stems = {file.name: words(files.stem(file)) for file in found if files.ending(file) == ".csv"}
        for own_name, name in stems.items():  # spreadsheets export a sheet as `network-customers.csv`
            prefix, _, sheet = name.rpartition("_")
            is_exported = sheet in NETWORK_SHEETS and f"{prefix}_settings" in stems.values()
            self._own_names[sheet if is_exported and sheet not in stems.values() else name].append(own_name)
        for file in found:
            if files.ending(file) in (".xlsx", ".ods") and words(files.stem(file)) in NETWORK_SHEETS:
                self._own_names[file.name].append(file.name)  # no sheet, so it is named as unused

    def peek(self, own_name: str, likeness: Likeness) -> Sheet:
        return csv_sheet(self.document(own_name), likeness)

    def document(self, own_name: str) -> Document:
        return Document(str(self.folder / own_name), files.read_bytes(self.folder / own_name))


class Workbook(_Book):
    def __init__(self, name: str, data: bytes) -> None:
        from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

        super().__init__(name, Path(name).parent)
        parts = dict(archives.members(data, name, lambda member: member.endswith((".xml", ".rels"))))
        self._scan = OdsScan(name, parts["content.xml"]) if "content.xml" in parts else XlsxScan(name, parts)
        self._book = self._guarded(lambda: CalamineWorkbook.from_filelike(io.BytesIO(data)))
        sheets = [sheet for sheet in self._book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        self._hidden = {sheet.name for sheet in sheets if sheet.visible != SheetVisibleEnum.Visible}
        for sheet in sorted(sheets, key=lambda sheet: sheet.name in self._hidden):
            if not is_private(sheet.name):
                self._own_names[words(sheet.name)].append(sheet.name)

    def only_sheet(self, names: Sequence[str], likeness: Likeness) -> Sheet:
        """The first of those that can be seen, or else the sheet with the likeliest header."""
        visible = {name: own for name, own in self.names().items() if own not in self._hidden} or self.names()
        if not visible:
            raise InputError(f"{self.name}: the workbook has no sheet to read")
        choice = [name for name in names if name in visible][:1] or list(visible)
        if len(choice) > 1:
            choice.sort(key=lambda name: -likeness(self.peek(visible[name], likeness).header))
        sheet = self.sheet(choice[0], likeness)
        sheet.remarks = self.remarks()
        return sheet

    def peek(self, own_name: str, likeness: Likeness) -> Sheet:
        marks = self._scan.marks(own_name)
        grid = self._guarded(lambda: self._book.get_sheet_by_name(own_name).to_python(skip_empty_area=False))
        sheet = grid_sheet(f"{self.name}, sheet {own_name}", grid, marks, likeness)
        sheet.epoch = self._scan.epoch
        return sheet

    def first_row(self, own_name: str) -> list[Any]:
        """The first that is filled. A sheet that cannot be read has one cell, which says why."""
        try:
            self._scan.marks(own_name)
            rows = self._guarded(lambda: self._book.get_sheet_by_name(own_name).to_python(nrows=1))
        except InputError as error:
            return [str(error)]
        return rows[0] if rows else []

    def _has_content(self, own_name: str) -> bool:
        return bool(self.first_row(own_name))

    def _guarded(self, call: Callable[[], Any]) -> Any:
        try:
            return call()
        except (KeyboardInterrupt, MemoryError):
            raise
        except BaseException as error:  # the library's panics are no `Exception`
            raise InputError(f"{self.name}: the workbook is damaged ({error})") from None
