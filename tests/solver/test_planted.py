"""The solver finds a valid program where one was planted. IRPSIM_PLANTED sets how many are tried."""

import os

from planting import planted

from solver import solve

COUNT = int(os.environ.get("IRPSIM_PLANTED", 60))


def test_planted_programs_are_found_and_never_denied(kernel):
    missed = []
    for seed in range(COUNT):
        instance, _ = planted(seed)
        result = solve(
            instance, iterations=1_000_000, on_progress=lambda progress: progress.best_ratio is not None
        )
        assert not any(shortfall.proved for shortfall in result.shortfalls.values()), seed
        if not result.valid:
            missed.append(seed)
    print(f"solved {COUNT - len(missed)} of {COUNT}; missed {missed}")
    assert len(missed) <= COUNT // 100
