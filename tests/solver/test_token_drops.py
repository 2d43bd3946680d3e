"""A tank that would be a little short gets its visit earlier, and no tanker of its own on top of that."""

from support import FAULTS

from irpsim import Program, read_instance, read_program
from irpsim.formats.present import present_of
from solver import SearchPlanner, Situation, solve

CASE, NOW = FAULTS / "tiny-shift", "2027-01-14 05:00"


def news():
    instance = read_instance(CASE / "network.xlsx")
    present = present_of(instance, NOW, CASE / "gauges.csv", None)
    return instance, read_program(CASE / "plan.xlsx", instance), present


def least_delivery(program, now):
    delivered = (sum(max(0, stop.quantity) for stop in s.stops) for s in program.shifts if s.start >= now)
    return min(filter(None, delivered))


def test_fewest_changes_moves_a_shift_and_adds_none(kernel):
    instance, plan, present = news()
    result = solve(
        instance,
        start=plan,
        now=NOW,
        readings=present.readings,
        fewest_changes=True,
        buffer=30,
        iterations=300_000,
    )
    assert result.valid and len(result.program.shifts) == len(plan.shifts)
    assert least_delivery(result.program, present.now) > 2_000


def test_the_planner_sends_no_tanker_for_a_token_drop(kernel):
    instance, plan, present = news()
    now, fixed = present.now, Program([shift for shift in plan.shifts if shift.start < present.now])
    situation = Situation(instance, now, now + 1_440, instance.end, present.readings, fixed, plan, {}, 1)
    result = SearchPlanner(100_000, buffer=30).plan(situation)
    assert result.valid and least_delivery(result.program, now) > 1_000
