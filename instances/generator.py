"""Seeded, realistic instances with every feature of version 2.

Customers lie in towns around the base, and a few so far out that a visit takes a layover. They are solvable
by a wide margin: no tank runs low in its first days, and the fleet could serve every customer by a round
trip of its own.
"""

from __future__ import annotations  # so that `check` need not import numpy.random

import math

import numpy as np
from numpy.typing import NDArray

from irpsim import (
    CallInCustomer,
    Driver,
    InputError,
    Instance,
    Order,
    Source,
    TankCustomer,
    Trailer,
    Window,
    limits,
)
from irpsim.domain.calendar import MINUTES_PER_DAY as DAY
from irpsim.domain.sites import Customer

_MAX_DRIVING = 540
_REST = 660
_LOADING = 45
_NEAR_KM, _FAR_KM = 120, 250  # as the crow flies; roads are a quarter longer, at about a km per minute
_TRAILER_SIZES = (22_000.0, 20_000.0, 12_000.0)
_WORK_PER_DAY = 480  # minutes that the fleet is sized for, per driver


def generate(
    customers: int = 25, days: int = 10, seed: int = 1, *, sources: int = 2, unit: int = 60
) -> Instance:
    """An instance with steps of `unit` minutes. The same arguments give the same instance."""
    if min(customers, days, sources, unit) < 1 or seed < 0 or DAY % unit:
        raise InputError("customers, days and sources must be positive, and unit must divide a day")
    if 1 + sources + customers > limits.POINTS or days * DAY // unit > limits.STEPS:
        raise InputError(f"the limits are {limits.POINTS:,} points and {limits.STEPS:,} steps")
    # `Generator` promises no stable stream across NumPy releases, so bundled instances are kept as files.
    random = np.random.default_rng(seed)
    remote = np.arange(customers) % 12 == 5
    travel_times, distances = _roads(random, _places(random, sources, remote))

    days_between_drops = random.uniform(5, 12, customers)
    round_trips = (
        travel_times[0, 1 + sources :] + travel_times[1 + sources :, 0] + 2 * _LOADING + _REST * remote
    )
    trailer_count = max(2, math.ceil((round_trips / days_between_drops).sum() / _WORK_PER_DAY))
    trailers = [_trailer(random, number) for number in range(trailer_count)]
    return Instance(
        name=f"generated-{customers}x{days}-{seed}",
        unit=unit,
        horizon=days * DAY // unit,
        travel_times=travel_times,
        distances=distances,
        drivers=[_driver(number, trailer_count, days) for number in range(trailer_count + 1)],
        trailers=trailers,
        sources=[
            Source(setup_time=_LOADING, allowed_trailers=range(trailer_count - (number > 0)))
            for number in range(sources)
        ],
        customers=[
            _customer(
                random, number, bool(remote[number]), days_between_drops[number], trailer_count, days, unit
            )
            for number in range(customers)
        ],
    )


def _places(random: np.random.Generator, sources: int, remote: NDArray[np.bool_]) -> NDArray[np.complex128]:
    def around(count: int, nearest: float, farthest: float) -> NDArray[np.complex128]:
        return np.asarray(
            random.uniform(nearest, farthest, count) * np.exp(2j * np.pi * random.random(count))
        )

    count = len(remote)
    towns, outposts = (
        around(2 + count // 8, 20, _NEAR_KM - 20),
        around(1 + count // 40, _FAR_KM - 20, _FAR_KM),
    )
    centres = np.where(remote, random.choice(outposts, count), random.choice(towns, count))
    return np.concatenate(
        [[0], around(1, 3, 12), around(sources - 1, 40, 90), centres + around(count, 1, 20)]
    )


def _roads(
    random: np.random.Generator, places: NDArray[np.complex128]
) -> tuple[NDArray[np.int64], NDArray[np.float64]]:
    """Asymmetric, and not bound by the triangle inequality, like the official matrices."""
    straight = np.abs(places[:, None] - places)
    distances = np.round(straight * random.uniform(1.2, 1.3, straight.shape), 1)
    minutes = np.ceil(distances * random.uniform(0.9, 1.05, straight.shape) + 4 * (straight > 0))
    return minutes.astype(np.int64), distances


def _trailer(random: np.random.Generator, number: int) -> Trailer:
    capacity = _TRAILER_SIZES[number % len(_TRAILER_SIZES)]
    return Trailer(
        capacity=capacity, initial_quantity=round(capacity * random.random(), -2), distance_cost=0.3
    )


def _driver(number: int, trailers: int, days: int) -> Driver:
    """Every third driver works by day only. Each shares trailers with the next."""
    by_day = [Window(day * DAY + 300, day * DAY + 1200) for day in range(days)]
    return Driver(
        windows=by_day if number % 3 == 2 else [Window(0, days * DAY)],
        trailers={number % trailers, (number + 1) % trailers},
        max_driving=_MAX_DRIVING,
        min_rest=_REST,
        time_cost=0.4,
        layover_duration=_REST,
        layover_cost=120,
    )


def _customer(
    random: np.random.Generator,
    number: int,
    remote: bool,
    days_between_drops: float,
    trailers: int,
    days: int,
    unit: int,
) -> Customer:
    office_hours = [Window(day * DAY + 420, day * DAY + 1140) for day in range(days) if day % 7 != 6]
    windows = office_hours if number % 3 == 1 else [Window(0, days * DAY)]
    setup_time = int(random.choice([20, 30, 45]))
    allowed = range(number % 7 == 3, trailers)  # some yards are too tight for the first, largest trailer
    if number % 10 == 7:
        orders = [
            Order(
                earliest=day * DAY,
                latest=(day + 2) * DAY,
                quantity=round(random.uniform(3e3, 9e3), -2),
                flexibility=80,
            )
            for day in range(int(random.integers(1, 4)), days - 1, math.ceil(days_between_drops))
        ]
        return CallInCustomer(
            setup_time=setup_time,
            allowed_trailers=allowed,
            windows=windows,
            allows_layover=remote,
            orders=orders,
        )

    capacity = float(random.choice([3_000, 5_000, 8_000, 12_000, 20_000]))
    safety = round(capacity * random.uniform(0.12, 0.25), -1)
    usable = capacity - safety
    hours = np.arange(days * DAY // unit) * unit / 60
    working = (hours % 24 >= 6) & (hours % 24 < 20) & (hours // 24 % 7 < 5)
    rhythm = np.where(working, 1.6, 0.57) if random.random() < 0.5 else np.ones(len(hours))  # mean about 1
    return TankCustomer(
        setup_time=setup_time,
        allowed_trailers=allowed,
        windows=windows,
        allows_layover=remote,
        capacity=capacity,
        safety_level=safety,
        initial_level=round(safety + usable * random.uniform(2.5 / days_between_drops, 1), -1),
        min_drop=round(capacity / 10, -1),
        forecast=np.round(usable / days_between_drops * unit / DAY * rhythm, 1),
    )
