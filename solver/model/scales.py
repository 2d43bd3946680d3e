"""The typical trip and truckload of an instance, which scale the search's temperatures and prices.

Real data has outliers: a closed road marked 999999, a hired driver at any price. None may set a scale.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from irpsim import Instance

_OUTLIER = 10  # times the median


def typical(values: ArrayLike) -> float:
    """The mean, without what lies far above the rest."""
    numbers = np.asarray(values, np.float64)
    if not numbers.any():
        return 0.0
    median = np.quantile(numbers[numbers > 0], 0.5, method="lower")
    return float(numbers[numbers <= _OUTLIER * median].mean())


def trip_cost(instance: Instance, points: Sequence[int], crews: Sequence[tuple[int, int]]) -> float:
    """Of driving out to a customer and unloading."""
    out = np.asarray(points)
    # One closed road in a small instance is better replaced, by the way back or from a source, than left out.
    origins = range(1 + len(instance.sources))
    legs = []
    for matrix in (instance.travel_times, instance.distances):
        shortest = np.minimum(
            matrix[out, 0], (matrix[0, origins, None] + matrix[origins][:, out]).min(axis=0)
        )
        legs.append(typical(np.where(matrix[0, out] > _OUTLIER * shortest, shortest, matrix[0, out])))
    minutes = legs[0] + typical([instance.sites[point].setup_time for point in points])
    per_minute = typical([instance.drivers[driver].time_cost for driver, _ in crews])
    per_distance = typical([instance.trailers[trailer].distance_cost for _, trailer in crews])
    return minutes * per_minute + legs[1] * per_distance or 1.0


def truckload(capacities: Sequence[int], usable: Sequence[int]) -> int:
    """`usable` is what each tank or order can take. It tells a toy trailer from a boundless one."""
    sizes = np.asarray(capacities, np.float64)
    if not sizes.any():
        return 1
    middle = np.median([*sizes[sizes > 0], 2 * typical(usable)])
    middle = sizes[np.abs(np.log1p(sizes) - np.log1p(middle)).argmin()]
    usual = sizes[(sizes <= _OUTLIER * middle) & (sizes >= middle / _OUTLIER)]
    return max(1, min(round(float(usual.mean())), sum(usable)))
