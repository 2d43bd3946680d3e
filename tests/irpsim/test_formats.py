"""Files as people write them: the same result, or an error that says where and why."""

import gzip
import re
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import GOOD, MICRO, cases, driver, shift, small, tank

from checker import check
from instances import generate
from irpsim import InputError, Program, read_instance, read_program, write_instance, write_program
from irpsim.formats import csv_format, json_format, xml_writer

INSTANCE = generate(8, 3)
PROGRAMS = {
    "xml": xml_writer.program_xml(GOOD),
    "json": json_format.program_json(GOOD),
    "csv": csv_format.program_csv(GOOD),
}
INSTANCES = {"xml": xml_writer.instance_xml(INSTANCE), "json": json_format.instance_json(INSTANCE)}


@pytest.fixture
def saved(tmp_path):
    def save(content):
        path = tmp_path / "file"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return save


@pytest.mark.parametrize("ending", ["xml", "json", "csv", "xml.gz"])
def test_programs_are_written_sorted_and_exact(tmp_path, ending):
    late, early, empty = shift((2, 960, 0.1 + 0.2), start=900), shift((1, 60, -1e-7)), shift(start=2_000)
    write_program(Program([late, empty, early]), tmp_path / f"p.{ending}")
    program = read_program(tmp_path / f"p.{ending}")
    assert program == Program([early, late, empty])
    assert (program.name, program.file_warnings) == ("p", ())


@pytest.mark.parametrize("ending", ["xml", "json"])
def test_instances_of_both_versions_survive_a_round_trip(tmp_path, ending):
    for instance in [INSTANCE, *(case.instance for case in cases(MICRO)[::20])]:
        write_instance(instance, tmp_path / f"i.{ending}")
        assert read_instance(tmp_path / f"i.{ending}") == instance


def test_xml_refuses_an_instance_that_it_cannot_hold(tmp_path):
    with pytest.raises(InputError, match="write JSON instead"):
        write_instance(
            small(tank(windows=[(0, 9)]), drivers=[driver(layover_duration=None)]), tmp_path / "i.xml"
        )


RESAVED = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "windows line ends": lambda text: text.replace("\n", "\r\n"),
    "old mac line ends": lambda text: text.replace("\n", "\r"),
    "blank lines first": lambda text: "\n \n" + text,
    "upper case": lambda text: text.upper().replace("TRUE", "true").replace("FALSE", "false"),
    "gzip": lambda text: gzip.compress(text.encode()),
}
RESAVED_XML = {
    "wrong declaration": lambda text: text.replace("utf-8", "utf-16"),
    "code page": lambda text: text.replace("?>", "?><!-- café -->").encode("cp1252"),
    "comments inside values": lambda text: text.replace("0</", "<!-- checked -->0</"),
    "default namespace": lambda text: re.sub(r"<(IRP\w+)>", r'<\1 xmlns="urn:irp">', text, count=1),
    "prefix": lambda text: re.sub(r"<(/?)(\w)", r"<\1n:\2", text).replace(
        ">\n  <", ' xmlns:n="urn:n">\n  <', 1
    ),
    "extra elements": lambda text: re.sub(
        r"(<(operations|Forecast|customers)>)", r"\1<note>hello</note>", text
    ),
    "decimal commas": lambda text: re.sub(r"(>-?\d+)\.(\d+<)", r"\1,\2", text),
    "decimal minutes": lambda text: re.sub(r"(\d)</(arrival|start|int)>", r"\1.0</\2>", text),
    "exponents": lambda text: re.sub(r"(\d)</(arrival|Quantity|double)>", r"\1e0</\2>", text),
    "one line": lambda text: re.sub(r">\s+<", "><", text),
}
RESAVED_CSV = {
    "semicolons and decimal commas": lambda text: text.replace(",", ";").replace(".", ","),
    "tabs": lambda text: text.replace(",", "\t"),
    "title": lambda text: "Week 12, by Zoë\n\n".encode("cp1252") + text.encode(),
    "empty rows": lambda text: text.replace("\n", "\n,,,,,,\n\n"),
    "extra columns": lambda text: "".join(f"note,{line},\n" for line in text.splitlines()),
    "grouped thousands": lambda text: text.replace("3500.25", '"3,500.25"'),
    "units in the header": lambda text: text.replace("quantity", " Quantity (kg)"),
}
RESAVED_JSON = {
    "numbers as text": lambda text: re.sub(r": (-?[\d.]+)", r': "\1"', text),
    "comments and last commas": lambda text: "// by hand\n" + text.replace("\n  ]", ",\n  ]"),
}
FORMS = {"xml": RESAVED | RESAVED_XML, "csv": RESAVED | RESAVED_CSV, "json": RESAVED | RESAVED_JSON}


@pytest.mark.parametrize(("kind", "form"), [(kind, form) for kind in FORMS for form in FORMS[kind]])
def test_an_ordinary_file_reads_like_a_clean_one(saved, kind, form):
    assert read_program(saved(FORMS[kind][form](PROGRAMS[kind]))) == GOOD
    if kind in INSTANCES:
        assert read_instance(saved(FORMS[kind][form](INSTANCES[kind]))) == INSTANCE


@pytest.mark.parametrize(
    "form",
    [
        "blank lines first",
        "upper case",
        "wrong declaration",
        "code page",
        "prefix",
        "decimal commas",
        "decimal minutes",
    ],
)
def test_warns_where_the_official_checker_would_stumble(saved, form):
    verdict = check(small(), read_program(saved(FORMS["xml"][form](PROGRAMS["xml"]))))
    assert verdict.valid
    assert {warning.rule for warning in verdict.warnings} == {"FILE"}


@pytest.mark.parametrize(
    ("kind", "old", "new", "message"),
    [
        ("xml", "3500.25", "1,234", "line 18, Quantity: '1,234' is ambiguous"),
        ("xml", "3500.25", "NaN", "line 18, Quantity: 'NaN' is not a finite number"),
        ("xml", "3500.25", "1e999", "line 18, Quantity: '1e999' is not a finite number"),
        ("xml", "3500.25", "3_500", "line 18, Quantity: '3_500' is not a number"),
        ("xml", "3500.25", "", "line 18, Quantity: is empty"),
        ("xml", "140", "140.5", "line 17, arrival: 140.5 is not a whole number"),
        ("xml", "<driver>0</driver>", "", "line 4, driver: is missing"),
        (
            "xml",
            "<driver>0</driver>",
            "<driver>0</driver><driver>1</driver>",
            "line 6, driver: is given twice",
        ),
        (
            "xml",
            "IRP_Roadef_Challenge_Shift_",
            "Shift",
            "line 4, Shift: should be <IRP_Roadef_Challenge_Shift_>",
        ),
        ("xml", "</IRP_Roadef_Challenge_Output>", "", "cut off"),
        ("json", "3500.25", "Infinity", r"line 5, shifts\[0\].stops\[1\].quantity: 'inf' is not a finite"),
        ("json", "3500.25", "true", "line 5, .*quantity: 'True' is not a number"),
        ("json", '"start": 0', '"start": null', r"line 5, shifts\[0\].start: is missing"),
        ("json", '"start": 0', '"start": 0, "Start": 1', "start: is given twice"),
        ("json", '"version": 1', '"version": 2', "line 3, version: is 2, but this irpsim reads version 1"),
        ("json", "\n  ]\n}", "", "cut off"),
        ("csv", "3500.25", "3500,25", "line 3, row: has 8 cells"),
        ("csv", "3500.25", '"1,234"', "line 3, quantity: '1,234' is ambiguous"),
        ("csv", ",3500.25", "", "line 3, quantity: is missing"),
        ("csv", "0,0,0,0,2", "0,1,0,0,2", "line 3, driver: is 1, but shift 0 has 0 on line 2"),
        ("csv", "arrival", "when", "line 1, arrival: the header has no such column"),
    ],
)
def test_a_faulty_program_is_refused_with_file_line_field_and_cause(saved, kind, old, new, message):
    assert old in PROGRAMS[kind]
    path = saved(PROGRAMS[kind].replace(old, new))
    with pytest.raises(InputError, match=message) as refusal:
        read_program(path)
    assert str(refusal.value).startswith(f"{path}, line ")


def test_the_other_numbers_of_a_file_settle_a_doubtful_mark(saved):
    header = "shift;driver;trailer;start;point;arrival;quantity\n"
    program = read_program(saved(header + "0;0;0;0;2;60;1,234\n0;0;0;0;2;90;350,5\n"))
    assert [stop.quantity for stop in program.shifts[0].stops] == [1.234, 350.5]
    with pytest.raises(InputError, match=r"'9\.000' is ambiguous"):
        read_program(saved(header + "0;0;0;0;2;60;9.000\n"))


@pytest.mark.parametrize(
    ("kind", "pattern", "new", "message"),
    [
        (
            "xml",
            r"(<ArrayOfInt>\s*)<int>0</int>",
            r"\1",
            "timeMatrices: row 0 has 10 values, but there are 11 points",
        ),
        ("xml", r"(<ArrayOfInt>\s*<int>0</int>\s*<int>)\d+", r"\g<1>7.5", "7.5 is not a whole number"),
        (
            "xml",
            r"(<Forecast>\s*)<double>[^<]*</double>",
            r"\1",
            "Forecast: has 71 values, but the horizon has 72",
        ),
        ("xml", r"(<Forecast>\s*<double>)[^<]*", r"\1nan", "'nan' is not a finite number"),
        ("xml", r"(<Forecast>\s*<double>)[^<]*", r"\1-1", "-1 is not a number from 0"),
        ("xml", r"<index>4</index>", "<index>3</index>", "index: 3 is a duplicate of line"),
        ("xml", r"<SafetyLevel>[^<]*</SafetyLevel>", "", "SafetyLevel: is missing"),
        (
            "xml",
            r"<MinOperationQuantity>[^<]*</MinOperationQuantity>",
            "",
            "MinOperationQuantity: is missing",
        ),
        ("xml", r"<Capacity>[^<]*", "<Capacity>-5", "Capacity: -5.0 is not between 0"),
        ("json", r"(?m)^    \[0, ", "[", "travel_times: row 0 has 10 values"),
        ("json", r'"forecast": \[[\d.]+', '"forecast": [NaN', r"customers\[0\].forecast\[0\]: nan"),
    ],
)
def test_a_faulty_instance_is_refused_at_its_line(saved, kind, pattern, new, message):
    text = INSTANCES[kind]
    with pytest.raises(InputError, match=message) as refusal:
        read_instance(saved(re.sub(pattern, new, text, count=1)))
    line, fault = int(re.search(r"line (\d+)", str(refusal.value))[1]), re.search(pattern, text)
    if "missing" not in message:  # a missing field is placed at the start of its record
        assert text.count("\n", 0, fault.start()) < line <= text.count("\n", 0, fault.end()) + 1


@pytest.mark.parametrize("kind", ["xml", "json"])
def test_instance_and_program_the_wrong_way_round(saved, kind):
    with pytest.raises(InputError, match="this is a program, not an instance"):
        read_instance(saved(PROGRAMS[kind]))
    with pytest.raises(InputError, match="this is an instance, not a program"):
        read_program(saved(INSTANCES[kind]))


def test_a_changed_copy_forgets_the_file(saved):
    instance = read_instance(saved(INSTANCES["xml"]))
    assert instance.file_sha256
    assert replace(instance, unit=30).file_sha256 is None


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    def full_disk(descriptor):
        raise OSError(28, "No space left on device")

    write_program(GOOD, tmp_path / "p.xml")
    monkeypatch.setattr("os.fsync", full_disk)
    with pytest.raises(InputError, match="No space left"):
        write_program(Program(), tmp_path / "p.xml")
    assert read_program(tmp_path / "p.xml") == GOOD
    assert [path.name for path in tmp_path.iterdir()] == ["p.xml"]


SPLICES = [
    b"",
    b"-",
    b"9" * 30,
    b",",
    b'"',
    b"<",
    b">",
    b"</",
    b"[",
    b"]",
    b"{}",
    b"null",
    b"\n",
    b"\0",
    b"\xff",
    b"&x;",
    b"e9",
    b"\\ud800",
]
edits = st.tuples(
    st.floats(0, 1),
    st.sampled_from([0, 1, 2, 7, 40, 10**6]),
    st.sampled_from(SPLICES) | st.binary(max_size=3),
)


@pytest.mark.parametrize(
    ("read", "text"),
    [*((read_program, t) for t in PROGRAMS.values()), *((read_instance, t) for t in INSTANCES.values())],
    ids=["program-xml", "program-json", "program-csv", "instance-xml", "instance-json"],
)
@pytest.mark.filterwarnings("ignore::irpsim.InputWarning")
@settings(max_examples=250)
@given(changes=st.lists(edits, min_size=1, max_size=3))
def test_a_mutated_file_gives_a_result_or_our_own_error(saved, read, text, changes):
    data = text.encode()
    for share, removed, added in changes:
        place = int(share * len(data))
        data = data[:place] + added + data[place + removed :]
    path = saved(data)
    try:
        result = read(path)
    except InputError as error:
        assert str(error).startswith(str(path))
    else:
        verdict = check(INSTANCE, result) if read is read_program else check(result, GOOD)
        assert verdict.total_cost == verdict.total_cost  # not NaN
