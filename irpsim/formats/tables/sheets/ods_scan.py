"""The marks of an .ods workbook's sheets, from its XML.

The library loads all sheets of such a file at once, and one cell may stand for millions. So all are scanned,
and their size is checked, before it gets the file.
"""

import re
from collections import defaultdict
from datetime import datetime
from itertools import product

from irpsim.formats.tables.sheets.marks import (
    Marks,
    Merge,
    Shown,
    attribute,
    one_shown_with,
    plain_text,
    require_few_cells,
)

_PART = re.compile(
    rb"<(/?)table:(table|table-row-group|table-row|table-column|table-cell|covered-table-cell)(?=[\s/>])([^>]*)>"
)
_EPOCH = re.compile(rb'<table:null-date[^>]*date-value="(1899-12-30|1900-01-01|1904-01-01)')
_AFTER_NUMBER = re.compile(r"\d\s*([^\d\s.,].{0,20})$")


class OdsScan:
    def __init__(self, name: str, content: bytes) -> None:
        self._name, self._content = name, content
        epoch = _EPOCH.search(content)
        self.epoch = datetime.fromisoformat(epoch[1].decode() if epoch else "1899-12-30")
        self._marks: dict[str, Marks] = defaultdict(Marks)
        self._struck = _struck_styles(content)
        self._struck_columns: list[range] = []  # of the present sheet, for cells without a style of their own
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
                columns, self._struck_columns = range(0), []
            elif kind == b"table-column":
                columns = _following(columns, attributes, "number-columns-repeated")
                if attribute(attributes, "default-cell-style-name") in self._struck:
                    self._struck_columns.append(columns)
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
                if self._content.startswith(b"<office:annotation", part.end()):
                    self._marks[sheet].comments[rows.start, columns.start] = self._comment_of(part)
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
        if self._struck and self._is_struck(attribute(attributes, "style-name"), columns.start):
            marks.struck.update(product(rows, columns))
        if b'value-type="error"' in attributes:
            marks.broken.update(dict.fromkeys(cells, "holds an error"))
        elif b'value-type="percentage"' in attributes:
            marks.units.update(dict.fromkeys(cells, Shown(100, "%")))
        elif b'value-type="date"' in attributes and re.search(r"\d:\d\d", self._text_of(tag)):
            marks.clocks.update(cells)
        elif b'value-type="float"' in attributes and (one := _shown_after(self._text_of(tag))):
            marks.units.update(dict.fromkeys(cells, one))

    def _is_struck(self, style: str, column: int) -> bool:
        return style in self._struck if style else any(column in span for span in self._struck_columns)

    def _comment_of(self, tag: re.Match[bytes]) -> str:
        inside = self._content[tag.end() : self._content.find(b"</office:annotation>", tag.end())]
        return " ".join(plain_text(b"<p" + paragraph) for paragraph in inside.split(b"<text:p")[1:])

    def _text_of(self, tag: re.Match[bytes]) -> str:
        """As the cell shows it. Its last paragraph, since a comment on the cell comes first."""
        if tag[3].endswith(b"/"):
            return ""
        inside = self._content[tag.end() : self._content.find(b"</table:", tag.end())]
        return plain_text(inside.rpartition(b"<text:p>")[2])


def _shown_after(text: str) -> Shown | None:
    after = _AFTER_NUMBER.search(text)
    return one_shown_with(after[1]) if after else None


def _struck_styles(content: bytes) -> set[str]:
    styles = content.partition(b"<office:body")[0].split(b"<style:style")[1:]
    struck = (style for style in styles if attribute(style, "text-line-through-style") not in ("", "none"))
    return {attribute(style, "name") for style in struck}


def _count(attributes: bytes, name: str) -> int:
    count = attribute(attributes, name) if name.encode() in attributes else ""
    return int(count[:12]) if count.isdecimal() else 1


def _following(last: range, attributes: bytes, repeat: str) -> range:
    return range(last.stop, last.stop + _count(attributes, repeat))
