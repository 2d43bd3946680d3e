"""Prices, and the ratio that they prove if no trip earns more than it costs."""

import math
from dataclasses import dataclass
from fractions import Fraction

from irpsim import limits
from solver.bounds.relaxation import Relaxation

_MOST_TRIPS = 2 * limits.RECORDS  # no file holds more stops, and a trip ends at one or follows one


@dataclass(frozen=True)
class PoolPrices:
    """Over a whole program these take at least as much as they give, but for what the pool starts with."""

    terminals: list[float]  # earned on reaching one and paid on leaving it
    carried: float  # a unit: earned for bringing product to the base, and paid for taking it from there
    clock: float  # a minute: earned for the limit of each shift and layover, and paid as the clock runs
    minute: float  # paid for driving and setups


@dataclass(frozen=True)
class Prices:
    """None is negative, but for those of terminals."""

    per_unit: dict[int, float]  # by point
    per_visit: dict[int, float]
    pools: list[PoolPrices]


def proven_ratio(relaxation: Relaxation, prices: Prices, factor: float = 1, excess: float = 0) -> float:
    """What follows if no trip earns more than `excess` over its cost times `factor`.

    That is from the least that customers pay for a unit, whatever they take. It is exact, but rounded down.
    """
    demands = relaxation.demands
    delivered = sum(Fraction(demand.least) for demand in demands.values())
    if not delivered:
        return 0.0  # the ratio of a program that delivers nothing
    paid = -Fraction(excess) * _MOST_TRIPS
    for point, demand in demands.items():
        paid += Fraction(prices.per_unit[point]) * Fraction(demand.least)
        paid += Fraction(prices.per_visit[point]) * demand.visits
    for pool, own in zip(relaxation.pools, prices.pools, strict=True):
        paid -= Fraction(own.carried) * Fraction(pool.initial_quantity) + Fraction(own.minute) * pool.minutes

    for point in sorted(demands, key=prices.per_unit.__getitem__):
        demand, price = demands[point], Fraction(prices.per_unit[point])
        if price >= paid / delivered:
            break
        if math.isinf(demand.most):
            paid, delivered = price, Fraction(1)
            break
        more = max(Fraction(demand.most) - Fraction(demand.least), Fraction())
        paid, delivered = paid + price * more, delivered + more
    return max(math.nextafter(float(paid / delivered / Fraction(factor)), 0), 0.0)
