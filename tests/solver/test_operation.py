"""Simulated operation: what the dispatcher knows, what it makes of answers, and what is driven."""

import sys
from dataclasses import replace

import numpy as np
import pytest
from networks import EXAMPLE
from operating import CALM, DAY, keep, situations
from support import GOOD, driver, official_instance, shift, small, tank

from checker import check, stress
from checker.risks.estimates import difference
from instances import load
from irpsim import CallInCustomer, InputError, Order, Program, read_instance, read_program
from irpsim.simulation.events import Ended
from irpsim.simulation.uncertainty import Noise
from solver import SearchPlanner, operate, reorder_point
from solver.operation.dispatcher import Dispatcher, Routine, Weeks
from solver.operation.tasks import weeks_of


def assert_calm_operation_is_valid(instance, folder, **options):
    result = operate(instance, folder=folder, **CALM, **options)
    verdict = check(instance, read_program(folder / "programs" / "run-0.xml"))
    assert (verdict.violations, result.bad_answers()) == ((), [])
    assert result.estimates()["logistic_ratio"].value == pytest.approx(verdict.logistic_ratio)


@pytest.mark.parametrize("name", ["V2.13", "V2.24"])
def test_without_noise_an_official_instance_is_driven_validly(name, official_data, tmp_path, kernel):
    assert_calm_operation_is_valid(official_instance(official_data, name), tmp_path, iterations=50_000)


@pytest.mark.parametrize("every", [24, 7])
def test_without_noise_the_example_network_is_driven_validly(every, tmp_path, kernel):
    assert_calm_operation_is_valid(read_instance(EXAMPLE), tmp_path, iterations=10_000, every=every)


def test_the_reorder_point_rule_keeps_the_rules(tmp_path):
    assert_calm_operation_is_valid(load("demo"), tmp_path, planner=reorder_point, start=Program())


@pytest.mark.parametrize("planner", [SearchPlanner(iterations=10_000), reorder_point])
def test_later_noise_changes_no_earlier_decision(planner, kernel):
    instance, moment = load("region"), 3 * DAY
    weeks = weeks_of(instance, Noise(0.2, 0.2), 1, 0)
    consumption = weeks.consumption.copy()
    consumption[moment // instance.unit :] *= 1.6

    def slowness(plan):
        """A leg that sets out later than planned is later still, so this never reaches back."""
        departures = [plan.start, *(stop.arrival for stop in plan.stops)]
        return [
            slow * (1.5 if left >= moment else 1)
            for slow, left in zip(weeks.slowness(plan), departures, strict=True)
        ]

    def decisions(world):
        made = {}

        def recorded(situation):
            made[situation.now] = planner(situation)
            return made[situation.now]

        Dispatcher(
            replace(instance, horizon=6 * DAY // instance.unit),
            world,
            Routine(DAY, 21 * DAY),
            recorded,
            Program(),
        ).simulate()
        return made

    one, other = decisions(weeks), decisions(Weeks(consumption, slowness, weeks.seed))
    assert [one[now] == other[now] for now in range(0, moment + 1, DAY)] == [True] * 4
    assert one[moment].shifts
    assert one != other


def test_a_delay_is_known_only_when_it_has_happened():
    plan = Program([shift((1, 60, -6_000), (2, 140, 3_500))])
    seen, driven = situations(small(), plan, slowness=3, routine=Routine(100, DAY, top_up=False))
    expected = [[stop.arrival for stop in situation.fixed.shifts[0].stops] for situation in seen[1:5]]
    assert expected == [[100, 180], [180, 260], [180, 300], [180, 380]]
    assert driven == seen[-1].fixed


def test_an_order_is_unknown_until_it_is_placed():
    order = Order(quantity=1_000, earliest=2_000, latest=2_400, flexibility=100)
    instance = small(tank(), CallInCustomer(setup_time=10, orders=[order]))
    seen, _ = situations(instance, routine=Routine(360, DAY, order_notice=600))
    assert [s.now for s in seen if s.instance.customers[1].orders] == [1_440, 1_800, 2_160, 2_520]
    assert [s.instance.end for s in seen[:2]] == [1_440, 1_800]


def test_gauges_show_what_was_really_used_and_the_forecast_learns():
    (_, second), _ = situations(small(), use=1.2, routine=Routine(DAY, DAY, top_up=False))
    assert second.used == {2: pytest.approx(2_880)}
    assert second.readings[0].level == pytest.approx(5_000 + 3_500.25 - 2_880)
    assert second.expected.tanks[2].forecast[-1] == pytest.approx(110)


@pytest.mark.parametrize(("top_up", "drops"), [(False, [1_000, 4_000]), (True, [4_000, 4_000])])
def test_a_driver_tops_up_only_with_what_the_trip_does_not_need(top_up, drops):
    plan = Program([shift((1, 60, -6_000), (2, 140, 1_000), (3, 230, 4_000))])
    _, driven = situations(small(tank(), tank()), plan, routine=Routine(DAY, DAY, top_up=top_up))
    assert [stop.quantity for stop in driven.shifts[0].stops[1:]] == drops


def fails(situation):
    raise KeyError("depot")


@pytest.mark.parametrize(
    ("planner", "fault"),
    [
        (fails, "KeyError: 'depot'"),
        (lambda s: sys.exit("gave up"), "SystemExit: gave up"),
        (lambda s: None, "the answer is a NoneType, not a Program"),
        (lambda s: Program([shift((2, s.now + 1, 500), start=s.now)]), "SHI02"),
        (lambda s: Program([shift((2, s.now + 60, 500), start=s.now, driver=9)]), "driver 9"),
        (lambda s: Program([shift((2, s.now + 55, 500), start=s.now - 5)]), "starts before the present"),
    ],
)
def test_a_bad_answer_is_reported_and_the_last_good_plan_goes_on(planner, fault):
    result = operate(small(), planner, start=GOOD, top_up=False, **CALM)
    assert [(answer["time"], fault in answer["fault"]) for answer in result.bad_answers()] == [
        (0, True),
        (DAY, True),
    ]
    assert result.estimates()["delivered"].value == 3_500.25


def test_planners_meet_the_weeks_of_stress():
    instance = small(tank(initial_level=2_000))
    nothing = operate(instance, keep, compare={"same": keep}, start=Program(), runs=4, seed=5)
    alone = stress(instance, Program(), runs=4, seed=5).outcomes["hours_dry"]
    assert len(set(alone.ravel())) > 1
    for way in ("keep", "same", "static"):
        assert nothing.outcomes(way)["hours_dry"] == pytest.approx(alone)
    assert nothing.differences("same")["hours_dry"] == (0, 0, 0)


def test_stock_that_is_run_down_shows_in_the_differences():
    result = operate(small(), lambda s: Program(), start=GOOD, top_up=False, **CALM)
    assert result.differences()["final_stock"].value == pytest.approx(-3_500.25)


@pytest.mark.parametrize(("count", "student"), [(2, 12.706), (7, 2.447), (10, 2.262), (31, 2.042)])
def test_paired_intervals_are_student_s(count, student):
    values = np.arange(count, dtype=float)
    found = difference(values)
    assert found.high - found.value == pytest.approx(student * values.std(ddof=1) / count**0.5, rel=3e-3)


@pytest.mark.parametrize(
    "options",
    [
        {"runs": 0},
        {"every": 0},
        {"every": 48, "look_ahead": 1},
        {"order_notice": -1},
        {"margin": -1},
        {"demand_noise": -1},
        {"compare": {"static": keep}},
    ],
)
def test_senseless_settings_are_refused(options):
    with pytest.raises(InputError):
        operate(small(), start=GOOD, **options)


def test_a_layover_on_a_quick_road_is_not_expected_again_on_the_way_home():
    instance = small(tank(), travel=200, drivers=[driver(max_driving=350)])
    plan = Program([shift((1, 200, -6_000), (2, 820, 3_500))])
    weeks = replace(weeks_of(instance, Noise(0, 0), 1, 0), slowness=lambda plan: [1.2, 0.9, 1])
    seen = []
    dispatcher = Dispatcher(instance, weeks, Routine(DAY, DAY), lambda s: seen.append(s) or keep(s), plan)
    (really,) = dispatcher.simulate()[0].of(Ended)
    (expected,) = seen[1].check(Program()).replay.of(Ended)
    assert (expected.time, expected.layovers) == (really.time, really.layovers) == (1_070, 1)


def test_a_dry_tank_teaches_nothing_of_its_use():
    (_, second), _ = situations(small(tank(initial_level=1_000)), Program())
    assert (second.used, second.expected) == ({2: 1_000}, second.instance)
