"""The promises of release 1. The files in `data/release-1` were written by it, and must not be made again."""

import shutil

import polars as pl
import pytest
from support import DATA, run, run_json

from checker import check
from instances import load
from irpsim import read_instance, read_program

RELEASE = DATA / "release-1"
FINGERPRINT = "44ed091ddfd2266159d0040e8b1e1d9cb9b63bd87a93e07ccb61a4c6b8049b62"
RATIO = 0.009838602697324785


@pytest.mark.parametrize("name", ["program.json", "program.csv"])
def test_its_instance_and_programs_open(name):
    instance = read_instance(RELEASE / "instance.json")
    verdict = check(instance, read_program(RELEASE / name))
    assert instance.fingerprint == FINGERPRINT
    assert (verdict.valid, verdict.logistic_ratio, verdict.warnings) == (True, RATIO, ())


def test_its_store_opens(monkeypatch):
    monkeypatch.setenv("IRPSIM_STORE", str(RELEASE / "store"))
    assert load("generated-8x4-5").fingerprint == load("depot").fingerprint == FINGERPRINT
    listed = run_json("instances", "list")[1]["instances"]
    assert [entry["name"] for entry in listed if entry["kind"] == "added"] == ["depot", "generated-8x4-5"]


def test_its_campaign_resumes_and_grows(tmp_path, kernel):
    folder = shutil.copytree(RELEASE / "campaign", tmp_path / "campaign")
    command = ("bench", "tiny", "-o", folder, "--iterations", 20_000, "--workers", 1)
    result = run(*command)
    assert (result.exit_code, result.stderr.count("seed")) == (0, 0)
    assert run(*command, "--seeds", 2).stderr.count("seed") == 1
    runs = pl.read_parquet(folder / "runs.parquet")
    assert runs["valid"].to_list() == [True, True]
    stored = check(load("tiny"), read_program(folder / runs["program"][0]))
    assert stored.logistic_ratio == runs["logistic_ratio"][0]
