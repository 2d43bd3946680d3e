"""This checkout against another commit: the same runs in turns, two at a time, on one core each."""

import argparse
import json
import tempfile
from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import product
from pathlib import Path
from statistics import geometric_mean
from typing import Any

from measuring import CHECKOUT, LEFT_OUT, print_markdown, run_version, unpack

from instances import catalogue

Run = dict[str, Any]
Runs = dict[str, list[Run]]  # by instance and seed


def solve(source: Path, *arguments: object) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        run = run_version(
            source, "solve", *arguments, "-o", Path(folder, "program.xml"), "--workers", 1, "--json"
        )
    result: Run = json.loads(run.output)
    assert result["valid"], (source, arguments)
    return result


def ratio(runs: Iterable[Run]) -> float:
    return geometric_mean(run["logistic_ratio"] for run in runs)


def pace(runs: Iterable[Run]) -> float:
    return geometric_mean(run["moves"] / run["search_seconds"] for run in runs)


def gap(runs: Iterable[Run]) -> float:
    return geometric_mean(1 + run["gap_percent"] / 100 for run in runs) - 1


def groups(runs: Runs) -> dict[str, list[Run]]:
    names = {
        "Set A": [name for name in runs if name.startswith("V_")],
        "Set B": [name for name in runs if name.startswith("V2")],
        "Left out of tuning": [name for name in runs if name in LEFT_OUT],
        "All": list(runs),
    }
    return {label: [run for name in group for run in runs[name]] for label, group in names.items() if group}


def print_comparison(ours: Runs, theirs: Runs, commit: str) -> None:
    pairs = zip({**ours, **groups(ours)}.items(), {**theirs, **groups(theirs)}.values(), strict=True)
    print_markdown(
        ("Instance", "Our gap", f"That of {commit}", "Ratio over it", "Moves per second over it"),
        (
            (
                name,
                f"{gap(a):+.2%}",
                f"{gap(b):+.2%}",
                f"{ratio(a) / ratio(b):.4f}",
                f"{pace(a) / pace(b):.2f}",
            )
            for (name, a), b in pairs
        ),
    )


def summary(label: str, runs: Sequence[Run]) -> tuple[str, ...]:
    below = sum(run["gap_percent"] <= 0 for run in runs)
    return label, f"{gap(runs):+.2%}", f"{below} of {len(runs)}", f"{round(pace(runs), -4):,.0f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--instances", nargs="+", default=[name for name in catalogue() if name[0] == "V"])
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--commit", help="without it, only this checkout runs")
    parser.add_argument("--its-time-limit", type=float, help="by default the same")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(2) as cores:
        limits = {CHECKOUT: options.time_limit}
        if options.commit:
            limits[unpack(options.commit, Path(scratch))] = options.its_time_limit or options.time_limit
        for source in limits:
            solve(source, "tiny", "--iterations", 20_000)  # compiles
        seeds = range(1, options.seeds + 1)
        running = {
            (source, name, seed): cores.submit(
                solve, source, name, "--seed", seed, "--time-limit", limits[source]
            )
            for name, seed, source in product(options.instances, seeds, limits)
        }
        ours, *others = (
            {name: [running[source, name, seed].result() for seed in seeds] for name in options.instances}
            for source in limits
        )
    for theirs in others:
        print_comparison(ours, theirs, options.commit)
        print()
    header = ("Instances", "Mean gap", "Runs at or below the best published", "Moves per second")
    print_markdown(header, (summary(label, runs) for label, runs in groups(ours).items()))


if __name__ == "__main__":
    main()
