import os
import shutil
import signal
from contextlib import ExitStack
from pathlib import Path

import pytest
from clusters import LocalCluster
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def private_store(tmp_path, monkeypatch):
    monkeypatch.setenv("IRPSIM_STORE", str(tmp_path / "store"))


@pytest.fixture(scope="session")
def official_data():
    """The folder with the organisers' zips and the conformance sets that are made from them."""
    if not os.environ.get("IRPSIM_DATA"):
        pytest.skip("IRPSIM_DATA does not name a folder with the official data")
    return Path(os.environ["IRPSIM_DATA"])


@pytest.fixture(scope="session")
def kernel():
    from solver.kernel.libraries import CORE, PAPER

    CORE.load()
    PAPER.load()


@pytest.fixture(scope="session", autouse=True)
def ctrl_c_is_heard():
    """A shell's background jobs ignore it, and so would the commands that the tests interrupt."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture
def cluster(tmp_path):
    with ExitStack() as cleanup:
        yield LocalCluster(cleanup, tmp_path)


QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    "--disable-quic",
    "--disable-sync",
    "--no-first-run",
]


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import expect, sync_playwright

    executable = (
        os.environ.get("IRPSIM_CHROMIUM") or shutil.which("chromium") or shutil.which("google-chrome")
    )
    if not executable:
        pytest.skip("Chromium is not on the PATH, and IRPSIM_CHROMIUM is not set")
    expect.set_options(timeout=60_000)  # only so that a broken run ends
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=executable, args=QUIET)
