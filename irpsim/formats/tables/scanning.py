"""A look into a workbook's XML before it is loaded, for what the reading library would not tell.

It would lay out a sheet with one far-off cell in full, and it gives an error or an uncalculated formula as
an empty cell.
"""

import posixpath
import re
from html import unescape

from irpsim import limits
from irpsim.errors import InputError
from irpsim.system import archives

_FILLED = re.compile(rb'<(?:\w+:)?c\b[^>]*?\br="([A-Z]{1,3})\d+"[^>/]*>')
_ERROR = re.compile(rb'<c r="([A-Z]+)(\d+)"[^>]*\bt="e"[^>]*>(?:<f.*?(?:/>|</f>))?<v>([^<]*)')
_UNCALCULATED = re.compile(
    rb'<c r="([A-Z]+)(\d+)"(?![^>]*t="str")[^>]*><f[^>]*(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>'
)
_ODS_PART = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)(?=[\s/>])([^>]*)>")
_ODS_REPEAT = re.compile(rb'number-(?:rows|columns)-repeated="(\d{1,12})')

Faults = dict[tuple[int, int], str]  # the cause, by row and column from 0


class Scan:
    def __init__(self, name: str, data: bytes) -> None:
        self._name = name
        self._parts = dict(archives.members(data, name, lambda member: member.endswith((".xml", ".rels"))))
        self._ods_faults = self._scan_ods(self._parts.get("content.xml", b""))

    def faults(self, sheet: str) -> Faults:
        """The cells that hold no value though they look filled. Refuses a sheet that is too large."""
        if (content := self._parts.get(self._member_of(sheet))) is None:
            return self._ods_faults.get(sheet, {})
        last_value = max(content.rfind(b"v>"), content.rfind(b"is>"))
        last_row = re.match(
            rb' r="[A-Z]*(\d+)', content[max(0, content.rfind(b' r="', 0, last_value)) :][:30]
        )
        width = max(map(_column_number, set(_FILLED.findall(content))), default=0) + 1
        self._require_few_cells(sheet, int(last_row[1]) if last_row else 0, width)
        faults = {}
        if b't="e"' in content:
            for column, row, shown in _ERROR.findall(content):
                faults[int(row) - 1, _column_number(column)] = (
                    f"holds the error {shown.decode(errors='replace')}"
                )
        if b"<f" in content:
            for column, row in _UNCALCULATED.findall(content):
                cause = "is a formula without a saved value; open the workbook in a spreadsheet and save it"
                faults[int(row) - 1, _column_number(column)] = cause
        return faults

    def _member_of(self, sheet: str) -> str:
        ids = {
            _attribute(tag, "name"): _attribute(tag, ":id") for tag in self._tags("xl/workbook.xml", "sheet")
        }
        for tag in self._tags("xl/_rels/workbook.xml.rels", "Relationship"):
            if _attribute(tag, "Id") == ids.get(sheet):
                return posixpath.normpath(posixpath.join("/xl", _attribute(tag, "Target"))).lstrip("/")
        return ""

    def _tags(self, member: str, name: str) -> list[str]:
        return re.findall(rf"<(?:\w+:)?{name}\s[^>]*", self._parts.get(member, b"").decode(errors="replace"))

    def _scan_ods(self, content: bytes) -> dict[str, Faults]:
        """All sheets of such a file are loaded at once, and one cell may stand for millions."""
        faults: dict[str, Faults] = {}
        sheet, row, rows, column, width = "", 0, 0, 0, 0
        for part in _ODS_PART.finditer(content):
            kind, attributes = part.groups()
            repeat = (
                int(found[1])
                if b"repeated" in attributes and (found := _ODS_REPEAT.search(attributes))
                else 1
            )
            if kind == b"table":
                sheet, rows, width = _attribute(attributes.decode(errors="replace"), ":name"), 0, 0
            elif kind == b"table-row":
                row, rows, column = rows, rows + repeat, 0
            else:
                if b'value-type="error"' in attributes:
                    faults.setdefault(sheet, {})[row, column] = "holds an error"
                column += repeat
                if b"value-type" in attributes:
                    width = max(width, column)
                    self._require_few_cells(sheet, rows, width)
        return faults

    def _require_few_cells(self, sheet: str, rows: int, columns: int) -> None:
        if rows * columns > limits.CELLS:
            raise InputError(
                f"{self._name}, sheet {sheet}: {rows:,} rows by {columns:,} columns are past the limit of "
                f"{limits.CELLS:,} cells; is there a stray cell far from the table?"
            )


def _attribute(tag: str, name: str) -> str:
    found = re.search(rf"""{name}=(["'])(.*?)\1""", tag)
    return unescape(found[2]) if found else ""


def _column_number(letters: bytes) -> int:
    number = 0
    for letter in letters:
        number = number * 26 + letter - ord("A") + 1
    return number - 1
