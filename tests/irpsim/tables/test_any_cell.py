"""Whatever stands in a cell, the readers give a result or an error of our own."""

import contextlib
import random
from datetime import date, datetime, time, timedelta

import pytest
from networks import Sheets

from irpsim import InputError, read_instance
from irpsim.formats.tables.exports import read_export
from irpsim.formats.tables.network import open_network

pytestmark = pytest.mark.filterwarnings("ignore::irpsim.InputWarning")

ODD = [
    *("", " ", "#", "x", "-1", "0", "1e300", "62%", "9 kg/h", "5 gal", "12.000", "a, b", "(utc+99)", "24/7"),
    *(
        "Yard",
        "Semi",
        "Elm Hospital",
        "Total",
        "level",
        "base",
        "time (utc)",
        "level (%)",
        "2199-12-31",
        "99:00",
    ),
    *(
        0,
        -5,
        0.001,
        1e14,
        46_000,
        4e9,
        True,
        time(4),
        timedelta(400),
        date(9999, 12, 31),
        datetime(1900, 1, 2, 3),
    ),
]


def spoil(rows, chance):
    for _ in range(chance.randint(1, 2)):
        row = chance.choice(rows)
        row[chance.randrange(len(row))] = chance.choice(ODD)


def fleet():
    sheets = Sheets().set(unit="l", kg_per_litre=1.1, step_minutes=60, days=3)
    del sheets["customers"][2:14]
    sheets.put("customers", "Elm Hospital", use_hours="Mo 8:00-9:00", gauge_id=7, product="A", formerly="Elm")
    sheets.put("drivers", "Late", break_after_hours=4, break_minutes=45, max_shift_hours=9, max_week_hours=40)
    sheets.put("trailers", "Semi", product="A").put("depots", "Plant", product="A", opening_hours="24/7")
    sheets["downtime"] = [["name", "from", "to", "kind"], ["Semi", "2026-12-22", "2026-12-22", "trailer"]]
    return sheets


@pytest.mark.parametrize("seed", range(2))
def test_in_a_network(seed, tmp_path):
    chance = random.Random(seed)
    for _ in range(30):
        sheets = fleet()
        for name in chance.sample(sorted(sheets), 2):
            spoil(sheets[name], chance)
        with contextlib.suppress(InputError):
            assert read_instance(sheets.workbook(tmp_path / "n.xlsx")).fingerprint


@pytest.mark.parametrize("amount", ["level", "quantity"])
def test_in_an_export_no_row_is_lost(amount, tmp_path):
    network, chance = open_network(fleet().folder(tmp_path / "n")), random.Random(amount)
    for _ in range(40):
        sheets = Sheets()
        sheets.clear()
        sheets["s"] = [
            ["device", "site", "date", "time", "time zone", amount, "unit"],
            [7, "Elm", "2026-12-21", "06:00", "UTC", 500, "kg"],
        ]
        spoil(sheets["s"], chance)
        with contextlib.suppress(InputError):
            found = read_export(sheets.workbook(tmp_path / "e.xlsx"), network)
            assert len(found.series) + len(found.tickets) + len(found.skipped) == 1
