"""Campaigns in local processes and on a real Dask cluster on 127.0.0.1."""

import multiprocessing
import signal
import socket
from pathlib import Path

import polars as pl
import pytest
from distributed import Client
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


@pytest.mark.slow
def test_a_local_worker_that_dies_loses_no_run():
    def kill_a_worker(run, done, total):
        if done == 1:
            multiprocessing.active_children()[0].kill()

    runs = run_campaign(
        [load("tiny")], "c", seeds=range(6), iterations=200_000, workers=2, on_run=kill_a_worker
    )
    assert [(run["seed"], run["status"]) for run in runs] == [(seed, "valid") for seed in range(6)]


@pytest.mark.slow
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


@pytest.mark.slow
def test_a_cluster_that_loses_a_worker_does_every_run_once(cluster):
    workers = [cluster.worker() for _ in range(2)]
    campaign = cluster.bench("-o", "c", "--seeds", 12, "--iterations", 300_000)
    wait_until(lambda: len(records()) >= 4, campaign)
    workers[0].kill()
    assert len(records()) < 12
    log = campaign.communicate()[1]

    assert (campaign.returncode, log.count("seed")) == (0, 12)
    runs = pl.read_parquet("c/runs.parquet")
    assert (runs["seed"].to_list(), runs["valid"].all()) == (list(range(1, 13)), True)


@pytest.mark.slow
def test_a_cluster_says_what_it_lacks_and_lets_go_of_interrupted_runs(cluster):
    endless = cluster.bench("-o", "c", "--time-limit", 3_600)
    assert "waiting for workers" in endless.stderr.readline()
    worker = cluster.worker("import irpsim; irpsim.__version__ = '9.9'")
    assert "another version of irpsim: 9.9" in endless.stderr.readline()
    with Client(cluster.address, set_as_default=False) as client:

        def busy():
            return any(client.run(lambda dask_worker: len(dask_worker.active_threads)).values())

        wait_until(busy, endless)
        endless.send_signal(signal.SIGINT)
        assert endless.wait(timeout=60) == 130
        wait_until(lambda: not busy(), worker)

    worker.kill()
    cluster.worker("import sys; sys.modules['irpsim'] = None")
    refused = cluster.bench("-o", "d", "--iterations", 9)
    assert ("has no irpsim" in refused.communicate()[1], refused.returncode) == (True, 2)


def test_tls_without_certificates_is_a_message():
    with socket.create_server(("127.0.0.1", 0)) as own:
        result = run("bench", "tiny", "-o", "c", "--scheduler", f"tls://127.0.0.1:{own.getsockname()[1]}")
    assert (result.exit_code, "needs certificates" in result.stderr) == (2, True)
