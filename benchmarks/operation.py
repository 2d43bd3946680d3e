"""Daily re-planning with the defaults, beside a cautious setting, the reorder-point rule and one plan."""

import argparse
import time
from collections.abc import Iterator
from pathlib import Path

from measuring import print_markdown

from instances import load
from irpsim.cli.terminal import say
from irpsim.system.processes import available_cores
from reports import write_operation_report
from solver import SearchPlanner, operate, reorder_point
from solver.planning.situation import Planner

OTHERS: dict[str, Planner] = {"cautious": SearchPlanner().cautious(), "reorder-point": reorder_point}
HEADER = (
    "Instance",
    "Way",
    "Ratio over planned",
    "Dry, h",
    "Below safety, h",
    "Missed orders",
    "Overruns",
    "Stock over static",
)


def rows(name: str, folder: Path, runs: int) -> Iterator[list[str]]:
    instance, began = load(name), time.monotonic()
    operate(instance, runs=runs, workers=None, folder=folder)
    say(
        f"{name}: {(time.monotonic() - began) * min(runs, available_cores()) / runs:.0f} "
        "s of one core for each run of ils"
    )
    result = operate(instance, compare=OTHERS, runs=runs, workers=None, folder=folder)
    write_operation_report(result, folder)
    stock = result.estimates("static")["final_stock"].value
    for way in result.records:
        found = result.estimates(way)
        ratio = found["logistic_ratio"]
        yield [
            name if way == result.way else "",
            way,
            (
                f"{ratio.value / result.planned_ratio - 1:+.1%} ± "
                f"{100 * (ratio.high - ratio.value) / result.planned_ratio:.1f}"
            ),
            *(
                f"{found[measure].value:,.1f}"
                for measure in ("hours_dry", "hours_below_safety", "missed_orders", "driver_overruns")
            ),
            f"{found['final_stock'].value / stock - 1:+.0%}",
        ]
        if bad_answers := result.bad_answers(way):
            say(f"{name}: {way} gave {len(bad_answers)} bad answers, the first being {bad_answers[0]}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("instances", nargs="*", default=["V2.14", "V2.17", "V2.25"])
    parser.add_argument("--runs", type=int, default=10)
    options = parser.parse_args()
    print_markdown(
        HEADER, (row for name in options.instances for row in rows(name, options.folder / name, options.runs))
    )
