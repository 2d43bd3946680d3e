"""The course of legs along the roads, for drawing. Only those that a plan drives are asked for."""

from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress

import numpy as np

from irpsim.domain.problem import Instance
from irpsim.errors import InputError, warn
from irpsim.formats.roads import cache
from irpsim.formats.roads.legs import batches, gaps_of, is_near
from irpsim.formats.roads.router import Router, Spot

Leg = tuple[int, int]
Line = list[tuple[float, float]]  # longitude and latitude, in GeoJSON's order


def leg_shapes(instance: Instance, legs: Iterable[Leg]) -> dict[Leg, Line]:
    """Each from its origin's coordinates to its destination's. Whoever shows them shows `road_map.credit`.

    A leg that is left out is to be drawn straight: all without a map, and any that the map does not have.
    """
    if instance.road_map is None:
        return {}
    spots = {point: spot for point, place in enumerate(instance.places) if (spot := Spot.of(place))}
    wanted = defaultdict[int, set[int]](set)
    for origin, destination in legs:
        if origin in spots and destination in spots and origin != destination:
            wanted[origin].add(destination)
    lines = {}
    try:
        router = Router(instance.road_map)
        gaps = gaps_of(router, sorted(set(spots.values())))
        near = {point for point, spot in spots.items() if is_near(gaps[spot])}
        for origin in sorted(wanted.keys() & near):
            destinations = sorted(wanted[origin] & near)
            shapes = _shapes(router, spots[origin], [spots[point] for point in destinations])
            for destination, shape in zip(destinations, shapes, strict=True):
                if shape:
                    ends = [spots[point].degrees[::-1] for point in (origin, destination)]
                    lines[origin, destination] = [ends[0], *_decoded(shape), ends[1]]
    except InputError as error:
        warn(f"routes are drawn as straight lines, though their times and km are the roads': {error}")
    return lines


def _shapes(router: Router, origin: Spot, destinations: list[Spot]) -> list[str]:
    path = router.folder / "shapes" / str(origin.key)
    known = cache.read_json(path)
    for batch in batches([spot for spot in destinations if str(spot.key) not in known]):
        known |= {
            str(spot.key): shape for spot, shape in zip(batch, router.shapes(origin, batch), strict=True)
        }
        with suppress(InputError):  # they can be drawn all the same
            cache.write_json(path, known)
    return [known[str(spot.key)] for spot in destinations]


def _decoded(polyline: str) -> Line:
    """Steps north and east in turn: five bits to a letter, lowest first, and the sign in the lowest."""
    steps, number, shift = [], 0, 0
    for letter in polyline.encode():
        bits = letter - 63
        number |= (bits & 31) << shift
        shift += 5
        if bits < 32:
            steps.append(~(number >> 1) if number & 1 else number >> 1)
            number = shift = 0
    degrees = np.reshape(steps, (-1, 2)).cumsum(axis=0) / 1e5
    return [(east, north) for north, east in degrees.tolist()]
