"""Nothing is lost: the desk is as it was, or has the whole of a run."""

import csv
import io
import random
import shutil
import sqlite3
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import pytest
from offices import BUDGET, TUESDAY, Office, at, hourly, readings, tank, tickets
from support import launch, run

from irpsim import InputError
from solver.desk import DeskMovedOn, Proposal, store


def exported(desk, **options):
    text = io.StringIO()
    desk.export(text, **options)
    return text.getvalue()


def change(path, *statements):
    with closing(sqlite3.connect(path, isolation_level=None)) as db:
        for statement in statements:
            db.execute(statement)


def overwrite(path, offset, data):
    content = path.read_bytes()
    path.write_bytes(content[:offset] + data + content[offset + len(data) :])


def of_another_program(path):
    path.unlink()
    change(path, "CREATE TABLE songs (title)")


def of_another_network(path):
    other = Office(Path(shutil.copytree(path.parent / "net", path.parent / "other" / "net")).parent)
    for name in ("Hospital", "Forge", "Boatyard"):
        other.sheets.rename(name, f"Another {name}")
    other.go_on(at(12))
    shutil.copy(other.desk.path, path)


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda path: change(path, f"PRAGMA user_version = {store.VERSION + 1}"), "from a later irpsim"),
        (lambda path: change(path, "DROP TABLE tickets"), "damaged"),
        (lambda path: path.write_bytes(path.read_bytes()[:10_000]), "damaged"),
        (lambda path: path.write_bytes(b""), "damaged"),
        (lambda path: overwrite(path, 5 * 4096, b"\xff" * 4096), "damaged"),
        (lambda path: path.write_text("site,level\n" * 50), "not a desk"),
        (of_another_program, "another program"),
        (of_another_network, "another network's"),
    ],
)
def test_a_desk_that_is_not_ours_or_not_sound_is_refused_and_untouched(planned, spoil, cause):
    spoil(planned.desk.path)
    before = planned.desk.path.read_bytes()
    commands = [("dispatch", "net", "--now", at(13), "-o", "today.xlsx"), ("desk", "undo", "net")]
    for command in commands[:1] if spoil is of_another_network else commands:
        result = run(*command)
        assert (result.exit_code, cause in result.stderr, "net.desk" in result.stderr) == (2, True, True)
    assert (planned.desk.path.read_bytes(), Path("today.xlsx").exists()) == (before, False)


def test_a_changed_byte_is_refused_or_harmless(planned):
    planned.go_on(at(13), readings(*hourly("Forge", 11, range(9_000, 8_000, -20))))
    sound, facts, chance = planned.desk.path.read_bytes(), exported(planned.desk), random.Random(1)
    refused = 0
    for offset in chance.sample([offset for offset, byte in enumerate(sound) if byte], 150):
        planned.desk.path.write_bytes(sound)
        overwrite(planned.desk.path, offset, bytes([sound[offset] ^ 0x14]))
        try:
            assert exported(planned.desk) == facts
        except InputError:
            refused += 1
    assert refused > 50


def test_undo_is_a_new_entry_and_the_facts_can_come_again(planned):
    before, file = exported(planned.desk), readings(("Forge", 4_000))
    planned.go_on(at(13), file)
    assert planned.desk.undo().number == 2
    assert (exported(planned.desk), "4000" in exported(planned.desk, undone=True)) == (before, True)
    assert tank(planned.go_on(at(12, "06:00"), file), "Forge").level == 4_000
    assert [planned.desk.undo().number for _ in range(2)] == [4, 1]
    assert [(run.kind, run.undone) for run in planned.desk.log()][1:3] == [
        ("dispatch", True),
        ("undo", False),
    ]
    with pytest.raises(InputError, match="no run left"):
        planned.desk.undo()
    planned.sheets.put("customers", "Forge", level=5_000)
    assert tank(planned.morning(at(11, "00:00")), "Forge").level == 5_000


def test_time_does_not_run_back_but_can_be_looked_back_on(planned):
    planned.go_on(at(14), readings(("Forge", at(13), 4_000)))
    earlier = planned.morning(at(13))
    assert tank(earlier, "Forge").level > 7_000
    with pytest.raises(InputError, match="does not run back"):
        planned.desk.record(earlier)


@pytest.mark.parametrize("is_first", [True, False])
def test_of_runs_at_the_same_time_one_is_stored(office, is_first):
    if not is_first:
        office.go_on(at(11))
    mornings = [office.morning(at(12), readings(("Forge", 8_000 + number))) for number in range(4)]

    def accept(number):
        try:
            proposal = mornings[number].propose(mornings[number].situation.last_plan)
            return office.desk.accept(proposal, f"{number}.xlsx") and number
        except DeskMovedOn:
            return None

    with ThreadPoolExecutor(4) as pool:
        (winner,) = (number for number in pool.map(accept, range(4)) if number is not None)
    assert sorted(path.name for path in office.folder.iterdir()) == [f"{winner}.xlsx", "net", "net.desk"]
    assert tank(office.morning(at(12)), "Forge").level == 8_000 + winner


def test_a_plan_for_a_workbook_that_has_changed_since_is_refused(planned):
    morning = planned.morning(at(13))
    planned.remove("Priya")
    planned.save()
    with pytest.raises(DeskMovedOn, match="has changed"):
        planned.desk.record(morning)


@pytest.mark.parametrize(
    "output", ["net", "net.desk", "net/customers.csv", "net.desk/plan.xlsx", "tickets.csv", "/dev/full"]
)
def test_an_output_that_cannot_be_written_stores_nothing(planned, kernel, output):
    before, file = planned.desk.path.read_bytes(), planned.file(tickets(("Forge", at(12), 5)))
    result = run("dispatch", "net", file, "--now", at(13), "-o", output, *BUDGET)
    assert (result.exit_code, output in result.stderr) == (2, True)
    assert planned.desk.path.read_bytes() == before


def test_sheets_that_fail_at_the_last_moment_take_the_run_back(planned, monkeypatch):
    def locked(self, path):
        if Path(path).name == "today.xlsx":
            raise InputError("today.xlsx: cannot write it: it is open in another program")

    monkeypatch.setattr(Proposal, "write", locked)
    before, morning = exported(planned.desk), planned.morning(at(13), readings(("Forge", 4_000)))
    with pytest.raises(InputError, match="taken back"):
        planned.desk.accept(morning.propose(morning.situation.last_plan), "today.xlsx")
    assert exported(planned.desk) == before


@pytest.mark.parametrize("is_first", [True, False])
def test_a_full_disk_leaves_the_desk_and_the_sheets_as_they_were(office, is_first):
    resource = pytest.importorskip("resource")
    if not is_first:
        office.go_on(at(11))
    Path("today.xlsx").write_bytes(b"")
    before = {path: path.read_bytes() for path in office.folder.iterdir() if path.is_file()}
    morning = office.morning(at(12), readings(*hourly("Forge", -400, [5_000, 5_001] * 4_000)))
    proposal, limits = morning.propose(morning.situation.last_plan), resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (70_000, limits[1]))
    try:
        with pytest.raises(InputError, match="cannot write the desk"):
            office.desk.accept(proposal, "today.xlsx")
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert {path: path.read_bytes() for path in office.folder.iterdir() if path.is_file()} == before


@pytest.mark.slow
@pytest.mark.parametrize("is_first", [True, False])
def test_a_run_that_is_killed_leaves_all_or_nothing(office, kernel, is_first):
    """Every other kill comes while the run writes, which its journal or a new desk's scratch file shows."""
    if not is_first:
        office.go_on(at(11), TUESDAY)
    desk, sheets, chance = office.desk, Path("today.xlsx"), random.Random(1)
    gauges = office.file(readings(*hourly("Forge", -200, [5_000, 5_001] * 2_000)))
    original = None if is_first else desk.path.read_bytes()
    nothing = None if is_first else exported(desk)
    command = ("dispatch", "net", gauges, "--now", at(12), "-o", sheets, *BUDGET)

    def scraps():
        return [*Path().glob(".*.tmp"), *Path().glob("*-journal")]

    def attempt(wait):
        for path in (desk.path, sheets, *scraps()):
            path.unlink(missing_ok=True)
        if original:
            desk.path.write_bytes(original)
        with launch(*command) as process:
            wait(process)
            process.kill()
        return bool(scraps()), exported(desk) if desk.path.exists() else None

    def until_it_writes(process):
        while process.poll() is None and not scraps():
            time.sleep(0.001)
        time.sleep(chance.uniform(0, 0.02))

    began = time.monotonic()
    _, everything = attempt(subprocess.Popen.communicate)
    seconds, caught_writing = time.monotonic() - began, 0
    assert everything != nothing
    for wait in [until_it_writes, lambda _: time.sleep(chance.uniform(0.3, 1.1) * seconds)] * 3:
        was_writing, facts = attempt(wait)
        caught_writing += was_writing
        assert facts == everything or (facts == nothing and not sheets.exists())
        desk.record(desk.morning(now=at(12)))
    assert caught_writing


def test_the_export_has_every_fact_and_no_formula(planned):
    planned.sheets.rename("Forge", "=Forge()").put("customers", "=Forge()", formerly="Forge")
    planned.go_on(
        at(13), readings(("=Forge()", 7_900)), tickets(("Hospital", at(12, "08:40"), 11_500, "T1", "Dave"))
    )
    rows = list(csv.DictReader(io.StringIO(run("desk", "export").stdout)))
    (reading,), (ticket,) = ([row for row in rows if row["fact"] == fact] for fact in ("reading", "ticket"))
    assert list(reading.values()) == [
        "2",
        "reading",
        "'=Forge()",
        "",
        "",
        "2027-01-13 05:00+00:00",
        "",
        "7900",
        "kg",
        "",
    ]
    assert [ticket[column] for column in ("site", "driver", "trailer", "quantity")] == [
        "Hospital",
        "Dave",
        "T1",
        "11500",
    ]
    assert {row["fact"] for row in rows} >= {
        "file",
        "name",
        "first level",
        "order",
        "edited stop",
        "planned stop",
    }
