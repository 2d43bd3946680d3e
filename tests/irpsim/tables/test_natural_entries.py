"""What people naturally type is read, or refused with advice that leads to the right value."""

from datetime import datetime

import pytest
from networks import EXAMPLE, Sheets, with_warnings

from irpsim import InputError, read_instance, read_program
from irpsim.formats.tables.readings import read_readings

CLEAN = read_instance(EXAMPLE)
DAY, HOUR = 1_440, 60


@pytest.fixture
def read(tmp_path):
    return lambda sheets: read_instance(sheets.workbook(tmp_path / "n.xlsx"))


@pytest.mark.parametrize("heading", ["Cost per mile", "cost/mile", "Cost per mile (£)"])
def test_miles_are_converted(read, heading):
    sheets = Sheets().put("trailers", "Semi", cost_per_km=1.609344).rename("cost_per_km", heading)
    instance = read(sheets.set(speed_kmh=60 / 1.609344).rename("speed_kmh", "Speed mph"))
    assert instance.trailers[0].distance_cost == 1
    assert (instance.travel_times == CLEAN.travel_times).all()


def test_a_comma_groups_digits_in_britain(read):
    sheets = Sheets().set(country="GB-ENG").put("trailers", "Semi", load="2,000 kg")
    for rows in sheets.values():  # no text shows what the decimal mark is
        rows[:] = [[float(c) if c.replace(".", "").isdecimal() else c for c in row] for row in rows]
    assert read(sheets).trailers[0].initial_quantity == 2_000
    with pytest.raises(InputError, match="is ambiguous"):
        read(sheets.set(country="FR"))


def test_coordinates_by_the_compass(read):
    place = read(Sheets().put("customers", "Elm Hospital", latitude="47°08'06\"N", longitude="0.5 W")).places[
        2
    ]
    assert (place.latitude, place.longitude) == (47.135, -0.5)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda s: s.put("depots", "Yard", latitude="47.067, 9.502"), "and 9.502 under longitude"),
        (lambda s: s.set(weight_t=26_000), "if that is in kg, write 26"),
        (lambda s: s.set(height_m=360), "if that is in cm, write 3.6"),
        (lambda s: s.rename("cost_per_km", "cost per mil"), "write 'cost' and that unit in brackets"),
    ],
)
def test_the_advice(read, change, message):
    with pytest.raises(InputError, match=message):
        read(change(Sheets()))


def test_midnight_is_doubted_only_within_the_plan(read):
    sheets = Sheets()
    spans = [["Semi", datetime(year, 12, 22), datetime(year, 12, 24)] for year in (2025, 2026)]
    sheets["downtime"] = [["name", "from", "to"], *spans]
    told = with_warnings(read, sheets)[1]
    assert (told.count("write 23:59"), "is read as 2026-12-24 00:00" in told) == (1, True)


def arrivals(tmp_path, *times):
    rows = [f"1,Early,Semi,2026-12-22 08:00,Elm Hospital,{time},5" for time in times]
    (tmp_path / "p.csv").write_text("\n".join(["shift,driver,trailer,start,site,arrival,quantity", *rows]))
    program, told = with_warnings(read_program, tmp_path / "p.csv", CLEAN)
    return [stop.arrival for stop in program.shifts[0].stops], told


def test_an_arrival_without_a_date_is_the_first_such_in_its_shift(tmp_path):
    assert arrivals(tmp_path, "2026-12-22 10:00", "14:00") == ([DAY + 10 * HOUR, DAY + 14 * HOUR], "")
    minutes, told = arrivals(tmp_path, "2:00 am")
    assert (minutes, "is read as Wed 2026-12-23 02:00" in told) == ([2 * DAY + 2 * HOUR], True)
    with pytest.raises(InputError, match="14:00 needs its date"):
        arrivals(tmp_path, "14:00", "2026-12-23 16:00")


def test_readings_that_are_out_of_scale(tmp_path):
    (tmp_path / "r.csv").write_text("site,level\nElm Hospital,110%\nSpruce Recycling,111%\nOak Shipyard,70")
    readings, told = with_warnings(read_readings, tmp_path / "r.csv", CLEAN, None)
    assert [reading.level for reading in readings] == [20_000, 22_200, 70]
    for part in ("taken as full (row 2)", "or delete the row (row 3)", "other rows are in percent (row 4)"):
        assert part in told


def test_kg_in_a_numbered_table_are_no_litres(read, tmp_path):
    (tmp_path / "p.csv").write_text("shift,driver,trailer,start,point,arrival,quantity (kg)\n0,0,0,0,2,90,5")
    with pytest.raises(InputError, match="is in kg, but the instance counts in l"):
        read_program(tmp_path / "p.csv", read(Sheets().set(unit="l")))
