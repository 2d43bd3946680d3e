"""The table that `--readings` names, which may be a telemetry portal's export as it comes."""

from collections import defaultdict

import numpy as np

from irpsim.domain.present import Reading
from irpsim.domain.problem import Instance
from irpsim.formats.document import Document
from irpsim.formats.tables.directory import Directory
from irpsim.formats.tables.exports.rows import FIRST_ROWS, ExportTable, Unusable
from irpsim.formats.tables.exports.series import NOW, Gauge, Series, gather
from irpsim.formats.tables.faults import rows_named
from irpsim.formats.tables.levels import NEARLY_FULL
from irpsim.formats.tables.schema import READINGS
from irpsim.formats.tables.sheets import Workbook
from irpsim.formats.tables.sheets.sheet import Sheet, csv_sheet
from irpsim.formats.tables.table import likeness
from irpsim.system import files
from irpsim.system.files import StrPath
from irpsim.text.dates import near

_MOST_LISTED = 50  # causes for skipping rows


def read_readings(path: StrPath, instance: Instance, now: int | None) -> list[Reading]:
    """In numbers and minutes. Rows that cannot be used are skipped, and listed in warnings."""
    sheet = _sheet(files.label(path), files.read_bytes(path))
    table = ExportTable(sheet, READINGS, Directory(instance, {}), near(instance))
    moment = table.directory.words.moment

    def require_in_time(minute: int) -> None:
        if minute < 0:
            raise ValueError(f"is before the start, {moment(0)}")
        if now is not None and minute > now:
            raise ValueError(f"is after the present, {moment(now)}")
        if minute > instance.end:
            raise ValueError(f"is after the end of the horizon, {moment(instance.end)}")

    readings = []
    for gauge, series in gather(table, require_in_time).items():
        site, trailer = (gauge.number, None) if gauge.kind == "site" else (None, gauge.number)
        for minute, level in zip(series.times.tolist(), _up_to_full(table, gauge, series), strict=True):
            time = None if minute == NOW else minute
            readings.append(Reading(level=level, site=site, trailer=trailer, time=time))
    _list_skipped(table)
    if not readings:
        table.faults.doubt(sheet.name, "has no reading that can be used")
    return readings


def _up_to_full(table: ExportTable, gauge: Gauge, series: Series) -> list[float]:
    """A gauge may show a little more than there is room for, which no plan should be blamed for."""
    capacity = table.reader.measure.text(gauge.capacity)
    far_over = series.levels > round(NEARLY_FULL * gauge.capacity, 9)
    just_over = (series.levels > gauge.capacity) & ~far_over
    remedy = "correct the reading, its unit or the capacity, or delete the row"
    for over, cause in (
        (just_over, f"is a little more than the capacity of {capacity}, and is taken as full"),
        (far_over, f"is far more than the capacity of {capacity}, and counts as it stands; {remedy}"),
    ):
        if lines := sorted(series.lines[over].tolist()):
            table.faults.doubt(table.place(lines[0], "level"), f"{cause} ({rows_named(lines)})")
    return list(map(float, np.where(just_over, gauge.capacity, series.levels)))


def _sheet(name: str, data: bytes) -> Sheet:
    if files.is_workbook(data):
        return Workbook(name, data).only_sheet(["readings"], likeness(READINGS))
    return csv_sheet(Document(name, data), likeness(READINGS), FIRST_ROWS)


def _list_skipped(table: ExportTable) -> None:
    by_cause: dict[Unusable, list[int]] = defaultdict(list)
    for line, unusable in sorted(table.skipped):
        by_cause[unusable].append(line)
    causes = list(by_cause.items())
    for (column, cause), lines in causes[:_MOST_LISTED]:
        table.faults.doubt(table.place(lines[0], column), f"{cause} (skipped: {rows_named(lines)})")
    if rest := sorted(line for _, lines in causes[_MOST_LISTED:] for line in lines):
        table.faults.doubt(table.sheet.name, f"skipped for other causes: {rows_named(rest)}")
