"""What the benchmark scripts share. They need a Unix, and the official instances in the store."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

IRPSIM = str(Path(sys.executable).with_name("irpsim"))


class Measurement(NamedTuple):
    seconds: float
    megabytes: float  # peak resident
    status: int
    output: str
    errors: str


def measure(*command: object, **options: Any) -> Measurement:
    """Run a command from a cold start. Its peak memory is at least ours, so callers stay small."""
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        began = time.perf_counter()
        process = subprocess.Popen(list(map(str, command)), stdout=output, stderr=errors, **options)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - began
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        errors.seek(0)
        return Measurement(seconds, usage.ru_maxrss / 1000, process.returncode, output.read(), errors.read())


def succeed(*command: object, **options: Any) -> Measurement:
    measurement = measure(*command, **options)
    if measurement.status:
        sys.exit(f"{command} exited with {measurement.status}:\n{measurement.output}{measurement.errors}")
    return measurement


def print_markdown(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    for row in (header, ["---"] * len(header)):
        print("|", " | ".join(row), "|")
    for cells in rows:
        print("|", " | ".join(map(str, cells)), "|", flush=True)
