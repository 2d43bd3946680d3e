"""The sheet `settings`, whose rows are what other sheets have as columns."""

import math
from collections.abc import Callable
from datetime import datetime, timedelta
from functools import partial
from pathlib import Path
from typing import Any

from irpsim import limits
from irpsim.domain.calendar import MINUTES_PER_DAY, Calendar, find_zone
from irpsim.formats.hours import require_country
from irpsim.formats.tables import headers
from irpsim.formats.tables.headers import Match
from irpsim.formats.tables.measures import Measure, unit_name
from irpsim.formats.tables.schema import SETTINGS
from irpsim.formats.tables.table import Row, Table
from irpsim.text.dates import as_datetime


class SettingRows:
    """The rows, by the setting that each one gives."""

    def __init__(self, table: Table | None) -> None:
        self._rows: dict[str, tuple[Row, Match]] = {}
        if table:
            self._gather(table)
            self._require(table)

    def measure(self) -> Measure:
        """It comes first, since the other sheets' headings depend on it."""
        name = self.get("unit", lambda text: unit_name(headers.plain_unit(text)))
        return Measure(name or "kg", self.get("kg_per_litre", _density), self.get("country", require_country))

    def has(self, name: str) -> bool:
        return name in self._rows and self._rows[name][0].has("value")

    def place(self, name: str) -> str:
        """Of a setting that is given."""
        return self._rows[name][0].place("value")

    def get(self, name: str, then: Callable[[Any], Any] = lambda value: value) -> Any:
        if self.has(name):
            row, (column, unit, _) = self._rows[name]
            with row.table.faults.at(partial(self.place, name)):
                factor = headers.factor(column.kind, unit)
                return then(row.table.reader.read(row.cell("value"), column.kind, factor))
        return None

    def _gather(self, table: Table) -> None:
        unknown = []
        for row in table.rows:
            if (name := row.get("setting")) is None or headers.is_private(name):
                continue
            if (found := headers.identify(name, SETTINGS)) is None:
                unknown.append((row, name))
            elif self._rows.setdefault(found.column.name, (row, found))[0] is not row:
                row.fail("setting", f"{found.column.name} is set twice")
            else:
                table.reader.sources.append(
                    (found.column.kind, [row.cell("value")], table.sheet.separator == ";")
                )
        for row, name in unknown:
            if meant := headers.slip_for(name, [column.name for column in SETTINGS], list(self._rows)):
                row.fail("setting", f"{name!r} is not a setting; {headers.did_you_mean(meant)}")
            else:
                row.doubt("setting", f"{name!r} is not a setting, and is not used")

    def _require(self, table: Table) -> None:
        for name in (column.name for column in SETTINGS if column.required and not self.has(column.name)):
            place = self.place(name) if name in self._rows else table.sheet.name
            table.faults.add(place, f"the setting {name} is missing")


class Settings:
    """A setting that is wrong gets a stand-in, so that the other sheets can still be checked."""

    def __init__(self, rows: SettingRows, folder: Path) -> None:
        """A path among the settings starts from `folder`."""
        self.place, get = rows.place, rows.get
        self.name: str | None = get("name")
        self.step_minutes: int = get("step_minutes", _whole_minutes) or 60
        self.country: str | None = get("country", require_country) or ("FR" if rows.has("country") else None)

        self.speed: float = get("speed_kmh", _positive) or 60
        self.road_factor: float = get("road_factor", _positive) or 1.3
        self.map: Path | None = get("map", lambda text: folder / Path(text).expanduser())
        self.weight_t: float | None = get("weight_t", _tonnes)
        self.height_m: float | None = get("height_m", _metres)
        self.width_m: float | None = get("width_m", _metres)
        self.length_m: float | None = get("length_m", _metres)
        self.top_speed_kmh: float | None = get("top_speed_kmh", _positive)
        self.hazmat: bool | None = get("hazmat")

        zone = get("time_zone", find_zone)
        start = get("start", as_datetime) or datetime(2000, 1, 3)
        if start.tzinfo:
            start = start.astimezone(zone or start.tzinfo).replace(tzinfo=None)
        self.calendar = Calendar(start, zone and str(zone))
        self.days: float = get("days", self._days) or 1

    def steps(self, calendar: Calendar, days: float) -> int:
        """Raises ValueError for too many."""
        end = calendar.minute(calendar.start + timedelta(days=self._days(days)))
        return max(1, math.ceil(end / self.step_minutes))

    def _days(self, days: float) -> float:
        if _positive(days) > 3_650 or days * MINUTES_PER_DAY / self.step_minutes > limits.STEPS:
            raise ValueError(f"{days:g} days are past the limit of {limits.STEPS:,} steps, or of ten years")
        return days


def _positive(number: float) -> float:
    if number < 0.01:
        raise ValueError("must be more than 0")
    return number


def _tonnes(number: float) -> float:
    if number >= 1_000:
        raise ValueError(f"no lorry weighs {number:,g} t; if that is in kg, write {number / 1_000:g}")
    return _positive(number)


def _metres(number: float) -> float:
    if number >= 100:
        raise ValueError(f"no lorry measures {number:,g} m; if that is in cm, write {number / 100:g}")
    return _positive(number)


def _density(number: float) -> float:
    if not 0.0001 <= number <= 20:
        raise ValueError(f"no product weighs {number:g} kg per litre; water weighs 1")
    return number


def _whole_minutes(number: float) -> int:
    if not (1 <= number <= MINUTES_PER_DAY and number == int(number)):
        raise ValueError(f"{number:g} is not a whole number of minutes from 1 to 1,440")
    return int(number)
