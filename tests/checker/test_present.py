"""`now` and `readings`, on cases worked out by hand."""

from dataclasses import replace
from datetime import datetime

import pytest
from support import GOOD, driver, run, run_json, shift, small, tank

from checker import check, stress
from irpsim import (
    Calendar,
    CallInCustomer,
    InputError,
    Order,
    Program,
    Reading,
    replay,
    write_instance,
    write_program,
)
from irpsim.domain.program import Gone
from irpsim.simulation.events import TankRead


def rules(findings):
    return [(finding.rule, finding.time) for finding in findings]


def test_a_tank_counts_from_its_reading():
    run = replay(small(), GOOD, readings=[Reading(site=2, level=3_000, time=135)])
    assert run.levels[2:5, 0].tolist() == [4_800, 3_000 - 75 + 3_500.25, 3_000 - 175 + 3_500.25]
    assert (run.now, run.of(TankRead)[0].expected) == (135, 4_775)
    assert replay(small(), GOOD, now=150, readings={2: 3_000}).levels[3, 0] == 2_950  # the drop is in it


def test_a_trailer_counts_from_its_reading_on_the_road_and_afterwards():
    program = Program([*GOOD.shifts, shift((2, 1_060, 600), start=1_000)])
    verdict = check(small(), program, now=100, readings=[Reading(trailer=0, level=4_000)])
    assert [drop.load for drop in verdict.replay.drops] == [499.75, -100.25]
    assert rules(verdict.violations) == [("SHI06", 1_060)]


def test_what_was_broken_before_the_present_is_history():
    early = Program([shift((2, 45, 1_000))])
    assert rules(check(small(), early, now=45).violations) == [("SHI02", 45)]
    verdict = check(small(), early, now="day 1 00:46")
    assert (verdict.valid, rules(verdict.history)) == (True, [("SHI02", 45)])


def test_a_shortage_that_goes_on_is_cut_at_the_present():
    verdict = check(small(), Program(), now=2_500)
    assert (rules(verdict.history), rules(verdict.violations)) == ([("QS02", 2_400)], [("QS02", 2_500)])
    assert check(small(), Program(), now=2_500, readings={2: 2_000}).valid


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"now": "day 9"}, "outside the horizon"),
        ({"now": "2027-01-01"}, "the instance has no dates"),
        ({"readings": {1: 5}}, "point 1 has no tank"),
        ({"now": 5, "readings": [Reading(site=2, level=1, time=6)]}, "after the present"),
    ],
)
def test_a_present_that_cannot_be(options, message):
    with pytest.raises(InputError, match=message):
        check(small(), GOOD, **options)


def test_the_commands_take_a_table_of_readings(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_instance(small(), "i.json")
    write_program(GOOD, "p.xml")
    (tmp_path / "r.csv").write_text("Site;Trailer;Level (t);Time\n2;;2,5;\n;1;0;day 1 03:00\n")
    given = ("i.json", "p.xml", "--now", "day 1 10:00", "--readings", "r.csv")
    assert "the plan first breaks on day 2 01:00 (QS02)" in run("check", *given).stdout
    assert "reads 2,500 kg, against 7,500.25 kg expected" in run("replay", *given).stdout
    assert run_json("stress", *given, "--runs", 3)[1]["runout_probability"] == 1
    assert run("report", *given, "-o", "report").exit_code == 0
    (tmp_path / "r.csv").write_text("site,level\n7,100\n2,lots\n")
    errors = run("check", *given).stderr
    assert ("cell A2 (site): point 7 has no tank" in errors, "cell B3 (level)" in errors) == (True, True)


def test_stress_leaves_history_without_noise_or_risk():
    instance = small(tank(initial_level=1_100), drivers=[driver(max_driving=180)])
    result = stress(instance, GOOD, runs=20, now=300, readings={2: 9_000})
    assert set(result.outcomes["total_cost"]) == {415}
    assert (result.runout_probability, result.shifts()) == (0, [])


def test_stress_names_the_shifts_stops_and_orders_at_risk():
    ordering = CallInCustomer(setup_time=0, orders=[Order(earliest=0, latest=1_060, quantity=500)])
    instance = small(tank(), ordering, drivers=[driver(), driver(max_driving=120)])
    result = stress(
        instance, Program([*GOOD.shifts, shift((3, 1_060, 500), start=1_000, driver=1)]), runs=100
    )
    risks = result.estimates()
    assert (result.shifts()[0]["shift"], result.shifts()[0]["overrun_probability"]) == (
        1,
        risks["driver_overruns"].value,
    )
    assert [(stop["shift"], stop["point"], stop["skip_probability"]) for stop in result.stops()] == [
        (1, 3, risks["skipped_stops"].value)
    ]
    assert 0 < result.orders()[0]["miss_probability"] == risks["missed_orders"].value


def test_under_noise_a_trailer_that_is_gone_still_brings_its_drop():
    instance = replace(small(), calendar=Calendar(datetime(2027, 3, 2)))
    under_way = Program([shift((2, 30, 3_000), start=-30, trailer=Gone("T4"))])
    assert check(instance, under_way).valid
    assert stress(instance, under_way, runs=2, demand_noise=0, travel_noise=0).runout_probability == 0
