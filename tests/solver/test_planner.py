"""Our planner, on situations as a real morning gives them."""

from dataclasses import replace

import numpy as np
import pytest
from support import shift, small, tank

from irpsim import Program
from solver import SearchPlanner, Situation
from solver.planning.reserves import cover
from solver.planning.situation import NO_END
from solver.planning.use import Spells

DAY = 1_440
QUICK = SearchPlanner(iterations=5_000)


def morning(instance, **changes):
    return replace(Situation(instance, 0, DAY, instance.end, (), Program(), Program(), {}, 1), **changes)


def routes(program):
    return [(s.driver, s.start, [(stop.point, stop.arrival) for stop in s.stops]) for s in program.shifts]


@pytest.mark.parametrize("steps", [24, 240])
@pytest.mark.parametrize(("end", "stock"), [(DAY, 0), (DAY + 600, 1_000), (NO_END, 2_700)])
def test_tanks_keep_stock_for_what_follows_the_look_ahead(steps, end, stock):
    assert cover(morning(small(tank(forecast=[100] * steps), horizon=24), end=end), 2) == stock


def test_the_stock_at_the_end_is_planned_for_but_is_no_part_of_the_verdict(kernel):
    instance = small(tank(initial_level=7_000))
    assert not QUICK(morning(instance)).shifts
    result = QUICK.plan(morning(instance, end=NO_END))
    assert result.valid and result.verdict.replay.instance == instance
    assert result.verdict.replay.levels[-1, 0] >= 1_000 + 2_700


def test_the_plan_is_for_the_use_that_is_learned(kernel):
    days = np.arange(-10, 1) * DAY
    spells = {2: Spells(days[:-1], days[1:], np.full(10, 3_600.0))}
    situation = morning(small(tank(initial_level=7_000)), spells=spells)
    result = QUICK.plan(situation)
    assert result.valid and result.program.shifts
    assert result.verdict.replay.instance == situation.expected != situation.instance


def test_a_shift_that_was_handed_out_keeps_its_route(kernel):
    detour = Program([shift((1, 160, -6_000), (2, 240, 3_500), (1, 330, -3_500), start=100)])
    situation = morning(small(), last_plan=detour)
    assert routes(QUICK(situation)) != routes(detour)
    assert routes(QUICK(replace(situation, keep_until=DAY)))[:1] == routes(detour)
    assert routes(QUICK.plan(situation, pinned=[0]).program)[:1] == routes(detour)


def test_the_search_tells_its_progress_and_can_be_stopped(kernel):
    result = SearchPlanner(None).plan(morning(small()), time_limit=600, workers=2, on_progress=lambda _: True)
    assert (result.interrupted, result.workers) == (True, 2)
