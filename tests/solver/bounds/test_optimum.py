"""The bound against optima that are known."""

import math
import random
from dataclasses import replace
from heapq import heappop, heappush
from itertools import count, product

import numpy as np
import pytest
from support import driver, shift, small, tank, trailer

from checker import check
from irpsim import CallInCustomer, Order, Program, Shift, Source, Stop
from solver.bounds.bounding import lower_bound


def one_trip(*customers, **changes):
    """A shift has time for three legs, and the trailers are empty."""
    fleet = {"drivers": [driver(max_driving=180)], "trailers": [trailer(initial_quantity=0)] * 2}
    return small(*customers, **fleet | changes)


def test_it_meets_the_optimum_of_a_case_worked_by_hand():
    """Base, source, tank, base is 150 of distance at 2 and 230 minutes at 0.5, for 8,000 kg at most."""
    program = Program([shift((1, 60, -8_000), (2, 140, 8_000))])
    result = lower_bound(one_trip(tank(initial_level=2_000)), program)
    assert 0.9995 * 415 / 8_000 < result.lower_bound <= 415 / 8_000
    assert result.converged and 0 <= result.gap_percent < 0.05


def test_a_source_at_the_base_makes_free_trips_which_do_not_spoil_it():
    """Now a load takes 100 of distance and 150 minutes."""
    legs = np.array([[0, 0, 1], [0, 0, 1], [1, 1, 0]])
    instance = one_trip(
        tank(initial_level=2_000), travel_times=60 * legs, distances=50 * legs, sources=[Source(setup_time=0)]
    )
    assert 0.999 * 275 / 8_000 < lower_bound(instance).lower_bound <= 275 / 8_000


@pytest.mark.parametrize(
    "orders",
    [
        None,
        [Order(earliest=0, latest=9_000, quantity=1)],  # due after the horizon, so it takes any amount
        [Order(earliest=0, latest=990, quantity=8_000), Order(earliest=900, latest=2_000, quantity=8_000)],
    ],
)
def test_one_load_may_go_to_a_call_in_customer(orders):
    instance = one_trip(tank(initial_level=2_000), CallInCustomer(setup_time=30, orders=orders))
    program = Program(
        [shift((1, 60, -8_000), (2, 140, 8_000)), shift((1, 890, -8_000), (3, 970, 8_000), start=830)]
    )
    assert 0 <= lower_bound(instance, program).gap_percent < 2


def test_where_nothing_is_needed_the_bound_is_zero():
    result = lower_bound(small(tank(initial_level=5_800)), Program())
    assert (result.lower_bound, result.converged, result.gap_percent) == (0, True, 0)


def tiny(seed):
    """Steps of a minute and a few whole kg. Quantities are a flow, so whole ones reach the optimum."""
    draw = random.Random(seed)
    tanks = [
        tank(
            setup_time=draw.randint(0, 1),
            capacity=draw.randint(2, 3),
            initial_level=2,
            safety_level=0,
            min_drop=draw.randint(0, 1),
            forecast=[draw.random() < 0.35 for _ in range(9)],
        )
        for _ in range(2)
    ]
    return small(
        *tanks,
        unit=1,
        horizon=9,
        travel_times=[[draw.choice([1, 1, 2, 3]) for _ in range(4)] for _ in range(4)],
        distances=[[draw.randint(0, 9) for _ in range(4)] for _ in range(4)],
        drivers=[driver(windows=[(0, 12)], trailers=[0], max_driving=draw.randint(4, 8), min_rest=0)],
        trailers=[trailer(capacity=draw.randint(3, 5), initial_quantity=draw.randint(0, 3))],
        sources=[Source(setup_time=draw.randint(0, 1))],
    )


def all_programs(instance):
    """The cheapest way to every state, by Dijkstra's method, with no layovers. Gives those that are valid."""
    [crew], [tanker], tanks = instance.drivers, instance.trailers, instance.tanks
    order, seen = count(), set()
    # A state is the minute, the point, the driving, the load, and the deliveries so far by tank.
    queue = [(0, 0, (0, 0, 0, tanker.initial_quantity, (0, 0)), ())]

    def within_limits(received, first, after):
        return all(
            0 <= site.initial_level + amount - site.forecast[: step + 1].sum() <= site.capacity
            for site, amount in zip(tanks.values(), received, strict=True)
            for step in range(first, min(after, instance.horizon))
        )

    while queue:
        cost, _, state, shifts = heappop(queue)
        if state in seen:
            continue
        seen.add(state)
        minute, at, driving, load, received = state
        if at == 0 and within_limits(received, minute, instance.horizon):
            yield Program(shifts)
        leaves = minute + (instance.sites[at].setup_time if at else 0)
        for point, wait in product(range(4), range(instance.horizon)):
            travel = instance.travel_times[at, point]
            arrival = leaves + wait + travel
            last = instance.horizon - 1 if point in tanks else 12
            if arrival > last or driving + travel > crew.max_driving or (not point and (wait or not at)):
                continue
            if not within_limits(received, minute, arrival):
                continue
            paid = arrival - minute if at else travel  # waiting at the base is free
            dearer = cost + instance.distances[at, point] * tanker.distance_cost + paid * crew.time_cost
            if point == 0:
                heappush(queue, (dearer, next(order), (arrival, 0, 0, load, received), shifts))
                continue
            begun = shifts if at else (*shifts, Shift(0, 0, leaves + wait, ()))
            if begun[-1].start >= instance.horizon:
                continue
            if site := tanks.get(point):
                quantities = range(int(site.min_drop), int(min(load, site.capacity)) + 1)
            else:
                quantities = [load - tanker.capacity]  # a fuller trailer never hurts
            for quantity in quantities:
                now = tuple(
                    had + (quantity if t == point else 0) for t, had in zip(tanks, received, strict=True)
                )
                longer = replace(begun[-1], stops=[*begun[-1].stops, Stop(point, arrival, quantity)])
                after = (arrival, point, driving + travel, load - quantity, now)
                heappush(queue, (dearer, next(order), after, (*begun[:-1], longer)))


@pytest.mark.parametrize("seeds", [range(6), pytest.param(range(6, 50), marks=pytest.mark.slow)])
def test_it_never_exceeds_an_optimum_found_by_enumeration(seeds):
    shares = []
    for instance in map(tiny, seeds):
        verdicts = [check(instance, program) for program in all_programs(instance)]
        assert all(verdict.valid for verdict in verdicts)
        optimum = min((verdict.logistic_ratio for verdict in verdicts), default=math.inf)
        bound = lower_bound(instance).lower_bound
        assert bound <= optimum
        if 0 < optimum < math.inf:
            shares.append(bound / optimum)
    assert len(shares) >= len(seeds) / 3 and max(shares) > 0.8
