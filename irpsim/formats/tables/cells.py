"""The value of a cell, whether it was stored as a number, a date or text."""

import math
import re
from collections.abc import Callable, Iterable, Iterator
from datetime import date, datetime, time, timedelta
from functools import partial
from typing import Any, NamedTuple

from irpsim import limits
from irpsim.formats.numbers import NumberStyle
from irpsim.formats.tables import headers
from irpsim.formats.tables.measures import PERCENT, Measure
from irpsim.formats.tables.schema import Kind
from irpsim.formats.tables.sheets.marks import Broken, Labelled, Shown
from irpsim.formats.tables.sheets.sheet import text_of
from irpsim.text.dates import DateStyle

_FLAGS = dict.fromkeys(("1", "true", "yes", "y", "x"), True) | dict.fromkeys(("0", "false", "no", "n"), False)
# So that `1,245` is no riddle
_NEVER_THOUSANDS = ("degrees", "hours", "percent", "number", "per km", "kg per litre", "metres", "tonnes")
_SERIAL_DAYS = range(28_000, 80_000)  # from about 1980 to 2120, as a spreadsheet counts
_NEVER = date(2999, 12, 31)  # stands for 9999-12-31 and the like, with which nothing can be reckoned
_WITH_UNIT = re.compile(r"(.*?\d)\s*([^\d\s.,'].{0,20})")
_CLOCK = re.compile(r"(\d{1,3}):([0-5]\d)(?::(\d\d(?:\.\d+)?))?")
_TIME_OF_DAY = re.compile(r"\d\d?[:h]\d\d(:[\d.]+)? ?([ap]m)? ?(z|utc|gmt|[+-][\d:]+)?")
_DECIMAL = r"(\d{1,3}(?:\.\d+)?)"
_MINUTES_AND_SECONDS = rf"{_DECIMAL}['\u2032\u2019] ?(?:{_DECIMAL}(?:[\"\u2033\u201d]|'') ?)?"
_COMPASS = re.compile(rf"{_DECIMAL} ?(?:[°º] ?(?:{_MINUTES_AND_SECONDS})?)?([NSEW])", re.I)
_ISO_DURATION = re.compile(r"PT(\d{1,8})H(\d\d?)M(\d\d?(?:\.\d+)?)S")  # as .ods holds 24 hours and more


class Amount(NamedTuple):
    """A quantity in the network's unit, or a percentage of a capacity."""

    number: float
    is_percent: bool = False

    def of(self, capacity: float) -> float:
        return _tidy(capacity * self.number / 100) if self.is_percent else self.number


class CellReader:
    """Reads the cells of one file or folder. Every method raises ValueError with the cause."""

    def __init__(
        self, plausible_day: Callable[[date], bool] = lambda day: True, measure: Measure | None = None
    ) -> None:
        self.measure = measure or Measure()
        self.epoch = datetime(1899, 12, 30)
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
                texts = (cell for cell in cells if isinstance(cell, str))
                yield from texts if dated else (split_unit(text)[0] for text in texts)

    def read(self, cell: Any, kind: Kind, factor: float = 1.0, expect_comma: bool = False) -> Any:
        """Any kind but a quantity. `factor` is for the heading's unit; one in the cell comes before it."""
        _require_value(cell)
        if kind == "text":
            return text_of(cell)
        if kind == "flag":
            if (word := text_of(cell).lower()) not in _FLAGS:
                raise ValueError(f"{word[:40]!r} is neither yes nor no")
            return _FLAGS[word]
        if kind == "date":
            return self._date(cell)
        if kind in ("minutes", "hours") and (duration := _duration(cell)) is not None:
            return round(duration.total_seconds()) / (60 if kind == "minutes" else 3_600)
        if kind == "degrees" and isinstance(cell, str) and (degrees := _degrees(cell)) is not None:
            return degrees
        bare, unit = split_unit(cell)
        number = self._number(bare, kind, expect_comma)
        if kind == "percent" and not unit and number <= 1:  # a share that has lost its format
            factor = 100
        factor = headers.factor(kind, unit) if unit else factor
        number = number if factor == 1 else _tidy(number * factor)
        if number < 0 and kind != "degrees":
            raise ValueError(f"{number:g} is negative")
        if number > (limits.INTEGER / 60 if kind in ("minutes", "hours") else limits.AMOUNT):
            raise ValueError(f"{number:g} is far too large")
        return number

    def amount(self, cell: Any, kind: Kind, unit: str = "", expect_comma: bool = False) -> Amount:
        """A quantity of either sign. `unit` is the heading's; one in the cell comes before it."""
        _require_value(cell)
        bare, own_unit = split_unit(cell)
        unit = unit.partition("/")[0] + own_unit if own_unit.startswith("/") else own_unit or unit
        if kind == "level" and unit in PERCENT:
            return Amount(self._number(bare, "percent", expect_comma), is_percent=True)
        factor = self.measure.factor(unit, per_day=kind == "quantity per day")
        is_small_unit = self.measure.unit_of(unit.partition("/")[0]).decimals == 0
        number = self._number(bare, kind, expect_comma, seldom_fractions=is_small_unit)
        if abs(number * factor) > limits.AMOUNT:
            raise ValueError(f"{number:g} is far too large")
        return Amount(number if factor == 1 else _tidy(number * factor))

    def _number(self, cell: Any, kind: Kind, expect_comma: bool, seldom_fractions: bool = False) -> float:
        if isinstance(cell, str):
            text = cell.strip().removeprefix("'")
            if kind in ("per hour", "per km", "money"):
                text = text.strip("€$£ \u00a0")
            if kind in _NEVER_THOUSANDS and re.fullmatch(r"-?\d+[.,]\d{3}", text):
                text += "0"
            commas_group = seldom_fractions and self.measure.groups_by_commas and not expect_comma
            return self._numbers[expect_comma].read(text, seldom_fractions, commas_group)
        if isinstance(cell, bool) or not isinstance(cell, int | float) or not math.isfinite(cell):
            raise ValueError(f"{text_of(cell)!r} is not a number")
        return float(cell)

    def _date(self, cell: Any) -> date:
        if isinstance(cell, str) and re.fullmatch(r"\d{5}([.,]\d+)?", cell.strip()):
            cell = float(cell.replace(",", "."))
        if isinstance(cell, int | float) and _SERIAL_DAYS.start <= cell < _SERIAL_DAYS.stop:
            cell = self.epoch + timedelta(days=cell)
            cell = cell.date() if cell.time() == time() else cell
        elif (since := _duration(cell)) and since.days in _SERIAL_DAYS:  # a date that shows only its time
            cell = self.epoch + since
        if isinstance(cell, date) and cell.year > _NEVER.year:
            return _NEVER
        if isinstance(cell, datetime):  # a fraction of a day seldom hits the minute exactly
            return (cell + timedelta(seconds=30)).replace(second=0, microsecond=0)
        return cell if isinstance(cell, date) else self.dates.read(text_of(cell))

    def moment(self, cell: Any) -> date | str:
        """A date, or text that is still to be read as a minute or a day's number."""
        _require_value(cell)
        is_plain = isinstance(cell, str) and cell.strip().lower().startswith("day")
        return str(cell) if is_plain else self._date(cell)


def split_unit(cell: Any) -> tuple[Any, str]:
    """The number and the unit of a cell such as `62%` or `12 t`. Any other cell has no unit."""
    if isinstance(cell, Shown):
        return cell.number, "" if isinstance(cell, Labelled) else cell.unit
    if isinstance(cell, str) and (parts := _WITH_UNIT.fullmatch(cell.strip())):
        unit = headers.plain_unit(parts[2])
        if headers.is_unit(unit):
            return parts[1], unit
    return cell, ""


def is_clock(cell: Any) -> bool:
    """Whether it is a time of day without a date."""
    return isinstance(cell, time | timedelta) or bool(_TIME_OF_DAY.fullmatch(text_of(cell).lower()))


def _degrees(text: str) -> float | None:
    """Of a text such as 47°08'06"N or 1.5 W."""
    if both := re.fullmatch(r"\s*(-?\d+\.\d+)\s*[,; ]\s*(-?\d+\.\d+)\s*", text):
        raise ValueError(
            f"holds both coordinates; put {both[1]} under latitude and {both[2]} under longitude"
        )
    if not (parts := _COMPASS.fullmatch(text.strip().replace(",", "."))):
        return None
    degrees, minutes, seconds = (float(part or 0) for part in parts.group(1, 2, 3))
    if minutes >= 60 or seconds >= 60:
        return None
    size = round(degrees + minutes / 60 + seconds / 3_600, 7)
    return -size if parts[4].upper() in "SW" else size


def _require_value(cell: Any) -> None:
    if isinstance(cell, Broken):
        raise ValueError(cell.cause)


def _tidy(number: float) -> float:
    """So that 2.219 t are 2,219 kg exactly."""
    return float(f"{number:.12g}")


def _duration(cell: Any) -> timedelta | None:
    """Of a cell such as 9:30 or 35:00."""
    if isinstance(cell, timedelta):
        return cell
    text = str(cell).strip() if isinstance(cell, time | str) else ""
    if clock := _CLOCK.fullmatch(text) or _ISO_DURATION.fullmatch(text):
        return timedelta(hours=int(clock[1]), minutes=int(clock[2]), seconds=float(clock[3] or 0))
    return None
