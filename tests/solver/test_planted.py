"""The solver finds a valid program where one was planted. IRPSIM_PLANTED sets how many are tried."""

import os

import pytest
from planting import planted

from solver import solve

COUNT = int(os.environ.get("IRPSIM_PLANTED", 60))


@pytest.mark.parametrize("fleet_rules", [False, True])
def test_planted_programs_are_found_and_never_denied(kernel, fleet_rules):
    missed = []
    for seed in range(COUNT):
        instance, _ = planted(seed, fleet_rules)
        result = solve(
            instance, iterations=1_000_000, on_progress=lambda progress: progress.best_ratio is not None
        )
        assert not any(shortfall.proved for shortfall in result.shortfalls.values()), seed
        if not result.valid:
            missed.append(seed)
    print(f"solved {COUNT - len(missed)} of {COUNT}; missed {missed}")
    assert len(missed) <= COUNT // 100
