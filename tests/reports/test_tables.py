"""The report's tables, tied to the checker's verdicts."""

from collections import Counter
from dataclasses import astuple, replace
from pathlib import Path

import polars as pl
import pytest
from networks import EXAMPLE
from support import GOOD, MICRO, ROOT, cases, driver, run, shift, small, tank, trailer

from checker import check
from checker.rules import RULES
from irpsim import Program, read_instance, replay, write_instance, write_program
from irpsim.domain.program import Gone
from reports import tables, write_report


def assert_tables_match_the_checker(sample):
    for row, instance, program in sample:
        verdict, name = check(instance, program), row["solution"]
        report = tables(instance, program)
        for table in ("shifts", "drivers", "trailers"):
            for total in ("total_cost", "distance_cost", "time_cost", "layover_cost", "delivered"):
                assert report[table][total].sum() == pytest.approx(getattr(verdict, total), abs=1e-6), name
        assert report["customers"]["delivered"].sum() == pytest.approx(verdict.delivered, abs=1e-6), name
        assert report["violations"].drop("program").rows() == [astuple(f) for f in verdict.violations], name

        broken = report["rules"].filter(status="broken").select("rule", "broken")
        assert dict(broken.rows()) == Counter(finding.rule for finding in verdict.violations), name
        assert report["rules"].filter(pl.col("least_slack") < -1e-6, broken=0).is_empty(), name
        short = report["customers"].filter(pl.col("hours_short") > 0)["point"]
        assert set(short) == {finding.point for finding in verdict.violations if finding.rule == "QS02"}, name
        assert report["orders"].filter(due=True, met=False).height == dict(broken.rows()).get("QS01", 0), name
    assert {row["valid"] for row, *_ in sample} == {"true", "false"}


def test_tables_match_the_checker_on_the_micro_set():
    assert_tables_match_the_checker(cases(MICRO)[::3])


@pytest.mark.parametrize("name", ["published", "mutants"])
@pytest.mark.slow
def test_tables_match_the_checker_on_official_instances(official_data, name):
    assert_tables_match_the_checker(cases(official_data / f"conformance-{name}.zip")[::7])


def test_values_worked_out_by_hand():
    report = tables(small(), Program([shift((1, 60, -6_000), (2, 150, 500))]))
    spent = ("driving_minutes", "waiting_minutes", "loading_minutes", "unloading_minutes", "utilisation")
    assert report["shifts"].select(spent).row(0) == (180, 10, 20, 30, 230 / 240)
    margins = ("visits", "delivered", "lowest_margin_kg", "lowest_margin_hours", "lowest_at", "hours_short")
    assert report["customers"].select(margins).row(0) == (1, 500, -300, -3, 2_880, 3)
    assert report["drivers"]["utilisation"].to_list() == [240 / 2_880, 0]
    assert report["rules"]["rule"].to_list() == [rule.code for rule in RULES]
    driving = report["rules"].filter(rule="DRI03").select("checked", "broken", "least_slack", "shift", "time")
    assert driving.row(0) == (3, 0, 320, 0, 240)


@pytest.mark.parametrize("name", ["=1+1", "+1", "-1", "@SUM(A1)", " =1", "\t1"])
def test_names_stay_text_in_csv_and_exact_in_parquet(tmp_path, name):
    write_report(small(), replace(GOOD, name=name), tmp_path)
    assert pl.read_csv(tmp_path / "stops.csv")["program"][0] == "'" + name
    assert pl.read_parquet(tmp_path / "stops.parquet")["program"][0] == name


def test_commands_write_every_table(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_instance(small(), "i.xml")
    write_program(GOOD, "p.xml")
    write_program(Program(), "empty.xml")
    assert run("report", "i.xml", "p.xml", "p.xml", "empty.xml", "-o", "r").exit_code == 0
    assert run("check", "i.xml", "empty.xml", "--report", "c").exit_code == 1
    for table in (
        "rules",
        "violations",
        "shifts",
        "stops",
        "customers",
        "levels",
        "drivers",
        "trailers",
        "orders",
    ):
        assert all(
            Path(folder, f"{table}.{ending}").exists() for folder in "rc" for ending in ("csv", "parquet")
        )
    assert pl.read_parquet("r/customers.parquet")["program"].to_list() == ["p", "p (2)", "empty"]


def test_every_column_is_documented():
    manual = (ROOT / "docs" / "reports.md").read_text()
    names = {name for title, table in tables(small(), GOOD).items() for name in (title, *table.columns)}
    assert {name for name in names if f"`{name}`" not in manual} == set()


def test_breaks_and_downtime():
    rules = {"break_after": 270, "break_duration": 45, "max_driving": 900, "windows": [(0, 2_200)]}
    drivers = [driver(downtime=[(2_000, 2_500)], **rules)]
    instance = small(tank(downtime=[(900, 1_000)]), travel=300, drivers=drivers)
    report = tables(instance, Program([shift((2, 400, 2_000))]))
    breaks = report["breaks"].select("point", "at_gate", "start", "end", "due")
    assert breaks.rows() == [(2, False, 270, 315, 270), (2, True, 345, 400, 585), (0, False, 700, 745, 700)]
    assert report["shifts"].select("end", "breaks", "break_minutes", "utilisation").row(0) == (
        775,
        3,
        145,
        630 / 775,
    )
    assert report["drivers"].select("available_minutes", "down_minutes", "breaks").row(0) == (2_200, 200, 3)
    assert report["downtime"].drop("program").rows() == [
        (0, None, None, 2_000, 2_500),
        (None, None, 2, 900, 1_000),
    ]


@pytest.mark.parametrize(
    ("unit", "density", "kg"),
    [("kg", None, -300), ("t", None, -300_000), ("l", 0.5, -150), ("l", None, None)],
)
def test_a_column_in_kg_stays_in_kg(unit, density, kg):
    report = tables(small(quantity_unit=unit, kg_per_litre=density), Program([shift((2, 60, 500))]))
    assert report["customers"].select("lowest_margin", "lowest_margin_kg").row(0) == (-300, kg)
    assert report["rules"].filter(rule="QS02")["unit"].item() == unit


def test_loads_are_the_replay_s_after_a_reading_and_unknown_before_the_start(tmp_path):
    (tmp_path / "gauges.csv").write_text("trailer,level\n0,7000\n")
    present = {"now": 600, "readings": tmp_path / "gauges.csv"}
    program = Program(
        [shift((1, -60, -6_000), (2, 30, 1_500), start=-120), shift((2, 960, 4_000), start=900)]
    )
    instance = small(trailers=[trailer(name="0"), trailer()])
    assert tables(instance, program, **present)["stops"]["load"].to_list() == [None, 500, 3_000]
    assert replay(instance, program, **present).drops[-1].load == 3_000


def test_history_keeps_the_names_of_what_is_gone():
    past = shift((Gone("Old Mill"), 50, 500), (2, 400, 1_000), driver=Gone("Bob"), trailer=Gone("T9"))
    report = tables(read_instance(EXAMPLE), [Program(), Program([past])], now=600)
    assert report["stops"].select("kind", "site", "driver_name", "trailer_name", "load").rows() == [
        ("gone", "Old Mill", "Bob", "T9", None),
        ("customer", "Elm Hospital", "Bob", "T9", None),
    ]
    assert report["drivers"].filter(shifts=1)["driver_name"].to_list() == ["Bob"]
    assert "due_date" not in report["orders"].columns
