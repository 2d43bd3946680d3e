"""The rows of an export, one by one. A row that cannot be used is skipped, and the cause is kept.

A year of hourly readings has millions of rows but few different names and times, so each is read only once.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from datetime import UTC, date, datetime, tzinfo
from functools import cached_property, lru_cache
from itertools import islice
from operator import itemgetter
from typing import Any, Generic, NamedTuple, TypeVar

from irpsim.errors import InputError
from irpsim.formats.tables import headers
from irpsim.formats.tables.cells import Amount, CellReader, is_clock
from irpsim.formats.tables.directory import Directory
from irpsim.formats.tables.exports.columns import ExportColumns
from irpsim.formats.tables.faults import Faults
from irpsim.formats.tables.measures import Measure
from irpsim.formats.tables.schema import Column
from irpsim.formats.tables.sheets.marks import Broken, Labelled, Midnight
from irpsim.formats.tables.sheets.sheet import Line, Sheet, is_filled, text_of
from irpsim.formats.tables.table import name_unused
from irpsim.text.dates import as_datetime, read_minute

T = TypeVar("T")
FIRST_ROWS = 5_000  # from which the columns are judged
_POSIX_TIME = re.compile(r"([1-4]\d{9})(\d{3}|\.\d+)?")  # in seconds or milliseconds
_MOST_REMEMBERED = 2**16


class Unusable(NamedTuple):
    column: str
    cause: str


class When(NamedTuple):
    minute: int  # of the instance
    whole_day: bool = False  # whether there was no time of day


class Field(Generic[T]):
    """One value of a row, from the cells of one or more columns."""

    def __init__(self, positions: Sequence[int], column: str, read: Callable[..., T]) -> None:
        self.cells, self._column, self._read = itemgetter(*positions), column, read
        self.value = lru_cache(_MOST_REMEMBERED)(self._value)

    def of(self, row: Sequence[Any]) -> T | Unusable:
        return self.value(self.cells(row))

    def _value(self, cells: tuple[Any, ...]) -> T | Unusable:
        try:
            for cell in cells:
                if isinstance(cell, Broken):
                    raise ValueError(cell.cause)
            return self._read(*cells)
        except ValueError as error:
            return Unusable(self._column, getattr(error, "cause", str(error)))


class ExportTable:
    def __init__(
        self,
        sheet: Sheet,
        columns: Sequence[Column],
        directory: Directory,
        plausible_day: Callable[[date], bool],
    ) -> None:
        self.sheet, self.directory, self.faults = sheet, directory, Faults()
        self.columns = ExportColumns(sheet, columns, directory, self.faults)
        self.skipped: list[tuple[int, Unusable]] = []
        self._plausible_day, self._expect_comma = plausible_day, sheet.separator == ";"
        self._amount_name = self.columns.amount.name
        self._amount_unit = self.columns.units[self._amount_name]
        self._zone = self._zone_of_headings()
        self.reader = CellReader(plausible_day, Measure.of(directory.instance))
        self.reader.epoch = sheet.epoch
        for name, position in self.columns.positions.items():
            if name in ("time", "date", self._amount_name):
                kind = self.columns.amount.kind if name == self._amount_name else "moment"
                self.reader.sources.append((kind, _Values(sheet, position), self._expect_comma))
        self.amount = self.field((self._amount_name, "unit"), self._amount)
        self.when = self.field(("time", "date", "time_zone"), self._when)

    def field(self, names: Sequence[str], read: Callable[..., T]) -> Field[T]:
        """`read` gets the cells of those columns, two or more. One that the file lacks is empty."""
        positions = self.columns.positions
        column = next((name for name in names if name in positions), names[0])
        return Field([positions.get(name, -1) for name in names], column, read)

    def rows(self) -> Iterator[Line]:
        """Each is as long as the header at least, and ends in an empty cell."""
        sheet, width = self.sheet, len(self.sheet.header)
        used, padding = set(self.columns.positions.values()), [""] * (width + 1)
        unseen, telling = [at for at in range(width) if at not in used], list[Line]()
        for line, cells in sheet.every_row():
            if len(cells) > width and any(map(is_filled, cells[width:])):
                if sheet.separator == ",":
                    cause = f"has {len(cells)} cells under a header of {width}; is a comma not quoted?"
                    self.skipped.append((line, Unusable("", cause)))
                    continue
                telling.append((line, cells))
            row = [*cells, ""] if len(cells) >= width else [*cells, *padding[len(cells) :]]
            if unseen and any(is_filled(row[at]) for at in unseen):
                unseen = [at for at in unseen if not is_filled(row[at])]
                telling.append((line, cells))
            yield line, row
        name_unused(sheet, dict(telling).items(), used, self.faults)

    def skip(self, line: int, *values: object) -> None:
        """For the first of the row's values that is `Unusable`."""
        self.skipped.append((line, next(value for value in values if isinstance(value, Unusable))))

    def place(self, line: int, column: str) -> str:
        position = self.columns.positions.get(column)
        return self.sheet.place(line, position) + (f" ({column})" if position is not None else "")

    def _amount(self, cell: Any, unit: Any) -> Amount:
        if not is_filled(cell):
            raise ValueError("is empty")
        if isinstance(cell, Labelled):
            self.faults.doubt(self.columns.heading(self._amount_name), cell.doubt)
        unit = headers.plain_unit(text_of(unit)) if is_filled(unit) else ""
        return self.reader.amount(
            cell, self.columns.amount.kind, self._amount_unit or unit, self._expect_comma
        )

    def _zone_of_headings(self) -> tzinfo | None:
        for name in ("time", "date"):
            try:
                if zone := headers.zone_in(self.columns.units.get(name, "")):
                    return zone
            except ValueError as error:
                raise InputError(f"{self.columns.heading(name)}: {getattr(error, 'cause', error)}") from None
        return None

    def _when(self, cell: Any, day: Any, zone_cell: Any) -> When | None:
        instance, text = self.directory.instance, text_of(cell)
        if is_filled(day) and (is_clock(cell) or not text):
            cell = self._on_day(day, text)
        elif not text:
            return None
        elif not instance.calendar or self._is_minute(cell):
            return When(read_minute(instance, text))
        elif posix := _POSIX_TIME.fullmatch(text):
            cell = datetime.fromtimestamp(int(posix[1]), UTC)
        moment = self.reader.moment(cell)
        if isinstance(moment, str):
            return When(read_minute(instance, moment))
        whole_day = not isinstance(moment, datetime | Midnight)
        zone = self._zone_in(zone_cell) if is_filled(zone_cell) else self._zone
        moment = as_datetime(moment)
        if zone and not moment.tzinfo and not whole_day:
            moment = moment.replace(tzinfo=zone)
        if moment.tzinfo and instance.calendar and not instance.calendar.time_zone:
            cause = "the network has no setting time_zone, so its clock is taken to be UTC"
            self.faults.doubt(self.columns.heading("time"), cause)
        return When(read_minute(instance, moment), whole_day)

    def _on_day(self, day: Any, clock: str) -> Any:
        moment = self.reader.moment(day)
        return f"{moment if isinstance(moment, str) else as_datetime(moment).date()} {clock}".strip()

    def _is_minute(self, cell: Any) -> bool:
        """Rather than a date that has lost its format."""
        text = text_of(cell)
        if not (text.isdecimal() and len(text) < 10 and int(text) <= self.directory.instance.end):
            return False
        try:
            return not self._plausible_day(self.reader.read(cell, "date"))
        except ValueError:
            return True

    def _zone_in(self, cell: Any) -> tzinfo | None:
        name = text_of(cell).casefold().replace(" ", "_")
        if (zone := headers.zone_in(name)) is None and name != "local":
            raise ValueError(f"{text_of(cell)!r} is not a time zone")
        return zone


class _Values:
    """The different values of a column. They are gathered only if a number or a date is in doubt."""

    def __init__(self, sheet: Sheet, position: int) -> None:
        self._sheet, self._position = sheet, position

    def __iter__(self) -> Iterator[Any]:
        return iter(self._values)

    @cached_property
    def _values(self) -> set[Any]:
        values: set[Any] = set()
        cells = (row[self._position] for _, row in self._sheet.every_row() if self._position < len(row))
        while len(values) < _MOST_REMEMBERED and (batch := set(islice(cells, FIRST_ROWS))):
            values |= batch
        return values
