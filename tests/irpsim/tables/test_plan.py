"""From a spreadsheet to drivers' sheets, and back after a dispatcher has been at the plan."""

import json
import random
from datetime import datetime
from pathlib import Path

import openpyxl
import polars as pl
import pytest
from networks import EXAMPLE, Sheets, resaved
from support import GOOD, run, run_json, shift, small

from checker import check
from irpsim import InputError, Program, read_instance, read_program, write_program
from solver import solve

ODD_NAME = '=Hôpital "Orme", Nord'
QUICK = ("--iterations", 150_000, "--workers", 1)


@pytest.fixture(scope="module")
def solved(tmp_path_factory, kernel):
    folder = tmp_path_factory.mktemp("plan")
    sheets = Sheets().rename("Elm Hospital", ODD_NAME).rename("Late", "=Zoë/Müller, J")
    sheets.put("customers", ODD_NAME, address="1 Rue Haute", notes="+33 1 23, ring first")
    instance = read_instance(sheets.workbook(folder / "network.xlsx"))
    return instance, solve(instance, iterations=150_000, output=folder / "plan.xlsx")


def edited(result, path, change):
    book = openpyxl.load_workbook(result.path)
    change(list(book["plan"].iter_rows(min_row=2)))
    book.save(path)
    return path


@pytest.mark.parametrize("network", ["network.xlsx", EXAMPLE])
def test_the_three_commands(network, tmp_path, monkeypatch, kernel):
    monkeypatch.chdir(tmp_path)
    assert [run("instances", "template", "network.xlsx").exit_code for _ in range(2)] == [0, 2]
    assert run("solve", network, "-o", "plan.xlsx", "--report", "report", *QUICK).exit_code == 0
    status, verdict = run_json("check", network, "plan.xlsx")
    assert (status, {warning["rule"] for warning in verdict["warnings"]} - {"OVERLAP"}) == (0, set())
    stops = pl.read_parquet("report/stops.parquet")
    assert (stops["quantity"] % 1 == 0).all()
    assert stops.filter(kind="source")["site"].unique().to_list() == ["Plant"]
    yard = json.loads(Path("report/map.geojson").read_text())["features"][0]
    assert (yard["geometry"]["coordinates"], yard["properties"]["name"]) == ([1.38, 47.31], "Yard")
    assert run("solve", network, "-o", "network.xlsx", *QUICK).exit_code == 2


def test_every_heading_of_the_template_has_a_note(tmp_path):
    run("instances", "template", tmp_path / "t.xlsx")
    assert all(cell.comment for sheet in openpyxl.load_workbook(tmp_path / "t.xlsx") for cell in sheet[1])


def test_the_workbook_has_dates_text_and_a_sheet_per_driver(solved):
    instance, result = solved
    book = openpyxl.load_workbook(result.path)
    assert book.sheetnames == ["plan", "Early", "=Zoë Müller, J"]
    assert all(cell.data_type != "f" for sheet in book for row in sheet.iter_rows() for cell in row)
    assert all(isinstance(row[5].value, datetime) for row in book["plan"].iter_rows(min_row=2))
    printed = [[cell.value for cell in row] for name in book.sheetnames[1:] for row in book[name].iter_rows()]
    (stop, *_) = (row for row in printed if f"{ODD_NAME}\n1 Rue Haute" in row[1:2])
    assert (stop[2], stop[3][:5], stop[5]) == ("Mo-Fr 08:00-17:00; PH off", "drop ", "+33 1 23, ring first")
    assert sum("Back at Yard" in row[1:2] for row in printed) == len(result.program.shifts)
    assert read_program(result.path, instance) == result.program


def test_a_sorted_plan_is_the_same(solved, tmp_path):
    def shuffle(rows):
        values = [[(cell.value, cell.data_type) for cell in row] for row in rows]
        random.Random(1).shuffle(values)
        for row, others in zip(rows, values, strict=True):
            for cell, (value, kind) in zip(row, others, strict=True):
                cell.value, cell.data_type = value, kind

    instance, result = solved
    assert read_program(edited(result, tmp_path / "p.xlsx", shuffle), instance) == result.program


@pytest.mark.parametrize("ending", ["xlsx", "ods", "csv"])
def test_a_plan_that_libreoffice_saved_is_the_same(solved, tmp_path, ending):
    instance, result = solved
    assert read_program(*resaved([result.path], ending, tmp_path), instance) == result.program


def test_a_drop_moved_to_a_sunday_is_found_by_name_and_date(solved, tmp_path):
    def move(rows):
        next(row for row in rows if row[4].value == ODD_NAME)[5].value = datetime(2026, 12, 27, 9, 30)

    instance, result = solved
    verdict = check(instance, read_program(edited(result, tmp_path / "p.xlsx", move), instance))
    (finding,) = (record for record in verdict.as_dict()["violations"] if record["rule"] == "SHI04")
    assert f"is at {ODD_NAME} from Sun 2026-12-27 09:30" in finding["message"]
    assert (finding["site"], finding["date"]) == (ODD_NAME, "2026-12-27T09:30+01:00")


def test_an_empty_quantity_at_a_source_fills_the_trailer(solved, tmp_path):
    def clear(rows):
        for row in rows:
            row[6].value = None if row[4].value == "Plant" else row[6].value

    instance, result = solved
    assert read_program(edited(result, tmp_path / "p.xlsx", clear), instance) == result.program


def test_faults_in_a_plan_name_their_cells(solved, tmp_path):
    def spoil(rows):
        rows[0][4].value, rows[1][5].value = "Oak Shipyad", "soon"

    instance, result = solved
    with pytest.raises(
        InputError, match=r"(?s)cell E2 .* did you mean 'Oak Shipyard'.*cell F3 .* not a date"
    ):
        read_program(edited(result, tmp_path / "p.xlsx", spoil), instance)


def test_the_hour_that_comes_twice_survives(tmp_path):
    instance = read_instance(Sheets().set(start="2026-10-25", days=2).folder(tmp_path / "n"))
    program = Program([shift((2, 150, 5), (3, 210, 5), start=100)])  # both at 02:30
    write_program(program, tmp_path / "p.xlsx", instance)
    assert read_program(tmp_path / "p.xlsx", instance) == program


def test_a_numbered_instance_gets_a_workbook_in_numbers(tmp_path):
    write_program(GOOD, tmp_path / "p.xlsx", small())
    assert read_program(tmp_path / "p.xlsx", small()) == GOOD


def test_replay_and_stress_go_by_names_and_dates(solved):
    files = solved[1].path.with_name("network.xlsx"), solved[1].path
    story = run(
        "replay", *files, "--site", ODD_NAME.lower(), "--from", "2026-12-28", "--to", "2027-01-03 12:00"
    ).stdout
    assert f"kg at {ODD_NAME}, leaving" in story
    assert "2026-12-2" not in story.replace("2026-12-28", "").replace("2026-12-29", "")
    assert "did you mean 'Early'?" in run("replay", *files, "--driver", "Erly").stderr
    assert ODD_NAME in {tank["site"] for tank in run_json("stress", *files, "--runs", 2)[1]["customers"]}


@pytest.mark.parametrize("grain", [100, 0.5])
def test_drops_are_multiples_of_round_to(solved, grain):
    result = solve(solved[0], iterations=100_000, round_to=grain)
    assert result.valid
    assert {drop.quantity % grain for drop in result.verdict.replay.drops} == {0}
