"""The legs among some sites. Each origin has a file in the cache, so a new site costs a row and a column."""

import time
from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from irpsim.domain.road_map import RoadMap
from irpsim.formats.roads import cache
from irpsim.formats.roads.globe import Matrix
from irpsim.formats.roads.router import SIDE, Router, Spot
from irpsim.system import progress
from irpsim.text.amounts import count

T = TypeVar("T")
_FARTHEST_ROAD = 1.0  # km; a site with none so near is not routed
_LEG = np.dtype([("to", "<i8"), ("seconds", "<f8"), ("km", "<f8")])
_NEWS_SECONDS = 2


class Routed(NamedTuple):
    """By point. NaN where there is no way, and for a point that was not routed."""

    minutes: Matrix
    km: Matrix
    gaps: dict[int, float | None]  # km from the site to its road; None if it is off the map


def route(road_map: RoadMap, spots: Mapping[int, Spot], points: int) -> Routed:
    """`spots` has those of the points that are wanted."""
    router = Router(road_map)
    gaps = gaps_of(router, sorted(set(spots.values())))
    near = [spot for spot, gap in gaps.items() if is_near(gap)]
    table = _Table(router, near)
    table.complete()
    position = {spot: number for number, spot in enumerate(near)}
    routed = [point for point, spot in spots.items() if spot in position]
    positions = [position[spots[point]] for point in routed]
    minutes, km = np.full((2, points, points), np.nan)
    minutes[np.ix_(routed, routed)] = table.seconds[np.ix_(positions, positions)] / 60
    km[np.ix_(routed, routed)] = table.km[np.ix_(positions, positions)]
    return Routed(minutes, km, {point: gaps[spot] for point, spot in spots.items()})


def gaps_of(router: Router, spots: Sequence[Spot]) -> dict[Spot, float | None]:
    path = router.folder / "gaps"
    known = cache.read_json(path)
    if new := [spot for spot in spots if str(spot.key) not in known]:
        known |= {str(spot.key): gap for spot, gap in zip(new, router.gaps(new), strict=True)}
        cache.write_json(path, known)
    return {spot: known[str(spot.key)] for spot in spots}


def is_near(gap: float | None) -> bool:
    return gap is not None and gap <= _FARTHEST_ROAD


class _Table:
    """Starts with what the cache has."""

    def __init__(self, router: Router, spots: Sequence[Spot]) -> None:
        self._router, self._spots = router, spots
        self._keys = np.array([spot.key for spot in spots], np.int64)
        self.seconds, self.km = np.full((2, len(spots), len(spots)), np.nan)
        self._origins_lacking = defaultdict[tuple[int, ...], list[int]](list)  # by the destinations
        for origin in range(len(spots)):
            row = self._stored(origin)
            _, known, entries = np.intersect1d(self._keys, row["to"], assume_unique=True, return_indices=True)
            self.seconds[origin, known], self.km[origin, known] = row["seconds"][entries], row["km"][entries]
            if lacking := tuple(np.delete(np.arange(len(spots)), known).tolist()):
                self._origins_lacking[lacking].append(origin)

    def complete(self) -> None:
        """Rows are saved as they are done, so an interrupted run goes on where it was."""
        total = sum(len(lacking) * len(origins) for lacking, origins in self._origins_lacking.items())
        if not total:
            return
        progress.tell(f"routing {count(total, 'leg')}")
        done, last_news = 0, time.monotonic()
        for lacking, all_origins in self._origins_lacking.items():
            for origins in batches(all_origins):
                for destinations in batches(lacking):
                    self._ask(origins, destinations)
                    done += len(origins) * len(destinations)
                    if time.monotonic() > last_news + _NEWS_SECONDS:
                        progress.tell(f"  {done / total:.0%} routed")
                        last_news = time.monotonic()
                for origin in origins:
                    self._store(origin)

    def _ask(self, origins: Sequence[int], destinations: Sequence[int]) -> None:
        block = np.ix_(origins, destinations)
        self.seconds[block], self.km[block] = self._router.legs(
            [self._spots[origin] for origin in origins],
            [self._spots[destination] for destination in destinations],
        )

    def _path(self, origin: int) -> Path:
        return self._router.folder / "legs" / str(self._keys[origin])

    def _stored(self, origin: int) -> NDArray[np.void]:
        return np.frombuffer(cache.read(self._path(origin)), _LEG)

    def _store(self, origin: int) -> None:
        """With the legs that other networks on this map have left."""
        row, before = np.empty(len(self._keys), _LEG), self._stored(origin)
        row["to"], row["seconds"], row["km"] = self._keys, self.seconds[origin], self.km[origin]
        others = before[~np.isin(before["to"], self._keys)]
        cache.write(self._path(origin), row.tobytes() + others.tobytes())


def batches(items: Sequence[T]) -> list[Sequence[T]]:
    return [items[first : first + SIDE] for first in range(0, len(items), SIDE)]
