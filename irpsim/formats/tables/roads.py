"""Travel times and distances: those that the user gives, and estimates from coordinates for the rest."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from irpsim.domain.place import Place
from irpsim.errors import nearest
from irpsim.formats.tables import headers
from irpsim.formats.tables.cells import CellReader, text_of
from irpsim.formats.tables.schema import Kind
from irpsim.formats.tables.sheets import Sheet, is_filled
from irpsim.formats.tables.table import Faults, Row
from irpsim.text.names import Names

Matrix = NDArray[np.float64]
CLOSED = 999_999  # minutes and km: more than any shift can drive
_EARTH_RADIUS = 6371.0088  # km
_FAR_KM, _FAR_TIMES = 250, 8  # from the middle of the network, and times the usual distance from there


def great_circles(places: Sequence[Place]) -> Matrix:
    """In km, and NaN where a place has no coordinates."""
    north, east = np.radians(np.array([(place.latitude, place.longitude) for place in places], np.float64)).T
    across = np.outer(np.cos(north), np.cos(north)) * np.sin((east[:, None] - east) / 2) ** 2
    haversine = np.sin((north[:, None] - north) / 2) ** 2 + across
    return np.asarray(2 * _EARTH_RADIUS * np.arcsin(np.sqrt(np.minimum(haversine, 1))))


def strays(straight: Matrix) -> dict[int, float]:
    """The points that lie far from all others, with their km from the middle one."""
    (located,) = np.nonzero(~np.isnan(straight.diagonal()))
    if len(located) < 3:
        return {}
    among = straight[np.ix_(located, located)]
    away = among[among.sum(axis=1).argmin()]
    far = away > max(_FAR_KM, _FAR_TIMES * float(np.median(away)))
    return dict(zip(located[far].tolist(), away[far].tolist(), strict=True))


class Roads:
    """`given` has minutes and km, with NaN for what nobody has given."""

    def __init__(self, sites: Names, reader: CellReader, faults: Faults) -> None:
        self._sites, self._reader, self._faults = sites, reader, faults
        self.given = {kind: np.full((sites.count, sites.count), np.nan) for kind in ("minutes", "km")}

    def read_square(self, sheet: Sheet, kind: Kind) -> None:
        factor, corner = 1.0, next((cell for cell in sheet.header if is_filled(cell)), "")
        points = self._points(
            {sheet.place(sheet.header_row, column): cell for column, cell in enumerate(sheet.header)}
        )
        if not sheet.rows:
            return
        first = next((column for column, point in enumerate(points) if point is not None), 0)
        if first == 0:
            self._faults.add(
                sheet.place(sheet.header_row),
                "the names of the sites should stand here, after an empty corner",
            )
            return
        names_at = min(
            column
            for _, cells in sheet.rows
            for column, cell in enumerate(cells[: first + 1])
            if is_filled(cell)
        )
        if text_of(corner) not in self._sites and (unit := headers.unit_in(corner)):
            with self._faults.at(partial(sheet.place, sheet.header_row, names_at)):
                factor = headers.factor(kind, unit)
        self._reader.sources += [(kind, cells, sheet.separator == ";") for _, cells in sheet.rows]
        origins = self._points(
            {sheet.place(number, names_at): cells[names_at] for number, cells in sheet.rows}
        )
        for origin, (number, cells) in zip(origins, sheet.rows, strict=True):
            if origin is None:
                continue
            row = self.given[kind][origin]
            for column, (point, cell) in enumerate(zip(points, cells, strict=False)):
                if point is None or point == origin:
                    continue
                if type(cell) in (int, float) and 0 <= cell <= CLOSED:
                    row[point] = cell * factor
                elif is_filled(cell):
                    with self._faults.at(partial(sheet.place, number, column)):
                        row[point] = (
                            CLOSED
                            if _says_closed(cell)
                            else self._reader.read(cell, kind, factor, sheet.separator == ";")
                        )

    def _points(self, cells: dict[str, Any]) -> list[int | None]:
        """An export may have more places than the network. Only a near miss of an absent one is a fault."""
        names = {place: text_of(cell) for place, cell in cells.items()}
        points = [self._sites.find(name) if name in self._sites else None for name in names.values()]
        lacking = [self._sites.by_number[point] for point in self._sites.by_number.keys() - set(points)]
        for (place, name), point in zip(names.items(), points, strict=True):
            if name and point is None and (meant := nearest(name, lacking, likeness=0.75)):
                self._faults.add(place, f"there is no site {name!r}; did you mean {meant!r}?")
        return points

    def read_legs(self, rows: Sequence[Row]) -> None:
        find, legs = partial(self._sites.find, or_number=False), dict[tuple[int, int], Row]()
        for row in rows:
            if (
                None not in (leg := (row.get("from", find), row.get("to", find)))
                and legs.setdefault(leg, row) is not row
            ):
                row.fail("to", f"this leg has a row already, row {legs[leg].number}")
        for (origin, destination), row in legs.items():
            closed = row.get("closed") or any(_says_closed(row.cell(kind)) for kind in self.given)
            if not (closed or row.has("minutes") or row.has("km")):
                row.fail("minutes", "is empty, and so is km")
            for kind, matrix in self.given.items():
                if (value := CLOSED if closed else row.get(kind)) is not None:
                    matrix[origin, destination] = value
                    if (destination, origin) not in legs:
                        matrix[destination, origin] = value

    def complete(self, straight: Matrix, road_factor: float, speed: float) -> tuple[Matrix, Matrix, int]:
        """Minutes, km, and the number of legs with an estimate in them. NaN where nothing is known."""
        minutes, km = self.given["minutes"], self.given["km"]
        for matrix in (minutes, km):
            np.fill_diagonal(matrix, 0)
        estimates = int((np.isnan(minutes) | np.isnan(km)).sum())
        closed = (minutes >= CLOSED) | (km >= CLOSED)
        km = np.where(np.isnan(km), straight * road_factor, km)
        km = np.where(np.isnan(km), minutes / 60 * speed, km)
        minutes = np.ceil(np.round(np.where(np.isnan(minutes), km / speed * 60, minutes), 6))
        # Rounded, so that the last digit of a sine does not change the fingerprint from machine to machine
        return np.where(closed, CLOSED, minutes), np.where(closed, CLOSED, km.round(6)), estimates


def _says_closed(cell: Any) -> bool:
    return isinstance(cell, str) and cell.strip().lower() == "closed"
