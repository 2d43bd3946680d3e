"""`solve` from Python."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import MICRO, cases, driver, official_instance, shift, small, tank, trailer

from checker import check
from instances import generate, load, store
from irpsim import CallInCustomer, InputError, Order, Program, Window
from solver import solve
from solver.kernel.state import QUANTA_PER_UNIT
from solver.model.margin import margins
from solver.model.orders import demands_of, plan_slots
from solver.model.outset import Outset

pytestmark = pytest.mark.usefixtures("kernel")


def assert_solved(instance, iterations=60_000, **options):
    result = solve(instance, iterations=iterations, **options)
    verdict = check(instance, result.program, strict=options.get("strict", False))
    assert verdict.valid, verdict.violations
    assert {warning.rule for warning in verdict.warnings} <= {"OVERLAP"}
    assert result.logistic_ratio == verdict.logistic_ratio
    return result


@pytest.mark.parametrize("method", ["ils", "paper"])
@pytest.mark.parametrize("name", list(store.bundled()))
def test_bundled_instances(name, method):
    assert assert_solved(load(name), 400_000, method=method, strict=True).audits


@settings(max_examples=25)
@given(st.integers(1, 40), st.integers(1, 20), st.integers(0, 10**6), st.sampled_from([15, 60, 120]))
def test_generated_instances_are_solvable(customers, days, seed, unit):
    assert_solved(generate(customers, days, seed, unit=unit), 200_000)


@pytest.mark.parametrize("name", ["V_1.3", "V2.13", "V2.24"])
def test_official_instances(official_data, name):
    assert_solved(official_instance(official_data, name), 500_000)


@pytest.mark.parametrize("method", ["ils", "paper"])
def test_no_audit_fails_on_instances_without_slack(method):
    """Started from each valid program and each broken one. A mismatch would raise."""
    for row, instance, program in cases(MICRO)[:: 3 if method == "ils" else 12]:
        result = solve(instance, iterations=3_000, start=program if method == "ils" else None, method=method)
        if row["valid"] == "true":
            assert not any("no valid program exists" in notice for notice in result.notices), row["solution"]


def test_finds_the_optimum_of_a_single_customer():
    # One shift loads and drops a full trailer: 300 for distance and 115 for time.
    assert assert_solved(small(trailers=[trailer(initial_quantity=0)])).logistic_ratio == pytest.approx(
        415 / 8_000
    )


def ordering(*orders, **changes):
    orders = [
        Order(earliest=a, latest=b, quantity=quantity, flexibility=percent)
        for a, b, quantity, percent in orders
    ]
    return CallInCustomer(setup_time=10, orders=orders, **changes)


UNUSUAL = {
    "steps of 7 minutes": small(tank(forecast=np.full(411, 12.0)), unit=7, horizon=411),
    "steps of a day": small(tank(forecast=[2_400, 2_400]), unit=1440, horizon=2),
    "overlapping orders": small(
        ordering((0, 900, 3_000, 100), (600, 2_000, 1_000, 90), (700, 800, 200, 100))
    ),
    "orders that share one minute": small(ordering((0, 900, 3_000, 100), (900, 2_000, 1_000, 100))),
    "an order due after the horizon": small(ordering((100, 900, 500, 100), (800, 9_000, 3_000, 100))),
    "call-in without orders": small(tank(), CallInCustomer(setup_time=5, orders=None), ordering()),
    "no time cost": small(drivers=[driver(time_cost=0)]),
    "no cost at all": small(
        drivers=[driver(time_cost=0, layover_cost=0)], trailers=[trailer(distance_cost=0)]
    ),
    "no travel time": small(tank(setup_time=0), travel=0),
    "no source": small(sources=[], travel_times=[[0, 60], [60, 0]], distances=[[0, 5], [5, 0]]),
    "only trailer 69 is allowed": small(
        tank(allowed_trailers=[69]), trailers=[trailer()] * 70, drivers=[driver(trailers=range(70))]
    ),
    "a tank that starts too low": small(tank(initial_level=500), travel=20),
    "a boundless tank": small(tank(capacity=1e15)),
    "overlapping windows": small(
        tank(windows=[(0, 70), (50, 100), (0, 2_000)]),
        drivers=[driver(windows=[(0, 900), (10, 20), (800, 2_000)])],
    ),
    "a layover": small(tank(allows_layover=True), travel=400),
}


@pytest.mark.parametrize("method", ["ils", "paper"])
@pytest.mark.parametrize("name", UNUSUAL)
def test_what_official_files_lack(name, method):
    assert assert_solved(UNUSUAL[name], method=method, strict=True).verdict.delivered > 0


def test_a_shift_may_have_any_number_of_stops():
    customers = [tank(setup_time=1, initial_level=5_790, min_drop=1)] * 90
    instance = small(*customers, travel=2, drivers=[driver(min_rest=5_000)])
    assert len(assert_solved(instance, 200_000).program.shifts[0].stops) >= 90


def test_nothing_to_deliver():
    assert assert_solved(small(tank(initial_level=9_000))).program == Program()


@pytest.mark.parametrize(
    ("customer", "travel", "reason"),
    [
        (tank(allowed_trailers=[]), 60, "no allowed trailer"),
        (tank(), 251, "out of reach: there and back is 502 min"),
        (tank(windows=[(100, 129)]), 60, "never open"),
        (tank(initial_level=1_050), 60, "below its safety level by day 1 01:00, before anyone can arrive"),
        (tank(min_drop=9_000), 60, "minimum drop"),
        (tank(initial_level=20_000), 60, "above its capacity"),
        (ordering((0, 30, 100, 100), (500, 900, 100, 100)), 60, "during its order of day 1 00:00"),
        (ordering((0, 900, 100, 100), (0, 900, 200, 100)), 60, "contradict"),
    ],
)
def test_says_at_once_what_cannot_be_served(customer, travel, reason):
    heard = []
    result = solve(
        small(customer, travel=travel), iterations=2_000, on_notice=heard.append, on_progress=heard.append
    )
    assert not result.valid
    assert reason in heard[0]
    assert reason in result.short_customers[2]


def test_a_detour_that_is_quicker_than_the_direct_road_is_found():
    times = [[0, 10, 900], [10, 0, 10], [10, 10, 0]]
    assert assert_solved(small(travel_times=times)).notices == ()


def test_too_much_demand_gives_the_closest_program():
    result = solve(small(tank(forecast=np.full(48, 3_000.0), initial_level=10_000)), iterations=20_000)
    assert not result.valid
    assert result.verdict.delivered > 0
    assert "below its safety level" in result.short_customers[2]


@pytest.mark.parametrize("method", ["ils", "paper"])
def test_a_seed_and_iterations_repeat_exactly(method):
    one, again, other = (
        solve(load("demo"), iterations=150_000, seed=seed, method=method, audit_every=pace)
        for seed, pace in ((1, None), (1, 0.01), (2, None))
    )
    assert one.program == again.program != other.program


def test_workers_share_one_best_program():
    result = assert_solved(load("demo"), 100_000, workers=3)
    assert result.moves == 300_000
    assert result.logistic_ratio == pytest.approx(min(ratio for _, ratio in result.history))


def test_a_callback_sees_progress_and_can_stop_the_search():
    result = solve(load("demo"), time_limit=600, on_progress=lambda progress: progress.best_ratio is not None)
    assert (result.valid, result.interrupted) == (True, True)


@pytest.mark.parametrize("method", ["ils", "paper"])
def test_a_valid_start_never_comes_back_worse(method):
    good = solve(load("demo"), iterations=1_000_000)
    assert (
        assert_solved(load("demo"), 500, start=good.program, method=method).logistic_ratio
        <= good.logistic_ratio
    )


def test_a_start_with_part_loads_is_filled_up():
    start = Program([shift((1, 60, -100), (2, 140, 2_100))])
    assert assert_solved(small(), 1, start=start).logistic_ratio <= check(small(), start).logistic_ratio


def test_an_invalid_start_is_repaired():
    good = solve(load("demo"), iterations=200_000).program
    broken = [
        replace(good.shifts[0], driver=99),
        *good.shifts[2:],
        shift((500, -5, 1), (3, 10**9, 1)),
        shift(),
    ]
    assert "repaired" in assert_solved(load("demo"), 200_000, start=Program(broken)).notices[0]


def test_margin_keeps_hours_of_consumption_above_safety():
    result = assert_solved(small(tank(initial_level=6_000)), margin=12)
    assert result.verdict.replay.levels.min() >= 1_000 + 12 * 100 - 1e-6
    assert result.program != Program()  # which would be valid, without the margin


def test_margin_yields_to_the_tank_and_the_initial_stock():
    instance = small(tank(initial_level=4_000), tank(capacity=5_000), tank(initial_level=1_500))
    assert [set(margin / QUANTA_PER_UNIT) for margin in margins(Outset(instance), 1_000).values()] == [
        {400},
        {1_400},
        {0},
    ]


@pytest.mark.parametrize(
    "option", [{"time_limit": 0}, {"workers": 0}, {"method": "magic"}, {"margin": float("nan")}, {"seed": -1}]
)
def test_senseless_options_are_refused(option):
    with pytest.raises(InputError, match=next(iter(option))):
        solve(small(), **option)


orders = st.builds(
    lambda start, length, quantity, percent: Order(
        earliest=start, latest=start + length, quantity=quantity, flexibility=percent
    ),
    st.integers(0, 20),
    st.integers(0, 10),
    st.integers(0, 9),
    st.sampled_from([50, 100]),
)


@given(st.lists(orders, max_size=5))
def test_any_quantities_within_the_slots_meet_all_orders(orders):
    instance = small(CallInCustomer(setup_time=0, orders=orders), unit=1, horizon=25)
    slots, consistent = plan_slots(demands_of(instance, 2, Outset(instance)), [Window(2, 9), Window(12, 24)])
    for order in (order for order in orders if order.latest <= 25):
        inside = [slot for slot in slots if order.earliest <= slot.windows[0].start <= order.latest]
        assert sum(slot.most for slot in inside) <= order.quantity * QUANTA_PER_UNIT
        if consistent:
            assert sum(slot.least for slot in inside) >= order.least_quantity * QUANTA_PER_UNIT
