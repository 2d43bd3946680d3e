"""Time and memory of the commands on V2.22 and V2.13, each from a cold start."""

import json
import sys
import tempfile
from collections.abc import Iterator
from datetime import date, timedelta
from pathlib import Path
from random import Random
from statistics import median
from typing import Any

import xlsxwriter
from measuring import IRPSIM, print_markdown, succeed

from instances.library import locate

PAIRS = 31
REPLAY = """
import statistics, sys, timeit
from irpsim import read_instance, read_program, replay
instance, program = read_instance(sys.argv[1]), read_program(sys.argv[2])
print(statistics.median(timeit.repeat(lambda: replay(instance, program), number=1, repeat=21)))
"""


def measurements(folder: Path) -> Iterator[tuple[str, str]]:
    large, program = locate("V2.22"), folder / "V2.22.xml"
    start = (IRPSIM, "solve", "tiny", "-o", folder / "tiny.xml", "--iterations", 20_000, "--workers", 1)
    yield (
        "A `solve` of 20,000 moves, once compiled",
        f"{median(succeed(*start).seconds for _ in range(5)):.2f} s",
    )

    solve = succeed(IRPSIM, "solve", large, "-o", program, "--time-limit", 15, "--workers", 1)
    yield "`solve V2.22 --time-limit 15 --workers 1`", f"{solve.seconds:.2f} s, {solve.megabytes:.0f} MB"

    yardstick = (sys.executable, "-c", f"import numpy, lxml.etree as e; e.parse({str(large)!r})")
    pairs = [
        (succeed(IRPSIM, "check", large, program).seconds, succeed(*yardstick).seconds) for _ in range(PAIRS)
    ]
    ours, theirs = map(median, zip(*pairs, strict=True))
    yield "`check V2.22`", f"{1000 * ours:.0f} ms"
    yield "Importing NumPy and parsing V2.22 with lxml, in turns with it", f"{1000 * theirs:.0f} ms"
    yield "The first over the second", f"{ours / theirs:.2f}"
    replay = float(succeed(sys.executable, "-c", REPLAY, large, program).output)
    yield "Replaying V2.22 once it is loaded", f"{1000 * replay:.0f} ms"

    report = succeed(IRPSIM, "report", large, program, "-o", folder)
    yield (
        "`report V2.22`",
        f"{report.seconds:.1f} s, a page of {(folder / 'index.html').stat().st_size / 1e6:.1f} MB",
    )

    succeed(IRPSIM, "solve", "V2.13", "-o", folder / "V2.13.xml", "--time-limit", 5)
    stress = succeed(
        IRPSIM, "stress", "V2.13", folder / "V2.13.xml", "--runs", 1000, "--workers", 2, "--json"
    )
    yield (
        f"`stress V2.13`, {json.loads(stress.output)['runs']:,} runs on two workers",
        f"{stress.seconds:.1f} s",
    )

    write_workbook(workbook := folder / "network.xlsx", customers=1_000)
    shown = median(succeed(IRPSIM, "instances", "show", workbook).seconds for _ in range(3))
    yield "`instances show` on a workbook of 1,000 customers over 28 days", f"{shown:.1f} s"


def write_workbook(path: Path, customers: int) -> None:
    """With a row of `forecast` for each customer and day, and opening hours of many kinds."""
    random, first_day = Random(1), date(2027, 3, 15)
    tanks = [
        (
            f"Customer {n}",
            46 + 2 * random.random(),
            2 * random.random(),
            9_000,
            6_000,
            2_000,
            300,
            30,
            f"Mo-Fr {6 + n % 4}-{14 + n % 7}; PH off",
        )
        for n in range(customers)
    ]
    sheets: dict[str, list[Any]] = {
        "settings": [
            "setting value",
            ("start", str(first_day)),
            ("days", 28),
            ("time_zone", "Europe/Paris"),
            ("country", "FR"),
        ],
        "depots": [
            "name kind latitude longitude setup_minutes",
            ("Yard", "base", 47, 1),
            ("Plant", "source", 47.1, 1, 45),
        ],
        "customers": [
            "name latitude longitude capacity level safety_level daily_use setup_minutes opening_hours",
            *tanks,
        ],
        "drivers": [
            "name working_hours max_driving_hours min_rest_hours cost_per_hour",
            *((f"Driver {n}", "Mo-Sa 5-17", 9, 11, 30) for n in range(30)),
        ],
        "trailers": [
            "name capacity load cost_per_km",
            *((f"Trailer {n}", 22_000, 0, 0.8) for n in range(30)),
        ],
        "forecast": [
            "customer date use",
            *(
                (tank[0], str(first_day + timedelta(day)), random.randrange(600))
                for tank in tanks
                for day in range(28)
            ),
        ],
    }
    with xlsxwriter.Workbook(path) as book:
        for name, (header, *rows) in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate([header.split(), *rows]):
                sheet.write_row(number, 0, row)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        print_markdown(("What", "Measured"), measurements(Path(scratch)))
