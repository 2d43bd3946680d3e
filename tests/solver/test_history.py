"""A plan keeps whatever history still binds it, and its sheets show the simulator's replay."""

import shutil
from dataclasses import replace
from datetime import datetime, timedelta
from itertools import pairwise
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import FAULTS, driver, run, run_json, shift, small, tank, trailer

from checker import check, stress
from irpsim import Calendar, Place, Program, Source, read_instance, read_program, replay, write_program
from irpsim.simulation.events import Ended
from solver import solve

QUICK = ("--workers", 1, "--iterations", 30_000)
pytestmark = pytest.mark.usefixtures("kernel")


@pytest.fixture
def case(tmp_path, monkeypatch):
    def enter(name):
        monkeypatch.chdir(shutil.copytree(FAULTS / name, tmp_path / name))

    return enter


def rows(path, sheet):
    return list(openpyxl.load_workbook(path)[sheet].iter_rows(values_only=True))


def on_board(path, *drivers):
    return [
        row[4] for name in drivers for row in rows(path, name) if isinstance(row[4:5] and row[4], int | float)
    ]


def test_the_second_re_plan_keeps_the_rest_too(case):
    case("rest-forgotten")
    run("solve", "net", "--start", "old.csv", "-o", "1.xlsx", *QUICK)
    run(
        "solve",
        "net",
        "--start",
        "1.xlsx",
        "--now",
        "2027-03-02 01:00",
        "--readings",
        "gauges.csv",
        "-o",
        "2.xlsx",
        *QUICK,
    )
    first, second, *_ = sorted({row[3] for row in rows("2.xlsx", "plan")[1:]})
    assert (first, second >= datetime(2027, 3, 2, 9, 40)) == (datetime(2027, 3, 1, 21), True)


def network(start, min_rest, max_week):
    """So thirsty that a driver leaves as soon as the rest allows."""
    thirsty = [tank(place=Place(name), forecast=np.full(48, 400.0), initial_level=3_000) for name in "AB"]
    return small(
        *thirsty,
        drivers=[
            driver(name=name, min_rest=min_rest, max_week=max_week, layover_duration=None)
            for name in ("Ida", "Jo")
        ],
        trailers=[trailer(name="T1"), trailer(name="T2")],
        sources=[Source(setup_time=20, place=Place("Plant"))],
        calendar=Calendar(start),
    )


@settings(max_examples=12)
@given(
    st.integers(300, 1_500),
    st.sampled_from([None, 900]),
    st.lists(st.tuples(st.integers(0, 14), st.integers(0, 300)), min_size=2, max_size=5),
)
def test_any_chain_of_re_plans_keeps_every_driver_s_rest(tmp_path_factory, min_rest, max_week, mornings):
    path, start = tmp_path_factory.mktemp("chain") / "plan.xlsx", datetime(2027, 3, 2)
    instance, driven, now = network(start, min_rest, max_week), set(), 0
    result = solve(instance, iterations=2_000, best_effort=True, output=path)
    for hours_on, minutes_on in mornings:
        now = max(0, now - 60 * hours_on) + minutes_on
        ends = result.verdict.replay.of(Ended)
        driven |= {
            (e.driver, start + timedelta(minutes=e.start), e.time - e.start)
            for e in ends
            if e.start < now + 60 * hours_on
        }
        instance = network(start := start + timedelta(hours=hours_on), min_rest, max_week)
        result = solve(instance, start=read_program(path, instance), now=now, iterations=2_000, output=path)
    ends = result.verdict.replay.of(Ended)
    driven |= {(e.driver, start + timedelta(minutes=e.start), e.time - e.start) for e in ends}
    assert len(driven) >= 2
    for (who, left, minutes), (next_one, leaves, _) in pairwise(sorted(driven)):
        assert who != next_one or leaves - left >= timedelta(minutes=minutes + min_rest)
    for who in (0, 1):
        week = [minutes for one, left, minutes in driven if one == who and left < datetime(2027, 3, 8)]
        assert sum(week) <= (max_week or np.inf)


def test_history_drops_out_once_nothing_counts_on_it():
    instance = replace(small(tank(initial_level=9_000)), calendar=Calendar(datetime(2027, 3, 2)))
    for start, kept in ((-749, 1), (-750, 0)):  # back after 150 minutes, and rested 600 later
        old = Program([shift((2, start + 60, 500), start=start)])
        result = solve(instance, start=old, iterations=500)
        assert sum(shift.start < 0 for shift in result.program.shifts) == kept


NOW = ("--now", "2027-03-03 06:00")


def test_a_trailer_that_is_gone_stays_in_history(case):
    case("trailer-gone")
    assert (
        run("solve", "net", "--start", "old.csv", *NOW, "--fewest-changes", "-o", "1.xlsx", *QUICK).exit_code
        == 0
    )
    history, *later = rows("1.xlsx", "plan")[1:]
    assert (history[2], history[4], history[6], {row[2] for row in later}) == ("T1", "Alder", 3_000, {"T2"})
    status, verdict = run_json("check", "net", "1.xlsx", *NOW)
    assert (status, verdict["history"]) == (0, [])
    assert (
        run("solve", "net", "--start", "1.xlsx", *NOW, "-o", "2.xlsx", "--report", "r", *QUICK).exit_code == 0
    )
    assert run("stress", "net", "2.xlsx", *NOW, "--runs", 3).exit_code == 0
    assert "trailer T1" in run("replay", "net", "2.xlsx", *NOW).stdout
    refusal = run("check", "net", "old.csv", *NOW)  # Friday's shift cannot have it
    assert (refusal.exit_code, "C3" in refusal.stderr, "C2" in refusal.stderr) == (2, True, False)


@pytest.mark.parametrize("gone", ["driver", "last site", "first site"])
def test_a_driver_or_site_that_is_gone_leaves_loads_and_rest_as_they_were(tmp_path, gone):
    instance = network(datetime(2027, 3, 2), 600, None)
    plan = Program([shift((1, 60, -6_000), (2, 140, 3_000), (3, 230, 4_000))])
    write_program(plan, tmp_path / "plan.xlsx", instance)
    if gone == "driver":
        smaller = replace(instance, drivers=instance.drivers[1:])
    else:
        staying = instance.customers[:1] if gone == "last site" else instance.customers[1:]
        smaller = replace(
            instance,
            customers=staying,
            travel_times=instance.travel_times[:3, :3],
            distances=instance.distances[:3, :3],
        )
    with pytest.warns(UserWarning, match="stay as history"):
        old = read_program(tmp_path / "plan.xlsx", smaller, now=400)
    run_ = replay(smaller, old, now=400)
    assert 320 <= run_.of(Ended)[0].time <= 400
    assert [f for f in check(smaller, old, now=400).history if f.shift == 0] == []
    result = solve(smaller, start=old, now=400, iterations=3_000, output=tmp_path / "new.xlsx")
    assert rows(tmp_path / "new.xlsx", "plan")[:4] == rows(tmp_path / "plan.xlsx", "plan")[:4]
    assert {finding.rule for finding in result.verdict.violations} <= {"QS02", "DYN01"}
    assert stress(smaller, result.program, now=400, runs=2).runs == 2


def test_sheets_count_from_a_trailer_s_reading(case):
    case("sheet-ignores-trailer-reading")
    present = ("--now", "day 2 05:00", "--readings", "g.csv")
    assert run("solve", "net", *present, "-o", "today.xlsx", *QUICK).exit_code == 0
    assert "INVALID" not in run("convert", "today.xlsx", "again.xlsx", "--network", "net", *present).stderr
    for path in ("today.xlsx", "again.xlsx"):
        loads = on_board(path, "Dave", "Priya")
        assert (15_000 in loads, min(loads) >= 0, max(loads) <= 20_000) == (True, True, True)


def test_an_empty_quantity_fills_up_from_the_reading(case):
    case("sheet-ignores-trailer-reading")
    Path("plan.csv").write_text(Path("plan.csv").read_text().replace("-20000", ""))
    plan = read_program("plan.csv", read_instance("net"), now="day 2 05:00", readings="g.csv")
    assert plan.shifts[0].stops[0].quantity == -5_000


def test_nothing_is_found_or_shown_of_the_time_before_the_start(case):
    case("moved-start-phantom-load")
    present = ("--now", "2027-01-13 05:00")
    _, result = run_json(
        "solve", "net", "--start", "plan.csv", *present, "--fewest-changes", "-o", "3.xlsx", *QUICK
    )
    assert (result["history"], result["violations"]) == ([], [])
    assert max(on_board("3.xlsx", "Dave", "Priya")) <= 20_000
    events = run_json("replay", "net", "plan.csv", *present)[1]["events"]
    assert max(event.get("load", 0) for event in events) == 20_000


def test_convert_says_that_a_plan_is_invalid(case):
    case("moved-start-phantom-load")
    result = run("convert", "plan.csv", "sheets.xlsx", "--network", "net")
    assert (result.exit_code, "the plan is INVALID" in result.stderr, Path("sheets.xlsx").exists()) == (
        0,
        True,
        True,
    )


def test_a_driver_s_sheet_has_the_breaks_and_the_user_s_unit(tmp_path):
    rules = {"break_after": 270, "break_duration": 45, "max_driving": 900}
    instance = small(
        travel=300,
        drivers=[driver(name="Ida", **rules)],
        trailers=[trailer(product="LIN")],
        quantity_unit="t",
    )
    write_program(Program([shift((2, 345, 1.25))]), tmp_path / "plan.xlsx", instance)
    title, heading, _, pause, drop, _, back = [row for row in rows(tmp_path / "plan.xlsx", "Ida") if row[0]][
        1:
    ]
    assert title[0] == "Day 1, trailer 0 with LIN (shift 0)"
    assert heading[3:5] == ("Load or drop, t", "On board, t")
    assert (pause[0], pause[1], pause[5]) == (
        "04:30",
        "Break of 45 min on the way to point 2",
        "Due by 04:30; go on at 05:15",
    )
    assert (drop[3], drop[4], back[0]) == ("drop 1.250", 1_998.75, "12:00")
