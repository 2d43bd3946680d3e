"""Several workers in one cooling."""

import pytest

from checker import check
from instances import load
from solver import solve
from solver.search.squad import squad_sizes


@pytest.mark.parametrize(
    ("workers", "sites", "sizes"),
    [(1, 100, [1]), (2, 100, [2]), (5, 100, [3, 2]), (16, 100, [4] * 4), (3, 10, [1, 1, 1])],
)
def test_workers_form_squads_where_there_is_room_for_them(workers, sites, sizes):
    assert squad_sizes(workers, sites) == sizes


@pytest.mark.parametrize(
    ("workers", "options"), [(2, {}), (3, {"strict": True, "buffer": 30}), (16, {"round_to": 10})]
)
def test_the_simulator_agrees_with_what_a_squad_makes(workers, options, kernel):
    instance = load("region")
    result = solve(instance, iterations=600_000 // workers, workers=workers, audit_every=0.02, **options)
    assert check(instance, result.program, strict=options.get("strict", False)).valid
    assert result.moves == pytest.approx(600_000, rel=0.05)
    assert result.logistic_ratio < solve(instance, iterations=20_000, **options).logistic_ratio


def test_a_squad_leaves_fixed_and_told_shifts_alone(kernel):
    instance = load("region")
    plan = solve(instance, iterations=100_000).program
    again = solve(instance, start=plan, now="day 4", keep_until="day 6", iterations=200_000, workers=2)
    assert again.valid
    assert [s for s in again.program.shifts if s.start < 3 * 1_440] == [
        s for s in plan.shifts if s.start < 3 * 1_440
    ]
    assert len(again.changes.kept) >= sum(3 * 1_440 <= shift.start < 5 * 1_440 for shift in plan.shifts) > 0
