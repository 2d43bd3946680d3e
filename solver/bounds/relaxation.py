"""An instance without its timing: demands, pools, and the least that it takes to get from point to point."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from irpsim import Instance
from solver.bounds.demands import Demand, make_demand, tolerated
from solver.bounds.pools import Pool, make_pools


@dataclass(frozen=True)
class Legs:
    """Between a pool's points, by their position. Each includes the setup at its end."""

    cost: NDArray[np.float64]
    minutes: NDArray[np.int64]
    clock: NDArray[np.int64]


@dataclass(frozen=True)
class Relaxation:
    demands: dict[int, Demand]  # by point
    pools: list[Pool]
    legs: list[Legs]  # by pool


def relax(instance: Instance, checkpoint: Callable[[], None] = lambda: None) -> Relaxation:
    """`checkpoint` is called often, and may raise."""
    slack = tolerated(instance)
    most_pools = max(2, min(6, 800 // instance.point_count))  # each takes a search of its own
    pools = make_pools(instance, most_pools, slack, checkpoint)
    demands = {}
    for point in range(1 + len(instance.sources), instance.point_count):
        checkpoint()
        capacity = max((pool.capacity for pool in pools if point in pool.points), default=0.0)
        demands[point] = make_demand(instance, point, capacity, slack)
    return Relaxation(demands, pools, [_legs(instance, pool, checkpoint) for pool in pools])


def _legs(instance: Instance, pool: Pool, checkpoint: Callable[[], None]) -> Legs:
    among = np.ix_(pool.points, pool.points)
    setups = np.array([0, *(instance.sites[point].setup_time for point in pool.points[1:])])
    travel = instance.travel_times[among]
    cost = instance.distances[among] * pool.distance_cost + travel * pool.time_cost
    for via in range(pool.terminals, len(pool.points)):  # a repeat may be a short cut
        checkpoint()
        np.minimum(cost, cost[:, via, None] + cost[via], out=cost)
        np.minimum(travel, travel[:, via, None] + travel[via], out=travel)
    minutes = travel + setups
    return Legs(cost + setups * pool.time_cost, minutes, minutes if pool.clock_counts_setups else travel)
