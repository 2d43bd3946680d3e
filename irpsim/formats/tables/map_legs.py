"""The legs that come from the setting `map`, and the sites for which it has none."""

from collections.abc import Sequence
from dataclasses import fields

import numpy as np
from numpy.typing import NDArray

from irpsim.domain.place import Place
from irpsim.domain.problem import BASE, CLOSED
from irpsim.domain.road_map import RoadMap, Vehicle
from irpsim.errors import FieldError, InputError
from irpsim.formats.roads import cache, legs, router
from irpsim.formats.roads.globe import Matrix
from irpsim.formats.tables.faults import Faults
from irpsim.formats.tables.given_legs import and_more
from irpsim.formats.tables.settings import Settings
from irpsim.formats.tables.table import Row

Mask = NDArray[np.bool_]
_DOUBTFUL_GAP = 0.25  # km from a site to its road
_OR_GIVE = "Correct its coordinates, take a larger extract, or give its legs."


def fill_from_map(
    minutes: Matrix,
    km: Matrix,
    settings: Settings,
    site_rows: Sequence[Row],
    places: Sequence[Place],
    faults: Faults,
) -> RoadMap | None:
    """Puts the map's values in the place of NaN, unless there are faults already: routing can take long."""
    vehicle = _vehicle(settings, faults)
    if settings.map is None:
        return None
    is_closed = (minutes >= CLOSED) | (km >= CLOSED)
    lacking = (np.isnan(minutes) | np.isnan(km)) & ~is_closed
    spots = {
        point: spot
        for point, place in enumerate(places)
        if (spot := router.Spot.of(place)) and (lacking[point].any() or lacking[:, point].any())
    }
    try:
        road_map = RoadMap(str(settings.map.absolute()), cache.digest_of(settings.map), vehicle)
        router.valhalla_version()
        if faults.errors:
            return None
        routed = legs.route(road_map, spots, len(places))
    except InputError as error:
        faults.add(settings.place("map"), str(error))
        return None
    unknown = np.isnan(minutes) & np.isnan(km)
    np.copyto(minutes, routed.minutes, where=np.isnan(minutes))
    np.copyto(km, routed.km, where=np.isnan(km))
    sites = _Sites(site_rows, places, faults, vehicle)
    near = sites.check_gaps(routed.gaps, unknown)
    no_way = np.isnan(routed.minutes) & unknown & np.outer(near, near)
    minutes[no_way] = km[no_way] = CLOSED
    sites.check_ways(no_way, is_open=~(no_way | is_closed) & (~unknown | np.outer(near, near)))
    return road_map


def _vehicle(settings: Settings, faults: Faults) -> Vehicle:
    given = {}
    for name in (field.name for field in fields(Vehicle)):
        if (value := getattr(settings, name)) is None:
            continue
        if settings.map is None:
            faults.doubt(settings.place(name), f"{name} is not used, as there is no map")
            continue
        try:
            Vehicle(**{name: value})
            given[name] = value
        except FieldError as error:
            faults.add(settings.place(name), str(error))
    return Vehicle(**given)


class _Sites:
    def __init__(
        self, rows: Sequence[Row], places: Sequence[Place], faults: Faults, vehicle: Vehicle
    ) -> None:
        self._rows, self._names, self._faults = rows, [place.name for place in places], faults
        self._vehicle = f"a vehicle of {vehicle.weight_t:g} t and {vehicle.height_m:g} m"
        if vehicle.hazmat:
            self._vehicle += " with dangerous goods"

    def check_gaps(self, gaps: dict[int, float | None], unknown: Mask) -> Mask:
        """Which points have a road near them. One that needs none, as its legs are given, may be anywhere."""
        near = np.zeros(len(self._rows), np.bool_)
        near[[point for point, gap in gaps.items() if legs.is_near(gap)]] = True
        for point, gap in gaps.items():
            place, name = self._rows[point].place("latitude"), self._names[point]
            far = f"is {gap or 0:.1f} km from a road of the map that a lorry can come by"
            if near[point] and (gap or 0) > _DOUBTFUL_GAP:
                self._faults.doubt(place, f"{name} {far}; its legs end on that road")
            elif not near[point] and (unknown[point].any() or unknown[:, point].any()):
                self._faults.add(
                    place, f"{name} {'lies outside the map' if gap is None else far}. {_OR_GIVE}"
                )
        return near

    def check_ways(self, no_way: Mask, is_open: Mask) -> None:
        """A leg without a way is closed. That is a fault only if it cuts a site off from the base."""
        if not no_way.any():
            return
        reached, left = _reachable(is_open), _reachable(is_open.T)
        concerned = no_way.any(axis=0) | no_way.any(axis=1)
        cut_off = np.flatnonzero(concerned & ~(reached & left)).tolist()
        if len(cut_off) > 1 and min(reached.sum(), left.sum()) == 1:
            self._cut_off(BASE, "between the base, {}, and any other site")
            return
        for point in cut_off:
            self._cut_off(point, "from {} back to the base" if reached[point] else "from the base to {}")
        if not cut_off:
            origin, destination = np.argwhere(no_way)[0]
            leg = f"from {self._names[origin]} to {self._names[destination]}"
            cause = f"the map has no way {leg} for {self._vehicle}, so that leg is closed"
            self._faults.doubt(self._rows[destination].place("latitude"), cause + and_more(int(no_way.sum())))

    def _cut_off(self, point: int, way: str) -> None:
        cause = f"the map has no way {way.format(self._names[point])} for {self._vehicle}. {_OR_GIVE}"
        self._rows[point].fail("latitude", cause)


def _reachable(is_open: Mask) -> Mask:
    """From the base, by any number of legs."""
    reached = np.arange(len(is_open)) == BASE
    while (new := is_open[reached].any(axis=0) & ~reached).any():
        reached |= new
    return np.asarray(reached)
