"""A program from the rows of a table, one per stop, which people may have sorted, thinned out or added up."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import pairwise

from irpsim.domain.program import Shift
from irpsim.formats import builders
from irpsim.formats.record import Record

COLUMNS = ("shift", "driver", "trailer", "start", "point", "arrival", "quantity")
_TOTAL = re.compile(r"\b((sub)?totale?s?|sum|summe|somme|gesamt|totaal)\b", re.I)
_CREW_COLUMNS = ("driver", "trailer", "start")


class Row(Record):
    __slots__ = ()

    @property
    def cut_off(self) -> bool:
        """Whether the row ends before its last column."""
        return False

    @property
    def says_total(self) -> bool:
        return any(self.has(column) and _TOTAL.search(self.text(column)) for column in COLUMNS)

    def label(self) -> str:
        """What the table calls this row's shift."""
        return str(self.integer("shift"))


@dataclass
class RowGroup:
    """The rows of one shift. Its driver, trailer and start need stand in only one of them."""

    label: str
    rows: list[Row] = field(default_factory=list)
    scattered: bool = False  # whether other shifts' rows lie between them

    def shift(self, by_arrival: bool) -> Shift:
        rows = [row for row in self.rows if row.cut_off or any(map(row.has, COLUMNS[4:]))]
        if all(row.has("stop") for row in rows):
            rows.sort(key=lambda row: row.integer("stop"))
            by_arrival = False
        stops = [builders.stop(row) for row in rows]
        late = next(
            (row for row, (a, b) in zip(rows[1:], pairwise(stops), strict=True) if b.arrival < a.arrival),
            None,
        )
        if by_arrival:
            stops.sort(key=lambda stop: stop.arrival)
        elif late:
            cause = "the rows of a shift are not in order of arrival, and are driven as they stand"
            late.document.doubt(late.line, f"{cause}; sort them by shift and arrival if that is not meant")
        driver, trailer, start = map(self._shared, _CREW_COLUMNS)
        return Shift(driver, trailer, start, stops)

    def _shared(self, column: str) -> int:
        first, *others = [row for row in self.rows if row.has(column)] or self.rows
        value = first.integer(column)
        for row in others:
            if row.integer(column) != value:
                cause = f"shift {self.label} has {first.text(column).strip()} on line {first.line()}"
                raise row.error(column, f"is {row.text(column).strip()}, but {cause}")
        return value


def grouped(rows: Iterable[Row]) -> list[RowGroup]:
    """In order of appearance. A row without a shift goes on with the one above, and totals are left out."""
    groups: dict[str, RowGroup] = {}
    group: RowGroup | None = None
    for row in rows:
        if _is_total(row, groups):
            continue
        goes_on = group and not row.has("shift") and not any(map(row.has, _CREW_COLUMNS))
        label = group.label if group and (goes_on or _repeats_crew(row, group)) else row.label()
        previous, group = group, groups.setdefault(label, RowGroup(label))
        group.scattered |= bool(group.rows) and previous is not group
        group.rows.append(row)
    return list(groups.values())


def read_shifts(rows: Iterable[Row]) -> list[tuple[str, Shift]]:
    """Each shift with its label. Where shifts are mixed, the table's order means nothing."""
    groups = grouped(rows)
    resorted = any(group.scattered for group in groups)
    shifts = [(group.label, group.shift(by_arrival=resorted)) for group in groups]
    return sorted(shifts, key=lambda pair: pair[1].start) if resorted else shifts


def _repeats_crew(row: Row, group: RowGroup) -> bool:
    first = group.rows[0]
    return not row.has("shift") and all(
        first.has(column) and row.text(column) == first.text(column)
        for column in _CREW_COLUMNS
        if row.has(column)
    )


def _is_total(row: Row, groups: dict[str, RowGroup]) -> bool:
    """A row that says so, or has nothing but the sum of the quantities above it."""
    if row.has("arrival") or row.cut_off:
        return False
    if row.says_total:
        return True
    if any(map(row.has, COLUMNS[:5])) or not row.has("quantity") or not groups:
        return not any(map(row.has, COLUMNS))
    for summed in (list(groups.values()), list(groups.values())[-1:]):
        quantities = [r.number("quantity") for group in summed for r in group.rows if r.has("quantity")]
        for total in (sum(quantities), sum(max(0, quantity) for quantity in quantities)):
            if math.isclose(total, row.number("quantity"), abs_tol=0.51):
                return True
    return False
