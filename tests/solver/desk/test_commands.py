"""`irpsim dispatch` and `irpsim desk`."""

import gzip
import re
import shlex
from datetime import date, datetime
from pathlib import Path

import openpyxl
import pytest
from offices import BUDGET, TUESDAY, at, drops, readings, tank, tickets
from support import ROOT, run, run_json

from irpsim.formats.tables.template import template

pytestmark = pytest.mark.usefixtures("kernel")


def dispatch(*arguments):
    return ("dispatch", "net", *arguments, *BUDGET)


def test_json_has_the_fields_of_solve_and_the_desk_s(planned):
    gauges = planned.file(readings(("Forge", at(13, "04:00"), 7_900), ("Stranger", at(13), 5)))
    status, data = run_json(*dispatch(gauges, "--now", at(13), "-o", "today.xlsx"))
    _, solved = run_json("solve", "net", "-o", "solved.xlsx", *BUDGET)
    assert (status, data["valid"], data["program"], data["run"]) == (0, True, "today.xlsx", 2)
    assert set(solved) <= set(data)
    assert (data["tanks"][1]["name"], data["tanks"][1]["read_at"]) == ("Forge", "2027-01-13T04:00+00:00")
    assert data["unread"] == ["Hospital"]
    assert [stop["site"] for stop in data["unconfirmed"]] == ["Hospital", "Boatyard"]
    assert [(row["file"], row["line"]) for row in data["skipped_rows"]] == [(str(gauges), 3)]


def test_the_text_leads_with_what_needs_a_person(planned):
    gauges = planned.file(readings(("Forge", 1_500), ("Stranger", 5)))
    result = run(*dispatch(gauges, "--now", at(13), "--report", "report"))
    headings = re.findall(r"^\w.*", result.stdout, re.M)
    assert headings[:4] == ["Tanks at risk", "Silent gauges", "Unconfirmed stops", "Skipped rows"]
    assert (
        "Forge holds 1,500 kg, is below its safety level of 2,000 kg; the next drop is on Wed"
        in result.stdout
    )
    assert (result.exit_code, Path("net.plan.xlsx").exists(), Path("report/index.html").exists()) == (
        1,
        True,
        True,
    )


def test_a_preview_stores_nothing(office):
    assert run(*dispatch("--now", at(12), "--preview")).exit_code == 0
    assert [path.name for path in Path().iterdir()] == ["net"]
    office.go_on(at(13))
    before = office.desk.path.read_bytes()
    assert run(*dispatch("--now", at(12))).exit_code == 2
    assert run(*dispatch("--now", at(12), "--preview", "-o", "then.xlsx")).exit_code == 0
    assert (office.desk.path.read_bytes(), Path("then.xlsx").exists()) == (before, True)


def test_the_present_is_the_clock_s(office):
    _, data = run_json(*dispatch("--preview"))
    assert abs(datetime.fromisoformat(data["now_date"]).timestamp() - datetime.now().timestamp()) < 600


def test_drivers_get_a_day_and_the_plan_has_the_week(planned):
    planned.dispatch(at(12, "12:00"), readings(("Forge", 3_000), ("Hospital", 12_000)), output="today.xlsx")
    planned.desk.undo()
    proposal = planned.dispatch(at(12, "12:00"), readings(("Forge", 5_000)), output="today.xlsx")
    book, limit = openpyxl.load_workbook("today.xlsx"), datetime(2027, 1, 13, 12)
    starts = {row[3] for row in book["plan"].iter_rows(min_row=2, values_only=True)}
    assert len(starts) == len(proposal.shifts)
    assert min(starts) >= datetime(2027, 1, 12, 12) and max(starts) > limit
    cells = [str(cell) for name in ("Dave", "Priya") for row in book[name].values for cell in row]
    assert sum(cell.startswith("Leave") for cell in cells) == sum(start < limit for start in starts)


def test_sheets_that_were_handed_out_keep_their_routes_and_later_shifts_are_free(office):
    """Dave's trailer is the dearer one, and he calls at a tank that needs nothing."""
    dear = (
        TUESDAY[0],
        TUESDAY[1].replace(b"T1", b"T2") + b"A,Dave,T2,2027-01-12 05:45,Forge,2027-01-12 11:00,1000\n",
    )
    office.go_on(at(11, "05:00"), dear)
    assert office.morning(at(11, "05:30")).plan(iterations=30_000).result.changes.kept == ()
    office.go_on(at(11, "06:00"))
    for seed, clock in enumerate(("06:10", "09:00")):
        proposal = office.dispatch(at(11, clock), seed=seed)
        assert (proposal.result.changes.kept[:1], drops(proposal, "Forge")[0][0]) == ((0,), "Dave")


def test_a_plan_edited_by_hand_replaces_the_last(planned):
    planned.dispatch(at(12, "05:10"), output="today.xlsx")
    book = openpyxl.load_workbook("today.xlsx")
    for row in book["plan"].iter_rows(min_row=2, max_row=4):
        row[2].value = "T2"
    book.save("today.xlsx")
    morning = planned.go_on(at(13), "today.xlsx")
    assert {stop.trailer for stop in morning.unconfirmed} == {"T2"}
    assert any("not taken again" in note for note in planned.morning(at(14), "today.xlsx").notes)


def test_an_old_plan_does_not_rewrite_the_past(planned):
    planned.go_on(at(14))
    morning = planned.morning(at(15), (TUESDAY[0], TUESDAY[1].replace(b"Dave", b"Priya")))
    assert {stop.driver for stop in morning.unconfirmed} == {"Dave"}
    assert any("plan.csv is not taken" in note for note in morning.notes)


def test_a_program_counts_from_the_workbook_s_start(office):
    office.dispatch(at(11, "05:00"), output="today.json")
    assert run("check", "net", "today.json").exit_code == 0


def test_files_may_be_packed_and_in_any_order(planned):
    gauges, delivered = readings(("Forge", 7_900)), tickets(("Hospital", at(12, "08:30"), 100))
    morning = planned.morning(at(13), delivered, ("gauges.csv.gz", gzip.compress(gauges[1])))
    assert (tank(morning, "Forge").level, len(morning.unconfirmed)) == (7_900, 1)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("dispatch", "nowhere.xlsx"), "nowhere.xlsx"),
        (("dispatch", "net", "nowhere.csv"), "nowhere.csv"),
        (("dispatch", "net", "net/depots.csv"), "depots.csv"),
        (("dispatch", "net", "--now", "soon"), "now: "),
        (("dispatch", "net", "-o", "-"), "standard output"),
        (("desk", "log"), "no desk here"),
        (("desk", "undo", "net"), "no such desk"),
    ],
)
def test_bad_calls_make_no_desk(office, arguments, cause):
    result = run(*arguments)
    assert (result.exit_code, cause in result.stderr, office.desk.path.exists()) == (2, True, False)


def test_log_undo_and_export(planned):
    planned.go_on(at(13), readings(("Forge", 7_900)))
    assert "took back run 2" in run("desk", "undo", "net.desk").stdout
    for naming in ((), ("net",), ("--desk", "net.desk")):
        assert "gauges.csv  (taken back) 1 new reading" in run("desk", "log", *naming).stdout
    assert [entry["kind"] for entry in run_json("desk", "log")[1]["runs"]] == ["dispatch", "dispatch", "undo"]
    assert [run("desk", "export", "-o", name).exit_code for name in ("f.csv", "f.csv", "net.desk")] == [
        0,
        0,
        2,
    ]
    assert Path("f.csv").read_text() == run("desk", "export").stdout


def test_the_dispatcher_s_commands_work_as_they_stand(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    page = (ROOT / "docs" / "dispatching.md").read_text()
    for name, text in zip(
        ("gauges.csv", "tickets.csv"), re.findall(r"```csv\n(.*?)```", page, re.S), strict=True
    ):
        Path(name).write_text(text)
    first, *others = map(shlex.split, re.findall(r"^irpsim (?!board)(.*)", page, re.M))
    assert run(*first).exit_code == 0
    Path("network.xlsx").write_bytes(template(date(2027, 1, 1)))  # the same week, whenever this runs
    mornings = iter((at(4), at(5), at(5, "05:20")))
    for command in others:
        when = (
            ("--now", next(mornings), "--iterations", 100_000, "--workers", 1)
            if command[0] == "dispatch"
            else ()
        )
        result = run(*command, *when)
        assert (result.exit_code, "Skipped rows" in result.stdout) == (0, False), result.output
