"""Small instances that a reader can work out by hand, the conformance cases, and a way to run the command."""

import csv
import io
import json
import subprocess
import sys
import tempfile
import time
import zipfile
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
from click.testing import CliRunner

from irpsim import Driver, Instance, Program, Shift, Source, Stop, TankCustomer, Trailer, read_program
from irpsim.cli import irpsim
from irpsim.formats import parse_instance

ROOT = Path(__file__).parents[1]
DATA = ROOT / "tests" / "data"
MICRO = DATA / "conformance-micro.zip"
ODD = DATA / "conformance-odd.zip"
FAULTS = DATA / "faults"
COMMAND = [sys.executable, "-m", "irpsim"]


def tank(**changes):
    """Falls from 5,000 kg by 100 kg a step, and so reaches its safety level after 40 steps."""
    fields = {"capacity": 10_000, "initial_level": 5_000, "safety_level": 1_000, "min_drop": 100}
    return TankCustomer(**{"setup_time": 30, "forecast": np.full(48, 100.0), **fields, **changes})


def driver(**changes):
    fields = {
        "max_driving": 500,
        "min_rest": 600,
        "time_cost": 0.5,
        "layover_duration": 400,
        "layover_cost": 70,
    }
    return Driver(**{"windows": [(0, 2880)], "trailers": [0, 1], **fields, **changes})


def trailer(**changes):
    return Trailer(**{"capacity": 8_000, "initial_quantity": 2_000, "distance_cost": 2, **changes})


def small(*customers, travel=60, **changes):
    """Two days. Point 1 is the source, and every leg takes 60 minutes and is 50 long."""
    customers = customers or [tank()]
    legs = 1 - np.eye(2 + len(customers))
    fields = {
        "unit": 60,
        "horizon": 48,
        "travel_times": travel * legs,
        "distances": 50 * legs,
        "drivers": [driver(), driver()],
        "trailers": [trailer(), trailer()],
        "sources": [Source(setup_time=20)],
        "customers": customers,
    }
    return Instance(**{**fields, **changes})


def shift(*stops, start=0, driver=0, trailer=0):
    return Shift(driver, trailer, start, [Stop(*stop) for stop in stops])


# Valid for `small()`: 150 of distance at 2, and 230 minutes at 0.5.
GOOD = Program([shift((1, 60, -6_000), (2, 140, 3_500.25))])
GOOD_COST = 415


class Case(NamedTuple):
    row: dict
    instance: Instance
    program: Program


@cache
def official_instance(data, name):
    for path in sorted(data.glob("Instances_*.zip")):
        with zipfile.ZipFile(path) as archive:
            for member in archive.namelist():
                if Path(member).name in (f"{name}.xml", f"Instance_{name}.xml"):
                    return parse_instance(archive.read(member), name)
    raise LookupError(name)


@cache
def cases(path):
    with zipfile.ZipFile(path) as archive, tempfile.TemporaryDirectory() as folder:
        found = []
        for row in csv.DictReader(io.StringIO(archive.read("verdicts.csv").decode())):
            name = row["instance"]
            own = name.endswith(".xml")
            instance = (
                parse_instance(archive.read(name), name) if own else official_instance(path.parent, name)
            )
            found.append(Case(row, instance, read_program(archive.extract(row["solution"], folder))))
    return found


def run(*arguments, stdin=None):
    """The command, in this process. Any exception but an exit fails the test."""
    return CliRunner().invoke(irpsim, list(map(str, arguments)), input=stdin, catch_exceptions=False)


def run_json(*arguments):
    result = run(*arguments, "--json")
    return result.exit_code, json.loads(result.stdout)


def launch(*arguments, **options):
    """The command, in a process of its own."""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen([*COMMAND, *map(str, arguments)], **pipes, **options)


def wait_until(condition, process=None):
    """The limit only keeps a broken run from hanging."""
    for _ in range(9_000):
        if condition():
            return
        assert process is None or process.poll() is None, process.communicate()
        time.sleep(0.02)
    raise AssertionError("waited in vain")
