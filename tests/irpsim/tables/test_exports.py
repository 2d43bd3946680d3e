"""Readings and tickets, as portals and ticket systems export them."""

from datetime import UTC, datetime

import pytest
from networks import Sheets, with_warnings
from support import FAULTS

from irpsim import InputError, read_instance
from irpsim.formats.tables.exports import NO_TIME, Ticket, kind_of, read_export
from irpsim.formats.tables.network import open_network
from irpsim.formats.tables.readings import read_readings

pytestmark = pytest.mark.filterwarnings("ignore::irpsim.InputWarning")

PORTAL = FAULTS / "portal-export"
SIX = datetime(2026, 12, 22, 5, tzinfo=UTC)  # on the network's clock


@pytest.fixture(scope="module")
def network(tmp_path_factory):
    sheets = Sheets().set(kg_per_litre=1.25).rename("Oak Shipyard", "0003").rename("Pine & Sons", "0002")
    sheets.put("customers", "Elm Hospital", gauge_id="G-17, 0042", formerly="Elm Infirmary")
    return open_network(sheets.folder(tmp_path_factory.mktemp("exports")))


def export(network, text):
    return read_export(("f.csv", text.encode()), network, now=SIX)


def readings(found):
    return [
        (name, time, level)
        for (_, name), series in found.series.items()
        for time, level in zip(series.times.tolist(), series.levels.tolist(), strict=True)
    ]


@pytest.mark.parametrize(
    "text",
    [
        "site,level,timestamp\nElm Hospital,12400,2026-12-22 06:00",
        "site,level,time\nelm infirmary,62%,2026-12-22T05:00:00Z",
        "site,level,time\nElm Hos\u200bpital\0,\uff11\uff12400,2026-12-22 06:00",
        "site,level,time\nG-17,12.4 t,2026-12-22T07:00+02",
        "Device ID,Reading Time (UTC),Level (%)\n42,22/12/2026 05:00,62",
        "Serial,Tank Name,timestamp_utc,level_pct\nG-17,Tank 1,2026-12-22 05:00,62.0",
        "Customer,Location,Time (UTC-5),% Full\nHealth Trust,Elm Hospital,2026-12-22 00:00,62",
        "Tank;Date;Time;Contents, litres\nElm Hospital;22.12.2026;06:00;9920,0",
        "Tank,Date/Time (Europe/London),Level (mm),Volume (l)\nElm Hospital,12/22/2026 5:00 AM,1410,9920",
        "asset,ts,value,unit\nElm Hospital,1797915600000,9920,L",
        "name,time,time zone,level\nElm Hospital,2026-12-22 05:00,UTC,12400",
        "Kunde,Zeitpunkt,Product level (%),Battery level\nElm Hospital,2026-12-22 06:00,62,80",
        "Tanks\n\nsite,level,time\nElm Hospital,12400,2026-12-22 06:00\nG-17,12401,2026-12-22 06:00",
    ],
)
def test_one_reading_as_many_portals_write_it(network, text):
    found = export(network, text)
    assert (readings(found), found.skipped) == ([("Elm Hospital", SIX.timestamp(), 12_400)], [])


def test_a_row_of_units_under_the_header(network):
    assert readings(export(network, "site,level\n,[l]\nElm Hospital,9920")) == [
        ("Elm Hospital", NO_TIME, 12_400)
    ]


def test_a_number_is_a_name_and_no_position(network):
    found = export(network, "site,level\n3,2500\n4,2500\nRigid,50%")
    assert readings(found) == [("0003", NO_TIME, 2_500), ("Rigid", NO_TIME, 6_000)]
    assert found.skipped == [("f.csv", 3, "site: there is no site '4'")]


def test_rows_that_cannot_be_used_are_listed(network):
    rows = {
        "G-17,Elm Hospital,2026-12-22 06:00,": "level: is empty",
        "G-17,Elm Hospital,2026-12-22 06:00,n/a": "'n/a' is not a number",
        "G-17,Elm Hospital,2026-12-22 06:00,-999": "is negative",
        "G-17,Elm Hospital,2026-12-22 06:00,6.200": "is ambiguous",
        "G-17,Elm Hospital,2026-12-22 06:00,62,5": "is a comma not quoted",
        "G-17,Elm Hospital,soon,5000": "'soon' is not a date",
        "G-17,Elm Hospital,,5000": "the other rows of this gauge have one",
        "G-17,Kapok Dairy,2026-12-22 06:00,5000": "is that of Elm Hospital",
        "G-18,Elm Hospital,2026-12-22 06:00,5000": "is not the gauge_id of Elm Hospital",
        "G-19,Spare tank,2026-12-22 06:00,5000": "there is no site 'Spare tank'",
        "G-20,Alder Clinic,2026-12-22 06:00,5000": "has no tank",
        "G-21,Kapok Dairy,2026-12-22 06:00,5000": "rows 13 and 14 have different levels",
        "G-21,Kapok Dairy,2026-12-22 06:00,3000": "rows 13 and 14 have different levels",
    }
    good = ["G-17,Elm Hospital,2026-12-22 06:00,9000", "G-17,Elm Hospital,2026-12-22 05:00,9100"]
    found = export(network, "\n".join(["device,tank,time,level", *rows, *good]))
    assert [level for *_, level in readings(found)] == [9_100, 9_000]
    assert [row.line for row in found.skipped] == list(range(2, 15))
    assert [
        part for part, row in zip(rows.values(), found.skipped, strict=True) if part not in row.cause
    ] == []


def test_two_gauges_under_one_name_are_doubted(network):
    rows = "1,Kapok Dairy,2026-12-22 05:00,900\n2,Kapok Dairy,2026-12-22 06:00,7000"
    assert (
        "Kapok Dairy has the gauges '1' and '2'"
        in export(network, f"device,tank,time,level\n{rows}").warnings[0]
    )


def test_a_long_file_is_read_past_the_rows_that_are_held(network, monkeypatch):
    for module in ("opening", "rows"):
        monkeypatch.setattr(f"irpsim.formats.tables.exports.{module}.FIRST_ROWS", 2)
    rows = [f"Elm Hospital,{day:02}/03/2026 06:00,9000," for day in range(1, 14)]
    found = export(network, "\n".join(["site,time,level,alarm", *rows]) + "low")
    assert [datetime.fromtimestamp(time, UTC).month for _, time, _ in readings(found)] == [3] * 13
    assert found.warnings == ("f.csv: the column 'alarm' (D1) is not used",)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "site,level,Sent,Received\nElm Hospital,9,2026-12-22,2026-12-22",
            "'Sent' and 'Received' hold dates",
        ),
        ("site,level (mm)\nElm Hospital,9", "cell B1: the unit 'mm' is not known"),
        ("site,level,time (BST)\nElm Hospital,9,2026-12-22 06:00", "cell C1: 'bst' is not a time zone"),
        ("site,level,level\nElm Hospital,9,8", "the column level is there twice"),
        ("level\n9", "the column site or trailer is missing"),
        ("site,quantity\nElm Hospital,9", "the column time is missing"),
        ("site,time,volume\nElm Hospital,2026-12-22,9", "may be readings or tickets"),
        ("a,b\n1,2", "the headings are not those of readings"),
    ],
)
def test_a_file_that_cannot_be_told_is_refused(network, text, message):
    with pytest.raises(InputError, match=message):
        export(network, text)


def test_tickets(network):
    found = export(
        network,
        "Ticket No,Customer,Delivery date,Volume (l),Vehicle,Driver\n"
        "1,Elm Infirmary,2026-12-22 06:00,4000,semi,Early\n"
        "2,Alder Clinic,2026-12-22,0,Hired,\n"
        "3,Plant,2026-12-22 06:00,-800,,\n"
        "4,Elm Hospital,,4000,,\n"
        "5,Elm Hospital,2026-12-22 06:00,-5,,\n",
    )
    assert found.tickets == [
        Ticket("Elm Hospital", SIX, 5_000, "Semi", "Early", 2),
        Ticket("Alder Clinic", datetime(2026, 12, 21, 23, tzinfo=UTC), 0, None, None, 3, whole_day=True),
        Ticket("Plant", SIX, 1_000, None, None, 4),
    ]
    assert [row.cause for row in found.skipped] == ["time: is empty", "quantity: is negative"]
    assert "there is no trailer 'Hired'" in found.warnings[0]


def test_a_ticket_s_own_date_is_told_from_that_of_its_order(network):
    found = export(network, "site,qty,Ordered on,Delivered on\nElm Hospital,5,2026-12-01,2026-12-22 06:00")
    assert found.tickets == [Ticket("Elm Hospital", SIX, 5, None, None, 2)]


def test_a_file_is_told_by_its_headings():
    plan = ("p.csv", b"shift,driver,trailer,start,site,arrival,quantity")
    sources = [PORTAL / "portal.csv", ("t.csv", b"site;time;quantity"), plan, PORTAL / "network.xlsx"]
    assert list(map(kind_of, sources)) == ["readings", "tickets", "plan", "network"]


def test_a_portal_s_export_serves_a_check():
    instance, now = read_instance(PORTAL / "network.xlsx"), 29 * 60
    found, told = with_warnings(read_readings, PORTAL / "portal.csv", instance, now)
    assert (len(found), found[0].site, found[0].time, found[0].level) == (150, 3, 300, 11_460)
    assert "'Battery V' (F1)" in told
    assert "cell E13 (level): is empty (skipped: rows 13, 44, 75, 106 and 137)" in told
    assert "it looks like percent" in with_warnings(read_readings, PORTAL / "p4.csv", instance, now)[1]

    found, told = with_warnings(read_readings, PORTAL / "p9.csv", instance, now)
    causes = [
        "after the present",
        "before the start",
        "no site 'Spare tank'",
        "has no tank",
        "no reading that",
    ]
    assert (found, [cause for cause in causes if cause not in told]) == ([], [])
