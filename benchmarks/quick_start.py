"""How long the first `solve` takes, and what two workers reach in two seconds for the whole command."""

import json
import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import geometric_mean
from typing import Any

from measuring import CHECKOUT, print_markdown, run_version

from instances import catalogue


def first_solve() -> float:
    """Seconds, with nothing compiled."""
    with tempfile.TemporaryDirectory() as folder:
        run = run_version(
            CHECKOUT,
            "solve",
            "tiny",
            "-o",
            Path(folder, "p.xml"),
            "--iterations",
            20_000,
            IRPSIM_CACHE=folder,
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
        runs = list(short_runs(Path(scratch)))
    gaps = {run["name"]: run["gap"] for run in runs if run["gap"] is not None}
    above = ", ".join(f"{name} {gap:+.2f}%" for name, gap in gaps.items() if gap > 0)
    rows = [
        ("The first `solve`, with compilation", f"{first_solve():.1f} s"),
        ("Valid in 2 s for the whole command, on two workers", f"{len(gaps)} of {len(runs)}"),
        ("The longest of those commands", f"{max(run['seconds'] for run in runs):.2f} s"),
        ("At or below the best published ratio", sum(gap <= 0 for gap in gaps.values())),
        ("Above it", above or "None"),
        ("The mean gap", f"{geometric_mean(1 + gap / 100 for gap in gaps.values()) - 1:+.2%}"),
    ]
    print_markdown(("What", "Measured"), rows)


if __name__ == "__main__":
    main()
