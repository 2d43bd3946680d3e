"""The promises of release 2. The files in `data/release-2` were written by it, and must not be made again."""

import json
import shutil

import pytest
from support import DATA, run

from checker import check
from irpsim import read_instance, read_program

RELEASE = DATA / "release-2"
FINGERPRINT = "76ad8205e8502c9685a9959c9e4b25a4da314544d101b1246db4777020d4ddc9"
EXAMPLE_FINGERPRINT = "b745ab698869fcabe70bb72bdba0f6d6e3d1ed6db378b560c0a92d1bbb193459"
RATIO = 0.01450749241626452


@pytest.mark.parametrize("name", ["network.xlsx", "instance.json"])
def test_its_network_and_plan_open(name):
    instance = read_instance(RELEASE / name)
    verdict = check(instance, read_program(RELEASE / "plan.xlsx", instance))
    assert instance.fingerprint == FINGERPRINT
    assert (verdict.valid, verdict.logistic_ratio, verdict.warnings) == (True, RATIO, ())
    assert (instance.places[2].name, instance.calendar.time_zone) == ("Riverside Hospital", "Europe/Paris")


def test_the_example_network_reads_as_it_did():
    instance = read_instance(DATA / "example-network")
    assert (instance.fingerprint, instance.file_warnings) == (EXAMPLE_FINGERPRINT, ())


def test_its_operation_folder_resumes_and_grows(tmp_path, kernel):
    folder = shutil.copytree(RELEASE / "operation", tmp_path / "operation")
    command = ("operate", "tiny", "--compare", "reorder-point", "--iterations", 5000, "--workers", 1)
    result = run(*command, "--runs", 2, "-o", folder)
    assert (result.exit_code, result.stderr.count(" run 0")) == (0, 0)
    stored = json.loads((RELEASE / "operation" / "runs" / "ils-1.json").read_text())
    assert f"{stored['logistic_ratio']}" in (folder / "runs.csv").read_text()
    assert run(*command, "--runs", 3, "-o", folder).stderr.count(" run 2") == 2
