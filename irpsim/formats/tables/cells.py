"""The value of a cell, whether it was stored as a number, a date or text."""

import math
import re
from collections.abc import Callable, Iterable, Iterator
from datetime import date, datetime, time, timedelta
from functools import partial
from typing import Any

from irpsim import limits
from irpsim.formats.numbers import NumberStyle
from irpsim.formats.tables.schema import Kind
from irpsim.formats.tables.sheets import Broken
from irpsim.text.dates import DateStyle

_FLAGS = dict.fromkeys(("1", "true", "yes", "y", "x"), True) | dict.fromkeys(("0", "false", "no", "n"), False)
_NEVER_THOUSANDS = ("degrees", "hours", "percent", "number", "per km")  # so that `1,245` is no riddle
_SPREADSHEET_EPOCH = datetime(1899, 12, 30)
_SERIAL_DAYS = range(30_000, 80_000)  # the years 1982 to 2119, as a spreadsheet counts


class CellReader:
    """Reads the cells of one file or folder. Every method raises ValueError with the cause."""

    def __init__(self, plausible_day: Callable[[date], bool] = lambda day: True) -> None:
        # The columns that may settle a doubtful number or date, and whether each one's file has semicolons
        self.sources: list[tuple[Kind, Iterable[Any], bool]] = []
        self.dates = DateStyle(lambda: self._texts(dated=True), plausible_day)
        self._numbers = {
            comma: NumberStyle(partial(self._texts, False, comma), comma, one_style=True)
            for comma in (False, True)
        }

    def _texts(self, dated: bool, expect_comma: bool = False) -> Iterator[str]:
        for kind, cells, has_semicolons in self.sources:
            if (
                (dated or has_semicolons == expect_comma)
                and kind not in ("text", "flag")
                and (kind in ("date", "moment")) == dated
            ):
                yield from (cell for cell in cells if isinstance(cell, str))

    def read(self, cell: Any, kind: Kind, factor: float = 1.0, expect_comma: bool = False) -> Any:
        if isinstance(cell, Broken):
            raise ValueError(cell.cause)
        if kind == "text":
            return text_of(cell)
        if kind == "flag":
            if (word := text_of(cell).lower()) not in _FLAGS:
                raise ValueError(f"{word[:40]!r} is neither yes nor no")
            return _FLAGS[word]
        if kind == "date":
            return self._date(cell)
        if kind in ("minutes", "hours") and (minutes := _duration(cell)) is not None:
            return minutes if kind == "minutes" else minutes / 60
        number = self.number(cell, kind, expect_comma) * factor
        number = number if factor == 1 else float(f"{number:.12g}")  # 2.219 t are 2,219 kg exactly
        if number < 0 and kind != "degrees":
            raise ValueError(f"{number:g} is negative")
        if number > (limits.INTEGER / 60 if kind in ("minutes", "hours") else limits.AMOUNT):
            raise ValueError(f"{number:g} is far too large")
        return number

    def number(self, cell: Any, kind: Kind, expect_comma: bool) -> float:
        if isinstance(cell, str):
            text = cell.strip().removeprefix("'")
            if kind == "percent" and text.endswith("%"):
                return self.number(text[:-1], "number", expect_comma)
            if kind in ("per hour", "per km", "money"):
                text = text.strip("€$£ \u00a0")
            if kind in _NEVER_THOUSANDS and re.fullmatch(r"-?\d+[.,]\d{3}", text):
                text += "0"
            cell = self._numbers[expect_comma].read(text)
        if isinstance(cell, bool) or not isinstance(cell, int | float) or not math.isfinite(cell):
            raise ValueError(f"{text_of(cell)!r} is not a number")
        # A cell that shows 90% holds 0.9.
        return round(100 * cell, 9) if kind == "percent" and cell <= 1 else float(cell)

    def _date(self, cell: Any) -> date:
        if isinstance(cell, str) and re.fullmatch(r"\d{5}([.,]\d+)?", cell.strip()):
            cell = float(cell.replace(",", "."))
        if isinstance(cell, int | float) and int(cell) in _SERIAL_DAYS:
            cell = _SPREADSHEET_EPOCH + timedelta(days=cell)
        if isinstance(cell, datetime):  # a fraction of a day seldom hits the minute exactly
            return (cell + timedelta(seconds=30)).replace(second=0, microsecond=0)
        return cell if isinstance(cell, date) else self.dates.read(text_of(cell))

    def moment(self, cell: Any) -> date | str:
        """A date, or text that is still to be read as a minute or a day's number."""
        is_plain = isinstance(cell, str) and cell.strip().lower().startswith("day")
        return str(cell) if is_plain else self._date(cell)


def text_of(cell: Any) -> str:
    """A name such as 1001 is stored as a number."""
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return str(cell).replace("\u00a0", " ").strip()


def _duration(cell: Any) -> float | None:
    """The minutes of a cell such as 9:30."""
    if isinstance(cell, timedelta):
        return round(cell.total_seconds()) / 60
    if isinstance(cell, time | str) and (
        clock := re.fullmatch(r"(\d{1,3}):([0-5]\d)(?::(\d\d))?(\.\d+)?", str(cell).strip())
    ):
        return int(clock[1]) * 60 + int(clock[2]) + round(int(clock[3] or 0) + float(clock[4] or 0)) / 60
    return None
