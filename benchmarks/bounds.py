"""The lower bound of each official instance, saved beside the records as it goes.

    python benchmarks/bounds.py [--cpu-seconds 300] [NAME...]

The budget is CPU time, so other work on the machine changes little. Each instance has a process of its own,
for the sake of its peak memory. The proof is audited against the instance's record, where there is one.
"""

import argparse
import csv
import io
import resource
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

from instances import catalogue, load
from irpsim import read_program
from irpsim.system.files import write_atomically
from solver import lower_bound

RECORDS = Path(__file__).with_name("records")
TABLE = RECORDS / "bounds.csv"


def prove(name: str, cpu_seconds: float) -> dict[str, str]:
    instance = load(name)
    lower_bound(load("tiny"), iterations=1)  # compiles, if need be
    record = next((read_program(path) for path in RECORDS.glob(f"{name}.xml*")), None)
    began = time.process_time()
    result = lower_bound(
        instance, record, iterations=10**9, on_progress=lambda _: time.process_time() - began > cpu_seconds
    )
    return {
        "instance": name,
        "lower_bound": result.rounded,
        "converged": str(result.converged).lower(),
        "cpu_seconds": f"{time.process_time() - began:.1f}",
        "peak_mb": str(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1000),
    }


def save(row: dict[str, str], names: list[str]) -> None:
    known = csv.DictReader(TABLE.read_text().splitlines()) if TABLE.exists() else ()
    rows = {other["instance"]: other for other in (*known, row)}
    text = io.StringIO()
    writer = csv.DictWriter(text, list(row), lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows[name] for name in names if name in rows)
    write_atomically(TABLE, text.getvalue())


def main() -> None:
    official = [name for name in catalogue() if name.startswith("V")]
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("names", nargs="*", default=official, metavar="NAME")
    parser.add_argument("--cpu-seconds", type=float, default=300)
    options = parser.parse_args()
    if unknown := set(options.names) - set(official):
        parser.error(f"not in sets A and B: {', '.join(sorted(unknown))}")
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        for name in options.names:
            row = pool.submit(prove, name, options.cpu_seconds).result()
            save(row, official)
            print(*row.values(), flush=True)


if __name__ == "__main__":
    main()
