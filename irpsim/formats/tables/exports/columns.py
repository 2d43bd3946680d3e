"""Which columns of an export say who, when and how much. Headings tell most, and the first rows the rest."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from datetime import date
from typing import Any

from irpsim.errors import InputError, nearest
from irpsim.formats.tables import headers, kinds
from irpsim.formats.tables.cells import is_clock
from irpsim.formats.tables.directory import Directory
from irpsim.formats.tables.faults import Faults, listed
from irpsim.formats.tables.measures import PERCENT, QUANTITY_UNITS, Measure
from irpsim.formats.tables.schema import Column
from irpsim.formats.tables.sheets.sheet import Sheet, is_filled, quoted, text_of
from irpsim.text.dates import looks_like_date

# In the headings of dates that are not those of the row itself
_ANOTHER_DATE = {
    "level": re.compile(r"deliver|fill|next|install|run_?out|empty|due|order|calibrat|expir|service"),
    "quantity": re.compile(r"next|due|order|invoice|planned|print"),
}


class ExportColumns:
    """`positions` and `units` are by the names in the schema; the last of `columns` is the amount."""

    def __init__(self, sheet: Sheet, columns: Sequence[Column], directory: Directory, faults: Faults) -> None:
        self._sheet, self._directory, self._faults = sheet, directory, faults
        self._matches = {column.name: kinds.matches(sheet.header, column) for column in columns}
        self.amount = columns[-1]
        self.positions: dict[str, int] = {}
        self.units: dict[str, str] = {}
        self._find_amount()
        for name in ("trailer", "driver", "time_zone"):
            if self._matches.get(name):
                self._take(name, *self._matches[name][0])
        for position, _ in self._matches["unit"][:1]:  # but a unit may be a vehicle or a building
            if self._count(position, lambda text: headers.plain_unit(text) in QUANTITY_UNITS):
                self._take("unit", position)
        self._find_names()
        self._find_time()

    def heading(self, name: str) -> str:
        return self._sheet.place(self._sheet.header_row, self.positions.get(name))

    def _is_level(self) -> bool:
        return self.amount.kind == "level"

    def _take(self, name: str, position: int, unit: str = "") -> None:
        self.positions[name], self.units[name] = position, unit

    def _guess(self, name: str, position: int, unit: str = "") -> None:
        self._take(name, position, unit)
        self._faults.doubt(
            self.heading(name), f"the column {quoted(self._sheet.header[position])} is taken for {name}"
        )

    def _find_amount(self) -> None:
        """Of several, the first that is filled and in a unit that we can convert."""
        name, header = self.amount.name, self._sheet.header
        known = self._matches[name]
        found = known or (kinds.likely_levels(header) if self._is_level() else [])
        found = [(position, unit or self._unit_below(position)) for position, unit in found]
        if not found:
            slip = nearest(name, [text_of(cell) for cell in header], likeness=0.75)
            raise self._error(f"the column {name} is missing" + (f"; is it {slip!r}?" if slip else ""))
        if len(found) > 1 and len({headers.words(header[position]) for position, _ in found[:2]}) == 1:
            raise self._error(f"the column {name} is there twice", found[1][0])
        usable = [(position, unit) for position, unit in found if self._fault_of(unit) is None]
        if not usable:
            raise self._error(self._fault_of(found[0][1]) or "", found[0][0])
        position, unit = max(usable, key=lambda pair: bool(self._cells(pair[0])))
        if known:
            self._take(name, position, unit)
        else:
            self._guess(name, position, unit)

    def _unit_below(self, position: int) -> str:
        """Some exports have a row of units under the header."""
        unit = headers.plain_unit(text_of(next(iter(self._cells(position)), "")).strip("[]()"))
        return unit if unit in QUANTITY_UNITS else ""

    def _fault_of(self, unit: str) -> str | None:
        try:
            if not (unit in PERCENT and self._is_level()):
                Measure.of(self._directory.instance).factor(unit)
        except ValueError as error:
            return str(error)
        return None

    def _find_names(self) -> None:
        """Of several columns with names or ids, those that have the most of the network's."""
        of_names = [position for position, _ in self._matches["site"]]
        of_ids = [position for position, _ in self._matches["gauge_id"]]
        if of_names:
            self._take("site", max(of_names, key=lambda at: self._count(at, self._is_known_in_words)))
        others = [at for at in (*of_ids, *of_names) if at != self.positions.get("site")]
        best = max(others, key=lambda at: self._count(at, self._is_gauge), default=None)
        if best is not None and self._count(best, self._is_gauge):
            self._take("gauge_id", best)
        elif of_ids and not of_names:
            self._take("gauge_id", of_ids[0])
        if self._is_level() and "trailer" in self.positions and not of_names:
            return
        self._guess_names()
        if not self.positions.keys() & {"site", "gauge_id"}:
            raise self._error(f"the column {'site or trailer' if self._is_level() else 'site'} is missing")
        if self._is_level() and "gauge_id" not in self.positions:
            self._doubt_shared_names()

    def _is_gauge(self, text: str) -> bool:
        return self._directory.knows("gauge", text)

    def _is_known(self, text: str) -> bool:
        return self._directory.knows("site", text) or self._is_gauge(text)

    def _is_known_in_words(self, text: str) -> bool:
        """A small number, as in a column of ids, is easily a name by chance."""
        return self._is_known(text) and not text.isdecimal()

    def _guess_names(self) -> None:
        """If the headings lead to none of the network's names, and none of them is plainly `site`."""
        named = [self.positions[name] for name in ("site", "gauge_id") if name in self.positions]
        is_plain = "site" in map(headers.words, self._sheet.header)
        if is_plain or any(self._count(at, self._is_known) for at in named):
            return
        best = max(self._unused(), key=lambda at: self._count(at, self._is_known), default=None)
        if best is not None and 2 * self._count(best, self._is_known) > len(set(self._cells(best))):
            self._guess("site", best)

    def _doubt_shared_names(self) -> None:
        """Two tanks at one site, whose readings would be taken for one tank's. `id` may be a row's."""
        header, site = self._sheet.header, self.positions["site"]
        of_ids = [at for at, _ in self._matches["gauge_id"] if headers.words(header[at]) != "id"]
        for position in of_ids[:1]:
            gauges: dict[str, set[str]] = defaultdict(set)
            for _, cells in self._sheet.rows:
                if max(site, position) < len(cells) and is_filled(cells[position]):
                    gauges[text_of(cells[site])].add(quoted(cells[position]))
            for name, ids in gauges.items():
                if len(ids) > 1 and self._directory.knows("site", name):
                    cause = f"{name} has the gauges {listed(sorted(ids))}; give it the gauge_id of its tank"
                    self._faults.doubt(self._sheet.place(self._sheet.header_row, position), cause)

    def _find_time(self) -> None:
        """Without its time, an old row would count as new. So no column of dates is passed over."""
        times, dates = self._matches["time"], self._matches["date"]
        if times:
            self._take("time", *max(times, key=lambda pair: bool(self._cells(pair[0]))))
            if dates and any(map(is_clock, self._cells(self.positions["time"]))):
                self._take("date", *dates[0])
            return
        header, unused = self._sheet.header, self._unused()
        if not dates:
            dated = [
                at
                for at in unused
                if self._mostly(at, _is_date)
                and not _ANOTHER_DATE[self.amount.name].search(headers.words(header[at]))
            ]
            if len(dated) > 1:
                names = listed([quoted(header[at]) for at in dated])
                raise self._error(f"{names} hold dates; give the one that counts the heading time")
            if not dated:
                return
            self._guess("time", dated[0], _unit_of(header[dated[0]]))
        else:
            self._take("time", *dates[0])
        if clocks := [at for at in unused if self._mostly(at, is_clock)]:
            self._take("date", self.positions["time"], self.units["time"])
            self._guess("time", clocks[0], _unit_of(header[clocks[0]]))

    def _unused(self) -> list[int]:
        return [
            position
            for position, cell in enumerate(self._sheet.header)
            if is_filled(cell) and position not in self.positions.values() and not headers.is_private(cell)
        ]

    def _cells(self, position: int) -> list[Any]:
        rows = self._sheet.rows
        return [cells[position] for _, cells in rows if position < len(cells) and is_filled(cells[position])]

    def _count(self, position: int, test: Callable[[str], bool]) -> int:
        """Of the different values."""
        return sum(test(text_of(cell)) for cell in set(self._cells(position)))

    def _mostly(self, position: int, test: Callable[[Any], bool]) -> bool:
        cells = self._cells(position)[:50]
        return 2 * sum(map(test, cells)) > len(cells)

    def _error(self, cause: str, position: int | None = None) -> InputError:
        return InputError(f"{self._sheet.place(self._sheet.header_row, position)}: {cause}")


def _is_date(cell: Any) -> bool:
    return isinstance(cell, date) or looks_like_date(text_of(cell))


def _unit_of(heading: Any) -> str:
    return next((unit for _, unit in headers.splits(headers.words(heading)) if unit), "")
