"""What a buffer and a margin cost, and what they buy, for one plan that is driven under the default noise."""

from itertools import product
from typing import Any

from measuring import print_markdown

from checker import stress
from instances import load
from irpsim.system.processes import available_cores, process_pool
from solver import solve

MEASURES = ("driver_overruns", "skipped_stops", "hours_below_safety", "hours_dry")


def row(case: tuple[str, int, int]) -> tuple[Any, ...]:
    name, margin, buffer = case
    result = solve(instance := load(name), iterations=6_000_000, margin=margin, buffer=buffer)
    assert result.valid
    risks = stress(instance, result.program, runs=400).estimates()
    return (
        *case,
        result.logistic_ratio,
        risks["logistic_ratio"].value,
        *(risks[measure].value for measure in MEASURES),
    )


if __name__ == "__main__":
    with process_pool(available_cores()) as pool:
        rows = list(pool.map(row, product(("V2.13", "V2.16.2", "V2.25"), (0, 12), (0, 60))))
    plain = {name: realised for name, margin, buffer, _, realised, *_ in rows if not margin and not buffer}
    print_markdown(
        (
            "Instance",
            "Margin, h",
            "Buffer, min",
            "Planned ratio",
            "Realised, over neither",
            "Overruns",
            "Skipped stops",
            "Below safety, h",
            "Dry, h",
        ),
        (
            (
                name,
                margin,
                buffer,
                f"{planned:.6f}",
                f"{realised / plain[name] - 1:+.1%}",
                *(f"{mean:.2f}" for mean in means),
            )
            for name, margin, buffer, planned, realised, *means in rows
        ),
    )
