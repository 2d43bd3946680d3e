"""What it costs to give every driver of an official instance a break of 45 minutes after 4.5 hours."""

import argparse
from collections.abc import Iterator
from dataclasses import replace

from measuring import print_markdown

from instances import load
from irpsim.simulation.events import TookBreak
from irpsim.system.processes import process_pool
from solver import solve


def run(name: str, with_breaks: bool, seconds: float) -> tuple[bool, float, int, int]:
    """Whether the program is valid, its ratio, its shifts and its breaks."""
    instance = load(name)
    if with_breaks:
        drivers = [replace(driver, break_duration=45, break_after=270) for driver in instance.drivers]
        instance = replace(instance, drivers=drivers)
    result = solve(instance, time_limit=seconds)
    return (
        result.valid,
        result.logistic_ratio,
        len(result.program.shifts),
        len(result.verdict.replay.of(TookBreak)),
    )


def rows(names: list[str], seconds: float) -> Iterator[tuple[object, ...]]:
    with process_pool(2) as pool:
        for name in names:
            running = [pool.submit(run, name, with_breaks, seconds) for with_breaks in (False, True)]
            (was_valid, before, _, _), (valid, after, shifts, breaks) = (one.result() for one in running)
            both = "Yes" if was_valid and valid else "No"
            yield name, both, f"{before:.6f}", f"{after:.6f}", f"{after / before - 1:+.1%}", shifts, breaks


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instances", nargs="*", default=["V2.13", "V2.16.2"])
    parser.add_argument("--time-limit", type=float, default=10)
    options = parser.parse_args()
    solve(load("tiny"), iterations=1)  # compiles
    header = ("Instance", "Both valid", "Ratio without breaks", "With breaks", "Change", "Shifts", "Breaks")
    print_markdown(header, rows(options.instances, options.time_limit))


if __name__ == "__main__":
    main()
