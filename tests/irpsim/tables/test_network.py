"""Networks from tables: what they mean, the forms that they may take, and the errors."""

import re
import zipfile
from datetime import date, datetime, time

import pytest
from networks import EXAMPLE, Formula, Sheets, resaved
from support import run, run_json

from instances import add, load
from irpsim import InputError, InputWarning, limits, read_instance, write_instance

pytestmark = pytest.mark.filterwarnings("ignore::irpsim.InputWarning")

CLEAN = read_instance(EXAMPLE)
DAY, HOUR = 1_440, 60


@pytest.fixture
def read(tmp_path):
    return lambda sheets: read_instance(sheets.workbook(tmp_path / "network.xlsx"))


def test_the_example_worked_out_by_hand():
    elm, early = CLEAN.customers[0], CLEAN.drivers[0]
    assert (CLEAN.name, CLEAN.horizon, len(CLEAN.tanks), len(CLEAN.call_ins)) == ("Example Gases", 336, 13, 2)
    assert (CLEAN.travel_times[1, 0], CLEAN.distances[1, 0], CLEAN.estimated_legs) == (15, 9.8, 17 * 16 - 2)
    assert (CLEAN.travel_times[0, 2], round(CLEAN.distances[0, 2], 1)) == (
        57,
        56.9,
    )  # 43.8 km as the crow flies
    assert elm.forecast.reshape(14, 24).sum(axis=1)[3:6] == pytest.approx([2_219, 0, 2_219])
    assert (early.max_driving, early.min_rest, early.time_cost, early.layover_duration) == (
        540,
        660,
        31 / 60,
        None,
    )
    assert (CLEAN.drivers[1].trailers, CLEAN.customers[3].allowed_trailers) == ({1}, {1})
    (order,) = CLEAN.customers[-1].orders
    assert (order.earliest, order.latest, order.least_quantity) == (
        2 * DAY + 8 * HOUR,
        3 * DAY + 17 * HOUR,
        3_600,
    )


def test_holidays_are_closed():
    assert [start // DAY for start, _ in CLEAN.customers[0].windows] == [0, 1, 2, 3, 7, 8, 9, 10]


@pytest.mark.parametrize(("start", "hours"), [("2026-03-28", 23), ("2026-10-24", 25)])
def test_a_clock_change_moves_the_minutes(read, start, hours):
    instance = read(Sheets().set(start=start, days=3))
    assert instance.horizon == 48 + hours
    assert instance.customers[0].windows == (((24 + hours + 8) * HOUR, (24 + hours + 17) * HOUR),)
    assert instance.customers[0].forecast[24 : 24 + hours].sum() == pytest.approx(2_219)


def test_a_night_shift_is_one_window_across_midnight(read):
    instance = read(Sheets().put("drivers", "Early", working_hours="Mon-Tue 10pm-6am"))
    assert instance.drivers[0].windows[:2] == ((22 * HOUR, 30 * HOUR), (46 * HOUR, 54 * HOUR))


def each_cell(change):
    return lambda sheets: sheets.update(
        {name: [list(map(change, row)) for row in rows] for name, rows in sheets.items()}
    )


def typed(cell):
    if re.fullmatch(r"[\d.]+", cell):
        return float(cell)
    return datetime.fromisoformat(cell) if cell.startswith("2026-") else cell


def each_header(change):
    return lambda sheets: sheets.update(
        {name: [list(map(change, rows[0])), *rows[1:]] for name, rows in sheets.items()}
    )


def in_tonnes(sheets):
    sheets["trailers"] = [
        ["Name", "Capacity (t)", "load_t", "Cost per km (€)"],
        ["Semi", 22, 8, 0.85],
        ["Rigid", 12, 0, 0.6],
    ]


FORMS = {
    "real numbers and dates": each_cell(typed),
    "decimal commas": each_cell(lambda cell: re.sub(r"^(\d+)\.(\d+)$", r"\1,\2", cell)),
    "grouped digits": each_cell(lambda cell: f"{int(cell):,}" if cell.isdecimal() else cell),
    "day first": each_cell(lambda cell: re.sub(r"^2026-(\d\d)-(\d\d)", r"\2/\1/2026", cell)),
    "month first": each_cell(lambda cell: re.sub(r"^2026-(\d\d)-(\d\d)", r"\1/\2/26", cell)),
    "stray spaces": each_cell(lambda cell: f" {cell}\u00a0"),
    "headings as titles": each_header(lambda cell: cell.replace("_", " ").title()),
    "titles and empty rows": lambda s: s.update(
        {n: [["Winter plan"], [], r[0], [], *r[1:], [""]] for n, r in s.items()}
    ),
    "other columns": lambda s: s.update(
        {n: [["Account", *r[0]], *([7, *row] for row in r[1:])] for n, r in s.items()}
    ),
    "other sheets and case": lambda s: s.update({"Read me": [["hello"]], "Customers": s.pop("customers")}),
    "units": in_tonnes,
    "durations and shares": lambda s: s.put("drivers", "Early", max_driving_hours=time(9)).put(
        "orders", "Alder Clinic", least_percent=0.9
    ),
    "names in another case": lambda s: s.put("drivers", "Late", trailers="RIGID,"),
}


@pytest.mark.parametrize("form", FORMS)
def test_an_ordinary_form_reads_like_the_clean_one(form, read, tmp_path):
    FORMS[form](sheets := Sheets())
    for instance in (read(sheets), read_instance(sheets.folder(tmp_path / "csv", ";"))):
        assert (instance, instance.places[2].name, instance.calendar) == (
            CLEAN,
            "Elm Hospital",
            CLEAN.calendar,
        )


def test_formulas_count_by_their_saved_values(tmp_path):
    good = (
        Sheets().put("customers", "Elm Hospital", min_drop=Formula("=D2/10")).workbook(tmp_path / "good.xlsx")
    )
    bad = Sheets().put("customers", "Elm Hospital", min_drop=Formula("=1/0")).workbook(tmp_path / "bad.xlsx")
    with pytest.raises(InputError, match=r"cell H2 \(min_drop\): is a formula without a saved value"):
        read_instance(good)
    for ending in ("xlsx", "ods"):
        calculated, failed = resaved([good, bad], ending, tmp_path / "saved")
        assert read_instance(calculated) == CLEAN
        with pytest.raises(InputError, match=r"cell H2 \(min_drop\): holds .*error"):
            read_instance(failed)


def test_all_faults_come_in_one_go_each_with_its_cell(read):
    sheets = Sheets().set(time_zone="Europe/Pariss")
    sheets.put("customers", "Elm Hospital", capacity="lots", opening_hours="Mon-Fri 9-5")
    sheets.put("customers", "Oak Shipyard", level="", trailers="Rigit", latitude=147)
    sheets.put("orders", "Alder Clinic", customer="Alder Clinik")
    sheets.put("drivers", "Late", name="early")
    sheets["trailers"][0][2] = "load (litres)"
    sheets["customers"][0][7] = "min_drp"
    sheets["forcast"] = sheets.pop("forecast")
    with pytest.raises(InputError) as refusal:
        read(sheets)
    expected = [
        "network.xlsx: the sheet 'forcast' is not known; did you mean 'forecast'?",
        "sheet settings, cell B8 (value): 'Europe/Pariss' is not a time zone; did you mean 'Europe/Paris'?",
        "sheet customers, cell D2 (capacity): 'lots' is not a number",
        "sheet customers, cell J2 (opening_hours): '9-5' may end in the afternoon or on the next morning",
        "sheet customers, cell E9 (level): is empty; a tank needs all of",
        "sheet customers, cell K9 (trailers): there is no trailer 'Rigit'; did you mean 'Rigid'?",
        "sheet customers, cell B9 (latitude): 147.0 is not between -90 and 90",
        "sheet customers, cell H1: the column 'min_drp' is not known; did you mean 'min_drop'?",
        "sheet orders, cell A2 (customer): there is no site 'Alder Clinik'; did you mean 'Alder Clinic'?",
        "sheet drivers, cell A3 (name): 'early' is taken already",
        "sheet trailers, cell C1: the unit 'litres' cannot be converted to kg",
    ]
    assert [line for line in expected if line not in str(refusal.value)] == []
    assert str(refusal.value).startswith(f"{len(expected)} things are wrong")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda s: s.set(start="03/04/2027"), "is ambiguous: write 2027-03-04 or 2027-04-03"),
        (lambda s: s.set(country=""), "PH needs the setting country"),
        (lambda s: s.set(days=900), "past the limit of 10,000 steps"),
        (lambda s: s.pop("drivers"), "the sheet drivers is missing"),
        (lambda s: s.put("depots", "Plant", kind="base"), "there is a base already"),
        (lambda s: s.put("customers", "Elm Hospital", level=20_001), "more than the capacity"),
        (
            lambda s: s.put("customers", "Elm Hospital", latitude="", longitude=""),
            "Elm Hospital needs coordinates",
        ),
        (
            lambda s: s.put("customers", "Elm Hospital", opening_hours="Mo 8:00-9:00; Mo 14:00-15:00"),
            "replaces an earlier",
        ),
        (lambda s: s.put("orders", "Alder Clinic", customer="Elm Hospital"), "has a tank"),
    ],
)
def test_what_is_refused(read, change, message):
    change(sheets := Sheets())
    with pytest.raises(InputError, match=message):
        read(sheets)


def test_swapped_coordinates_get_a_warning(read):
    with pytest.warns(InputWarning, match=r"cell B2 .* Elm Hospital lies .* swapped"):
        read(Sheets().put("customers", "Elm Hospital", latitude=1.2457, longitude=47.6933))


def test_tonnes_without_their_unit_get_a_warning(read):
    with pytest.warns(InputWarning, match=r"cell B3 \(capacity\): is only 12 kg"):
        read(Sheets().put("trailers", "Rigid", capacity=12))


def test_an_order_of_two_dates_has_whole_days(read):
    sheets = Sheets().put("orders", "Alder Clinic", earliest=date(2026, 12, 23), latest=date(2026, 12, 23))
    assert read(sheets).customers[-1].orders[0].latest == 3 * DAY - 1


def test_given_roads_replace_the_estimates(read):
    sheets = Sheets()
    sheets["minutes"] = [
        ["seconds", "Yard", "Oak Shipyard", "Elsewhere"],
        ["Yard", 0, 3_001, 5],
        ["Oak Shipyard", "closed", 0, 5],
    ]
    sheets["legs"] += [["Plant", "Yard", 20, ""], ["Plant", "Elm Hospital", "closed", ""]]
    times = read(sheets).travel_times
    assert (times[0, 9], times[0, 1], times[1, 0]) == (51, 15, 20)
    assert times[9, 0] == times[1, 2] == times[2, 1] == 999_999


def test_names_and_dates_survive_json_and_the_store_and_are_not_in_the_fingerprint(read, tmp_path):
    named = read(
        Sheets().rename("Elm Hospital", "=Hôpital, Orme").put("customers", "Oak Shipyard", notes="Gate 2")
    )
    write_instance(named, tmp_path / "n.json")
    for again in (read_instance(tmp_path / "n.json"), load(*add(tmp_path / "network.xlsx"))):
        assert (again.places, again.calendar, again.round_to) == (named.places, named.calendar, 1)
        assert (again.drivers[1].name, again.trailers[0].name) == ("Late", "Semi")
        assert (again.fingerprint, again.file_warnings) == (CLEAN.fingerprint, ())


def test_show_tells_what_was_understood():
    text = run("instances", "show", EXAMPLE).stdout
    assert re.search(
        r"Elm Hospital +20,000 +16,336 .* Fri 25 Dec to Sun 27 Dec, Fri 1 Jan to Sun 3 Jan", text
    )
    assert run_json("instances", "show", EXAMPLE)[1]["estimated_legs"] == 270


def test_the_limits_on_size_apply(tmp_path, monkeypatch):
    path = Sheets().workbook(tmp_path / "n.xlsx")
    with zipfile.ZipFile(path) as archive, zipfile.ZipFile(tmp_path / "far.xlsx", "w") as far:
        stray = b'<row r="1048576"><c r="XFD1048576"><v>1</v></c></row></sheetData>'
        for member in archive.namelist():
            far.writestr(member, archive.read(member).replace(b"</sheetData>", stray))
    with pytest.raises(InputError, match="past the limit of 12,000,000 cells"):
        read_instance(tmp_path / "far.xlsx")
    (tmp_path / "cut.xlsx").write_bytes(path.read_bytes()[:-200])
    with pytest.raises(InputError, match="cut off"):
        read_instance(tmp_path / "cut.xlsx")
    monkeypatch.setattr(limits, "BYTES", path.stat().st_size + 1)
    with pytest.raises(InputError, match="past the limit"):
        read_instance(path)
