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
CHECKOUT = Path(__file__).resolve().parents[1]
# Every other instance of set B. Never tune on these, so that their figures show what carries over.
LEFT_OUT = frozenset({"V2.13", "V2.15", "V2.17", "V2.19", "V2.21.2", "V2.23", "V2.25"})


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


def unpack(commit: str, folder: Path) -> Path:
    """The source of an earlier version, from the checkout's history."""
    archive = subprocess.run(["git", "-C", CHECKOUT, "archive", commit], capture_output=True, check=True)
    subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
    return folder


def run_version(source: Path, *arguments: object, **variables: str) -> Measurement:
    """The command, as the version in that folder has it."""
    environment = {**os.environ, "PYTHONPATH": str(source), **variables}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed package has its bytecode
    return measure(sys.executable, "-P", "-m", "irpsim", *arguments, env=environment)


def print_markdown(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    for row in (header, ["---"] * len(header)):
        print("|", " | ".join(row), "|")
    for cells in rows:
        print("|", " | ".join(map(str, cells)), "|", flush=True)
