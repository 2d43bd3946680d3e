"""Time and memory of the commands on V2.22 and V2.13, each from a cold start."""

import json
import os
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import median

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
    own_cache = {**os.environ, "IRPSIM_CACHE": str(folder / "cache")}
    start = (IRPSIM, "solve", "tiny", "-o", folder / "tiny.xml", "--iterations", 20_000, "--workers", 1)
    yield "First `solve`, with compilation", f"{succeed(*start, env=own_cache).seconds:.1f} s"
    yield (
        "A later `solve`, from the cache",
        f"{median(succeed(*start, env=own_cache).seconds for _ in range(5)):.2f} s",
    )

    solve = succeed(IRPSIM, "solve", large, "-o", program, "--time-limit", 15, "--workers", 1, env=own_cache)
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

    succeed(IRPSIM, "solve", "V2.13", "-o", folder / "V2.13.xml", "--time-limit", 5, env=own_cache)
    stress = succeed(
        IRPSIM, "stress", "V2.13", folder / "V2.13.xml", "--runs", 1000, "--workers", 2, "--json"
    )
    yield (
        f"`stress V2.13`, {json.loads(stress.output)['runs']:,} runs on two workers",
        f"{stress.seconds:.1f} s",
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        print_markdown(("What", "Measured"), measurements(Path(scratch)))
