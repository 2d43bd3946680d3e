"""Hours as a whole network meets them."""

import pytest
from networks import Sheets

from irpsim import InputWarning, read_instance

DAY = 1440


def easter_week(country, tmp_path):
    sheets = Sheets().set(start="2027-03-29", days=5, time_zone="Europe/London", country=country)
    del sheets["orders"], sheets["forecast"]
    return sheets.folder(tmp_path / "network")


def test_a_regions_holiday_is_off(tmp_path):
    assert read_instance(easter_week("GB-ENG", tmp_path)).drivers[0].windows[0].start // DAY == 1
    assert read_instance(easter_week("GB-SCT", tmp_path)).drivers[0].windows[0].start // DAY == 0


def test_a_region_that_matters_is_asked_for(tmp_path):
    with pytest.warns(InputWarning, match=r"2027-03-29 \(Easter Monday\) .* GB-ENG"):
        assert read_instance(easter_week("GB", tmp_path)).drivers[0].windows[0].start // DAY == 1


def test_a_driver_who_never_works_gets_a_warning(tmp_path):
    with pytest.warns(InputWarning, match="Early never works"):
        read_instance(Sheets().put("drivers", "Early", working_hours="Su off").folder(tmp_path / "network"))
