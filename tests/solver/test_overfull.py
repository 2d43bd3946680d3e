"""A tank that has too much, whatever is planned, is told from one that is short, and its cause is named."""

import pytest
from support import GOOD, run, small, tank

from irpsim import Reading, write_instance
from solver import solve

pytestmark = pytest.mark.usefixtures("kernel")


def test_a_reading_above_the_capacity_is_named():
    result = solve(small(), now=60, readings=[Reading(site=2, level=10_400)], iterations=100)
    assert result.overfull_customers == {2}
    assert result.short_customers[2] == (
        "its tank is 300 kg above its capacity by day 1 02:00, from the reading of day 1 01:00 alone; "
        "correct that or the capacity"
    )


def test_a_fixed_shift_that_overfills_is_named():
    reason = solve(small(tank(initial_level=9_000)), start=GOOD, now=10, iterations=100).short_customers[2]
    assert reason.endswith("level at the start and the fixed shift of day 1 00:00; is that level up to date?")


def test_the_command_does_not_call_it_short(tmp_path):
    write_instance(small(tank(initial_level=20_000)), tmp_path / "full.json")
    printed = run("solve", tmp_path / "full.json", "-o", tmp_path / "p.xml", "--iterations", 100).stdout
    assert "Overfull customers" in printed and "Short customers" not in printed
