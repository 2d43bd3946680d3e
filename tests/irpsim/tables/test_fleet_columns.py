"""A real fleet's rules from the tables: hours, downtime, products, use and units."""

from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

import openpyxl
import pytest
from networks import EXAMPLE, Sheets
from support import shift

from checker import check
from irpsim import InputError, InputWarning, Program, read_instance, read_program, write_program
from irpsim.formats.tables.network import open_network
from irpsim.formats.tables.stated import StatedOrder
from irpsim.formats.tables.template import template
from solver import solve

CLEAN = read_instance(EXAMPLE)
DAY, HOUR = 1_440, 60
QUANTITIES = {
    "customers": ("capacity", "level", "safety_level", "daily_use", "min_drop"),
    "trailers": ("capacity", "load"),
    "orders": ("quantity",),
    "forecast": ("use",),
}


@pytest.fixture
def read(tmp_path):
    return lambda sheets: read_instance(sheets.folder(tmp_path / "n"))


def down(sheets, *rows):
    sheets["downtime"] = [["name", "from", "to", "kind"], *rows]
    return sheets


def with_products(sheets):
    for name, *_ in sheets["customers"][1:]:
        sheets.put("customers", name, product="argon" if name == "Ivy Paper Mill" else "oxygen")
    sheets.put("trailers", "Semi", product="Oxygen").put("trailers", "Rigid", product="Argon")
    return sheets.put("depots", "Plant", product="OXYGEN, Argon")


def by_day(customer):
    return customer.forecast.reshape(-1, 24).sum(axis=1).round(6).tolist()


def test_drivers_hours(read):
    limits = {"break_after_hours": "4:30", "break (h)": 0.75, "break_after_duty_hours": 6}
    early, late = read(
        Sheets().put("drivers", "Early", **limits, max_shift_hours=12.99, max_week_hours=60)
    ).drivers
    assert (early.break_after, early.break_duration, early.break_after_duty) == (270, 45, 360)
    assert (early.max_shift, early.max_week, late) == (779, 3_600, CLEAN.drivers[1])


def test_downtime_and_a_source_s_hours(read):
    sheets = down(
        Sheets().rename("Late", "Rigid").put("depots", "Plant", opening_hours="Mo 06:00-18:00"),
        ["semi", "2026-12-22", "2026-12-22"],
        ["Semi", "2026-12-22 20:00", "2026-12-23 06:00"],
        ["Rigid", "2026-12-01", "2026-12-21 12:00", "driver"],
        ["Plant", "2026-12-28 08:00", "2026-12-28"],
        ["Elm Hospital", "2026-12-22", "2026-12-23 00:00"],
    )
    instance = read(sheets)
    assert [trailer.downtime for trailer in instance.trailers] == [((DAY, 2 * DAY + 6 * HOUR),), ()]
    assert (instance.drivers[1].downtime, instance.customers[0].downtime) == (((0, 720),), ((DAY, 2 * DAY),))
    assert instance.sources[0].downtime == ((7 * DAY + 8 * HOUR, 8 * DAY),)
    assert instance.sources[0].windows[0] == (6 * HOUR, 18 * HOUR)


def test_products_go_by_the_trailers_spelling(read):
    instance = read(with_products(Sheets()))
    assert (instance.sources[0].products, instance.customers[3].products) == ({"Oxygen", "Argon"}, {"Argon"})
    assert ([trailer.product for trailer in instance.trailers], instance.file_warnings) == (
        ["Oxygen", "Argon"],
        (),
    )


def test_one_product_noted_beside_every_customer_changes_nothing(read):
    sheets = Sheets()
    for name, *_ in sheets["customers"][1:]:
        sheets.put("customers", name, product="LOX")
    with pytest.warns(InputWarning, match="the column product is not used"):
        assert read(sheets) == CLEAN


def test_daily_use_is_that_of_a_working_day(read):
    sheets = Sheets().put("customers", "Oak Shipyard", use_hours="Mo-Fr 08:00-12:00, 13:00-17:00; PH off")
    sheets["forecast"] += [["Oak Shipyard", "2026-12-22", 80], ["Oak Shipyard", "2026-12-27", 48]]
    oak = read(sheets).customers[7]
    assert by_day(oak)[:8] == [957, 80, 957, 957, 0, 0, 48, 957]
    assert oak.forecast[24 + 7 : 24 + 18].tolist() == [0, 10, 10, 10, 10, 0, 10, 10, 10, 10, 0]
    assert set(oak.forecast[6 * 24 : 7 * 24]) == {2}


def test_a_night_s_use_belongs_to_the_day_on_which_it_starts(read):
    sheets = Sheets().put("customers", "Oak Shipyard", use_hours="Su 22:00-06:00", daily_use=800)
    assert by_day(read(sheets).customers[7])[:8] == [600, 0, 0, 0, 0, 0, 200, 600]


def test_orders_that_overlap_add_up(read):
    sheets = Sheets()
    sheets["orders"].append(["Alder Clinic", "2026-12-23", "2026-12-23", 1_500, ""])
    instance = read(sheets)
    assert [customer.orders_add_up for customer in instance.customers[-2:]] == [False, True]
    for quantity, is_short in ((4_000, True), (5_500, False)):
        verdict = check(
            instance, Program([shift((16, 2 * DAY + 9 * HOUR, quantity), start=2 * DAY + 7 * HOUR)])
        )
        assert any((found.rule, found.point) == ("QS01", 16) for found in verdict.violations) == is_short


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (
            lambda s: s.put("drivers", "Late", break_after_hours=4.5),
            r"drivers.csv, cell G3 .* how long it is",
        ),
        (lambda s: s.put("drivers", "Late", break_minutes=45), "cell G3 .* no break would ever fall due"),
        (lambda s: s.put("drivers", "Late", max_shift_hours=0), "cell G3 .* must be more than 0"),
        (lambda s: down(s, ["Sem", "2026-12-22", "2026-12-22"]), "cell A2 .* did you mean 'Semi'"),
        (
            lambda s: down(s.rename("Late", "Semi"), ["Semi", "2026-12-22", "2026-12-22"]),
            "a driver and a trailer",
        ),
        (lambda s: down(s, ["Yard", "2026-12-22", "2026-12-22"]), "is the base, which cannot be down"),
        (lambda s: down(s, ["Semi", "2026-12-22", "2026-12-21"]), "cell C2 .* is not after from"),
        (
            lambda s: s.put("customers", "Elm Hospital", product="Argon"),
            "cell L2 .* no trailer carries 'Argon'",
        ),
        (
            lambda s: with_products(s).put("depots", "Plant", product="Oxygen"),
            "cell E3 .* no source has 'Argon'",
        ),
        (lambda s: with_products(s).put("customers", "Elm Hospital", product=""), "cell L2 .* is empty"),
        (lambda s: with_products(s).put("customers", "Elm Hospital", product="Argon, Oxygen"), "takes one"),
        (
            lambda s: with_products(s).put("customers", "Elm Hospital", trailers="Rigid"),
            "none of these trailers",
        ),
        (lambda s: with_products(s).put("trailers", "Rigid", product=""), "could stop at no customer"),
        (lambda s: s.put("customers", "Elm Hospital", use_hours="soon"), r"cell L2 \(use_hours\)"),
        (lambda s: s.put("customers", "Elm Hospital", use_hours="24/7", daily_use="9 kg/h"), "a working day"),
        (lambda s: s.set(unit="gallons"), "'gallons' is ambiguous: write us_gal or uk_gal"),
        (lambda s: s.set(kg_per_litre=1_141), "no product weighs 1141 kg per litre"),
        (lambda s: s.put("trailers", "Semi", load="900 l"), "to kg without the setting kg_per_litre"),
        (lambda s: s.put("trailers", "Semi", capacity="90%"), "a percentage is no quantity here"),
        (
            lambda s: s.set(unit="litres").put("trailers", "Semi", load="110%"),
            "24,200 l is more than .* 22,000 l",
        ),
        (lambda s: s.put("trailers", "Semi", formerly="Rigid"), "still the name of another trailer"),
        (
            lambda s: s.put("customers", "Elm Hospital", gauge_id=7).put(
                "customers", "Oak Shipyard", gauge_id=7
            ),
            "'7' is taken already",
        ),
    ],
)
def test_contradictions_are_refused(read, change, message):
    change(sheets := Sheets())
    with pytest.raises(InputError, match=message):
        read(sheets)


def converted(factor, heading="", **settings):
    sheets = Sheets().set(**settings)
    for sheet, names in QUANTITIES.items():
        header, *rows = sheets[sheet]
        for at in map(header.index, names):
            header[at] += heading
            for row in rows:
                row[at] = row[at] and repr(float(row[at]) * factor)
    return sheets


def in_percent():
    sheets = Sheets()
    sheets["customers"][0][4] = "Level (%)"
    for row in sheets["customers"][1:14]:
        row[4], row[5] = repr(100 * int(row[4]) / int(row[3])), "20%"
    return sheets


@pytest.mark.parametrize(
    "sheets",
    [
        in_percent(),
        converted(1 / 1_000, " (t)"),
        converted(1 / 0.45359237, "_lb"),
        converted(1 / 1.25, " in litres", kg_per_litre=1.25),
        converted(1 / 1.25 / 3.785411784, " [US gal]", kg_per_litre=1.25),
        converted(1 / 1_250, " (m³)", **{"kg_per_litre (kg/m3)": 1_250}),
    ],
)
def test_headings_in_any_unit_are_converted(read, sheets):
    instance = read(sheets)
    assert (instance, instance.file_warnings) == (CLEAN, ())


@pytest.mark.parametrize(("unit", "size", "grain"), [("l", 1.25, 1), ("t", 1_000, 0.001)])
def test_a_network_in_another_unit_checks_the_same(read, tmp_path, kernel, unit, size, grain):
    theirs = read(converted(1 / size, unit=unit, kg_per_litre=1.25))
    assert (theirs.quantity_unit, theirs.round_to, theirs.file_warnings) == (unit, grain, ())
    in_kg = read(converted(1, kg_per_litre=1.25))
    for planned, other in ((theirs, in_kg), (in_kg, theirs)):
        result = solve(planned, iterations=60_000, workers=1)
        write_program(result.program, tmp_path / "p.xlsx", planned)
        if planned is in_kg:  # a plain heading means the network's own unit
            book = openpyxl.load_workbook(tmp_path / "p.xlsx")
            book["plan"]["G1"] = "quantity (kg)"
            book.save(tmp_path / "p.xlsx")
        verdict = check(other, read_program(tmp_path / "p.xlsx", other))
        assert (result.valid, verdict.valid) == (True, True)
        assert verdict.total_cost == pytest.approx(result.verdict.total_cost)


@pytest.mark.parametrize("today", [date(2026, 12, 15), date(2027, 3, 20), date(2027, 4, 28)])
def test_the_template_has_a_fleet_s_rules_and_solves_in_any_week(tmp_path, kernel, today):
    (tmp_path / "n.xlsx").write_bytes(template(today))
    instance = read_instance(tmp_path / "n.xlsx")
    early, ((start, end),) = instance.drivers[0], instance.trailers[0].downtime
    assert (early.break_after, early.break_duration, early.break_after_duty, early.max_week) == (
        270,
        45,
        360,
        3_600,
    )
    assert (end - start, instance.customers[6].forecast[5 * 24 : 6 * 24].sum()) == (DAY, 0)
    assert solve(instance, iterations=60_000, workers=1).valid


def test_a_network_is_laid_out_for_another_start(tmp_path):
    sheets = down(Sheets(), ["Semi", "2026-12-22", "2026-12-24"])
    sheets.put("customers", "Oak Shipyard", use_hours="Mo-Fr 08:00-17:00", formerly="Oak Yard; Oak, Ltd")
    network = open_network(sheets.folder(tmp_path / "n"))
    start = datetime(2026, 12, 24, 5, tzinfo=UTC)
    later = network.instance(start, 3)
    with pytest.warns(InputWarning, match="1 order after the plan ends"):
        assert later == read_instance(sheets.set(start="2026-12-24 06:00", days=3).folder(tmp_path / "m"))
    assert (later.file_warnings, network.formerly["site"]["Oak, Ltd"]) == ((), "Oak Shipyard")

    orders = [StatedOrder("Alder Clinic", start, start + timedelta(days), 100) for days in (1, 2)]
    uses = {"Elm Hospital": [1, 2, 3, 4, 5, 6, 7], "Oak Shipyard": 90}
    known = network.instance(levels={"Elm Hospital": 5}, loads={"Rigid": 6}, daily_use=uses, orders=orders)
    assert (known.customers[0].initial_level, known.trailers[1].initial_quantity) == (5, 6)
    assert by_day(known.customers[0])[:7] == [1, 2, 3, 4, 0, 6, 7]  # its forecast for Friday wins
    assert by_day(known.customers[7])[3:7] == [90, 90, 0, 0]
    assert (known.customers[-1].orders_add_up, known.customers[-2].orders) == (True, ())


def test_expected_use_between_any_moments(tmp_path):
    sheets = Sheets().put("customers", "Oak Shipyard", use_hours="Mo-Fr 08:00-17:00", daily_use=900)
    network = open_network(sheets.folder(tmp_path / "n"))
    moments = [(2, 7, 0), (2, 9, 30), (2, 9, 30), (4, 12, 0), (5, 10, 0)]  # from a Friday
    edges = [datetime(2026, 10, *moment, tzinfo=ZoneInfo("Europe/Paris")).timestamp() for moment in moments]
    assert network.expected_use("Oak Shipyard", edges).tolist() == pytest.approx([150, 0, 750, 200])
