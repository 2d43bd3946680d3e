"""What the workbooks that we write share. Users' text stays text in them, whatever it starts with."""

import io
import re
from datetime import datetime
from functools import cache
from typing import Any

import xlsxwriter

DATE = "ddd yyyy-mm-dd hh:mm"
_A4 = 9


def title_for(name: str) -> str:
    """As near to the name as spreadsheets allow for a sheet."""
    return re.sub(r"[][:*?/\\\x00-\x1f]", " ", name)[:31].strip("' ") or "sheet"


class Book:
    def __init__(self) -> None:
        self._content = io.BytesIO()
        self._book = xlsxwriter.Workbook(self._content, {"in_memory": True})
        self._book.set_properties(
            {"created": datetime(2000, 1, 1)}
        )  # so that the same plan is the same bytes
        self._formats = cache(lambda *style: self._book.add_format({"valign": "top", **dict(style)}))
        self._titles = {"history"}  # Excel keeps that one for itself

    def sheet(self, name: str) -> Any:
        """It prints one page wide."""
        title = plain = title_for(name)
        copies = 1
        while title.casefold() in self._titles:
            copies += 1
            title = f"{plain[:25]} ({copies})"
        self._titles.add(title.casefold())
        sheet = self._book.add_worksheet(title)
        sheet.set_paper(_A4)
        sheet.fit_to_pages(1, 0)
        return sheet

    def format(self, **style: Any) -> Any:
        return self._formats(*sorted(style.items()))

    def put(self, sheet: Any, row: int, column: int, value: object, **style: Any) -> None:
        if isinstance(value, datetime):
            sheet.write_datetime(
                row, column, value, self.format(**{"num_format": DATE, "align": "left", **style})
            )
        elif isinstance(value, int | float):
            sheet.write_number(row, column, value, self.format(**style))
        elif value:
            sheet.write_string(row, column, str(value), self.format(**style))
        else:
            sheet.write_blank(row, column, None, self.format(**style))

    def heading(self, sheet: Any, names: list[str], widths: list[float]) -> None:
        for column, (name, width) in enumerate(zip(names, widths, strict=True)):
            self.put(sheet, 0, column, name, bold=True, bg_color="#E9EDF1", bottom=1)
            sheet.set_column(column, column, width)
        sheet.freeze_panes(1, 0)
        sheet.repeat_rows(0)

    def finish(self) -> bytes:
        self._book.close()
        return self._content.getvalue()
