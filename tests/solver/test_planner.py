"""Our planner, on situations as a real morning gives them."""

from dataclasses import replace

import numpy as np
import pytest
from support import driver, shift, small, tank, trailer

from irpsim import CallInCustomer, Order, Program, replay
from irpsim.domain.present import Present
from solver import SearchPlanner, Situation
from solver.model.outset import Outset
from solver.model.quantities import quanta
from solver.planning.outlook import outlooks
from solver.planning.reserves import cover, reserves
from solver.planning.sharing import shared_out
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
    situation = morning(small(tank(forecast=[100] * steps), horizon=24), end=end)
    assert cover(situation.instance, 2, outlooks(situation, Present(0))[2]) == stock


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
    assert morning(situation.instance, uses=situation.learned).expected == situation.expected


def test_a_shift_that_was_handed_out_keeps_its_route(kernel):
    detour = Program([shift((1, 160, -6_000), (2, 240, 3_500), (1, 330, -3_500), start=100)])
    situation = morning(small(), last_plan=detour)
    assert routes(QUICK(situation)) != routes(detour)
    assert routes(QUICK(replace(situation, keep_until=DAY)))[:1] == routes(detour)
    assert routes(QUICK.plan(situation, pinned=[0]).program)[:1] == routes(detour)


@pytest.mark.parametrize(("on_board", "kept"), [(0, False), (10, False), (500, True)])
def test_a_shift_that_was_handed_out_is_not_driven_with_an_empty_trailer(on_board, kept, kernel):
    told = Program([shift((2, 60, 2_000))])
    instance = small(tank(min_drop=0), trailers=[trailer(initial_quantity=on_board)], drivers=[driver()])
    result = QUICK.plan(morning(instance, last_plan=told, keep_until=DAY))
    assert result.valid and min(drop.quantity for drop in result.verdict.replay.drops) >= 500
    assert (routes(result.program)[:1] == routes(told)) == kept


def test_the_search_tells_its_progress_and_can_be_stopped(kernel):
    result = SearchPlanner(None).plan(morning(small()), time_limit=600, workers=2, on_progress=lambda _: True)
    assert (result.interrupted, result.workers) == (True, 2)


def test_doubt_grows_from_a_tank_s_last_reading():
    situation = morning(small())
    unread, read = (outlooks(situation, Present(DAY, tanks))[2] for tanks in ((), ((DAY, 2, 900.0),)))
    assert [unread.doubt[23], read.doubt[23]] == pytest.approx([0.07 * 2_400 * 2**0.5, 0])
    assert read.doubt[-1] == unread.doubt[23] < unread.doubt[-1]
    estimated = outlooks(replace(situation, read_at={2: -DAY}), Present(DAY, ((DAY, 2, 900.0),)))[2]
    assert estimated.doubt[23] == unread.doubt[-1]


def test_the_margin_grows_to_a_fifth_of_the_room_at_most():
    situation = morning(
        small(tank(forecast=[100] * 480), horizon=480, drivers=[driver(windows=[(0, 20 * DAY)])])
    )
    margin = reserves(Outset(situation.instance, Present(0)), outlooks(situation, Present(0)), 2, Program())[
        2
    ]
    assert [margin[0], margin[-1]] == [quanta(200), quanta(1_800)]
    assert margin[0] < margin[100] < margin[-1]


def test_a_tank_that_would_only_just_last_is_served(kernel):
    assert [len(QUICK(morning(small(tank(initial_level=level)))).shifts) for level in (6_010, 6_300)] == [
        1,
        0,
    ]


def first_arrivals(*customers, start=0):
    """By customer, with one driver who cannot leave before `start`."""
    fleet = {"drivers": [driver(windows=[(start, 1_000)])], "trailers": [trailer(initial_quantity=8_000)]}
    result = QUICK.plan(morning(small(*customers, **fleet)))
    assert result.valid
    return {drop.point: drop.time for drop in reversed(result.verdict.replay.drops)}


def test_a_gate_is_reached_with_time_to_spare(kernel):
    """Later would be better, for the tank has more room by the hour."""
    order = Order(earliest=0, latest=570, quantity=500)
    assert first_arrivals(tank(windows=[(0, 600)]))[2] <= 570 - 60
    assert first_arrivals(tank(), CallInCustomer(setup_time=30, orders=[order]))[3] <= 570 - 60


def test_nobody_goes_short_for_the_sake_of_that_time(kernel):
    site = tank(windows=[(0, 600)])
    assert first_arrivals(site, start=510) == {2: 570}
    assert sorted(first_arrivals(site, site, start=420).values()) == [480, 570]


@pytest.mark.parametrize("grain", [None, 250])
def test_product_goes_where_it_saves_a_visit(grain):
    lasting, large = tank(initial_level=3_800), tank(capacity=90_000, initial_level=50_000)
    instance = small(lasting, large, round_to=grain)
    plan = Program([shift((1, 60, -6_000), (2, 140, 2_000), (3, 230, 6_000), (1, 320, -8_000))])
    shared = shared_out(replay(instance, plan), outlooks(morning(instance), Present(0)), {})
    first, low, rest, last = (stop.quantity for stop in shared.shifts[0].stops)
    assert (first, low + rest, last, low % (grain or 1)) == (-6_000, 8_000, -8_000, 0)
    assert low > 2_000 + 1_200  # three standard deviations of two days' use
    assert routes(shared) == routes(plan)


def test_a_planned_shift_that_lowers_the_ratio_stays_when_nothing_is_needed_any_more(kernel):
    fixed, later = shift((2, 60, 2_000)), shift((1, 2_060, -8_000), (2, 2_140, 6_000), start=2_000)
    situation = morning(small(), now=DAY, fixed=Program([fixed]))
    assert [len(QUICK(replace(situation, last_plan=Program(plan))).shifts) for plan in ([], [later])] == [
        1,
        2,
    ]
