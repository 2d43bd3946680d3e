"""The sheet `settings`, whose rows are what other sheets have as columns."""

import math
from collections.abc import Callable
from datetime import datetime, timedelta
from functools import partial
from pathlib import Path
from typing import Any

from irpsim import limits
from irpsim.domain.calendar import Calendar, find_zone
from irpsim.formats.tables import headers
from irpsim.formats.tables.hours import require_country
from irpsim.formats.tables.schema import SETTINGS, Column
from irpsim.formats.tables.table import Row, Table
from irpsim.text.dates import as_datetime


class Settings:
    """A setting that is wrong gets a stand-in, so that the other sheets can still be checked."""

    def __init__(self, table: Table | None, folder: Path) -> None:
        """A path among the settings starts from `folder`."""
        self._rows: dict[str, tuple[Row, Column, str]] = {}
        if table:
            self._gather(table)
        self.name: str | None = self._get("name")
        self.speed: float = self._get("speed_kmh", _positive) or 60
        self.road_factor: float = self._get("road_factor", _positive) or 1.3
        self.unit: int = self._get("step_minutes", _whole_minutes) or 60
        self.country: str | None = self._get("country", require_country) or (
            "FR" if self._is_given("country") else None
        )

        self.map: Path | None = self._get("map", lambda text: folder / Path(text).expanduser())
        self.weight_t: float | None = self._get("weight_t", _positive)
        self.height_m: float | None = self._get("height_m", _positive)
        self.hazmat: bool | None = self._get("hazmat")

        zone = self._get("time_zone", find_zone)
        start = self._get("start", as_datetime) or datetime(2000, 1, 3)
        if start.tzinfo:
            start = start.astimezone(zone or start.tzinfo).replace(tzinfo=None)
        self.calendar = Calendar(start, zone and str(zone))
        self.horizon: int = self._get("days", self._steps) or math.ceil(1_440 / self.unit)

    def _gather(self, table: Table) -> None:
        unknown = []
        for row in table.rows:
            if (name := row.get("setting")) is None:
                continue
            if (found := headers.identify(name, SETTINGS)) is None:
                unknown.append((row, name))
            elif self._rows.setdefault(found[0].name, (row, *found))[0] is not row:
                row.fail("setting", f"{found[0].name} is set twice")
            else:
                table.reader.sources.append(
                    (found[0].kind, [row.cell("value")], table.sheet.separator == ";")
                )
        for row, name in unknown:
            if meant := headers.slip_for(name, [column.name for column in SETTINGS], list(self._rows)):
                row.fail("setting", f"{name!r} is not a setting; did you mean {meant!r}?")
            elif row.has("value"):
                table.faults.doubt(row.place("setting"), f"{name!r} is not a setting, and is ignored")
        for column in SETTINGS:
            if column.required and not self._is_given(column.name):
                place = (
                    self._rows[column.name][0].place("value")
                    if column.name in self._rows
                    else table.sheet.name
                )
                table.faults.add(place, f"the setting {column.name} is missing")

    def place(self, name: str) -> str:
        """Of a setting that is given."""
        return self._rows[name][0].place("value")

    def _is_given(self, name: str) -> bool:
        return name in self._rows and self._rows[name][0].has("value")

    def _get(self, name: str, then: Callable[[Any], Any] = lambda value: value) -> Any:
        if self._is_given(name):
            row, column, unit = self._rows[name]
            with row.table.faults.at(partial(row.place, "value")):
                return then(
                    row.table.reader.read(row.cell("value"), column.kind, headers.factor(column.kind, unit))
                )
        return None

    def _steps(self, days: float) -> int:
        if _positive(days) > 3_650 or days * 1_440 / self.unit > limits.STEPS:
            raise ValueError(f"{days:g} days are past the limit of {limits.STEPS:,} steps, or of ten years")
        return max(1, math.ceil(self.calendar.minute(self.calendar.start + timedelta(days=days)) / self.unit))


def _positive(number: float) -> float:
    if number < 0.01:
        raise ValueError("must be more than 0")
    return number


def _whole_minutes(number: float) -> int:
    if not (1 <= number <= 1_440 and number == int(number)):
        raise ValueError(f"{number:g} is not a whole number of minutes from 1 to 1,440")
    return int(number)
