"""Campaigns in local processes and on a real Dask cluster on 127.0.0.1."""

import json
import multiprocessing
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import polars as pl
import pytest
from support import launch, run, run_json, small, trailer, wait_until

from checker import check
from instances import load
from irpsim import read_program, write_instance
from solver import run_campaign

QUICK = ("--iterations", 20_000, "--workers", 2)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch, kernel):
    monkeypatch.chdir(tmp_path)


def records():
    return {path.name: path.read_text() for path in Path("c").glob("runs/[!.]*.json")}


def test_a_campaign_is_summarised_resumed_and_extended():
    status, result = run_json(
        "bench", "tiny", "demo", "-o", "c", "--seeds", 2, "--method", "ils", "--method", "paper", *QUICK
    )
    runs = pl.read_parquet("c/runs.parquet")
    assert (status, runs.height, len(result["summary"])) == (0, 8, 4)
    for row in runs.iter_rows(named=True):
        assert (
            check(load(row["instance"]), read_program(Path("c", row["program"]))).logistic_ratio
            == row["logistic_ratio"]
        )
        assert all(row[name] for name in ("audits", "version", "hardware", "parameters"))
    ratios = runs.filter(instance="demo", method="ils")["logistic_ratio"]
    assert (result["summary"][0]["best"], result["summary"][0]["mean"]) == (ratios.min(), ratios.mean())

    before = records()
    again = run("bench", "tiny", "-o", "c", "--seeds", 3, *QUICK)
    assert again.stderr.count("seed") == 1
    assert before.items() < records().items()


def test_results_are_not_mixed():
    run("bench", "tiny", "-o", "c", *QUICK)
    other_budget = run("bench", "tiny", "-o", "c", "--iterations", 30_000)
    assert other_budget.exit_code == 2
    assert "iterations 20000, not 30000" in other_budget.stderr
    write_instance(small(name="tiny"), "other.json")
    assert "a different instance named tiny" in run("bench", "other.json", "-o", "c", *QUICK).stderr


def test_a_failed_run_does_not_end_the_campaign():
    write_instance(small(name="huge", trailers=[trailer(capacity=1e12)]), "huge.json")
    assert run("bench", "huge.json", "tiny", "-o", "c", *QUICK).exit_code == 1
    failed, good = pl.read_parquet("c/runs.parquet").iter_rows(named=True)
    assert (failed["status"], good["status"]) == ("failed", "valid")
    assert "past the solver's limit" in failed["error"]


def test_a_local_worker_that_dies_loses_no_run():
    def kill_a_worker(run, done, total):
        if done == 1:
            multiprocessing.active_children()[0].kill()

    runs = run_campaign(
        [load("tiny")], "c", seeds=range(6), iterations=200_000, workers=2, on_run=kill_a_worker
    )
    assert [(run["seed"], run["status"]) for run in runs] == [(seed, "valid") for seed in range(6)]


def test_a_killed_campaign_resumes_with_nothing_lost():
    command = ("bench", "tiny", "-o", "c", "--seeds", 10, "--iterations", 400_000, "--workers", 1)
    with launch(*command) as campaign:
        wait_until(lambda: len(records()) >= 2, campaign)
        campaign.kill()
        campaign.communicate()  # returns only once the worker, which shares the pipes, has gone too
    saved = records()
    assert len(saved) < 10
    assert run(*command).stderr.count("seed") == 10 - len(saved)
    assert saved.items() <= records().items()
    assert pl.read_parquet("c/runs.parquet")["seed"].to_list() == list(range(1, 11))


def test_a_cluster_that_loses_a_worker_does_every_run_once(tmp_path):
    with ExitStack() as cleanup:

        def start(role, *arguments):
            home = tmp_path / f"{role}-{len(list(tmp_path.iterdir()))}"  # nothing is shared with the campaign
            home.mkdir()
            local = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
            command = [sys.executable, "-m", f"distributed.cli.dask_{role}", *local, *map(str, arguments)]
            process = cleanup.enter_context(subprocess.Popen(command, cwd=home, stderr=subprocess.DEVNULL))
            cleanup.callback(process.kill)
            return process

        contact = tmp_path / "scheduler.json"
        scheduler = start("scheduler", "--port", 0, "--scheduler-file", contact)
        wait_until(lambda: contact.exists() and contact.read_text().endswith("}"), scheduler)
        address = json.loads(contact.read_text())["address"]
        assert address.startswith("tcp://127.0.0.1:")
        workers = [start("worker", address, "--nthreads", 1, "--no-nanny") for _ in range(2)]

        campaign = launch(
            "bench", "tiny", "-o", "c", "--seeds", 12, "--iterations", 500_000, "--scheduler", address
        )
        cleanup.enter_context(campaign)
        cleanup.callback(campaign.kill)
        wait_until(lambda: len(records()) >= 4, campaign)
        workers[0].kill()
        assert len(records()) < 12
        log = campaign.communicate()[1]

    assert (campaign.returncode, log.count("seed")) == (0, 12)
    runs = pl.read_parquet("c/runs.parquet")
    assert (runs["seed"].to_list(), runs["valid"].all()) == (list(range(1, 13)), True)
