"""`instances show` says hours and rules back."""

from dataclasses import replace
from datetime import datetime

import pytest
from support import driver, run, run_json, small, tank, trailer

from irpsim import Place, write_instance
from irpsim.domain.calendar import Calendar
from irpsim.formats.hours import Hours

DAY = 1440
CALENDAR = Calendar(datetime(2027, 3, 22), "Europe/London")  # the clocks change, and Easter comes
HOURS = Hours(CALENDAR, 14 * DAY, "GB-ENG")
OFFICE, NIGHTS = "Mon-Fri 8am-5pm, Sat 8-12, closed bank holidays", "Sun-Thu 22-6; off 30-31 March"


@pytest.fixture
def saved(tmp_path):
    def save(site=None, person=None, **changes):
        place = Place("Alder", opening_hours=OFFICE, use_hours="weekdays 6-22")
        customer = tank(
            **{"place": place, "windows": HOURS.windows(OFFICE), "forecast": [1.0] * 336} | (site or {})
        )
        ida = driver(
            **{"name": "Ida", "working_hours": NIGHTS, "windows": HOURS.windows(NIGHTS)} | (person or {})
        )
        fields = {"unit": 60, "horizon": 336, "calendar": CALENDAR, "country": "GB-ENG", "drivers": [ida]}
        write_instance(small(customer, **fields | changes), tmp_path / "network.json")
        return tmp_path / "network.json"

    return save


def weeks(path):
    entries = run_json("instances", "show", path)[1]["hours"]
    return {e["kind"]: (e["week"], [tuple(day.values()) for day in e["special_days"]]) for e in entries}


def test_weeks_come_in_one_form_with_their_days_off(saved):
    assert weeks(saved()) == {
        "source": ("24/7", []),
        "customer": (
            "Mo-Fr 08:00-17:00; Sa 08:00-12:00",
            [("2027-03-26", "off", "Good Friday"), ("2027-03-29", "off", "Easter Monday")],
        ),
        "use": ("Mo-Fr 06:00-22:00", []),
        "driver": ("Mo-Th,Su 22:00-06:00", [("2027-03-30", "off", None), ("2027-03-31", "off", None)]),
    }
    text = run("instances", "show", saved()).stdout
    assert "Fri 26 Mar off (Good Friday); Mon 29 Mar off (Easter Monday)" in text
    assert "Tue 30 Mar to Wed 31 Mar off" in text
    assert "rules" not in text


@pytest.mark.parametrize("text", [None, OFFICE, "ring first"])
def test_the_windows_count_where_the_text_says_otherwise(saved, text):
    windows = HOURS.windows("Tu,We 09:00-11:00; Sa,Su 00:00-24:00; Mar 31 off")
    path = saved(site={"windows": windows, "place": Place("Alder", opening_hours=text)})
    assert weeks(path)["customer"] == ("Tu,We 09:00-11:00; Sa,Su 00:00-24:00", [("2027-03-31", "off", None)])


def test_rules_are_told_where_they_are_used(saved):
    limits = {
        "break_duration": 45,
        "break_after": 270,
        "break_after_duty": 360,
        "max_shift": 780,
        "max_week": 0,
    }
    tanker = replace(trailer(), name="Semi", product="argon", downtime=[(DAY, 2 * DAY)])
    path = saved(site={"products": ["argon"]}, person=limits, trailers=[tanker])
    customer, ida, semi = run_json("instances", "show", path)[1]["rules"]
    assert customer == {"kind": "customer", "name": "Alder", "products": ["argon"]}
    assert ida == {"kind": "driver", "name": "Ida", **limits}
    assert [(span["start"], span["end_date"]) for span in semi["downtime"]] == [
        (DAY, "2027-03-24T00:00+00:00")
    ]
    text = run("instances", "show", path).stdout
    assert (
        "45 min break after 4 h 30 driving or 6 h on duty; at most 13 h a shift; at most 0 min a week" in text
    )
    assert "carries argon; down Tue 2027-03-23 00:00 to Wed 2027-03-24 00:00" in text


def test_quantities_are_in_the_networks_unit(saved):
    path = saved(quantity_unit="m3", trailers=[trailer(capacity=22.125)])
    facts = run_json("instances", "show", path)[1]
    assert (facts["forecast_m3"], facts["details"]["trailers"][0]["capacity_m3"]) == (336, 22.125)
    text = run("instances", "show", path).stdout
    assert "22.125" in text
    assert "kg" not in text
