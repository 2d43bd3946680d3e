"""`check`, `replay` and `convert`, as a user calls them."""

import gzip
import subprocess
import sys
from pathlib import Path

import pytest
from support import GOOD, GOOD_COST, run, run_json, shift, small

from irpsim import Program, read_program, write_instance, write_program


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_instance(small(), "i.xml")
    write_program(GOOD, "good.xml")
    write_program(Program([shift((2, 45, 1_000))]), "early.csv")


def test_check_prints_the_verdict_and_the_cost_split():
    result = run("check", "i.xml", "good.xml")
    assert result.exit_code == 0
    assert result.stdout.startswith("VALID")
    assert "415.00 = distance 300.00 + time 115.00 + layovers 0.00" in result.stdout


def test_check_as_json():
    status, verdict = run_json("check", "i.xml", "early.csv")
    assert (status, verdict["valid"], verdict["delivered"], verdict["warnings"]) == (1, False, 1_000, [])
    (finding,) = verdict["violations"]
    assert (
        finding.pop("message") == "shift 0 arrives at point 2 on day 1 00:45, 15 min before it can be there"
    )
    assert finding == {
        "rule": "SHI02",
        "time": 45,
        "shift": 0,
        "point": 2,
        "driver": 0,
        "trailer": 0,
        "actual": 45,
        "limit": 60,
    }


def test_check_reads_gzipped_standard_input():
    assert run("check", "i.xml", "-", stdin=gzip.compress(Path("good.xml").read_bytes())).exit_code == 0


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("check", "i.xml", "none.xml"), "none.xml: cannot read it"),
        (("check", "good.xml", "i.xml"), "the instance comes first"),
        (("check", "V2.13", "good.xml"), "irpsim instances add"),
        (("check", "-", "-"), "one file only"),
        (("convert", "good.xml", "good.txt"), "must end in"),
        (("convert", "i.xml", "i.json"), "--instance converts one"),
        (("convert", "good.xml", "i.xml/p.csv"), "cannot write it"),
        (("replay", "i.xml", "good.xml", "--from", "noon"), "neither a minute nor a time"),
        (("stress", "i.xml", "good.xml", "--demand-noise", "nan"), "not a finite number"),
    ],
)
def test_unusable_input_exits_with_2(arguments, message):
    result = run(*arguments)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr


@pytest.mark.parametrize(
    ("kept", "arguments"),
    [
        ("i.xml", ("solve", "i.xml", "-o", "./i.xml")),
        ("stops.csv", ("report", "i.xml", "stops.csv", "-o", ".")),
    ],
)
def test_an_output_does_not_replace_an_input_of_another_kind(kept, arguments):
    write_program(GOOD, "stops.csv")
    before = Path(kept).read_bytes()
    result = run(*arguments)
    assert (result.exit_code, Path(kept).read_bytes()) == (2, before)
    assert "would replace" in result.stderr


def test_a_folder_gives_one_ranked_table():
    write_program(Program([shift((2, 60, 2_000))]), "dearer.json")
    Path("broken.xml").write_text("<a>")
    status, table = run_json("check", "i.xml", ".")
    assert status == 2
    assert [(row["file"], row["rank"]) for row in table["programs"]] == [
        ("good.xml", 1),
        ("dearer.json", 2),
        ("early.csv", None),
        ("broken.xml", None),
    ]
    assert table["programs"][0]["total_cost"] == GOOD_COST
    assert "cut off" in run("check", "i.xml", ".").stdout.splitlines()[-1]
    assert run("check", "i.xml", "good.xml", "early.csv").exit_code == 1
    assert run("check", "i.xml", "good.xml", "dearer.json").exit_code == 0


def test_replay_tells_the_story_and_filters_it():
    assert run("replay", "i.xml", "good.xml", "--site", 2, "--from", "day 1 02:21").stdout.splitlines() == [
        "day 1 02:00",
        "  02:20  shift 0 (driver 0, trailer 0) unloads 3,500.25 kg at point 2, leaving 4,499.75 kg on board",
    ]
    idle = run("replay", "i.xml", "good.xml", "--driver", 1)
    assert (idle.stdout, idle.stderr) == ("", "nothing happens in this selection\n")
    assert run_json("replay", "i.xml", "good.xml", "--to", 0)[1]["events"][0]["event"] == "Started"


def test_convert_mends_a_misordered_file():
    Path("late-first.csv").write_text(
        "shift,driver,trailer,start,point,arrival,quantity\n7,0,0,900,2,960,500\n3,0,0,0,2,60,500\n"
    )
    assert run_json("check", "i.xml", "late-first.csv")[1]["warnings"]
    assert run("convert", "late-first.csv", "sorted.xml").exit_code == 0
    assert [shift.start for shift in read_program("sorted.xml").shifts] == [0, 900]
    assert run_json("check", "i.xml", "sorted.xml")[1]["warnings"] == []


def test_check_imports_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "irpsim", "check", "i.xml", "good.xml"]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stderr.splitlines()
    imported = {line.rpartition("|")[2].strip().partition(".")[0] for line in lines}
    assert "simpy" in imported
    assert not imported & {"numba", "polars", "plotly", "rich", "solver", "reports"}
