"""`irpsim operate`: its output, its folder, and where its runs are done."""

import json
from pathlib import Path

import polars as pl
import pytest
from support import launch, run, run_json

QUICK = ("operate", "tiny", "--iterations", 5_000)
OWN = "from solver import reorder_point\n\ndef mine(situation):\n    return reorder_point(situation)\n"


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch, kernel):
    monkeypatch.chdir(tmp_path)


def test_the_json_has_the_fields_of_stress():
    noisy = ("--runs", 3, "--workers", 1, "--demand-noise", 0.5, "--travel-noise", 1)
    status, found = run_json(*QUICK, *noisy, "--compare", "cautious", "-o", "out")
    _, stressed = run_json("stress", "tiny", "out/programs/single-plan.xml", *noisy)
    assert found["static"]["shifts"] or found["static"]["stops"]
    assert (status, list(found["compared"]), list(found["differences"])) == (
        0,
        ["cautious"],
        ["cautious", "static"],
    )
    assert set(stressed) <= set(found) & set(found["static"])
    assert sorted(path.name for path in Path("out/programs").glob("run-*")) == [
        f"run-{n}.xml" for n in range(3)
    ]
    assert (
        pl.read_parquet("out/runs.parquet")["way"].to_list()
        == ["ils"] * 3 + ["cautious"] * 3 + ["static"] * 3
    )


@pytest.mark.slow
def test_runs_are_the_same_on_any_workers(cluster):
    Path("own.py").write_text(OWN)
    command = (*QUICK, "--runs", 2, "--compare", "own.py:mine")
    cluster.worker()
    on_dask = cluster.watch(launch(*command, "--scheduler", cluster.address, "--json"))
    _, alone = run_json(*command, "--workers", 1)
    assert run_json(*command, "--workers", 2)[1] == alone
    assert json.loads(on_dask.communicate()[0]) == alone


def test_a_folder_resumes_and_never_mixes_results():
    command = (*QUICK, "--workers", 1, "-o", "out")
    run(*command, "--runs", 2)
    Path("out/runs/ils-0.json").unlink()
    resumed = run(*command, "--runs", 3, "--json")
    assert (resumed.stderr.count("ils run"), "resuming: 3 of 6" in resumed.stderr) == (2, True)
    assert json.loads(resumed.stdout) == run_json(*QUICK, "--workers", 1, "--runs", 3)[1]
    for change in (("--seed", 2), ("--margin", 9), ("--every", 12), ("--planner", "reorder-point")):
        refused = run(*command, *change)
        assert (refused.exit_code, "results are not mixed" in refused.stderr) == (2, True)


def test_bad_answers_are_told_beside_the_tables():
    Path("own.py").write_text("def mine(situation):\n    return 1 / 0\n")
    result = run(*QUICK, "--runs", 2, "--workers", 1, "--planner", "own.py:mine")
    assert result.exit_code == 0
    assert "run 0, day 1 00:00: ZeroDivisionError" in result.stderr
    assert "mine less static" in result.stdout


@pytest.mark.parametrize(
    ("source", "planner", "cause"),
    [
        (OWN, "reorder_point", "did you mean 'reorder-point'"),
        (OWN, "own.py:mien", "own.py: there is no function 'mien'"),
        (OWN, "other.py:mine", "other.py"),
        ("def mine(:", "own.py:mine", "own.py: SyntaxError"),
    ],
)
def test_a_planner_that_cannot_be_loaded_is_refused(source, planner, cause):
    Path("own.py").write_text(source)
    result = run(*QUICK, "--planner", planner)
    assert (result.exit_code, cause in result.stderr) == (2, True)
