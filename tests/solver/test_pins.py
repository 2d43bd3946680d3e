"""Shifts of a start that keep their route, crew and times."""

from dataclasses import replace

import pytest
from support import GOOD, shift, small

from instances import load
from irpsim import InputError, Program
from solver import solve
from solver.search.parameters import PARAMETERS
from solver.settings import Settings
from solver.solving import run

pytestmark = pytest.mark.usefixtures("kernel")


def outlines(shifts):
    return {(s.driver, s.trailer, s.start, *((stop.point, stop.arrival) for stop in s.stops)) for s in shifts}


def test_pinned_shifts_outlast_many_rounds_and_the_others_improve():
    instance = load("region")
    rough = solve(instance, iterations=30_000)
    start = Program(rough.program.shifts[::-1])
    pinned = range(0, len(start.shifts), 4)
    parameters = replace(PARAMETERS, round_moves_per_stop=300)
    result = run(instance, Settings(iterations=300_000, start=start, pinned=pinned, parameters=parameters))
    assert result.valid and result.rounds > 3 and result.logistic_ratio < rough.logistic_ratio
    assert outlines(start.shifts[position] for position in pinned) <= outlines(result.program.shifts)


def test_an_earlier_shift_gives_way_to_a_pinned_one():
    later = shift((1, 360, -6_000), (2, 440, 3_000), start=300, trailer=1)
    result = solve(small(), start=Program([*GOOD.shifts, later]), pinned=[1], iterations=5_000)
    assert result.valid and outlines([later]) <= outlines(result.program.shifts)


def test_a_pin_that_breaks_a_rule_is_given_up_aloud():
    result = solve(small(), start=Program([shift((2, 10, 1_000))]), pinned=[0], iterations=5_000)
    assert result.valid and "1 shift with a pin could not be kept" in result.notices[-1]


@pytest.mark.parametrize(("start", "cause"), [(None, "needs the program"), (GOOD, "has no shift 1")])
def test_a_pin_must_name_a_shift(start, cause):
    with pytest.raises(InputError, match=f"pinned: .*{cause}"):
        solve(small(), start=start, pinned=[1])
