import os

import pytest


@pytest.fixture(scope="session")
def valhalla():
    """.ci/roads-check sets IRPSIM_ROADS, so that these tests cannot be skipped there."""
    if os.environ.get("IRPSIM_ROADS"):
        __import__("osmium")
        return __import__("valhalla")
    return pytest.importorskip("valhalla", reason="the extra `roads` is not installed; it needs Python 3.12")
