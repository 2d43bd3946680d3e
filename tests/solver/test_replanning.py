"""Planning on from the present, with few surprises and with time to spare."""

from dataclasses import replace
from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from networks import Sheets
from support import driver, run, run_json, shift, small, tank, trailer

from checker import check, stress
from instances import load
from irpsim import InputError, Order, Program, Reading, read_instance, read_program, replay, write_instance
from irpsim.domain.changes import compare
from irpsim.simulation.events import Ended, Slept
from solver import AuditMismatch, solve

pytestmark = pytest.mark.usefixtures("kernel")
DAY = 1_440


@cache
def planned(name="region"):
    return load(name), solve(load(name), iterations=500_000).program


def before(program, minute):
    return [shift for shift in program.shifts if shift.start < minute]


def replanned(instance, plan, now, readings=None, **options):
    result = solve(instance, start=plan, now=now, readings=readings, **{"iterations": 200_000, **options})
    assert before(result.program, now) == before(plan, now)
    assert check(instance, result.program, now=now, readings=readings).valid == result.valid
    return result


def low_readings(instance, plan, now, days=2.5):
    """For three tanks that the plan would leave waiting too long."""
    soon = {
        stop.point
        for shift in plan.shifts
        for stop in shift.stops
        if now - DAY < stop.arrival < now + 4 * DAY
    }
    points = [point for point in instance.tanks if point not in soon][:3]
    steps = slice(now // 60, now // 60 + int(24 * days))
    return {
        point: instance.tanks[point].safety_level + instance.tanks[point].forecast[steps].sum()
        for point in points
    }


def test_a_shift_under_way_holds_its_crew_and_its_drops():
    instance = small(tank(forecast=[300] * 48), drivers=[driver()], trailers=[trailer()])
    result = replanned(instance, Program([shift((1, 60, -6_000), (2, 140, 3_500))]), now=100)
    assert result.valid
    assert result.program.shifts[1].start >= 230 + 600


def test_a_shift_in_a_layover_does_too():
    instance = small(
        tank(allows_layover=True, forecast=[150] * 48), travel=300, drivers=[driver(min_rest=60)]
    )
    plan = Program([shift((2, 300, 2_000))])
    (layover,) = replay(instance, plan).of(Slept)
    result = replanned(instance, plan, now=layover.time + 1)
    assert result.valid
    assert result.program.shifts[1].start >= layover.until + 100 + 60


def test_a_driver_who_is_gone_tomorrow():
    instance, plan = planned()
    gone = plan.shifts[-1].driver
    last = max([3 * DAY, *(end.time for end in replay(instance, plan).of(Ended) if end.start < 2 * DAY)])
    drivers = [replace(d, windows=[(0, last)]) if n == gone else d for n, d in enumerate(instance.drivers)]
    result = replanned(replace(instance, drivers=drivers), plan, 2 * DAY, keep_until=14 * DAY)
    assert result.valid
    assert not [shift for shift in result.program.shifts if shift.driver == gone and shift.start > last]
    assert "could not be kept" in result.notices[-1]


def test_a_new_order():
    instance, plan = planned()
    point, customer = next(iter(instance.call_ins.items()))
    taken = max(order.latest for order in customer.orders if order.earliest < 4 * DAY)
    urgent = Order(earliest=taken + 1, latest=taken + DAY + 900, quantity=2_345)
    customers = [replace(c, orders=[*c.orders, urgent]) if c is customer else c for c in instance.customers]
    result = replanned(replace(instance, customers=customers), plan, taken - DAY, fewest_changes=True)
    assert (result.valid, point in result.changes.customers) == (True, True)
    assert len(result.changes.kept) >= len(plan.shifts) - len(before(plan, taken - DAY)) - 2


def test_a_reading_above_the_plan_does_not_overfill_the_tank():
    instance, plan = planned()
    drop = next(
        stop
        for shift in plan.shifts
        if shift.start > 4 * DAY
        for stop in shift.stops
        if stop.point in instance.tanks
    )
    now = max(shift.start for shift in plan.shifts if drop in shift.stops)
    readings = {drop.point: instance.tanks[drop.point].capacity}
    assert check(instance, plan, now=now, readings=readings).violations[0].rule == "DYN01"
    assert replanned(instance, plan, now, readings, fewest_changes=True).valid


def test_a_drop_under_way_that_overfills_is_named_and_the_rest_is_planned():
    result = replanned(small(tank(), tank()), Program([shift((2, 60, 2_000))]), 30, {2: 9_900})
    assert (result.valid, list(result.short_customers)) == (False, [2])
    assert "above its capacity" in result.short_customers[2]


def test_fewest_changes_leaves_a_plan_that_holds_alone_and_mends_one_that_does_not():
    instance, plan = planned()
    assert replanned(instance, plan, 3 * DAY, fewest_changes=True).program == plan
    readings = low_readings(instance, plan, 3 * DAY)
    assert not check(instance, plan, now=3 * DAY, readings=readings).valid
    mended, free = (
        replanned(instance, plan, 3 * DAY, readings, fewest_changes=fewest) for fewest in (True, False)
    )
    assert (mended.valid, free.valid) == (True, True)
    assert (
        len(mended.changes.kept) >= len(plan.shifts) - len(before(plan, 3 * DAY)) - 3 > len(free.changes.kept)
    )


@pytest.mark.parametrize("method", ["ils", "paper"])
def test_keep_until_keeps_routes_crews_and_times(method):
    instance, plan = planned()
    result = replanned(
        instance,
        plan,
        2 * DAY,
        low_readings(instance, plan, 2 * DAY),
        keep_until=7 * DAY,
        buffer=60,
        method=method,
    )
    kept = {result.program.shifts[number].start for number in result.changes.kept}
    assert result.valid
    assert kept >= {shift.start for shift in plan.shifts if 2 * DAY <= shift.start < 7 * DAY} != set()


def test_a_workbook_whose_start_moved_on_by_a_day(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    sheets = Sheets().put("drivers", "Late", working_hours="Mo-Fr 20:00-06:00", trailers="")
    sheets.workbook("monday.xlsx")
    (tmp_path / "monday.csv").write_text(
        "shift,driver,trailer,start,site,arrival,quantity\n"
        "0,Early,Rigid,2026-12-21 06:00,Plant,2026-12-21 06:15,-12000\n"
        "1,Late,Semi,2026-12-21 22:00,Spruce Recycling,2026-12-21 23:00,3000\n"
        "1,Late,Semi,2026-12-21 22:00,Pine & Sons,2026-12-22 00:30,5000\n"
    )
    assert run("convert", "monday.csv", "old.xlsx", "--network", "monday.xlsx").exit_code == 0
    sheets.set(start="2026-12-22").put("trailers", "Semi", load=5_000).put("trailers", "Rigid", load=12_000)
    sheets.put("customers", "Pine & Sons", level=13_000).workbook("tuesday.xlsx")
    assert (
        run(
            "solve", "tuesday.xlsx", "--start", "old.xlsx", "-o", "new.xlsx", "--iterations", 200_000
        ).exit_code
        == 0
    )
    instance = read_instance("tuesday.xlsx")
    assert before(read_program("new.xlsx", instance), 0) == [read_program("old.xlsx", instance).shifts[1]]
    assert run_json("check", "tuesday.xlsx", "new.xlsx")[1]["valid"]


@settings(max_examples=60)
@given(
    now=st.integers(0, 10 * DAY - 1),
    gauges=st.lists(st.tuples(st.integers(0, 99), st.floats(0, 1.02), st.floats(0, 1)), max_size=6),
    options=st.fixed_dictionaries(
        {},
        optional={
            "fewest_changes": st.just(True),
            "keep_until": st.integers(0, 10 * DAY),
            "strict": st.just(True),
            "buffer": st.sampled_from([7, 90]),
            "margin": st.just(12),
            "round_to": st.sampled_from([1, 250]),
            "workers": st.just(2),
        },
    ),
)
def test_for_any_present_fixed_shifts_stay_and_the_audits_agree(now, gauges, options):
    """A mismatch would raise."""
    instance, plan = planned("demo")
    vessels = [("site", point, tank) for point, tank in instance.tanks.items()]
    vessels += [("trailer", number, trailer) for number, trailer in enumerate(instance.trailers)] * 3
    readings = []
    for choice, share, age in gauges:
        kind, number, vessel = vessels[choice % len(vessels)]
        readings.append(Reading(level=share * vessel.capacity, time=int(now * age), **{kind: number}))
    result = solve(
        instance, start=plan, now=now, readings=readings, iterations=15_000, audit_every=0.01, **options
    )
    assert before(result.program, now) == before(plan, now)
    assert all(audit.agrees for audit in result.audits)


def test_the_audit_catches_a_fault_in_the_fixed_shifts(monkeypatch):
    instance, plan = planned()
    monkeypatch.setattr("solver.model.outset.as_driven", lambda instance, shift: (shift.start, 0, 1.0))
    with pytest.raises(AuditMismatch, match="the cost is"):
        solve(instance, start=plan, now=5 * DAY, iterations=1_000)


def test_keeping_needs_something_to_keep():
    with pytest.raises(InputError, match="needs the program to start from"):
        solve(small(), fewest_changes=True)


def test_best_effort_writes_the_least_harmful_plan_and_tells_the_causes_apart(tmp_path):
    thirsty = tank(capacity=60_000, initial_level=30_000, forecast=[2_500] * 48)
    instance = small(tank(initial_level=500), thirsty, tank(), drivers=[driver()], trailers=[trailer()])
    write_instance(instance, tmp_path / "i.json")
    status, result = run_json(
        "solve", tmp_path / "i.json", "-o", tmp_path / "p.xml", "--best-effort", "--iterations", 100_000
    )
    assert (status, result["program"]) == (1, str(tmp_path / "p.xml"))
    assert [(short["point"], short["cause"]) for short in result["short_customers"]][:2] == [
        (2, "unavoidable"),
        (3, "fleet"),
    ]
    assert replay(instance, read_program(tmp_path / "p.xml")).levels[:, [0, 2]].min() >= 0  # the small tanks


def test_a_buffer_is_kept_before_every_deadline():
    instance = load("demo")
    tight, buffered = (solve(instance, iterations=300_000, buffer=minutes) for minutes in (0, 60))
    slack = {tally.rule.code: tally.least_slack for tally in buffered.verdict.tallies}
    assert (buffered.valid, buffered.notices, slack["DRI03"] >= 60) == (True, (), True)
    for drop in buffered.verdict.replay.drops:
        assert any(
            start <= drop.time and drop.until + 60 <= end for start, end in instance.sites[drop.point].windows
        )
    overruns = [
        stress(instance, result.program, runs=60).estimates()["driver_overruns"].value
        for result in (tight, buffered)
    ]
    assert overruns[1] < overruns[0] / 5


@pytest.mark.parametrize(
    "instance",
    [small(travel=245), small(tank(windows=[(100, 135)])), small(drivers=[driver(windows=[(0, 150)])])],
    ids=["far", "briefly open", "a short day"],
)
def test_a_buffer_never_makes_a_customer_unservable(instance):
    assert solve(instance, iterations=30_000, buffer=60).valid


def test_changes_are_told_apart():
    instance = small(tank(), tank(), tank())
    old = [
        shift((2, 60, 1)),
        shift((3, 860, 1), start=800),
        shift((2, 1_560, 1), start=1_500),
        shift((4, 60, 1), driver=1),
    ]
    new = [
        shift((2, 60, 9)),
        shift((3, 890, 1), start=830),
        shift((2, 1_560, 1), (3, 1_700, 1), start=1_500),
        shift((4, 2_060, 1), start=2_000, driver=1, trailer=1),
    ]
    changes = compare(instance, Program(old), Program(new))
    assert (changes.kept, changes.retimed, changes.rerouted, changes.new, changes.dropped) == (
        (0,),
        (1,),
        (2,),
        (3,),
        (3,),
    )
    assert (changes.customers, changes.customers_with_other_quantities) == ((3, 4), (2,))
