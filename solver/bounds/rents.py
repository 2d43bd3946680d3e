"""Chooses the rents at which labels keep their profits. Any that are not negative would make a proof.

A label's profit is exact at the worth of the last unit that its trip takes, and too high elsewhere. So
the rents are spread over the worths of the customers' steps.
"""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from solver.bounds.labels import RENTS
from solver.bounds.trips import Step

_MISSED_WEIGHT = 0.2  # of each rent that was missed, against 1 for all steps together


def choose_rents(steps: Iterable[Step], missed: Sequence[float], carried: float) -> NDArray[np.float64]:
    """In ascending order, with 0 and `carried` among them. Those that were `missed` before are favoured."""
    worths, quantities = np.array([(0.0, 1e-300), *((worth, more.quantity) for worth, more in steps)]).T
    rents, places = np.unique(worths, return_inverse=True)
    weights = np.bincount(places, quantities / quantities.sum())
    np.add.at(weights, np.abs(rents[:, None] - missed).argmin(axis=0), _MISSED_WEIGHT)

    while len(rents) >= RENTS:  # drop those for which their neighbours stand in best
        gaps = np.diff(rents)
        share_below = gaps[1:] / (gaps[:-1] + gaps[1:])
        losses = weights[1:-1] * gaps[:-1] * share_below / np.sqrt(rents[1:-1])
        least = np.sort(np.argsort(losses)[: 1 + (len(rents) - RENTS) // 3])
        least = least[np.diff(least, prepend=-2) > 1]  # never two neighbours at once
        weights[least] += weights[least + 1] * share_below[least]
        weights[least + 2] += weights[least + 1] * (1 - share_below[least])
        rents, weights = np.delete(rents, least + 1), np.delete(weights, least + 1)
    return np.sort([carried, *np.resize(rents, RENTS - 1)])
