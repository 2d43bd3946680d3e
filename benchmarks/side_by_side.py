"""This checkout against an earlier version: the same runs at the same time, on one core each."""

import argparse
import json
import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import geometric_mean
from typing import Any

from measuring import CHECKOUT, LEFT_OUT, RELEASE_1, print_markdown, run_version, unpack

from instances import catalogue
from irpsim.system.files import write_atomically


def solve(source: Path, *arguments: object) -> dict[str, Any]:
    with tempfile.TemporaryDirectory() as folder:
        program = Path(folder, "program.xml")
        run = run_version(source, "solve", *arguments, "-o", program, "--workers", 1, "--json")
        return {**json.loads(run.output), "bytes": program.exists() and program.read_bytes()}


def pace(run: dict[str, Any]) -> float:
    return float(run["moves"] / run["search_seconds"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, epilog="Other options go to `irpsim solve`.")
    parser.add_argument("--instances", nargs="+", default=[name for name in catalogue() if name[0] == "V"])
    parser.add_argument("--commit", default=RELEASE_1)
    parser.add_argument(
        "--save", type=Path, metavar="FILE", help="keep the results as JSON, for gap_chart.py"
    )
    options, passed_on = parser.parse_known_args()
    pairs = []

    def rows(sources: tuple[Path, Path]) -> Iterator[tuple[object, ...]]:
        with ThreadPoolExecutor(2) as cores:
            list(cores.map(lambda source: solve(source, "tiny", "--iterations", 1), sources))  # compiles
            for name in options.instances:
                running = [cores.submit(solve, source, name, *passed_on) for source in sources]
                ours, theirs = (run.result() for run in running)
                pairs.append((ours, theirs))
                ratios = (f"{run['logistic_ratio']:.6f}" if run["valid"] else "invalid" for run in pairs[-1])
                gap = "" if ours.get("gap_percent") is None else f"{ours['gap_percent']:+.2f}%"
                quotient = ours["logistic_ratio"] / theirs["logistic_ratio"]
                same = "same bytes" if ours["bytes"] == theirs["bytes"] else f"{quotient:.4f}"
                yield name, *ratios, same, f"{pace(ours) / pace(theirs):.2f}", gap

    with tempfile.TemporaryDirectory() as scratch:
        header = ("Instance", "Ours", options.commit, "Ratio over it", "Moves per second over it", "Our gap")
        print_markdown(header, rows((CHECKOUT, unpack(options.commit, Path(scratch)))))
    by_name = dict(zip(options.instances, pairs, strict=True))
    if options.save:
        kept = ("valid", "logistic_ratio", "audits")
        runs = {name: {field: ours[field] for field in kept} for name, (ours, _) in by_name.items()}
        write_atomically(options.save, json.dumps(runs))
    print()
    for label, names in (("all", by_name.keys()), ("left out of tuning", by_name.keys() & LEFT_OUT)):
        valid = [by_name[name] for name in names if all(run["valid"] for run in by_name[name])]
        if valid:
            quotient = geometric_mean(
                ours["logistic_ratio"] / theirs["logistic_ratio"] for ours, theirs in valid
            )
            print(
                f"geometric mean of the ratios, {label}, over the {len(valid)} where both are valid: "
                f"{quotient:.4f}"
            )
    print(f"of the moves per second: {geometric_mean(pace(a) / pace(b) for a, b in pairs):.3f}")
    print(f"audits: {sum(ours['audits'] for ours, _ in pairs)}")


if __name__ == "__main__":
    main()
