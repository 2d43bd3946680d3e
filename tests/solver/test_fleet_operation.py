"""A fleet's rules in operation: on the road, in the logbook, and in the plain planners."""

from dataclasses import replace

import pytest
from fleets import with_fleet_rules
from operating import CALM, DAY, keep, situations
from support import driver, shift, small, tank, trailer

from checker import check
from checker.findings import Tally
from checker.rules.hours import breaks_taken
from instances import generate
from irpsim import CallInCustomer, Order, Program, Source
from irpsim.simulation.uncertainty import Noise
from solver import Rota, SearchPlanner, Situation, operate, reorder_point
from solver.operation.dispatcher import Dispatcher, Routine
from solver.operation.tasks import weeks_of

BREAKS = {"break_duration": 45, "break_after": 150}
TWO_STOPS = Program([shift((1, 60, -6_000), (2, 140, 3_500))])


def rota(instance, fixed=(), now=0):
    return Rota(Situation(instance, now, now + DAY, instance.end, (), Program(fixed), Program(), {}, 1))


def timetable(route):
    return route and (route[0].start, [(stop.point, stop.arrival) for stop in route[0].stops], route[1])


def only_once(**rules):
    """Without rules, the route to the tank loads at 60, unloads at 140 and is back at 230."""
    return small(drivers=[driver(windows=[(0, 300)], **rules)])


@pytest.mark.parametrize(
    ("rules", "stops", "end"),
    [
        ({"break_duration": 45, "break_after": 180}, [60, 140], 230),
        ({"break_duration": 45, "break_after": 179}, [60, 140], 275),
        ({"break_duration": 45, "break_after": 119}, [60, 185], 275),
        ({"break_duration": 45, "break_after_duty": 169}, [60, 185], 275),
        ({"max_shift": 230, "max_week": 230, "downtime": [(230, 240)]}, [60, 140], 230),
    ],
)
def test_a_rota_times_a_route_with_its_breaks(rules, stops, end):
    instance = only_once(**rules)
    route = rota(instance).route(0, 0, [2])
    assert timetable(route) == (0, list(zip([1, 2], stops, strict=True)), end)
    assert check(instance, Program([route[0]])).valid


@pytest.mark.parametrize("rules", [{"max_shift": 229}, {"max_week": 229}, {"downtime": [(229, 240)]}])
def test_a_rota_has_no_route_a_minute_past_a_limit(rules):
    assert rota(only_once(**rules)).route(0, 0, [2]) is None


@pytest.mark.parametrize(("most", "fits"), [(460, True), (459, False)])
def test_a_rota_counts_fixed_and_booked_shifts_towards_the_week(most, fits):
    instance = small(tank(), tank(), drivers=[driver(max_week=most)])
    booked = rota(instance)
    booked.book(*booked.route(0, 0, [2]))
    fixed = rota(instance, booked.program.shifts, now=1)
    assert [bool(found.route(0, 1, [3])) for found in (booked, fixed)] == [fits, fits]


@pytest.mark.parametrize(
    "nearest", [{"products": ["argon"]}, {"windows": [(2_000, 2_100)]}, {"downtime": [(0, 2_000)]}]
)
def test_a_rota_loads_at_the_next_source_if_the_nearest_cannot(nearest):
    instance = replace(small(tank(), tank()), customers=[tank()], sources=[Source(setup_time=20)] * 2)
    assert timetable(rota(instance).route(0, 0, [3]))[1][0] == (1, 60)
    sources = [Source(setup_time=20, **nearest), Source(setup_time=20)]
    assert timetable(rota(replace(instance, sources=sources)).route(0, 0, [3]))[1][0] == (2, 60)


@pytest.mark.parametrize("capacity", [8_000, 2_500])
def test_the_reorder_point_rule_delivers_orders_that_add_up(capacity):
    orders = [Order(earliest=0, latest=900, quantity=2_000), Order(earliest=0, latest=1_000, quantity=1_500)]
    customer = CallInCustomer(setup_time=10, orders=orders, orders_add_up=True)
    result = operate(
        small(customer, trailers=[trailer(capacity=capacity)] * 2), reorder_point, start=Program(), **CALM
    )
    assert [result.estimates()[name].value for name in ("delivered", "missed_orders")] == [3_500, 0]


def test_small_units_are_planned_topped_up_and_named():
    site = tank(capacity=0.9, initial_level=0.5, safety_level=0.1, min_drop=0, forecast=[0.0101] * 48)
    instance = small(site, trailers=[trailer(capacity=0.8, initial_quantity=0.8)] * 2, quantity_unit="t")
    assert rota(instance).route(0, 0, [2])[0].stops[0].quantity == 0.42
    result = operate(instance, keep, start=Program([shift((2, 60, 0.1))]), **CALM)
    assert ["Delivered, t", "0.420", "0.420"] in result.summary()
    assert result.records["static"][0]["trace"]["levels"][0][:2] == [0.5, 0.49]


def test_the_logbook_expects_the_break_that_a_delay_has_made_due():
    instance = small(drivers=[driver(**BREAKS)])
    seen, driven = situations(instance, TWO_STOPS, slowness=2, routine=Routine(130, DAY))
    assert [stop.arrival for stop in seen[1].fixed.shifts[0].stops] == [120, 140 + 60 + 45]
    assert [stop.arrival for stop in driven.shifts[0].stops] == [120, 140 + 120 + 45]


def test_the_logbook_does_not_count_on_a_stop_that_will_be_closed():
    seen, _ = situations(small(tank(downtime=[(175, 900)])), TWO_STOPS, slowness=2, routine=Routine(130, DAY))
    assert [stop.point for stop in seen[1].fixed.shifts[0].stops] == [1]


def test_a_delay_on_the_way_home_counts_towards_the_week():
    seen, _ = situations(small(drivers=[driver(max_week=559)]), TWO_STOPS, slowness=2)
    assert seen[1].fixed.shifts[0].stops[-1].arrival == 3 * 120 + 50
    assert rota(seen[1].instance, seen[1].fixed.shifts, DAY).route(0, 1, [2]) is None  # it takes 150 minutes


def test_a_shift_of_the_last_good_plan_is_held_back_once_the_week_is_full():
    plan = Program([*TWO_STOPS.shifts, shift((2, 1_500, 500), start=DAY)])
    instance = small(drivers=[driver(max_week=400)])
    assert [len(situations(instance, plan, slowness=slow)[1].shifts) for slow in (1, 2)] == [2, 1]


@pytest.mark.parametrize("planner", [reorder_point, SearchPlanner(3_000)])
@pytest.mark.parametrize("noise", [0, 0.3])
def test_planners_keep_any_fleet_s_rules_and_drivers_take_their_breaks(planner, noise, kernel):
    delivered = 0
    for seed in range(6):
        instance = with_fleet_rules(generate(customers=8, days=5, seed=seed), seed)
        weeks = weeks_of(instance, Noise(noise, noise), seed, 0)
        dispatcher = Dispatcher(instance, weeks, Routine(DAY // 2, 4 * DAY), planner, Program())
        replay, driven = dispatcher.simulate()
        assert dispatcher.bad_answers == []
        breaks_taken.observe(replay, tally := Tally(breaks_taken, replay))
        assert tally.findings == []
        if not noise:
            assert {found.rule for found in check(instance, driven).violations} <= {"QS01", "QS02", "DYN01"}
        delivered += bool(replay.delivered)
    assert delivered >= 4
