"""What texts mean. The right values are written in a notation that the tests work out for themselves."""

import csv
import re
from datetime import date, datetime, timedelta
from pathlib import Path

import pytest

from irpsim.domain.calendar import Calendar
from irpsim.formats.hours import Hours

DATA = Path(__file__).parents[2] / "data" / "hours"
START, DAYS = date(2026, 12, 21), 28  # a Monday
NAMES = ["Mo", "Tu", "We", "Th", "Fr", "Sa", "Su"]


def hours():
    return Hours(Calendar(datetime(2026, 12, 21), "Europe/Paris"), DAYS * 1440, "FR")


def windows(meaning):
    """Of `Mo-Fr 08:00-17:00; 12-24 08:00-12:00; 01-05,01-07 off`, in which the last word on a day counts."""
    minutes = set()
    for number in range(-1, DAYS):
        day, spans = START + timedelta(number), ""
        for days, times in (part.split() for part in meaning.split("; ")):
            for item in days.split(","):
                if item[0].isdigit():
                    is_meant = item == f"{day:%m-%d}"
                else:
                    is_meant = NAMES.index(item[:2]) <= day.weekday() <= NAMES.index(item[-2:])
                spans = times if is_meant else spans
        for numbers in re.findall(r"(\d\d):(\d\d)-(\d\d):(\d\d)", spans):
            start, end = (int(hour) * 60 + int(minute) for hour, minute in (numbers[:2], numbers[2:]))
            minutes.update(range(number * 1440 + start, number * 1440 + end + (1440 if end <= start else 0)))
    minutes &= set(range(DAYS * 1440))
    starts, ends = (
        (m for m in minutes if m - 1 not in minutes),
        (m + 1 for m in minutes if m + 1 not in minutes),
    )
    return tuple(zip(sorted(starts), sorted(ends), strict=True))


def rows(name):
    with (DATA / name).open(encoding="utf-8", newline="") as file:
        return [tuple(row) for row in csv.reader(file)][1:]


IN_WORDS = {
    "Mo-Fr 06:00-18:00, but not on 5 and 7 January 2027": "Mo-Fr 06:00-18:00; 01-05,01-07 off",
    "24/7": "Mo-Su 00:00-24:00",
    "Every day 20:00-22:00": "Mo-Su 20:00-22:00",
    "The night that starts on 12 January is off; the night before is whole": (
        "Su,Mo-Th 18:00-05:00; 01-12 off"
    ),
    "Thursday's night runs on until Friday 06:00": "Mo-Th 22:00-06:00; Fr 20:00-04:00",
}
OFFERED = {
    "Mo-Fr 9:00-5:00": "'09:00-17:00'",
    "Mon-Fri 8-5": "'08:00-17:00'",
    "Mon-Sat 7-7": "'07:00-19:00'",
    "Mo-Fr 08:00-12:00; 13:00-17:00": "'Mo-Fr 08:00-12:00,13:00-17:00'",
    'Mo-Fr 08:00-17:00; 2027 Jan 06 "holiday"': "'2027 Jan 06 off'",
}


@pytest.mark.parametrize(("text", "means", "may_refuse"), rows("meanings.csv"))
def test_texts_that_are_easily_misread(text, means, may_refuse):
    if may_refuse == "must":
        with pytest.raises(ValueError, match="no certain time"):
            hours().windows(text)
    elif may_refuse == "yes" and text in OFFERED:
        with pytest.raises(ValueError, match=OFFERED[text]):
            hours().windows(text)
    else:
        assert hours().windows(text) == windows(IN_WORDS.get(means, means))


WEEK = "Mo-Fr 08:00-17:00"
SPELLINGS = {
    WEEK: [
        *(
            "Mon-Fri 8-17",
            "MON\u2013FRI 0800\u20131700 HRS",
            "Mon - Fri - 8 a.m. - 5 p.m.",
            "Mo-Fr8-17",
            "Mon-Fri\n8-17",
        ),
        *("open weekdays from 8 to 17", "between 8 and 17 on weekdays", "8am-5 Monday through Friday"),
        *(
            "Mo-Fr 08:00:00-17:00:00;",
            "Mo-Sa except Sa 8h-17h",
            "8-17, closed weekends",
            "Mo-Fr\u00a08-17\u200b",
        ),
        *(
            "Mon-Fri 8-17 including holidays",
            "Sa, Su off; 8-17",
            'Mo-Fr 8-17; "ring first"',
            "Mo-Fr 8-17 || off",
        ),
    ],
    "Mo-Fr 13:00-17:00": ["Mo-Fr 1-5pm", "Mo-Fr 01:00-05:00 pm"],
    f"{WEEK}; 12-25,01-01 10:00-12:00; 01-05 off": ["Mo-Fr 8-17, holidays 10-12, 5 Jan off"],
    "Mo-Fr 08:05-12:10": ["Mo-Fr 8.05-12.10"],
    "Mo-Fr 08:10-17:00": ["Mo-Fr 8.10-17", "Mo-Fr 8.10am-5pm", "8.10-17.00 weekdays"],
    "Mo-Fr 08:30-17:00": ["monday to friday: 8.30 \u2013 17h", "Mo-Fr 8h30-17h00", "Mo-Fr 830-1700"],
    "Mo-Fr 07:00-12:00,13:00-17:30": [
        "Weekdays 7am-12pm and 1-5:30pm",
        "Mo-Fr 7-12 / 13-17.30",
        "Mo-Fr 7-12 13-17:30",
    ],
    "Mo-Fr 08:00-12:00,13:00-17:00": [
        *("Mo-Fr 8-17, lunch 12-1", "Mo-Fr 8-17, 12-13 off", "Mo-Fr 8-17 except 12-13", "Mo-Fr 8-noon, 1-5"),
        *("closed 12-13; Mo-Fr 8-17", "Mo-Fr 8-12, Mo-Fr 13-17", "Mo-Fr 8-17 closed for lunch 12:00-1:00"),
    ],
    "Mo-Fr 08:00-12:00,13:00-17:00; Sa 09:00-14:00": ["Mo-Fr 8-17 (closed 12-13), Sa 9-14"],
    "Mo-Fr 12:00-24:00; Sa 00:00-12:00": [
        "Mon-Fri noon-midnight; Sat midnight to noon",
        "Mo-Fr 12pm-12am, Sa 12am-12pm",
    ],
    "Mo-Fr 22:00-06:00": ["Mo-Fr 10-6am", "Mo-Fr 10pm-6", "Mo-Fr 22-6 (next day)", "Mo-Fr 22:00-30:00"],
    "Mo-Fr 22:00-02:00,27:00-30:00": ["Mo-Fr 22-6 (break 02:00-03:00)", "Mo-Fr 22:00-02:00,27:00-30:00"],
    "Mo-Fr 22:00-06:00; 12-25,01-01 off": ["Mo-Fr 22:00-06:00; PH off"],
    "Sa,Su 22:00-06:00": ["Sat & Sun 22-6"],
    "Mo-Su 00:00-24:00": ["24 hours", "always open", "open 24h", "24x7", "daily 0-24", "round the clock"],
    "Mo-Sa 00:00-24:00; 12-25,01-01 off": [
        "24/7 except Sundays and bank holidays",
        "Mo-Sa; PH off",
        "Mo-Sa\nPH off",
    ],
    "Mo-Sa 08:00-17:00": [
        "daily except Sun 8-17",
        "closed Sundays, 8-17",
        "closed Sun, Mon-Sat 8-17",
        "8-17 Sun closed",
    ],
    f"{WEEK}; Sa 08:00-12:00": [
        *("Mon-Fri 8-17 Sat 8-12 Sun closed", "Mon-Fri\n8-17\nSat\n8-12\nSun\nclosed", "8-17 Mo-Fr, 8-12 Sa"),
        *("Mon-Fri: 8-17\r\nSat: 8-12\r\nSun: closed", "Mon-Fri, 8-17, Sat, 8-12", "Mo-Fr 8-17 | Sa 8-12"),
    ],
    f"{WEEK}; We off": [
        "Mo-Fr 8-17 except Wed",
        "Mo-Fr 8-17. Closed Wed.",
        "We off; Mo-Fr 8-17",
        "Mo-Fr 8-17 (not Wednesdays)",
    ],
    f"{WEEK}; 12-25,01-01 off": [
        "PH off; Mo-Fr 08:00-17:00",
        "Mo-Fr 8-17, PH off",
        "Mo-Fr 8-17 excl. public holidays",
    ],
    f"{WEEK}; 12-24 08:00-12:00": [
        "Mo-Fr 8-17, Dec 24, 8-12",
        "Dec 24 8-12; Mo-Fr 8-17",
        "Mo-Fr 8-17; Christmas Eve 8-12",
    ],
    f"{WEEK}; 12-24 off": [
        "Mo-Fr 8-17, 24 Dec off",
        "Mo-Fr 8-17 Dec 24 off",
        "Mo-Fr 8h-17h 24 Dec off",
        "Mo-Fr 8-17; off 24/12",
        "Mo-Fr 8-17; off 12/24",
    ],
    f"{WEEK}; 12-25 off": [
        "Mo-Su 8-17; Sa, Su, Dec 25 off",
        "Mo-Fr 8-17; Su, Dec 25 off",
        "Mo-Fr 8-17; closed Sundays, 25 Dec",
    ],
    f"{WEEK}; 01-05,01-07,01-08 off": [
        f"Mo-Fr 8-17{days}"
        for days in (
            *(
                "; 5, 7 and 8 Jan off",
                "; off Jan 5, 7-8, 2027",
                "\nDays off:\n5 Jan\n7-8 Jan",
                "; 2027 Jan 05,07,08 off",
            ),
            *(
                "; off 5.1., 7.1. & 8.1.",
                " except Tue 5 Jan, Thu 7 Jan, Fri 8 Jan",
                "; on leave 05-Jan-27, 7-8 January",
            ),
        )
    ],
    f"{WEEK}; 01-05,01-06,01-07 off": [
        f"Mo-Fr 8-17; {days}"
        for days in (
            *(
                "off 05.01.2027-07.01.2027",
                "off 5.-7.1.",
                "05.01-07.01 off",
                "2027-01-05 - 2027-01-07 off",
                "2027-01-05..2027-01-07 off",
            ),
            *(
                "off Tue 5 Jan to Thu 7 Jan",
                "holiday 5-7 Jan",
                "5-7 Jan off (holiday)",
                "closed from January 5th until 7th",
            ),
            "away between 5 and 7 January 2027",
        )
    ],
    f"{WEEK}; 01-05,01-13 off": [
        "Mo-Fr 8-17; off 05/01/2027, 13/01/2027",
        "Mo-Fr 8-17; off 1/5/27 and 1/13/27",
    ],
    f"{WEEK}; 12-31,01-01,01-04 off": [
        "Mo-Fr 8-17; off 31 Dec - 4 Jan 2027",
        "Mo-Fr 8-17; 2026 Dec 31-Jan 04 off",
    ],
    f"{WEEK}; 01-04 off": ["Mo-Fr 8-17; closed first Monday of the month", "Mo-Fr 8-17; week 1 Mo off"],
}


@pytest.mark.parametrize(
    ("text", "means"), [(text, means) for means in SPELLINGS for text in SPELLINGS[means]]
)
def test_spellings(text, means):
    assert hours().windows(text) == windows(means)
    assert hours().doubts(text) == ()


@pytest.mark.parametrize(("text", "means"), rows("openstreetmap.csv"))
def test_openstreetmap_syntax_keeps_its_meaning(text, means):
    assert hours().windows(text) == windows(means)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Mon-Fri 9-5", "'9-5' may end in the afternoon or on the next morning"),
        ("Sa 1-5", "'01:00-05:00' or '13:00-17:00'"),
        ("Mo 8-12am", "may end at noon or at midnight"),
        ("Mo 8-17 (12-13)", "lies within 08:00-17:00"),
        ("Mo 8:00-9:00; Mo 14:00-15:00", "replaces an earlier"),
        ("Mo-Fr 8-17, Fr 7-13", "may replace 'Mo-Fr 8-17' or add to it"),
        ("Mo; We; Fr 8-17", "'Mo' has no hours"),
        ("Mo-Fr 8-17; 5 Jan; 7 Jan off", "'5 Jan off' or '5 Jan 00:00-24:00'"),
        ('Mo-Fr "by appointment"', "has no hours"),
        ("closed Sundays", "'24/7; closed Sundays'"),
        ("8-17 Mo-Fr, Sa, Su off", "can be divided in two ways"),
        ("Mo-Fr 8-17 except Wed 8-12", "other hours or a pause"),
        ("Mo-Fr 8-17, closed Wed, Fri 12-13", "other hours or a pause"),
        ("Mo-Fr 8-17, Sa 9-14, closed 12-13", "alone, or for all"),
        ("Mo-Fr 8-17; closed 20-22", "closes nothing"),
        ("Mo-Fr 8-12, 13-17, 24 Dec off", "hours or with days of the month"),
        ("Mo-Fr 8-17; off 05/01/2027", "'05 Jan' or 'May 01'"),
        ("Mo-Fr 8-17; 10.05-12.05 off", "dates or times"),
        ("Mo-Fr 8-17; 2027-01-05/2027-01-07 off", "a list or a range"),
        ("Mo-Fr 8-17; off Mon 5 Jan", "the date is no Mo"),
        ("Mo-Fr 8-17; off 30 Feb", "is not a date"),
        ("Mo-Fr 8-17; off 2027-01-07 to 2027-01-05", "ends before it starts"),
        ("Mo-Fr 8-17; off from 5 Jan", "'from 5 Jan' is not understood"),
        ("Mo-Fr 8-17; off until 5 Jan", "'until 5 Jan' is not understood"),
        ("Mo-Fr 8-17; closed", "does not say which days"),
        ("Jan-Mar, Mo-Fr 8-17", "only those that are both"),
        ("Mo-Sa 8-17; closed every second Saturday", "may count in the month or not"),
        ("Mo-Fr 8-17; 5/7 Jan off", "'5/7 Jan off' is not understood"),
        ("24/5", "'24/5' is not understood"),
        ("Mo-Fr, PH off", "write 'Mo-Fr; PH off'"),
        ("Mo-Fr\nSa 8-12", "'Mo-Fr' has no hours"),
        ("Mo-Fr 8-17; closed Tue, 06/01", "'Tue and 06/01' or '06/01'"),
        ("Sun-Sun 8-17", "one day or all seven"),
        ("Mo-Fr 8-17 (summer only)", "'summer only' is not understood"),
        ("Mo-Fr 8-17; SH off", "'SH' gives no certain time"),
        ("Mo-Fr sunrise-sunset", "no certain time"),
        ("Mo-Fr 08:00+", "no certain time"),
        ("Mo-Fr 8:75-17", "no time of day"),
        ("Mo, " * 2_000, "longer than 4,000"),
    ],
    ids=lambda value: value[:40],
)
def test_what_is_refused(text, message):
    with pytest.raises(ValueError, match=re.escape(message)):
        hours().windows(text)


@pytest.mark.parametrize(
    ("text", "means", "doubt"),
    [
        ("Mo-Fr 8-17; 2026-01-05 off", WEEK, "is 2027 meant?"),
        ("Mo-Fr 8-12; We 14-18", "Mo-Fr 08:00-12:00; We 14:00-18:00", "replaces"),
        ("Mo-Fr 8-12, We 14-18", "Mo-Fr 08:00-12:00; We 08:00-12:00,14:00-18:00", "adds to"),
        ("Mo 8-17; PH off; Fr 8-12", "Mo 08:00-17:00; Fr 08:00-12:00; 12-25,01-01 off", "in spite of"),
        ("Jul-Aug Mo-Fr 7-13, Sa 8-12", "Sa 08:00-12:00", "all year"),
        ("Mo 09:00-05:00", "Mo 09:00-05:00", "on the next day"),
        ("Mo 07:00-03:30", "Mo 07:00-03:30", "on the next day"),
        ("Mo-Fr 8-17; closed Easter", WEEK, "the Sunday alone"),
        ("Mo-Fr 8-17; 20:00-22:00 off", WEEK, "closes nothing"),
        ("Mo-Fr 8-17; Jan 05 Su off", WEEK, "names no day"),
    ],
)
def test_what_is_read_with_a_warning(text, means, doubt):
    assert hours().windows(text) == windows(means)
    (told,) = hours().doubts(text)
    assert doubt in told


@pytest.mark.parametrize("text", ["Su off", "off", "closed"])
def test_hours_that_only_close_give_no_windows(text):
    assert hours().windows(text) == ()


@pytest.mark.parametrize(
    "text", ["06:00-12:00 Sat and Sun. 22-23 and 30-31 December off", "3-8pm Sat and Sun 3 January closed"]
)
def test_a_weekday_between_a_list_and_dates_may_belong_to_either(text):
    with pytest.raises(ValueError, match=r"may .*; write"):
        hours().windows(text)


def test_a_season_may_come_after_the_hours():
    first = hours().windows("odd weeks Mo-Fr 6-14; even weeks Mo-Fr 14-22")
    assert hours().windows("Mon-Fri 6-14 odd weeks; Mon-Fri 14-22 (even weeks)") == first
    assert [window.start % 1440 for window in first[::5]] == [840, 360, 360, 840]  # weeks 52, 53, 1 and 2
