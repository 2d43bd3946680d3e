"""The sheets of a network as tables, and the names by which their rows refer to each other."""

import re
from collections.abc import Sequence

from irpsim import limits
from irpsim.errors import InputError, suggestion
from irpsim.formats.tables import headers, kinds, schema
from irpsim.formats.tables.cells import CellReader
from irpsim.formats.tables.faults import Faults
from irpsim.formats.tables.settings import SettingRows, Settings
from irpsim.formats.tables.sheets import Folder, Workbook
from irpsim.formats.tables.table import Row, Table, likeness
from irpsim.text.names import Names, name_key, name_list


class NetworkTables:
    """A cell that is at fault reads as 0 or as nothing, so that all others are still checked."""

    def __init__(self, book: Workbook | Folder) -> None:
        self.book, self.faults, self.reader = book, Faults(), CellReader()
        self._refuse_misspelt_sheets()
        setting_rows = SettingRows(self._open("settings"))
        self.measure = self.reader.measure = setting_rows.measure()
        self._tables = {name: self._open(name) for name in schema.NETWORK if name != "settings"}
        self.settings = Settings(setting_rows, book.folder)

        depots = self._depots()
        self.site_rows, self.first_customer = [*depots, *self.rows("customers")], len(depots)
        if len(self.site_rows) > limits.POINTS:
            raise InputError(
                f"{book.name}: {len(self.site_rows):,} points are past the limit of {limits.POINTS:,}"
            )
        named = {"site": self.site_rows, "driver": self.rows("drivers"), "trailer": self.rows("trailers")}
        self.names = {kind: _names(kind, rows) for kind, rows in named.items()}
        self.formerly = {kind: _former_names(rows, self.names[kind]) for kind, rows in named.items()}

    def rows(self, sheet: str) -> list[Row]:
        table = self._tables[sheet]
        return table.rows if table else []

    def trailer_list(self, text: str) -> list[int]:
        """A name may itself hold a comma, so the longest run of parts that is a name comes first."""
        trailers, parts, numbers = self.names["trailer"], re.split(r"([,;|\n])", text), []
        while parts:
            length = next((n for n in range(len(parts), 0, -2) if "".join(parts[:n]) in trailers), 1)
            if (name := "".join(parts[:length]).strip()) and (name in trailers or name.lower() != "all"):
                numbers.append(trailers.find(name, or_number=False))
            elif name:
                numbers += range(trailers.count)
            del parts[: length + 1]
        return numbers

    def name_unused_sheets(self) -> None:
        """A plan may be kept in its network's workbook, and any of a day's files in its folder."""
        book = self.book

        def is_known(own_name: str) -> bool:
            if isinstance(book, Folder):
                return own_name.lower().endswith(".csv") and kinds.is_plan_or_export(book.document(own_name))
            return headers.words(own_name) == "plan"

        for place, cause in book.remarks(is_known):
            self.faults.doubt(place, cause)

    def _refuse_misspelt_sheets(self) -> None:
        present = self.book.names()
        lacking = [name for name in schema.NETWORK_SHEETS if name not in present]
        for name, own_name in present.items():
            if name not in schema.NETWORK_SHEETS and (meant := headers.slip_for(name, lacking, ())):
                self.faults.add(
                    self.book.name, f"the sheet {own_name!r} is not known; did you mean {meant!r}?"
                )

    def _open(self, name: str) -> Table | None:
        book, columns, is_required = self.book, schema.NETWORK[name], name in schema.REQUIRED_SHEETS
        if name in book.names():
            with self.faults.at(lambda: book.name):
                table = Table(book.sheet(name, likeness(columns)), columns, self.reader, self.faults)
                if is_required and not table.rows:
                    self.faults.add(table.sheet.name, "has no rows")
                return table
        elif is_required:
            self.faults.add(book.name, f"the sheet {name} is missing")
        return None

    def _depots(self) -> list[Row]:
        """The base first."""
        rows = self.rows("depots")
        roles = [row.get("kind", _depot_kind) for row in rows]
        bases = [row for row, role in zip(rows, roles, strict=True) if role == "base"]
        for row in bases[1:]:
            row.fail("kind", f"there is a base already, in row {bases[0].number}")
        if rows and not bases and None not in roles:
            rows[0].fail("kind", "no depot is the base")
        if len(bases) == 1:
            of_sources = ("opening_hours", "product", "trailers")
            bases[0].leave_unused(of_sources, "it counts only for a source, and this is the base")
            if bases[0].get("setup_minutes"):
                bases[0].leave_unused(["setup_minutes"], "nothing is loaded at the base")
        return sorted(rows, key=lambda row: row not in bases)


def _depot_kind(text: str) -> str:
    if text.lower() not in ("base", "source"):
        raise ValueError(f"{text!r} is neither base nor source{suggestion(text, ('base', 'source'))}")
    return text.lower()


def _names(kind: str, rows: Sequence[Row]) -> Names:
    names: list[str | None] = []
    first_rows: dict[str, Row] = {}
    for row in rows:
        name = row.get("name")
        if name and (first := first_rows.setdefault(name_key(name), row)) is not row:
            row.fail("name", f"{name!r} is taken already, in {first.place('name')}")
            name = None
        names.append(name)
    return Names(kind, names)


def _former_names(rows: Sequence[Row], names: Names) -> dict[str, str]:
    """The present name, by each former one. A comma may be part of a name, so it does not part them."""
    formerly: dict[str, str] = {}
    first_rows: dict[str, Row] = {}
    for number, name in names.by_number.items():
        row = rows[number]
        for former in name_list(row.get("formerly"), separators=";|\n"):
            first = first_rows.setdefault(name_key(former), row)
            if first is not row:
                row.fail("formerly", f"{former!r} is claimed already, in {first.place('formerly')}")
            elif former not in names:
                formerly[former] = name
            elif names.find(former) != number:
                row.fail("formerly", f"{former!r} is still the name of another {names.kind}")
    return formerly
