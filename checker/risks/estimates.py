"""Estimates from a sample of runs, with 95% confidence intervals."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

_Z = 1.959964
_STUDENT = {
    1: 12.706,
    2: 4.303,
    3: 3.182,
    4: 2.776,
    5: 2.571,
}  # beyond these, Fisher's series is close enough


class Estimate(NamedTuple):
    value: float
    low: float
    high: float


def probability(outcomes: NDArray[Any]) -> Estimate:
    """The share that is not zero, with Wilson's interval, which holds up near 0 and 1."""
    runs, share = len(outcomes), float(np.mean(outcomes > 0))
    centre = (share + _Z**2 / (2 * runs)) / (1 + _Z**2 / runs)
    reach = _Z * math.sqrt(share * (1 - share) / runs + _Z**2 / (4 * runs**2)) / (1 + _Z**2 / runs)
    return Estimate(share, max(0.0, min(share, centre - reach)), min(1.0, max(share, centre + reach)))


def mean(values: NDArray[Any]) -> Estimate:
    """With Student's interval, cut off at zero because nothing that we count is negative."""
    found = difference(values)
    return found._replace(low=max(0.0, found.low))


def flattened(estimates: dict[str, Estimate]) -> dict[str, float]:
    """As JSON has them: each with a `_low` and a `_high` beside it."""
    return {
        name + suffix: value
        for name, estimate in estimates.items()
        for suffix, value in zip(("", "_low", "_high"), estimate, strict=True)
    }


def difference(values: NDArray[Any]) -> Estimate:
    """The mean of values of either sign, such as paired differences, with Student's interval."""
    average, freedom = float(values.mean()), len(values) - 1
    if not freedom:
        return Estimate(average, average, average)
    series = _Z + 2.3723 / freedom + 2.8225 / freedom**2 + 2.5558 / freedom**3 + 1.5895 / freedom**4
    reach = _STUDENT.get(freedom, series) * float(values.std(ddof=1)) / math.sqrt(len(values))
    return Estimate(average, average - reach, average + reach)
