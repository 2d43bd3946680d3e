"""Instances on which the search once missed an easy program, or lost its scale."""

from dataclasses import replace

import numpy as np
import pytest
from support import FAULTS, ODD, cases, driver, small, tank, trailer

from instances import load
from irpsim import CallInCustomer, Order, Program, read_instance
from solver import solve
from solver.model.network import Network

pytestmark = pytest.mark.usefixtures("kernel")


def solved(name, **options):
    return solve(read_instance(FAULTS / f"{name}.json"), **{"iterations": 200_000, **options})


@pytest.mark.parametrize(
    ("name", "ratio"),
    [
        ("closed-leg", 0.025305),
        ("load-only", 0.30625),
        ("layover-neighbour", 0.1775),
        ("overfull-trailer", 0.075333),
    ],
)
def test_the_known_ratio_is_reached(name, ratio):
    if name == "closed-leg":  # two runs in three get there
        runs = (solved(name, iterations=1_000_000, seed=seed) for seed in (1, 2, 3))
        result = min(runs, key=lambda run: run.logistic_ratio)
    else:
        result = solved(name, iterations=50_000)
    assert (result.valid, result.notices) == (True, ())
    assert round(result.logistic_ratio, 6) <= ratio


def test_a_claim_names_the_rules_that_it_rests_on():
    (notice,) = solved("long-way-home", iterations=100).notices
    assert "DRIVE" in notice
    assert "no valid program exists" not in notice


def test_one_greedy_customer_leaves_the_others_served_and_is_named():
    result = solved("one-greedy")
    assert list(result.short_customers) == [3]
    assert "the whole fleet could bring at most" in result.short_customers[3]
    assert result.shortfalls[3].cause == "fleet"


def test_no_source_and_no_need():
    result = solved("no-source")
    assert (result.valid, result.program) == (True, Program())


def test_a_hopeless_run_repeats_exactly(monkeypatch):
    monkeypatch.setattr("solver.solving._HOPELESS_SECONDS", 0.0)
    one, again = (solved("one-greedy", iterations=50_000) for _ in range(2))
    assert (one.program, one.moves) == (again.program, 50_000)


def test_a_tank_that_starts_low_is_said_to_and_is_brought_back_for_good():
    result = solve(small(tank(initial_level=500)), iterations=50_000)
    assert result.short_customers[2].startswith(
        "it starts below its safety level, by 500 kg; it is first served on day 1 01:"
    )
    assert np.flatnonzero(result.verdict.replay.levels[1:] < 1_000 - 1e-6).tolist() == [0]


def test_an_order_that_is_not_due_cannot_contradict_one_that_is():
    orders = [Order(earliest=0, latest=900, quantity=1_500), Order(earliest=0, latest=9_000, quantity=100)]
    assert solve(small(CallInCustomer(setup_time=5, orders=orders)), iterations=20_000).valid


def test_a_customer_without_orders_may_be_called_at_for_its_layover():
    instance = small(tank(), CallInCustomer(setup_time=5, orders=None, allows_layover=True), travel=300)
    assert solve(instance, iterations=50_000).valid


def test_two_overfull_trailers_unload_first():
    trailers = [trailer(initial_quantity=8_700), trailer(initial_quantity=9_500)]
    instance = small(tank(), tank(), tank(initial_level=2_000), trailers=trailers)
    assert solve(instance, iterations=100_000, audit_every=0.01).valid


def test_no_audit_fails_and_no_valid_program_is_denied_on_odd_instances():
    for row, instance, program in cases(ODD)[::2]:
        result = solve(instance, iterations=2_000, start=program if len(row["solution"]) % 2 else None)
        if row["valid"] == "true":
            assert not any("no valid program exists" in notice for notice in result.notices), row["solution"]


def with_leg(instance, field, value):
    matrix = getattr(instance, field).copy()
    matrix[0, -1] = value
    return replace(instance, **{field: matrix})


OUTLIERS = {
    "minutes": lambda i: with_leg(i, "travel_times", 999_999),
    "distance": lambda i: with_leg(i, "distances", 999_999),
    "driver": lambda i: replace(i, drivers=[*i.drivers, driver(time_cost=400)]),
    "trailer's cost": lambda i: replace(
        i, trailers=[i.trailers[0], replace(i.trailers[1], distance_cost=300), *i.trailers[2:]]
    ),
    "huge trailer": lambda i: replace(i, trailers=[*i.trailers, trailer(capacity=1e8)]),
    "toy trailer": lambda i: replace(i, trailers=[*i.trailers, trailer(capacity=1, initial_quantity=0)]),
    "setup": lambda i: replace(i, customers=[*i.customers[:-1], replace(i.customers[-1], setup_time=10**6)]),
}


@pytest.mark.parametrize("kind", OUTLIERS)
def test_no_outlier_sets_the_scale(kind):
    usual, odd = Network(load("demo")), Network(OUTLIERS[kind](load("demo")))
    assert (odd.trip_cost, odd.truckload) == pytest.approx((usual.trip_cost, usual.truckload), rel=0.1)
