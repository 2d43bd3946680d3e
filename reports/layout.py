"""Positions for a map. Instances have no coordinates, so they are inferred from the distance matrix."""

import numpy as np
from numpy.typing import NDArray


def positions(distances: NDArray[np.float64]) -> NDArray[np.float64]:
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
