"""Trailers and their drivers as pools. A pool is at least as able and as cheap as each of its members."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from irpsim import Driver, Instance
from irpsim.domain.problem import BASE


@dataclass(frozen=True)
class Pool:
    """Its `clock` measures whichever limit is likely to bind: driving, or driving and setups together."""

    trailers: tuple[int, ...]
    capacity: float
    initial_quantity: float  # of all its trailers
    points: NDArray[np.int64]  # where it may stop: the terminals, base first, and then the customers
    terminals: int
    distance_cost: float
    time_cost: float
    minutes: int  # that its trailers can be out in all
    clock_counts_setups: bool
    clock_limit: int  # of a shift, or of each side of its layover
    layover_cost: float | None  # None if no layover can restart the clock

    @cached_property
    def customers(self) -> list[int]:
        return [int(point) for point in self.points[self.terminals :]]


def make_pools(instance: Instance, most: int, slack: float, checkpoint: Callable[[], None]) -> list[Pool]:
    """Trailers are pooled where that gives little away, or nothing, until at most `most` pools are left."""
    driven = [number for number in range(len(instance.trailers)) if drivers_of(instance, [number])]
    admitted = {number: _admitted(instance, number) for number in driven}
    groups: list[tuple[int, ...]] = [(number,) for number in driven]

    @cache
    def unlikeness(pair: tuple[tuple[int, ...], tuple[int, ...]]) -> float:
        checkpoint()
        members = [*pair[0], *pair[1]]
        sites = [admitted[number] for number in members]
        capacities = [instance.trailers[number].capacity for number in members]
        costs = [instance.trailers[number].distance_cost for number in members]
        shared_sites = [len(set.intersection(*sites)), len(set.union(*sites))]
        return sum(1 - min(row) / max(row) for row in (capacities, costs, shared_sites) if max(row))

    while len(groups) > 1:
        first, second = min(combinations(groups, 2), key=unlikeness)
        if len(groups) <= most and unlikeness((first, second)) > 0:
            break
        groups = [group for group in groups if group not in (first, second)] + [first + second]
    return [_pool(instance, group, slack) for group in groups]


def drivers_of(instance: Instance, trailers: Iterable[int]) -> list[Driver]:
    wanted = set(trailers)
    return [driver for driver in instance.drivers if driver.windows and wanted & set(driver.trailers)]


def longest_shift(driver: Driver) -> int:
    return max(end - start for start, end in driver.windows)


def may_sleep(instance: Instance, driver: Driver) -> bool:
    return driver.layover_duration is not None and any(site.allows_layover for site in instance.customers)


def _pool(instance: Instance, members: tuple[int, ...], slack: float) -> Pool:
    trailers, drivers = [instance.trailers[number] for number in members], drivers_of(instance, members)
    points = np.array([BASE, *sorted(set.union(*(_admitted(instance, number) for number in members)))])
    driving = max(driver.max_driving for driver in drivers)
    layover_costs = [driver.layover_cost for driver in drivers if may_sleep(instance, driver)]
    duration = max(_most_paid_time(instance, driver) for driver in drivers)
    short_shifts = duration <= 1.5 * driving
    return Pool(
        trailers=members,
        # A trailer that starts over its capacity may deliver all of that.
        capacity=max(max(trailer.capacity, trailer.initial_quantity) for trailer in trailers) + slack,
        initial_quantity=sum(trailer.initial_quantity + slack for trailer in trailers),
        points=points,
        terminals=int((points <= len(instance.sources)).sum()),
        distance_cost=min(trailer.distance_cost for trailer in trailers),
        time_cost=min(driver.time_cost for driver in drivers),
        minutes=sum(_covered_minutes(drivers_of(instance, [number])) for number in members),
        clock_counts_setups=short_shifts,
        clock_limit=max(duration, 0) if short_shifts else driving,
        layover_cost=None if short_shifts else min(layover_costs, default=None),
    )


def _most_paid_time(instance: Instance, driver: Driver) -> int:
    if driver.max_shift is None:
        return longest_shift(driver)
    return min(longest_shift(driver), driver.max_shift * (2 if may_sleep(instance, driver) else 1))


def _admitted(instance: Instance, number: int) -> set[int]:
    product = instance.trailers[number].product
    return {
        point
        for point, site in instance.sites.items()
        if site.allowed_trailers is None or number in site.allowed_trailers
        if site.products is None or product in site.products
    }


def _covered_minutes(drivers: Sequence[Driver]) -> int:
    """In which at least one of them may work."""
    windows = sorted(window for driver in drivers for window in driver.windows)
    minutes, reached = 0, windows[0].start
    for start, end in windows:
        minutes += max(end - max(start, reached), 0)
        reached = max(reached, end)
    return minutes
