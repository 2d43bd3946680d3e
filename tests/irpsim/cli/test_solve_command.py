"""`irpsim solve`: what it prints and writes, how it ends, and how audits catch a faulty evaluator."""

import json
import signal
from pathlib import Path

import pytest
from support import launch, run, run_json, small, tank, wait_until

from checker import check
from instances import load
from irpsim import read_program, write_instance
from solver import AuditMismatch, solve
from solver.model import tables


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch, kernel):
    monkeypatch.chdir(tmp_path)


def test_solve_then_check():
    status, result = run_json(
        "solve", "tiny", "-o", "p.xml", "--iterations", 50_000, "--workers", 1, "--report", "r"
    )
    assert (status, result["moves"]) == (0, 50_000)
    assert result["audits"] == len(result["audit_log"]) > 0
    assert result["search_seconds"] > 0
    assert run_json("check", "tiny", "p.xml")[1]["logistic_ratio"] == result["logistic_ratio"]
    assert 'id="convergence"' in Path("r/index.html").read_text()


def test_without_a_valid_program_the_closest_gets_a_name_that_says_so():
    write_instance(small(tank(), tank(allowed_trailers=[])), "i.json")
    Path("p.xml").write_text("an earlier plan")
    result = run("solve", "i.json", "-o", "p.xml", "--iterations", 20_000)
    assert result.exit_code == 1
    assert "customer 3: it has no allowed trailer" in result.stdout
    assert {stop.point for shift in read_program("p.invalid.xml").shifts for stop in shift.stops} >= {2}
    assert Path("p.xml").read_text() == "an earlier plan"


def test_an_unwritable_output_is_refused_before_the_search():
    Path("file").touch()
    assert run("solve", "tiny", "-o", "file/p.xml", "--time-limit", 600).exit_code == 2


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_signal_leaves_the_best_program_on_disk(number):
    with launch("solve", "demo", "-o", "p.xml", "--time-limit", 600, "--json") as process:
        wait_until(Path("p.xml").exists, process)
        process.send_signal(number)
        output = process.communicate()[0]
    verdict = check(load("demo"), read_program("p.xml"))
    assert verdict.valid
    if number != signal.SIGKILL:
        result = json.loads(output)
        assert (process.returncode, result["interrupted"], result["logistic_ratio"]) == (
            0,
            True,
            verdict.logistic_ratio,
        )


def plant(monkeypatch, table, field, factor):
    """Make the evaluator believe something false."""
    describe = tables.describe

    def faulty(network, state):
        describe(network, state)
        state.array(table)[field] = state.array(table)[field] * factor

    monkeypatch.setattr(tables, "describe", faulty)


@pytest.mark.parametrize(
    ("table", "field", "factor", "difference"),
    [
        ("legs", "distance", 1.000001, "the cost is"),
        ("steps", "need", 0.7, "the short customers are"),
        ("sites", "setup_time", 0.5, "the simulator finds SHI02"),
        ("trailers", "capacity", 1.5, "the simulator finds SHI06"),
    ],
)
def test_a_planted_fault_is_caught(monkeypatch, table, field, factor, difference):
    plant(monkeypatch, table, field, factor)
    with pytest.raises(AuditMismatch, match=difference):
        solve(load("demo"), iterations=100_000)


def test_a_mismatch_exits_with_3_and_saves_a_bundle_that_reproduces_it(monkeypatch):
    plant(monkeypatch, "legs", "distance", 1.01)
    result = run("solve", "tiny", "-o", "p.xml", "--iterations", 50_000)
    assert result.exit_code == 3
    assert not Path("p.xml").exists()
    again = run("audit", "p.mismatch")
    assert again.exit_code == 3
    assert again.stdout.strip() in result.stderr


def test_the_state_is_audited_while_the_search_runs():
    result = solve(
        load("demo"), time_limit=600, audit_every=0.05, on_progress=lambda progress: progress.seconds > 1.5
    )
    assert {audit.subject for audit in result.audits} == {"state", "program"}


def test_demo_ends_with_the_path_of_a_report():
    result = run("demo", "--time-limit", 1)
    assert result.exit_code == 0
    assert Path(result.stdout.splitlines()[-1].removeprefix("report: ")).is_file()
