"""Every filled cell is used or named, and what is read is held against the rest."""

import re
from datetime import date

import pytest
from networks import EXAMPLE, Sheets, with_warnings
from support import DATA, shift

from irpsim import InputError, Program, read_instance, read_program, write_program
from irpsim.formats.tables.template import template
from irpsim.text.names import Names

CLEAN = read_instance(EXAMPLE)
PLAN = "shift,driver,trailer,start,site,arrival,quantity"


def beside(sheets):
    sheets["trailers"][1] += ["", "tyres due"]


def one_share_among_percentages(sheets):
    column("customers", "safety_level", lambda level, full: 20)(sheets)
    sheets.put("customers", "Elm Hospital", safety_level=0.2)["customers"][0][5] = "safety_level (%)"


def column(sheet, name, change):
    def apply(sheets):
        at = sheets[sheet][0].index(name)
        for row in sheets[sheet][1:]:
            row[at] = row[at] and change(float(row[at]), float(row[sheets[sheet][0].index("capacity")]))

    return apply


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (
            lambda s: s.put("trailers", "Semi", working_hours="Mo off"),
            "column 'working_hours' (E1) is not used",
        ),
        (beside, "under no heading is not used: F2 'tyres due'"),
        (
            lambda s: s["drivers"].insert(0, ["All in hours"]),
            "above the table is not used: A1 'All in hours'",
        ),
        (lambda s: s["drivers"].extend([[], ["Ask first"]]), "below the table is not used: A5 'Ask first'"),
        (lambda s: s["trailers"].append(["Total", 34_000, 8_000, 1.45]), "below the table is not used: A4"),
        (lambda s: s["customers"].append(["Total", "", "", 1]), "below the table is not used: A17 'Total'"),
        (lambda s: s.update(Holidays=[["Early", "Friday"]]), "the sheet 'Holidays"),
        (lambda s: s.set(colour="blue"), "'colour' is not a setting, and is not used"),
        (
            lambda s: s.put("drivers", "Late", layover_cost=90),
            "is not used, as this driver has no layover_hours",
        ),
        (lambda s: s.put("depots", "Yard", opening_hours="Mo 8:00-9:00"), "counts only for a source"),
        (lambda s: s.put("customers", "Alder Clinic", use_hours="24/7"), "this customer has no tank"),
        (
            lambda s: s["orders"].append(["Alder Clinic", "2022-12-23", "2022-12-24", 5]),
            "1 order before the plan starts, Mon 2026-12-21 00:00 (row 4)",
        ),
        (
            lambda s: s["forecast"].extend([["Oak Shipyard", f"2027-01-0{day}", 5] for day in (4, 5)]),
            "2 days after the plan ends, Mon 2027-01-04 00:00 (rows 3 and 4)",
        ),
        (
            lambda s: s.update(downtime=[["name", "from", "to"], ["Semi", "2026-12-20", "2026-12-20"]]),
            "1 span before the plan starts",
        ),
    ],
)
def test_what_is_not_used_is_named(change, message, tmp_path):
    change(sheets := Sheets())
    for path in (sheets.workbook(tmp_path / "n.xlsx"), sheets.folder(tmp_path / "n", ";")):
        instance, told = with_warnings(read_instance, path)
        assert (instance, instance.file_warnings) == (CLEAN, (told,))
        assert message in told


def test_what_the_user_marks_as_his_own_is_not_named(tmp_path):
    sheets = Sheets().put("customers", "Elm Hospital", **{"# account": 7, "# level": 1, "empty": ""})
    sheets["drivers"].insert(0, ["# Winter roster"])
    sheets |= {"# notes": [["hello"]], "Sheet3": []}
    instance = read_instance(sheets.workbook(tmp_path / "n.xlsx"))
    assert (instance, instance.file_warnings) == (CLEAN, ())


def test_our_own_workbooks_give_no_warning(tmp_path):
    (tmp_path / "n.xlsx").write_bytes(template(date(2027, 3, 20)))
    instance, told = with_warnings(read_instance, tmp_path / "n.xlsx")
    write_program(Program([shift((2, 500, 2_000), start=400)]), tmp_path / "p.xlsx", instance)
    assert (told, with_warnings(read_program, tmp_path / "p.xlsx", instance)[1]) == ("", "")


def test_a_day_s_files_may_lie_in_the_network_s_folder(tmp_path):
    sheets = Sheets()
    sheets |= {"today": [PLAN.split(",")], "gauges": [["site", "level"]]}
    assert read_instance(sheets.folder(tmp_path / "n")).file_warnings == ()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (
            column("customers", "level", lambda x, full: round(100 * x / full)),
            r"E1 \(level\): .* like percent",
        ),
        (column("customers", "level", lambda x, full: round(x / full, 2)), "if these are shares"),
        (column("customers", "level", lambda x, full: x / 1_000), r"or \(t\) in the heading"),
        (column("customers", "safety_level", lambda x, full: 20), r"\(safety_level\): .* like percent"),
        (column("trailers", "load", lambda x, full: 50), r"\(load\): .* like percent"),
        (column("customers", "daily_use", lambda x, full: x / 1_000), "a full tank lasts"),
        (lambda s: s.put("customers", "Cedar Fish Farm", daily_use=25_700), "over three times the capacity"),
        (lambda s: s.put("customers", "Oak Shipyard", level=70), r"E9 .* as 70 kg, .* for 70%, write"),
        (
            lambda s: s.put("trailers", "Semi", load="40%").put("trailers", "Rigid", load=0.62),
            "for 62%, write",
        ),
        (one_share_among_percentages, r"F2 .* as 40 kg, which is 0.2% .* for 20%, write"),
        (lambda s: s.set(unit="t"), r"is all of 22,000 t; if it is in kg, write \(kg\)"),
        (lambda s: s.put("drivers", "Late", max_driving_hours=540), "is read as 540 hours"),
        (lambda s: s.put("drivers", "Late", break_minutes=0.75, break_after_hours=4), "is only 1 min"),
        (lambda s: s.put("drivers", "Late", working_hours="Su off"), "Late never works during the plan"),
        (lambda s: s["orders"].append(s["orders"][1]), "repeats row 2, and the two orders add up"),
    ],
)
def test_what_looks_wrong_is_doubted(change, message, tmp_path):
    change(sheets := Sheets())
    assert re.search(message, with_warnings(read_instance, sheets.folder(tmp_path / "n"))[1])


@pytest.mark.parametrize(
    ("quantities", "read"),
    [
        (["-12.000", "3000"], "'-12.000' is ambiguous: write -12000 or -12"),
        (["-12.500", "2.5"], "'-12.500' is ambiguous: write -12500 or -12.5"),
        (["-12000", "1.717"], "'1.717' is ambiguous: write 1717 or 1.7170"),
        (["-12.000", "2,5"], [-12_000, 2.5]),
        (["-12.000", "1500.250"], [-12, 1_500.25]),
        (["-12.500 t", "2 000 kg"], [-12_500, 2_000]),
    ],
)
def test_a_point_before_three_digits_needs_proof(quantities, read, tmp_path):
    rows = [
        f'1,Early,Semi,2026-12-22 08:00,{site},2026-12-22 {hour}:00,"{quantity}"'
        for site, hour, quantity in zip(("Plant", "Elm Hospital"), (9, 11), quantities, strict=True)
    ]
    (tmp_path / "p.csv").write_text("\n".join([PLAN, *rows]))
    if isinstance(read, str):
        with pytest.raises(InputError, match=read):
            read_program(tmp_path / "p.csv", CLEAN)
    else:
        assert [stop.quantity for stop in read_program(tmp_path / "p.csv", CLEAN).shifts[0].stops] == read


def test_a_number_is_a_position_only_of_what_has_no_name():
    numerals, words = (
        Names("site", ["Yard", "0003", "0002", "07", "007"]),
        Names("site", ["Yard", None, "Elm"]),
    )
    assert (numerals.find("3"), numerals.find("2", or_number=False), numerals.find("07")) == (1, 2, 3)
    assert (words.find("1", or_number=False), words.find("2")) == (1, 2)
    for names, name, or_number in [(numerals, "1", True), (numerals, "7", True), (words, "2", False)]:
        with pytest.raises(ValueError, match=r"there is no site|may be '07' or '007'"):
            names.find(name, or_number)


def test_a_number_in_a_named_plan_is_refused(tmp_path):
    (tmp_path / "p.csv").write_text(f"{PLAN}\n1,Early,Semi,2026-12-22 08:00,2,2026-12-22 10:00,5")
    with pytest.raises(InputError, match="there is no site '2'"):
        read_program(tmp_path / "p.csv", CLEAN)


ORDER = "<orders><Order><Quantity>5</Quantity></Order></orders>"


@pytest.mark.parametrize(
    ("old", "new", "messages"),
    [
        (
            "<callIn>0</callIn>",
            "<callIn>false</callIn>",
            ["would stumble on a flag that is not written as 0 or 1"],
        ),
        ("<unit>60<", "<unit>6<!-- or 30? -->0<", ["would stumble on a comment inside a value"]),
        ("<unit>60<", "<unit>60 <!-- an hour --><", ["would stumble on a comment inside a value"]),
        ("<unit>", "<!-- an hour --> <unit>", []),
        (
            "<callIn>0</callIn>",
            f"<callIn>0</callIn>{ORDER}",
            ["with a tank are not judged", "would stumble on orders"],
        ),
    ],
)
def test_xml_that_the_official_checker_crashes_on(old, new, messages, tmp_path):
    clean = DATA / "release-1" / "store" / "instances" / "v1" / "depot.xml"
    text = re.sub(r"<orders ?/>|<orders>\s*</orders>", "", clean.read_text())
    assert old in text
    (tmp_path / "i.xml").write_text(text.replace(old, new, 1))
    instance, _ = with_warnings(read_instance, tmp_path / "i.xml")
    assert instance == read_instance(clean)
    assert all(part in told for part, told in zip(messages, instance.file_warnings, strict=True))
