"""The questions that we put to Valhalla, which runs in this process."""

import json
import sys
import tempfile
from collections.abc import Sequence
from functools import cached_property
from importlib import metadata
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from irpsim.domain.place import Place
from irpsim.domain.road_map import RoadMap
from irpsim.errors import InputError
from irpsim.formats.roads import cache, globe, tiles
from irpsim.formats.roads.globe import Matrix

SIDE = 50  # the most origins, and destinations, of one question; memory grows with their number
_ANY_DISTANCE = 20_100_000  # metres


class Spot(NamedTuple):
    """In millionths of a degree, which is as fine as Valhalla reads them."""

    north: int
    east: int

    @classmethod
    def of(cls, place: Place) -> "Spot | None":
        if place.latitude is None or place.longitude is None:
            return None
        return cls(round(place.latitude * 1e6), round(place.longitude * 1e6))

    @property
    def key(self) -> int:
        """What the cache knows it by."""
        return (self.north + 90_000_000) * 1_000_000_000 + self.east + 180_000_000

    @property
    def degrees(self) -> tuple[float, float]:
        return self.north / 1e6, self.east / 1e6


def valhalla_version() -> str:
    """Without loading it. Raises InputError, which says what to install."""
    try:
        return metadata.version("pyvalhalla")
    except metadata.PackageNotFoundError:
        raise _not_installed() from None


def _not_installed(detail: str = "") -> InputError:
    advice = "pip install 'irpsim[roads]'"
    if sys.version_info < (3, 12):  # there, pip takes the extra and leaves Valhalla out
        python = f"{sys.version_info.major}.{sys.version_info.minor}"
        advice = f"it needs Python 3.12 or later, and this is {python}; with a newer one, {advice}"
    return InputError(f"a map needs Valhalla, which is not installed{detail}: {advice}")


class Router:
    """For one map and one vehicle. Valhalla is loaded, and the tiles are built, at the first question."""

    def __init__(self, road_map: RoadMap) -> None:
        self._road_map = road_map
        self._map_folder = cache.map_folder(road_map, valhalla_version())
        self.folder = self._map_folder / cache.name_for(road_map.vehicle)  # for its answers

    def gaps(self, spots: Sequence[Spot]) -> list[float | None]:
        """The km to the road where each one's legs may start and end. None if none is within 35 km.

        If the nearest road leads nowhere, Valhalla also offers one that does, so the farthest counts.
        """
        gaps: list[float | None] = []
        for spot, found in zip(spots, self._ask("locate", locations=_locations(spots)), strict=True):
            ends = [(edge["correlated_lat"], edge["correlated_lon"]) for edge in found["edges"] or ()]
            gaps.append(float(globe.km_between(spot.degrees, ends).max()) if ends else None)
        return gaps

    def legs(self, origins: Sequence[Spot], destinations: Sequence[Spot]) -> tuple[Matrix, Matrix]:
        """Seconds and km, with NaN where there is no way."""
        answer = self._matrix(origins, destinations)
        return np.array(answer["durations"], np.float64), np.array(answer["distances"], np.float64)

    def shapes(self, origin: Spot, destinations: Sequence[Spot]) -> list[str]:
        """As encoded polylines with five decimals. Empty where there is no way."""
        answer = self._matrix([origin], destinations, shape_format="polyline5")
        return [shape or "" for shape in answer["shapes"][0]]

    def _matrix(self, origins: Sequence[Spot], destinations: Sequence[Spot], **options: str) -> Any:
        ends = {"sources": _locations(origins), "targets": _locations(destinations)}
        return self._ask("matrix", **ends, units="kilometers", verbose=False, **options)["sources_to_targets"]

    def _ask(self, action: str, **question: object) -> Any:
        vehicle, actor = self._road_map.vehicle, self._actor
        truck = {
            "weight": vehicle.weight_t,
            "height": vehicle.height_m,
            "width": vehicle.width_m,
            "length": vehicle.length_m,
            "top_speed": round(vehicle.top_speed_kmh),
            "hazmat": vehicle.hazmat,
        }
        try:
            return getattr(actor, action)(
                {"costing": "truck", "costing_options": {"truck": truck}, **question}
            )
        except RuntimeError as error:
            raise InputError(f"{self._road_map.file}: Valhalla could not route on it ({error})") from None

    @cached_property
    def _actor(self) -> Any:
        try:
            import filelock  # noqa: F401  (of the same extra)
            import valhalla
        except ImportError as error:
            raise _not_installed(f" whole ({error})") from None
        config = tiles.configuration(tiles.tiles_of(self._road_map, self._map_folder))
        config["service_limits"]["truck"].update(
            max_matrix_distance=_ANY_DISTANCE, max_matrix_location_pairs=SIDE**2
        )
        config["loki"]["use_connectivity"] = (
            False  # or it refuses a question in which no two sites are joined
        )
        config["thor"]["source_to_target_algorithm"] = "costmatrix"
        config["thor"]["costmatrix"].update(
            allow_second_pass=True,  # for a site among streets that are for access only
            # By default a search leans towards the other sites of the question. A leg would then depend on
            # what was asked with it, and so on what the cache held.
            dijkstra_distance=_ANY_DISTANCE,
        )
        with tempfile.TemporaryDirectory() as scratch:  # given a dictionary, it leaves a file behind
            path = Path(scratch, "config.json")
            path.write_text(json.dumps(config))
            return valhalla.Actor(path)


def _locations(spots: Sequence[Spot]) -> list[dict[str, float]]:
    return [dict(zip(("lat", "lon"), spot.degrees, strict=True)) for spot in spots]
