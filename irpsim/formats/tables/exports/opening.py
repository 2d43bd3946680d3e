"""A morning's files, told by their headings: readings and tickets, in a network's names and real time."""

from dataclasses import dataclass, field
from datetime import UTC, date, datetime, timedelta
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from irpsim.errors import InputError
from irpsim.formats.document import Document
from irpsim.formats.tables import kinds
from irpsim.formats.tables.directory import Directory
from irpsim.formats.tables.exports.rows import FIRST_ROWS, ExportTable, Unusable
from irpsim.formats.tables.exports.series import NOW, Series, gather
from irpsim.formats.tables.kinds import FileKind
from irpsim.formats.tables.network import Network
from irpsim.formats.tables.schema import READINGS, TICKETS
from irpsim.formats.tables.sheets import Workbook
from irpsim.formats.tables.sheets.sheet import Sheet, csv_sheet, text_of
from irpsim.system import files
from irpsim.system.files import StrPath

Source = StrPath | tuple[str, bytes]  # a path, or a name and the content
NO_TIME = -1
_RECENT = timedelta(days=21)


class Ticket(NamedTuple):
    """What was delivered at a customer, or loaded at a source. `time` is in UTC."""

    site: str
    time: datetime
    quantity: float
    trailer: str | None
    driver: str | None
    line: int
    whole_day: bool = False  # whether there was only a date; `time` is then its first minute


class SkippedRow(NamedTuple):
    file: str
    line: int
    cause: str


@dataclass(frozen=True)
class Export:
    """`series` is by `site` or `trailer` and the name. Its times are POSIX seconds, or NO_TIME."""

    kind: FileKind
    series: dict[tuple[str, str], Series] = field(default_factory=dict)
    tickets: list[Ticket] = field(default_factory=list)
    skipped: list[SkippedRow] = field(default_factory=list)
    warnings: tuple[str, ...] = ()


def kind_of(source: Source) -> FileKind:
    return _open(*_content(source))[0]


def read_export(source: Source, network: Network, now: datetime | None = None) -> Export:
    """Of a plan or a network, only the kind. `now` settles a date such as 03/04/2027 by its nearness."""
    name, data = _content(source)
    kind, sheet = _open(name, data)
    if sheet is None or kind == "plan":
        return Export(kind)
    directory = Directory(network.instance(days=1), network.formerly)
    today = (now or network.start).date()

    def is_recent(day: date) -> bool:
        return (
            today - _RECENT
            <= date(day.year, day.month, day.day)
            <= today + timedelta(1 if now else network.days)
        )

    table = ExportTable(sheet, READINGS if kind == "readings" else TICKETS, directory, is_recent)
    series = _series(table, network.start) if kind == "readings" else {}
    tickets = _tickets(table, network.start) if kind == "tickets" else []
    skipped = [
        SkippedRow(name, line, f"{column}: {cause}" if column else cause)
        for line, (column, cause) in sorted(table.skipped)
    ]
    return Export(kind, series, tickets, skipped, tuple(table.faults.warnings))


def _content(source: Source) -> tuple[str, bytes]:
    return source if isinstance(source, tuple) else (files.label(source), files.read_bytes(source))


def _open(name: str, data: bytes) -> tuple[FileKind, Sheet | None]:
    if files.is_workbook(data):
        book = Workbook(name, data)
        if "plan" in book.names():
            return "plan", None
        if {"settings", "customers"} <= book.names().keys():
            return "network", None
        sheet = book.only_sheet(["readings", "tickets"], kinds.header_likeness)
    else:
        sheet = csv_sheet(Document(name, data), kinds.header_likeness, FIRST_ROWS)
    try:
        return kinds.kind_of_header(sheet.header), sheet
    except ValueError as error:
        raise InputError(f"{sheet.place(sheet.header_row)}: {error}") from None


def _series(table: ExportTable, start: datetime) -> dict[tuple[str, str], Series]:
    found = {}
    for gauge, series in gather(table).items():
        timed = series.times != NOW
        seconds = np.where(timed, int(start.timestamp()) + 60 * np.where(timed, series.times, 0), NO_TIME)
        found[gauge.kind, table.directory.name(gauge.kind, gauge.number)] = series._replace(times=seconds)
    return found


def _tickets(table: ExportTable, start: datetime) -> list[Ticket]:
    if "time" not in table.columns.positions:
        raise InputError(f"{table.columns.heading('time')}: the column time is missing")
    directory, tickets = table.directory, []
    where = table.field(("site", "gauge_id"), lambda *cells: directory.site(*map(text_of, cells)))
    who = table.field(("trailer", "driver"), partial(_crew, table))
    for line, row in table.rows():
        point, when, amount, names = where.of(row), table.when.of(row), table.amount.of(row), who.of(row)
        if isinstance(point, Unusable) or isinstance(when, Unusable) or isinstance(amount, Unusable):
            table.skip(line, point, when, amount)
        elif when is None:
            table.skip(line, Unusable("time", "is empty"))
        elif point == 0:
            table.skip(line, Unusable("site", f"{directory.name('site', point)} is the base"))
        elif amount.number < 0 and point > len(directory.instance.sources):
            table.skip(line, Unusable("quantity", "is negative"))
        else:
            trailer, driver = (None, None) if isinstance(names, Unusable) else names
            time = (start + timedelta(minutes=when.minute)).astimezone(UTC)
            site = directory.name("site", point)
            tickets.append(Ticket(site, time, abs(amount.number), trailer, driver, line, when.whole_day))
    return tickets


def _crew(table: ExportTable, trailer: Any, driver: Any) -> tuple[str | None, str | None]:
    return _member(table, "trailer", text_of(trailer)), _member(table, "driver", text_of(driver))


def _member(table: ExportTable, kind: str, name: str) -> str | None:
    """What a hired tanker or an agency's driver delivered is in the tank all the same."""
    try:
        return table.directory.name(kind, table.directory.find(kind, name)) if name else None
    except ValueError as error:
        table.faults.doubt(table.columns.heading(kind), f"{error} (the tickets count without a {kind})")
        return None
