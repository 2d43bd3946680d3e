"""Files that must not be misread in silence: slips in keys, and tables that a spreadsheet has been at."""

import re
import warnings

import pytest
from support import FAULTS, GOOD, ODD, cases, run, shift, small

from checker import check
from instances import generate, load
from irpsim import (
    CallInCustomer,
    InputError,
    InputWarning,
    Order,
    Program,
    read_instance,
    read_program,
    write_instance,
    write_program,
)
from irpsim.formats import json_format, xml_writer
from reports import write_report

HEADER = "shift,driver,trailer,start,point,arrival,quantity"


@pytest.fixture
def saved(tmp_path):
    def save(text):
        (tmp_path / "file").write_text(text)
        return tmp_path / "file"

    return save


@pytest.mark.parametrize("name", ["sorted-by-point", "first-row-only", "totals-row", "thousands"])
def test_a_table_that_a_spreadsheet_changed_gives_the_same_program(name):
    verdict = check(load("tiny"), read_program(FAULTS / f"{name}.csv"))
    assert (verdict.valid, round(verdict.logistic_ratio, 6), verdict.warnings) == (True, 0.019956, ())


@pytest.mark.parametrize(
    "rows",
    [
        "0,0,0,0,1,60,-6000\n0,,,,2,140,3500.25\nTotal,,,,,,-2499.75",
        "0,0,0,0,1,60,-6000\n,0,0,0,2,140,3500.25\n,,,,,,3500.25",
        '0,0,0,0,1,60,"-6,000"\n0,0,0,0,2,140,"3,500.25"',
        '0,0,0,0,1,60,-6000,"ring first,\nthen wait"\n0,0,0,0,2,140,3500.25,"urgent',
    ],
)
def test_relatives(saved, rows):
    assert read_program(saved(f"{HEADER},note\n{rows}\n")) == GOOD


def test_a_whole_number_shows_that_its_mark_groups_digits(saved):
    program = read_program(saved(f'{HEADER}\n0,0,0,"1,440",2,"1,500","2,000"\n'))
    assert program == Program([shift((2, 1_500, 2_000), start=1_440)])


def test_a_lone_quantity_that_is_no_total_is_refused(saved):
    with pytest.raises(InputError, match="line 3, point: is missing"):
        read_program(saved(f"{HEADER}\n0,0,0,0,2,60,500\n,,,,,,700\n"))


def test_rows_out_of_order_within_a_shift_are_pointed_out(saved):
    with pytest.warns(InputWarning, match="line 3: the rows of a shift are not in order of arrival"):
        program = read_program(saved(f"{HEADER}\n0,0,0,0,2,140,500\n0,0,0,0,1,60,-500\n"))
    assert [stop.arrival for stop in program.shifts[0].stops] == [140, 60]


@pytest.mark.parametrize("closed_later", [False, True])
def test_a_stray_quote_is_refused_at_its_line(saved, closed_later):
    text = (FAULTS / "stray-quote.csv").read_text()
    with pytest.raises(InputError, match="line 6: a quote"):
        read_program(saved(text.replace("5821.8,", '5821.8,6" hose') if closed_later else text))


def test_a_report_s_stops_are_the_program(tmp_path):
    write_report(small(), GOOD, tmp_path)
    assert read_program(tmp_path / "stops.csv") == GOOD
    write_report(small(), [GOOD, GOOD], tmp_path)
    with pytest.raises(InputError, match="holds several programs"):
        read_program(tmp_path / "stops.csv")


def test_findings_give_the_file_s_own_label():
    finding = check(load("tiny"), read_program(FAULTS / "shifts-from-1.csv")).violations[0]
    assert (finding.shift, finding.message[:29]) == (0, "shift 0 (shift 1 in the file)")


@pytest.mark.parametrize(
    ("key", "slip"),
    [
        ("windows", "time_windows"),
        ("allowed_trailers", "allowed_trailer"),
        ("orders", "order"),
        ("min_drop", "mindrop"),
        ("allows_layover", "layover"),
        ("layover_duration", "layover_time"),
    ],
)
def test_a_misspelt_key_is_offered_the_nearest(saved, key, slip):
    before, _, after = json_format.instance_json(generate(8, 3)).rpartition(f'"{key}"')
    with pytest.warns(InputWarning) as heard:
        instance = read_instance(saved(f'{before}"{slip}"{after}'))
    line = before.count("\n") + 1
    assert re.search(f"line {line}: the key '{slip}' .* did you mean '{key}'", str(heard[0].message))
    assert instance.file_warnings[0] == str(heard[0].message)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("orders>", "order>", "<order> is ignored; did you mean <orders>"),
        ("LayoverDuration>", "LayoverDuraton>", "did you mean <LayoverDuration>"),
        ("<int>1</int>\n      </allowedT", "<itn>1</itn>\n      </allowedT", "did you mean <int>"),
    ],
)
def test_a_misspelt_element_is_too(saved, old, new, message):
    with pytest.warns(InputWarning) as heard:
        read_instance(saved(xml_writer.instance_xml(generate(8, 3)).replace(old, new)))
    assert message in str(heard[0].message)


@pytest.mark.parametrize(
    "command",
    [
        "check I P",
        "replay I P",
        "stress I P --runs 1",
        "report I P -o r",
        "instances show I",
        "instances add I",
        "convert --instance I o.json",
        "solve I --iterations 9",
    ],
)
def test_every_command_warns_of_a_misspelt_key(command, tmp_path, monkeypatch, kernel):
    monkeypatch.chdir(tmp_path)
    write_program(Program(), "P")
    result = run(*(FAULTS / "misspelt-key.json" if word == "I" else word for word in command.split()))
    assert result.stderr.count("did you mean 'windows'?") == 1


def test_our_own_files_give_no_warning(tmp_path):
    with warnings.catch_warnings(action="error"):
        for instance in (generate(25, 3), *(case.instance for case in cases(ODD)[::10])):
            for name in ("i.json", "i.xml"):
                write_instance(instance, tmp_path / name)
                assert read_instance(tmp_path / name).file_warnings == ()


def test_xml_has_whole_percentages_as_the_official_checker_needs():
    assert "<orderQuantityFlexibility>80<" in xml_writer.instance_xml(
        read_instance(FAULTS / "order-xml.json")
    )
    order = Order(earliest=0, latest=9, quantity=100, flexibility=82.4)
    with pytest.warns(InputWarning, match="82.4 is written as 83"):
        text = xml_writer.instance_xml(small(CallInCustomer(setup_time=1, orders=[order])))
    assert "<orderQuantityFlexibility>83<" in text
