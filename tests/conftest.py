import os
from pathlib import Path

import pytest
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
