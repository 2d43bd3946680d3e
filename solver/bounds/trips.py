"""Trips as columns of the linear program. Nothing here is part of the proof."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from solver.bounds.demands import Drop
from solver.bounds.pools import Pool
from solver.bounds.prices import PoolPrices
from solver.bounds.relaxation import Legs


class Step(NamedTuple):
    """From one drop to a larger one."""

    worth: float  # of each unit more
    more: Drop


class Offer(NamedTuple):
    """What a visit can earn: its smallest drop, and steps up from there that are worth less and less."""

    smallest: Drop
    steps: list[Step]


class Trip(NamedTuple):
    start: int  # terminals, by their position in the pool
    end: int
    drops: list[tuple[int, Drop]]  # with their points
    cost: float
    minutes: int
    spare_clock: int  # what it adds to the limits, less what it uses
    carried: float  # what it brings to the base, less what it takes from there
    rent: float  # what one more unit of capacity would earn


def make_offer(drops: Sequence[Drop], per_unit: float, per_visit: float) -> Offer:
    def worth(low: Drop, high: Drop) -> float:
        gain = per_visit * (high.credit - low.credit) - (high.surcharge - low.surcharge)
        return per_unit + gain / (high.quantity - low.quantity)

    hull: list[Drop] = []
    for drop in drops:
        while len(hull) > 1 and worth(hull[-2], hull[-1]) <= worth(hull[-1], drop):
            hull.pop()
        hull.append(drop)
    steps = [
        Step(worth(low, high), Drop(*(b - a for a, b in zip(low, high, strict=True))))
        for low, high in pairwise(hull)
    ]
    return Offer(hull[0], [step for step in steps if step.worth > 0])


def best_trip(pool: Pool, legs: Legs, prices: PoolPrices, offers: dict[int, Offer], path: list[int]) -> Trip:
    """The load goes to the steps that are worth most. `path` and `offers` go by position in the pool."""
    start, *visits, end = path
    drops = [(pool.points.item(at), offers[at].smallest) for at in visits]
    room = pool.capacity - sum(drop.quantity for _, drop in drops)
    rent = prices.carried if 0 in (start, end) else 0.0
    steps = [(step, at) for at in visits for step in offers[at].steps]
    for (worth, more), at in sorted(steps, reverse=True):
        if worth <= rent:
            break
        if more.quantity > room:
            share = max(room, 0) / more.quantity
            more, rent = Drop(more.quantity * share, more.credit * share, more.surcharge * share), worth
        drops.append((pool.points.item(at), more))
        room -= more.quantity

    cost = sum(legs.cost.item(leg) for leg in pairwise(path)) + sum(drop.surcharge for _, drop in drops)
    clock = sum(legs.clock.item(leg) for leg in pairwise(path))
    limits = 1 if start == 0 else 0
    if pool.layover_cost is not None and (
        clock > pool.clock_limit or prices.clock * pool.clock_limit > pool.layover_cost
    ):
        cost, limits = cost + pool.layover_cost, limits + 1
    carried = 0.0
    if 0 in (start, end):
        carried = room - pool.capacity if start == 0 else room
    minutes = sum(legs.minutes.item(leg) for leg in pairwise(path))
    return Trip(start, end, drops, cost, minutes, limits * pool.clock_limit - clock, carried, rent)
