"""The marks of an .ods workbook's sheets, from its XML.

The library loads all sheets of such a file at once, and one cell may stand for millions. So all are scanned,
and their size is checked, before it gets the file.
"""

import re
from collections import defaultdict
from datetime import datetime
from itertools import product

from irpsim.formats.tables import headers
from irpsim.formats.tables.sheets.marks import Marks, Merge, Shown, attribute, require_few_cells

_PART = re.compile(
    rb"<(/?)table:(table|table-row-group|table-row|table-cell|covered-table-cell)(?=[\s/>])([^>]*)>"
)
_EPOCH = re.compile(rb'<table:null-date[^>]*date-value="(1899-12-30|1900-01-01|1904-01-01)')
_AFTER_NUMBER = re.compile(r"\d\s*([^\d\s.,].{0,20})$")


class OdsScan:
    def __init__(self, name: str, content: bytes) -> None:
        self._name, self._content = name, content
        epoch = _EPOCH.search(content)
        self.epoch = datetime.fromisoformat(epoch[1].decode() if epoch else "1899-12-30")
        self._marks: dict[str, Marks] = defaultdict(Marks)
        self._walk()

    def marks(self, sheet: str) -> Marks:
        return self._marks[sheet]

    def _walk(self) -> None:
        sheet, rows, columns, width, outlines = "", range(0), range(0), 0, 0
        for part in _PART.finditer(self._content):
            closes, kind, attributes = part.groups()
            if kind == b"table-row-group":
                outlines += -1 if closes else 1
            elif closes:
                continue
            elif kind == b"table":
                sheet, rows, width = attribute(attributes, "name"), range(0), 0
            elif kind == b"table-row":
                rows, columns = _following(rows, attributes, "number-rows-repeated"), range(0)
                visibility, marks = attribute(attributes, "visibility"), self._marks[sheet]
                if visibility == "filter" or (visibility == "collapse" and outlines):
                    marks.folded.append(rows)
                elif visibility == "collapse":
                    marks.hidden.append(rows)
            else:
                columns = _following(columns, attributes, "number-columns-repeated")
                if b"value-type" in attributes:
                    width = max(width, columns.stop)
                    require_few_cells(self._name, sheet, rows.stop, width)
                    self._mark_value(self._marks[sheet], part, rows, columns)
                if b"-spanned" in attributes:
                    down, across = (
                        _count(attributes, f"number-{way}-spanned") for way in ("rows", "columns")
                    )
                    self._marks[sheet].merges.append(
                        Merge(
                            range(rows.start, rows.start + down), range(columns.start, columns.start + across)
                        )
                    )

    def _mark_value(self, marks: Marks, tag: re.Match[bytes], rows: range, columns: range) -> None:
        attributes, cells = tag[3], product(rows, columns)
        if b'value-type="error"' in attributes:
            marks.broken.update(dict.fromkeys(cells, "holds an error"))
        elif b'value-type="percentage"' in attributes:
            marks.units.update(dict.fromkeys(cells, Shown(100, "%")))
        elif b'value-type="date"' in attributes and re.search(r"\d:\d\d", self._text_of(tag)):
            marks.clocks.update(cells)
        elif b'value-type="float"' in attributes and (unit := _unit_after(self._text_of(tag))):
            marks.units.update(dict.fromkeys(cells, Shown(1, unit)))

    def _text_of(self, tag: re.Match[bytes]) -> str:
        """As the cell shows it. Its last paragraph, since a comment on the cell comes first."""
        if tag[3].endswith(b"/"):
            return ""
        inside = self._content[tag.end() : self._content.find(b"</table:", tag.end())]
        return re.sub(rb"<[^>]*>", b"", inside.rpartition(b"<text:p>")[2]).decode(errors="replace")


def _unit_after(text: str) -> str | None:
    after = _AFTER_NUMBER.search(text)
    return unit if after and headers.is_unit(unit := headers.plain_unit(after[1])) else None


def _count(attributes: bytes, name: str) -> int:
    count = attribute(attributes, name) if name.encode() in attributes else ""
    return int(count[:12]) if count.isdecimal() else 1


def _following(last: range, attributes: bytes, repeat: str) -> range:
    return range(last.stop, last.stop + _count(attributes, repeat))
