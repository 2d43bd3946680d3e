"""Distances as the crow flies."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from irpsim.domain.place import Place

Matrix = NDArray[np.float64]
_EARTH_RADIUS = 6371.0088  # km
_FAR_KM, _FAR_TIMES = 250, 8  # from the middle of the network, and times the usual distance from there


def km_between(origins: ArrayLike, destinations: ArrayLike) -> Matrix:
    """The last axis of each holds latitude and longitude."""
    north, east = np.moveaxis(np.radians(np.asarray(origins, np.float64)), -1, 0)
    to_north, to_east = np.moveaxis(np.radians(np.asarray(destinations, np.float64)), -1, 0)
    across = np.cos(north) * np.cos(to_north) * np.sin((east - to_east) / 2) ** 2
    haversine = np.sin((north - to_north) / 2) ** 2 + across
    return np.asarray(2 * _EARTH_RADIUS * np.arcsin(np.sqrt(np.minimum(haversine, 1))))


def great_circles(places: Sequence[Place]) -> Matrix:
    """In km, and NaN where a place has no coordinates."""
    spots = np.array([(place.latitude, place.longitude) for place in places], np.float64)
    return km_between(spots[:, None], spots)


def strays(straight: Matrix) -> dict[int, float]:
    """The points that lie far from all others, with their km from the middle one."""
    (located,) = np.nonzero(~np.isnan(straight.diagonal()))
    if len(located) < 3:
        return {}
    among = straight[np.ix_(located, located)]
    away = among[among.sum(axis=1).argmin()]
    far = away > max(_FAR_KM, _FAR_TIMES * float(np.median(away)))
    return dict(zip(located[far].tolist(), away[far].tolist(), strict=True))
