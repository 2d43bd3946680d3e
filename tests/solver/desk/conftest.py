import pytest
from offices import TUESDAY, Office, at


@pytest.fixture
def office(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Office(tmp_path)


@pytest.fixture
def planned(office):
    """On Tuesday at 05:00, Dave has his sheet for 05:45: the plant, the hospital and the boatyard's order."""
    office.go_on(at(12), TUESDAY)
    return office
