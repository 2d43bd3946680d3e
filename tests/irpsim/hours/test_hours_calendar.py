"""Hours on the plan's minutes: holidays, clock changes and the plan's ends."""

from datetime import date, datetime

import pytest

from irpsim.domain.calendar import Calendar
from irpsim.formats.hours import Hours, require_country

DAY, HOUR = 1440, 60
OFFICE = "Mo-Fr 08:00-17:00; PH off"


def hours(start, days, country=None, zone="Europe/Paris"):
    return Hours(Calendar(datetime.fromisoformat(start), zone), days * DAY, country)


@pytest.mark.parametrize(
    ("country", "day", "is_holiday", "is_in_doubt"),
    [
        ("GB", "2027-01-01", True, False),
        ("GB", "2027-03-29", True, True),
        ("GB", "2027-08-30", True, True),
        ("GB", "2027-08-02", False, True),
        ("GB-ENG", "2027-03-29", True, False),
        ("GB-ENG", "2027-08-30", True, False),
        ("GB-SCT", "2027-08-30", False, False),
        ("GB-national", "2027-03-29", False, False),
        ("DE", "2027-01-06", False, True),
        ("DE-BY", "2027-01-06", True, False),
        ("DE-HH", "2027-01-06", False, False),
        ("FR", "2027-03-26", False, False),
        ("FR-6AE", "2027-03-26", True, False),
        ("SE", "2026-12-24", True, False),
    ],
)
def test_holidays_by_region(country, day, is_holiday, is_in_doubt):
    read = hours(day, 1, require_country(country))
    assert read.windows(OFFICE) == (() if is_holiday else ((8 * HOUR, 17 * HOUR),))
    assert (day in (read.region_doubt() or "")) == is_in_doubt


@pytest.mark.parametrize("text", ["Mo-Fr 08:00-17:00", "Tu-Fr 08:00-17:00; PH off"])
def test_the_region_is_not_asked_for_where_it_changes_nothing(text):
    read = hours("2027-03-27", 7, "GB")
    read.windows(text)
    assert read.region_doubt() is None


def test_holidays_need_a_country():
    with pytest.raises(ValueError, match="PH needs the setting country"):
        hours("2027-01-04", 7).windows(OFFICE)


@pytest.mark.parametrize(
    ("typed", "code"),
    [
        ("fr", "FR"),
        ("UK", "GB"),
        ("uk-eng", "GB-ENG"),
        ("DE BY", "DE-BY"),
        ("France", "FR"),
        ("DE-Bayern", "DE-BY"),
    ],
)
def test_countries_as_people_type_them(typed, code):
    assert require_country(typed) == code


@pytest.mark.parametrize(
    ("typed", "message"), [("XX", "two letters"), ("GB-XYZ", "ENG, NIR, SCT, WLS"), ("", "two")]
)
def test_unknown_countries(typed, message):
    with pytest.raises(ValueError, match=message):
        require_country(typed)


@pytest.mark.parametrize(
    ("start", "text", "expected"),
    [
        ("2027-03-27", "Sa 22:00-02:30", [(22, 26)]),
        ("2027-03-27", "Su 02:30-06:00", [(26, 29)]),
        ("2027-03-27", "Su 02:10-02:50", []),
        ("2027-03-27", "Sa 22:00-06:00", [(22, 29)]),
        ("2026-10-24", "Sa 22:00-06:00", [(22, 31)]),
        ("2026-10-24", "Sa 22:00-02:30", [(22, 26.5)]),
        ("2026-10-24", "Su 00:00-24:00", [(24, 49)]),
    ],
)
def test_clock_changes(start, text, expected):
    assert hours(start, 3).windows(text) == tuple((first * HOUR, last * HOUR) for first, last in expected)


def test_a_clock_change_at_midnight():
    read = hours("2027-03-13", 3, zone="America/Havana")
    assert read.windows("Sa,Su 00:00-24:00") == ((0, 47 * HOUR),)


def test_days_are_whole_where_windows_are_cut():
    read = hours("2027-01-05 03:00", 1)
    assert read.windows("22:00-06:00") == ((0, 3 * HOUR), (19 * HOUR, 24 * HOUR))
    assert read.days("22:00-06:00; Jan 06 off") == {
        date(2027, 1, 4): ((-5 * HOUR, 3 * HOUR),),
        date(2027, 1, 5): ((19 * HOUR, 27 * HOUR),),
        date(2027, 1, 6): (),
    }
