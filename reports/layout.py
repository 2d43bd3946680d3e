"""Positions for a map: from coordinates where there are any, and else inferred from the distances."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from irpsim import Instance
from irpsim.formats.roads.shapes import Leg, Line

_KM_PER_DEGREE = 111.2
_MOST_POINTS = 400  # of one leg


def has_coordinates(instance: Instance) -> bool:
    return sum(place.latitude is not None for place in instance.places) > 1


def positions(instance: Instance) -> NDArray[np.float64]:
    """An (x, y) for each point. With coordinates, they are km east and north."""
    if not has_coordinates(instance):
        return _scaled(instance.distances)
    plane = _projected(instance, _degrees(instance))
    (located,) = np.nonzero(~np.isnan(plane[:, 0]))
    for point in np.flatnonzero(np.isnan(plane[:, 0])):  # among its nearest neighbours
        plane[point] = np.average(
            plane[located], axis=0, weights=(1 + instance.distances[point, located]) ** -3
        )
    return np.asarray(plane)


def courses(instance: Instance, shapes: Mapping[Leg, Line]) -> dict[Leg, list[list[float]]]:
    """The lines that `leg_shapes` gave, on the plane of `positions`, without points too close to be seen."""
    found = {}
    for leg, line in shapes.items():
        course = _projected(instance, np.array(line))
        along = np.cumsum(np.hypot(*np.diff(course, axis=0, prepend=course[:1]).T))
        _, kept = np.unique(along // max(along[-1] / _MOST_POINTS, 0.01), return_index=True)
        found[leg] = course[np.union1d(kept, len(course) - 1)].round(3).tolist()
    return found


def _degrees(instance: Instance) -> NDArray[np.float64]:
    return np.array([(place.longitude, place.latitude) for place in instance.places], np.float64)


def _projected(instance: Instance, degrees: NDArray[np.float64]) -> NDArray[np.float64]:
    sites = _degrees(instance)
    sites = sites[~np.isnan(sites[:, 0])]
    offsets = (degrees - sites[0] + 180) % 360 - 180
    return np.asarray(_KM_PER_DEGREE * offsets * [np.cos(np.radians(sites[:, 1].mean())), 1])


def _scaled(distances: NDArray[np.float64]) -> NDArray[np.float64]:
    """Classical multidimensional scaling: an (x, y) for each point, with the base at the origin."""
    roads = np.minimum(distances, distances.T)
    for hub in np.argsort(np.median(roads, axis=0))[:3]:  # a closed road must not bend the map
        way_round = roads[:, [hub]] + roads[hub]
        roads = np.where(roads > 2 * way_round, way_round, roads)
    squared = roads**2
    centred = squared - squared.mean(axis=0) - squared.mean(axis=1)[:, None] + squared.mean()
    values, vectors = np.linalg.eigh(-centred / 2)
    plane = np.zeros((len(distances), 2))
    plane[:, : len(values)] = (vectors * np.sqrt(np.maximum(values, 0)))[:, :-3:-1]
    return np.asarray(plane - plane[0])
