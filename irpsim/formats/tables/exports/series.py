"""An export's readings, gathered by gauge and put in order of time."""

from array import array
from collections import defaultdict
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from irpsim.formats.tables import levels
from irpsim.formats.tables.exports.rows import ExportTable, Unusable, When
from irpsim.formats.tables.faults import rows_named
from irpsim.formats.tables.sheets.sheet import text_of
from irpsim.text.amounts import count

NOW = -(2**62)  # the minute of a reading without a time
_SAME_LEVEL = 0.01  # of the capacity, by which two readings in one minute may differ


class Gauge(NamedTuple):
    kind: str  # site or trailer
    number: int
    capacity: float


class Series(NamedTuple):
    """One gauge's readings, in order of time."""

    times: NDArray[np.int64]
    levels: NDArray[np.float64]
    lines: NDArray[np.int64]


def gather(
    table: ExportTable, require_in_time: Callable[[int], None] = lambda minute: None
) -> dict[Gauge, Series]:
    """Times are the instance's minutes. `require_in_time` raises ValueError for one that is of no use."""

    def timely(*cells: Any) -> When | Unusable | None:
        when = table.when.value(cells)
        if isinstance(when, When):
            require_in_time(when.minute)
        return when

    whose = table.field(("site", "gauge_id", "trailer"), lambda *cells: _gauge(table, *map(text_of, cells)))
    time = table.field(("time", "date", "time_zone"), timely)
    columns: dict[Gauge, tuple[array[int], array[float], array[int]]]
    columns = defaultdict(lambda: (array("q"), array("d"), array("q")))
    whole_days, has_percent, bare_lines = 0, False, array("q")
    for line, row in table.rows():
        gauge, when, amount = whose.of(row), time.of(row), table.amount.of(row)
        if isinstance(gauge, Unusable) or isinstance(amount, Unusable) or isinstance(when, Unusable):
            table.skip(line, gauge, amount, when)
        elif amount.number < 0:
            table.skip(line, Unusable("level", "is negative"))
        else:
            minutes, amounts, lines = columns[gauge]
            minutes.append(when.minute if when else NOW)
            amounts.append(amount.number * gauge.capacity / 100 if amount.is_percent else amount.number)
            lines.append(line)
            whole_days += bool(when and when.whole_day)
            if amount.is_percent:
                has_percent = True
            elif 0 < amount.number <= 100:
                bare_lines.append(line)
    if has_percent and bare_lines and "unit" not in table.columns.positions:
        cause = f"is read as {table.reader.measure.unit.symbol}, though other rows are in percent"
        table.faults.doubt(table.place(bare_lines[0], "level"), f"{cause} ({rows_named(bare_lines)})")
    if whole_days:
        cause = f"a date without a time of day is read as 00:00, in {count(whole_days, 'row')}"
        table.faults.doubt(table.columns.heading("time"), cause)
    found = {gauge: _in_order(table, gauge, Series(*map(np.asarray, own))) for gauge, own in columns.items()}
    found = {gauge: series for gauge, series in found.items() if len(series.times)}
    _doubt_unit(table, found)
    return found


def _gauge(table: ExportTable, site: str, gauge_id: str, trailer: str) -> Gauge | Unusable:
    directory, instance = table.directory, table.directory.instance
    if trailer and site:
        raise ValueError("a reading is of either a site or a trailer")
    if directory.knows("trailer", site) and not (
        directory.knows("site", site) or directory.knows("gauge", site)
    ):
        trailer = site  # a portal lists them with the tanks
    if trailer:
        try:
            number = directory.find("trailer", trailer)
        except ValueError as error:
            return Unusable("trailer", str(error))
        if not 0 <= number < len(instance.trailers):
            return Unusable("trailer", f"there is no trailer {number}")
        return Gauge("trailer", number, instance.trailers[number].capacity)
    point = directory.site(site, gauge_id)
    if point not in instance.tanks:
        raise ValueError(f"{directory.words.point(point)} has no tank")
    if site and gauge_id and directory.has_gauge_id(point) and not directory.knows("gauge", gauge_id):
        return Unusable("gauge_id", f"{gauge_id!r} is not the gauge_id of {directory.words.point(point)}")
    return Gauge("site", point, instance.tanks[point].capacity)


def _in_order(table: ExportTable, gauge: Gauge, series: Series) -> Series:
    """With one reading for each moment. Of two that disagree, neither is believed."""
    # Shares of a capacity are rounded here, in one go.
    order = np.argsort(series.times, kind="stable")
    times, amounts, lines = series.times[order], series.levels[order].round(9), series.lines[order]
    firsts = np.flatnonzero(np.diff(times, prepend=NOW - 1))
    spread = np.maximum.reduceat(amounts, firsts) - np.minimum.reduceat(amounts, firsts)
    disagree = spread > _SAME_LEVEL * gauge.capacity
    for first, end in zip(firsts[disagree], np.append(firsts[1:], len(times))[disagree], strict=True):
        rows = lines[first:end].tolist()
        cause = Unusable("level", f"{rows_named(rows)} have different levels for the same moment")
        table.skipped += [(line, cause) for line in rows]
    kept = firsts[~disagree]
    if len(firsts) > 1 and len(kept) and times[kept[0]] == NOW:
        table.skip(
            int(lines[kept[0]]), Unusable("time", "is empty, though the other rows of this gauge have one")
        )
        kept = kept[1:]
    return Series(times[kept], amounts[kept], lines[kept])


def _doubt_unit(table: ExportTable, found: dict[Gauge, Series]) -> None:
    if found and "unit" not in table.columns.positions:
        highest = [series.levels.max() for series in found.values()]
        capacities = [gauge.capacity for gauge in found]
        if cause := levels.likely_unit(
            highest, capacities, table.columns.units["level"], table.reader.measure
        ):
            table.faults.doubt(table.place(table.sheet.header_row, "level"), cause)
