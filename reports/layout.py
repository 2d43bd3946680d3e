"""Positions for a map: from coordinates where there are any, and else inferred from the distances."""

import numpy as np
from numpy.typing import NDArray

from irpsim import Instance

_KM_PER_DEGREE = 111.2


def has_coordinates(instance: Instance) -> bool:
    return sum(place.latitude is not None for place in instance.places) > 1


def positions(instance: Instance) -> NDArray[np.float64]:
    """An (x, y) for each point. With coordinates, they are km east and north."""
    if not has_coordinates(instance):
        return _scaled(instance.distances)
    degrees = np.array([(place.longitude, place.latitude) for place in instance.places], np.float64)
    (located,) = np.nonzero(~np.isnan(degrees[:, 0]))
    offsets = (degrees - degrees[located[0]] + 180) % 360 - 180
    plane = _KM_PER_DEGREE * offsets * [np.cos(np.radians(degrees[located, 1].mean())), 1]
    for point in np.flatnonzero(np.isnan(degrees[:, 0])):  # among its nearest neighbours
        plane[point] = np.average(
            plane[located], axis=0, weights=(1 + instance.distances[point, located]) ** -3
        )
    return np.asarray(plane)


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
