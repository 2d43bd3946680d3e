"""Daily re-planning with the defaults, beside the reorder-point rule, one plan and a perfect forecast."""

import argparse
import time
from collections.abc import Iterator
from pathlib import Path

from measuring import print_markdown

from instances import load
from irpsim.cli.terminal import say
from reports import write_operation_report
from solver import SearchPlanner, operate, reorder_point, solve
from solver.planning.situation import Planner

PERFECT_MOVES = 8_400_000  # as many as the single plan gets
HEADER = (
    "Instance",
    "Way",
    "Ratio",
    "Over perfect",
    "Dry, h",
    "Below safety, h",
    "Skipped stops",
    "Missed orders",
    "Overruns",
    "Stock over static",
)
COUNTED = ("hours_dry", "hours_below_safety", "skipped_stops", "missed_orders", "driver_overruns")


def rows(name: str, options: argparse.Namespace) -> Iterator[list[str]]:
    instance, folder = load(name), options.folder / name
    others: dict[str, Planner] = {"cautious": SearchPlanner().cautious()} if options.cautious else {}
    others["reorder-point"] = reorder_point
    perfect, began = solve(instance, iterations=PERFECT_MOVES).logistic_ratio, time.process_time()
    operate(instance, runs=options.runs, workers=options.workers, folder=folder)
    say(f"{name}: a perfect forecast gives {perfect:.6f}")
    if options.workers == 1:
        say(f"{name}: {(time.process_time() - began) / options.runs:.0f} s of CPU for each run of ils")
    result = operate(instance, compare=others, runs=options.runs, workers=options.workers, folder=folder)
    write_operation_report(result, folder)
    stock = result.estimates("static")["final_stock"].value
    for way in result.records:
        found = result.estimates(way)
        ratio = found["logistic_ratio"]
        yield [
            name if way == result.way else "",
            way,
            f"{ratio.value:.5f}",
            f"{ratio.value / perfect - 1:+.1%} ± {100 * (ratio.high - ratio.value) / perfect:.1f}",
            *(f"{found[measure].value:,.1f}" for measure in COUNTED),
            f"{found['final_stock'].value / stock - 1:+.0%}",
        ]
        if bad_answers := result.bad_answers(way):
            say(f"{name}: {way} gave {len(bad_answers)} bad answers, the first being {bad_answers[0]}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("instances", nargs="*", default=["V2.14", "V2.17"])
    parser.add_argument("--runs", type=int, default=16)
    parser.add_argument("--workers", type=int, help="one per core by default; with 1, runs are timed")
    parser.add_argument("--cautious", action="store_true", help="also the cautious planner")
    options = parser.parse_args()
    print_markdown(HEADER, (row for name in options.instances for row in rows(name, options)))
