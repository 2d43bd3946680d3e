"""The first `solve` beside release 1's, and what two workers reach in two seconds for the whole command."""

import json
import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import geometric_mean, median
from typing import Any

from measuring import CHECKOUT, RELEASE_1, print_markdown, run_version, unpack

from instances import catalogue

PAIRS = 2


def first_solve(source: Path) -> float:
    """Seconds, with nothing compiled."""
    with tempfile.TemporaryDirectory() as folder:
        run = run_version(
            source, "solve", "tiny", "-o", Path(folder, "p.xml"), "--iterations", 20_000, IRPSIM_CACHE=folder
        )
    assert run.status == 0, run.errors
    return run.seconds


def short_runs(folder: Path) -> Iterator[dict[str, Any]]:
    program = folder / "program.xml"
    run_version(CHECKOUT, "solve", "tiny", "-o", program, "--iterations", 1)  # compiles
    for name in (name for name in catalogue() if name[0] == "V"):
        run = run_version(CHECKOUT, "solve", name, "-o", program, "--time-limit", 2, "--workers", 2, "--json")
        result = json.loads(run.output)
        valid = result["valid"] and run_version(CHECKOUT, "check", name, program).status == 0
        yield {"name": name, "seconds": run.seconds, "gap": result["gap_percent"] if valid else None}


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        sources = CHECKOUT, unpack(RELEASE_1, Path(scratch))
        ours, theirs = map(median, zip(*(map(first_solve, sources) for _ in range(PAIRS)), strict=True))
        runs = list(short_runs(Path(scratch)))
    print_markdown(
        ("Instance", "Whole command, s", "Gap"),
        (
            (run["name"], f"{run['seconds']:.2f}", "invalid" if run["gap"] is None else f"{run['gap']:+.2f}%")
            for run in runs
        ),
    )
    gaps = [run["gap"] for run in runs if run["gap"] is not None]
    print(
        f"\nvalid: {len(gaps)} of {len(runs)}; at or below the best published: "
        f"{sum(gap <= 0 for gap in gaps)}"
    )
    print(f"geometric mean of the gaps: {geometric_mean(1 + gap / 100 for gap in gaps) - 1:+.2%}")
    print(f"first solve: {ours:.1f} s, and {theirs:.1f} s at {RELEASE_1}: {ours / theirs:.2f}")


if __name__ == "__main__":
    main()
