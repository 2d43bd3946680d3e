"""A network's travel times and distances: those that the user gives, then a map's, or else estimates."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from irpsim.domain.place import Place
from irpsim.domain.problem import CLOSED
from irpsim.domain.road_map import RoadMap
from irpsim.formats.roads import globe
from irpsim.formats.roads.globe import Matrix
from irpsim.formats.tables import given_legs
from irpsim.formats.tables.cells import CellReader
from irpsim.formats.tables.faults import Faults
from irpsim.formats.tables.given_legs import KINDS, Given
from irpsim.formats.tables.leg_checks import LegChecks
from irpsim.formats.tables.map_legs import fill_from_map
from irpsim.formats.tables.settings import Settings
from irpsim.formats.tables.sheets import Folder, Workbook
from irpsim.formats.tables.sheets.sheet import text_of
from irpsim.formats.tables.table import Row
from irpsim.text.names import Names


class Travel(NamedTuple):
    minutes: Matrix
    km: Matrix
    estimated_legs: int  # how many legs have a guess in them
    road_map: RoadMap | None = None


def read_roads(
    book: Workbook | Folder,
    settings: Settings,
    *,
    legs: Sequence[Row],
    site_rows: Sequence[Row],
    places: Sequence[Place],
    sites: Names,
    reader: CellReader,
    faults: Faults,
) -> Travel:
    """What is wrong goes to `faults`, and the legs mean nothing then."""
    if not places:
        return Travel(np.zeros(0), np.zeros(0), 0)
    tables = [*_squares(book, sites, reader, faults), *given_legs.read_rows(legs, sites)]
    minutes, km = (_merge([table for table in tables if table.kind == kind], sites, faults) for kind in KINDS)
    straight = globe.great_circles(places)
    if tables:
        LegChecks(minutes, km, straight, settings.speed, sites, faults).check(tables)
    for point, distance in globe.strays(straight).items():
        cause = f"lies {distance:,.0f} km from the others; are latitude and longitude swapped?"
        faults.doubt(site_rows[point].place("latitude"), f"{places[point].name} {cause}")
    road_map = fill_from_map(minutes, km, settings, site_rows, places, faults)
    travel = _estimate_the_rest(minutes, km, straight * settings.road_factor, settings.speed)
    _require_all(travel, site_rows, places)
    return travel._replace(road_map=road_map)


def _squares(book: Workbook | Folder, sites: Names, reader: CellReader, faults: Faults) -> list[Given]:
    def likeness(cells: Sequence[Any]) -> int:
        return sum(text_of(cell) in sites for cell in cells[:50])

    squares = []
    for kind in KINDS:
        if kind in book.names():
            with faults.at(lambda: book.name):
                squares.append(
                    given_legs.Square(book.sheet(kind, likeness), kind, sites, reader, faults).read()
                )
    return squares


def _merge(tables: Sequence[Given], sites: Names, faults: Faults) -> Matrix:
    """The rows of `legs` come last, and win. To close a leg in that way is no contradiction."""
    merged = np.full((sites.count, sites.count), np.nan)
    for table in tables:
        replaced = np.argwhere((abs(merged - table.values) > 0) & (table.values < CLOSED))
        if len(replaced):
            cause = f"is not used, as a row of legs gives this leg too{given_legs.and_more(len(replaced))}"
            faults.doubt(tables[0].place(*replaced[0]), cause)
        np.copyto(merged, table.values, where=~np.isnan(table.values))
    np.fill_diagonal(merged, 0)
    return merged


def _estimate_the_rest(minutes: Matrix, km: Matrix, likely_km: Matrix, speed: float) -> Travel:
    """NaN stays where nothing is known."""
    estimates = int((np.isnan(minutes) | np.isnan(km)).sum())
    closed = (minutes >= CLOSED) | (km >= CLOSED)
    km = np.where(np.isnan(km), likely_km, km)
    km = np.where(np.isnan(km), minutes / 60 * speed, km)
    minutes = np.where(np.isnan(minutes), km / speed * 60, minutes)
    # Rounded, so that the last digit of a sine does not change the fingerprint from machine to machine
    minutes, km = np.ceil(minutes.round(6)), km.round(6)
    return Travel(np.where(closed, CLOSED, minutes), np.where(closed, CLOSED, km), estimates)


def _require_all(travel: Travel, site_rows: Sequence[Row], places: Sequence[Place]) -> None:
    unknown = np.isnan(travel.minutes) | np.isnan(travel.minutes.T)
    for point, row in enumerate(site_rows):
        if unknown[point].any() and not (row.has("latitude") or row.has("longitude")):
            other = places[unknown[point].argmax()].name
            cause = f"needs coordinates, or a road to and from {other} and all others"
            row.fail("latitude", f"{places[point].name} {cause}")
