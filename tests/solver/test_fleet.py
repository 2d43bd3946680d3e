"""Planning by a fleet's rules. Every result has passed the simulator's audit."""

from dataclasses import replace

import pytest
from fleets import with_fleet_rules
from hypothesis import given, settings
from hypothesis import strategies as st
from planting import planted
from support import driver, shift, small, tank, trailer

from instances import generate, load
from irpsim import CallInCustomer, Order, Program, Source, TankCustomer
from irpsim.simulation.events import Ended, TookBreak
from solver import solve

pytestmark = pytest.mark.usefixtures("kernel")
either_method = pytest.mark.parametrize("method", ["ils", "paper"])
BREAKS = {"break_duration": 45, "break_after": 100}


def one_visit(*, travel=60, site=None, **rules):
    """One driver, whose trailer is full. There and back is 150 minutes with the stop."""
    fleet = {"drivers": [driver(**rules)], "trailers": [trailer(initial_quantity=8_000)]}
    return small(site or tank(), travel=travel, **fleet)


def solved(instance, **options):
    result = solve(instance, iterations=10_000, **options)
    assert result.valid
    return result


def minutes(result):
    return [ended.time - ended.start for ended in result.verdict.replay.of(Ended)]


def outline(program):
    return sorted(
        (s.start, s.driver, s.trailer, [(x.point, x.arrival) for x in s.stops]) for s in program.shifts
    )


@either_method
@pytest.mark.parametrize(
    ("rules", "travel", "length"),
    [
        ({"break_after": 120}, 60, 150),
        ({"break_after": 119}, 60, 195),  # on the way home
        ({"break_after": 100}, 201, 612),  # two on each leg
        ({"break_after_duty": 150}, 60, 150),
        ({"break_after_duty": 90}, 60, 195),  # on leaving
        ({"break_after_duty": 89}, 60, 240),  # at the gate, and again on the way home
    ],
)
def test_a_shift_has_just_the_breaks_that_fall_due(method, rules, travel, length):
    instance = one_visit(travel=travel, break_duration=45, **rules)
    assert minutes(solved(instance, method=method)) == [length]


def test_waiting_for_the_gate_is_made_a_break_where_that_gets_the_driver_home_in_time():
    instance = one_visit(site=tank(windows=[(105, 135)]), windows=[(0, 195)], **BREAKS)
    [taken] = solved(instance).verdict.replay.of(TookBreak)
    assert (taken.at_gate, taken.time, taken.until) == (True, 60, 105)


def test_a_layover_resets_the_counts():
    instance = one_visit(travel=300, site=tank(allows_layover=True), break_duration=45, break_after=250)
    assert minutes(solved(instance)) == [600 + 30 + 400 + 45]


@either_method
@pytest.mark.parametrize("rule", ["max_shift", "max_week"])
def test_a_limit_is_met_to_the_minute_and_one_less_is_proved_hopeless(method, rule):
    assert minutes(solved(one_visit(**{rule: 150}), method=method)) == [150]
    shortfall = solve(one_visit(**{rule: 149}), iterations=500, method=method).shortfalls[2]
    assert shortfall.proved and "longer than any driver may work" in shortfall.reason


@pytest.mark.parametrize(("hours", "valid"), [(345, True), (344, False)])
def test_a_fixed_shift_uses_up_its_week_with_its_break(hours, valid):
    instance = one_visit(max_week=hours + 45, **BREAKS)
    driven = Program([shift((2, 60, 100))])
    assert solve(instance, start=driven, now=100, iterations=10_000).valid == valid


def test_a_driver_rests_from_the_end_of_a_fixed_shift_with_its_break():
    instance = one_visit(site=tank(windows=[(60, 90), (854, 885)]), **BREAKS)
    result = solved(instance, start=Program([shift((2, 60, 100))]), now=100)
    assert [s.start for s in result.program.shifts] == [0, 195 + 600]


@either_method
@pytest.mark.parametrize("who", ["drivers", "trailers", "customers"])
def test_a_gap_in_downtime_is_met_to_the_minute(method, who):
    def down(closes):
        instance = one_visit()
        span = (1_060, closes - 60) if who == "customers" else (1_000, closes)
        changed = replace(getattr(instance, who)[0], downtime=[(0, span[0]), (span[1], 9_000)])
        return replace(instance, **{who: [changed]})

    assert outline(solved(down(1_150), method=method).program) == [(1_000, 0, 0, [(2, 1_060)])]
    assert solve(down(1_149), iterations=500, method=method).shortfalls[2].proved


@either_method
@pytest.mark.parametrize("hours", [{"windows": [(700, 720)]}, {"downtime": [(0, 700), (720, 9_000)]}])
def test_a_trailer_loads_while_the_source_is_open(method, hours):
    instance = small(sources=[Source(setup_time=20, **hours)], trailers=[trailer(initial_quantity=0)])
    assert solved(instance, method=method).program.shifts[0].stops[0].arrival == 700


@either_method
def test_each_product_keeps_to_its_own_sites(method):
    instance = small(
        tank(products="argon"),
        tank(products="oxygen"),
        sources=[Source(setup_time=20, products="oxygen")],
        trailers=[trailer(product="oxygen"), trailer(product="argon")],
    )
    calls = {
        (s.trailer, stop.point) for s in solved(instance, method=method).program.shifts for stop in s.stops
    }
    assert calls - {(0, 1)} == {(1, 2), (0, 3)}
    lacking = solve(replace(instance, trailers=instance.trailers[:1]), iterations=500, method=method)
    assert "carries its product" in lacking.short_customers[2]


def two_orders(second=(600, 2_000)):
    orders = [
        Order(earliest=0, latest=1_000, quantity=2_000),
        Order(earliest=second[0], latest=second[1], quantity=1_500),
    ]
    return one_visit(site=CallInCustomer(setup_time=30, orders=orders, orders_add_up=True))


@either_method
def test_orders_that_overlap_add_up_in_one_stop(method):
    [only] = solved(two_orders(), method=method).program.shifts
    assert [(stop.point, stop.quantity) for stop in only.stops] == [(2, 3_500)]


def test_what_a_fixed_shift_brought_counts_for_one_order_only():
    result = solved(two_orders(), start=Program([shift((2, 700, 2_500), start=640)]), now=800)
    assert [stop.quantity for s in result.program.shifts for stop in s.stops] == [2_500, 1_000]


@pytest.mark.parametrize(
    "rules",
    [{"max_shift": 179}, {"max_week": 179}, {"downtime": [(179, 9_000)]}],
    ids=lambda rules: next(iter(rules)),
)
def test_the_buffer_is_kept_against_each_limit(rules):
    assert solved(one_visit(**rules), buffer=29).notices == ()
    assert solved(one_visit(**rules), buffer=30).notices == ("1 shift could not be given the whole buffer",)


def test_the_buffer_brings_a_break_forward_that_would_fall_due_in_a_late_stop():
    instance = one_visit(break_duration=45, break_after_duty=100)
    at_gate = [solved(instance, buffer=buffer).verdict.replay.of(TookBreak)[0].at_gate for buffer in (10, 11)]
    assert at_gate == [False, True]


@pytest.mark.parametrize("seed", range(25))
def test_a_planted_program_can_be_kept_whole(seed):
    instance, program = planted(seed, fleet_rules=True)
    result = solve(instance, start=program, keep_until=instance.end, buffer=seed % 2, iterations=1)
    assert result.valid and all(kept in outline(result.program) for kept in outline(program))


@settings(max_examples=25)
@given(
    st.integers(0, 10**6), st.sampled_from(["ils", "paper"]), st.sampled_from([0, 40]), st.integers(1, 6_000)
)
def test_plans_and_re_plans_pass_their_audits(seed, method, buffer, now):
    instance = with_fleet_rules(generate(10, 7, seed), seed)
    options = {"iterations": 8_000, "method": method, "buffer": buffer, "seed": seed}
    plan = solve(instance, **options)
    again = solve(instance, start=plan.program, now=now, keep_until=now + 1_000, **options)
    assert all(audit.agrees for audit in (*plan.audits, *again.audits))
    assert again.valid or not plan.valid
    assert not any("could not be kept" in notice for notice in again.notices)


def in_tonnes(instance):
    def scaled(thing, *fields):
        return replace(thing, **{field: getattr(thing, field) / 1_000 for field in fields})

    customers = [
        scaled(site, "capacity", "initial_level", "safety_level", "forecast", "min_drop")
        if isinstance(site, TankCustomer)
        else replace(site, orders=[scaled(order, "quantity") for order in site.orders])
        for site in instance.customers
    ]
    trailers = [scaled(old, "capacity", "initial_quantity") for old in instance.trailers]
    return replace(instance, customers=customers, trailers=trailers, quantity_unit="t")


def test_the_search_goes_the_same_way_in_any_unit():
    in_kg = solved(load("demo"), round_to=1)
    in_t = solved(in_tonnes(load("demo")), round_to=0.001)
    assert outline(in_kg.program) == outline(in_t.program)
    assert in_t.verdict.delivered == pytest.approx(in_kg.verdict.delivered / 1_000)


def test_reasons_are_in_the_user_s_unit():
    instance = small(tank(min_drop=9_000), quantity_unit="l")
    assert "minimum drop of 9,000 l" in solve(instance, iterations=1).short_customers[2]


def test_a_proof_names_the_rules_that_it_rests_on():
    assert "under this network's rules" in solve(one_visit(max_shift=149), iterations=1).notices[0]
