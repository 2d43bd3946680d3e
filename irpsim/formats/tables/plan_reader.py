"""A program from a plan in names and dates, which a dispatcher may have edited and sorted."""

import re
from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from typing import cast

from irpsim.domain.calendar import MINUTES_PER_DAY, Calendar
from irpsim.domain.present import Present
from irpsim.domain.problem import Instance
from irpsim.domain.program import GONE, Gone, Shift
from irpsim.errors import InputError, warn
from irpsim.formats import program_rows
from irpsim.formats.document import Document
from irpsim.formats.tables import headers
from irpsim.formats.tables.cells import CellReader, is_clock
from irpsim.formats.tables.directory import Directory
from irpsim.formats.tables.faults import Faults
from irpsim.formats.tables.measures import Measure
from irpsim.formats.tables.schema import NETWORK_SHEETS, PLAN
from irpsim.formats.tables.sheets import Workbook
from irpsim.formats.tables.sheets.marks import Broken
from irpsim.formats.tables.sheets.sheet import Sheet, csv_sheet, text_of
from irpsim.formats.tables.table import Row, Table, likeness
from irpsim.formats.tables.writing import title_for
from irpsim.text.dates import near, read_minute
from irpsim.text.names import name_key
from irpsim.text.wording import Wording

_FILL_UP = -1e-300  # stands for an empty quantity at a source, until the trailer's load is known


def read_plan(
    name: str,
    source: Document | bytes,
    instance: Instance | None,
    lenient: bool,
    present: Present | None = None,
    formerly: Mapping[str, Mapping[str, str]] | None = None,
) -> tuple[list[tuple[str, Shift]], list[str]]:
    """The shifts by start, each with its label, and the warnings that were given.

    `formerly` has, for each of site, driver and trailer, the present name by each former one.
    """
    faults, words = Faults(), Wording(instance)
    if isinstance(source, Document):
        sheet = csv_sheet(source, likeness(PLAN))
    else:
        sheet = _plan_sheet(Workbook(name, source), words)
    if instance is None:
        raise InputError(f"{name}: a plan in names and dates can be read only with its instance")
    table = Table(sheet, PLAN, CellReader(near(instance), Measure.of(instance)), faults)
    faults.raise_any()
    directory = Directory(instance, formerly or {})
    groups = program_rows.grouped(_PlanRow(row, directory) for row in table.rows)
    for group in groups:
        rows = cast(list[_PlanRow], group.rows)
        has_begun = _starts_before(rows, present.now if present else 0)
        for row in rows:
            row.shift_rows = rows
            for field in filter(row.has, program_rows.COLUMNS[1:]):
                with faults.at(lambda: name):
                    if isinstance(row.number(field), Gone):
                        row.account_for_unknown_name(field, has_begun, lenient)
    shifts = []
    for group in groups:
        with faults.at(lambda: name):
            shifts.append((group.label, group.shift(by_arrival=True)))
    faults.raise_any()
    shifts.sort(key=lambda pair: (pair[1].start, pair[0].zfill(9)))
    return list(_with_loads(instance, shifts, present)), faults.warnings


def _plan_sheet(book: Workbook, words: Wording) -> Sheet:
    names = book.names()
    if "customers" in names and "plan" not in names:
        raise InputError(
            f"{book.name}: this is an instance, not a program; the instance comes first, then the program"
        )
    if "plan" not in names and len(names) != 1:
        raise InputError(f"{book.name}: the sheet plan is missing")
    drivers = {title_for(name) for name in words.drivers.by_number.values()}

    def is_known(own_name: str) -> bool:
        """A driver's sheet, whose title starts with his name even if he has left; or one of the network's."""
        if own_name in drivers or ("customers" in names and headers.words(own_name) in NETWORK_SHEETS):
            return True
        name, colon, _ = text_of(next(iter(book.first_row(own_name)), "")).partition(": ")
        return bool(colon) and title_for(name)[:25] == re.sub(r" \(\d+\)$", "", own_name)[:25]

    sheet = book.sheet("plan" if "plan" in names else next(iter(names)), likeness(PLAN))
    sheet.remarks = book.remarks(is_known)
    return sheet


def _starts_before(rows: Sequence["_PlanRow"], minute: int) -> bool:
    try:
        return any(row.number("start") < minute for row in rows if row.has("start"))
    except InputError:  # which is told with the other faults
        return False


def _with_loads(
    instance: Instance, shifts: list[tuple[str, Shift]], present: Present | None
) -> Iterator[tuple[str, Shift]]:
    """Gives each fill-up its quantity, counting from the trailer's last reading."""
    loads = {number: trailer.initial_quantity for number, trailer in enumerate(instance.trailers)}
    readings = {n: deque(r for r in (present.trailers if present else ()) if r[1] == n) for n in loads}
    for label, shift in shifts:
        stops, trailer = [], shift.trailer
        for stop in shift.stops:
            while readings.get(trailer) and readings[trailer][0][0] <= stop.arrival:
                loads[trailer] = readings[trailer].popleft()[2]
            if stop.quantity == _FILL_UP:
                room = instance.trailers[trailer].capacity - loads[trailer] if trailer in loads else 0
                stop = replace(stop, quantity=-max(0, room))
            if trailer in loads and stop.arrival >= 0:
                loads[trailer] -= stop.quantity
            stops.append(stop)
        yield label, replace(shift, stops=stops)


class _PlanRow(program_rows.Row):
    """Gives names and dates as the numbers that a program has."""

    def __init__(self, row: Row, directory: Directory) -> None:
        self._row, self._directory, self._instance = row, directory, directory.instance
        self.shift_rows: Sequence[_PlanRow] = ()
        self._unknown: dict[str, str] = {}  # by field, why its name was not found

    def spelling(self, field: str) -> str:
        return "site" if field == "point" else field

    def has(self, field: str) -> bool:
        return self._row.has(self.spelling(field))

    def line(self, field: str = "") -> int:
        return self._row.number

    def error(self, field: str, cause: str) -> InputError:
        return InputError(f"{self._row.place(self.spelling(field))}: {cause}")

    def account_for_unknown_name(self, field: str, has_begun: bool, lenient: bool) -> None:
        """History stays history, whatever the network now has."""
        cause = self._unknown[field]
        if not (has_begun or lenient):
            raise self.error(field, cause)
        fate = (
            "its shifts that have begun stay as history" if has_begun else "later rows with it are given up"
        )
        warn(f"{self._row.table.sheet.name}: {cause} ({fate})")

    def text(self, field: str) -> str:
        cell = self._row.cell(self.spelling(field))
        if isinstance(cell, Broken) or not self.has(field):
            raise self.error(field, cell.cause if isinstance(cell, Broken) else "is empty")
        return text_of(cell)

    def label(self) -> str:
        """Any word will do for a shift that is added by hand."""
        if (label := name_key(self.text("shift"))).startswith("#"):
            raise self.error("shift", f"holds the error {label.upper()}")
        return label

    def integer(self, field: str) -> int:
        number = self.number(field)
        return number if isinstance(number, Gone) else int(number)

    def number(self, field: str) -> float:
        fills = field == "quantity" and (not self.has(field) or self.text(field).lower() == "full")
        if fills and ((point := self.number("point")) == GONE or 0 < point <= len(self._instance.sources)):
            return _FILL_UP
        text, cell, table = self.text(field), self._row.cell(field), self._row.table
        try:
            if field in ("driver", "trailer", "point"):
                return self._find(field, text)
            if field == "quantity":
                return self._row.signed_quantity(field)
            if field == "arrival" and self._instance.calendar and (clock := self._clock()):
                return self._arrival_at(clock, self._instance.calendar)
            return read_minute(self._instance, table.reader.moment(cell) if self._instance.calendar else text)
        except InputError:  # of another cell, which it names
            raise
        except ValueError as error:
            raise self.error(field, str(error)) from None

    def _clock(self) -> str | None:
        """An arrival that is only a time of day. In a cell for dates, that falls on day 0."""
        cell = self._row.cell("arrival")
        if isinstance(cell, datetime) and cell.year <= 1904:
            return f"{cell + timedelta(seconds=30):%H:%M}"
        return text_of(cell) if is_clock(cell) and not getattr(cell, "days", 0) else None

    def _arrival_at(self, clock: str, calendar: Calendar) -> int:
        """The first such moment in the shift, if that lasts less than a day."""
        start = int(next((row for row in self.shift_rows if row.has("start")), self).number("start"))
        others = [row.number("arrival") for row in self.shift_rows if row.has("arrival") and not row._clock()]
        if any(arrival >= start + MINUTES_PER_DAY for arrival in others):
            raise ValueError(f"{clock} needs its date, as this shift lasts more than a day")
        day = calendar.wall_clock(start).date()
        minute = read_minute(self._instance, f"{day} {clock}")
        if minute < start:
            minute = read_minute(self._instance, f"{day + timedelta(1)} {clock}")
            moment = self._directory.words.moment(minute)
            self._row.doubt("arrival", f"is before the shift's start, so it is read as {moment}")
        return minute

    def _find(self, field: str, text: str) -> int:
        try:
            return self._directory.find(self.spelling(field), text)
        except ValueError as error:
            self._unknown[field] = str(error)
            return Gone(text)
