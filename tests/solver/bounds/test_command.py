"""`irpsim bound` and `lower_bound` as users meet them."""

import json
import signal
from dataclasses import replace

import polars as pl
import pytest
from playwright.sync_api import expect
from support import GOOD, GOOD_COST, launch, run, run_json, shift, small, tank, trailer

from instances import load
from irpsim import InputError, Place, Program, write_instance, write_program
from reports import write_bound_report
from solver import lower_bound

NEEDY = small(tank())


@pytest.fixture
def files(tmp_path):
    def write(program, instance=NEEDY):
        write_instance(instance, tmp_path / "needy.json")
        write_program(program, tmp_path / "plan.xml")
        return tmp_path / "needy.json", tmp_path / "plan.xml"

    return write


def test_a_program_gets_its_gap_and_customers_their_estimates(files, tmp_path):
    status, data = run_json("bound", *files(GOOD), "-o", tmp_path / "report")
    assert (status, data["converged"], data["logistic_ratio"]) == (0, True, GOOD_COST / 3_500.25)
    assert data["gap_percent"] == pytest.approx(100 * (1 - data["lower_bound"] / data["logistic_ratio"]))
    table = pl.read_parquet(tmp_path / "report" / "estimates.parquet")
    assert table.to_dicts() == data["estimates"] and table["point"].to_list() == [2]
    assert "gap_percent" not in run_json("bound", files(GOOD)[0])[1]


def test_the_page_shows_the_estimates_on_a_map_and_names_as_text(browser, tmp_path):
    name = "<img src=x onerror=alert(1)>"
    result = lower_bound(small(tank(place=Place(name=name)), tank(initial_level=2_000)))
    trouble = []
    with browser.new_context(offline=True) as context:
        page = context.new_page()
        page.on("pageerror", lambda error: trouble.append(error))
        page.goto(write_bound_report(result, tmp_path).as_uri())
        expect(page.locator("#bound")).to_contain_text(result.rounded)
        expect(page.locator("#estimates")).to_contain_text(name)
        page.select_option("#measure", "estimate_per_unit")
        colours = page.evaluate("document.getElementById('map-chart').data[0].marker.color")
        assert page.locator("main img").count() == 0
    assert sorted(colours) == pytest.approx(
        sorted(row.estimate_per_unit for row in result.estimates), abs=1e-7
    )
    assert trouble == []


def test_a_run_that_proves_nothing_says_so(files, tmp_path):
    at_the_yard = replace(NEEDY, base=Place(name="Yard"))
    printed = run("bound", *files(GOOD, at_the_yard), "--time-limit", 1e-9, "-o", tmp_path / "report").stdout
    assert "nothing was proven" in printed and "saved" not in printed
    page = (tmp_path / "report" / "index.html").read_text("utf-8")
    assert "Nothing was proven" in page and "can be saved" not in page and '"depots":["Yard",' in page


def test_printed_figures_are_rounded_so_that_they_hold(files):
    result, printed = lower_bound(NEEDY, GOOD), run("bound", *files(GOOD)).stdout
    assert result.lower_bound - 1e-6 < float(printed.split("below ")[1].split()[0]) <= result.lower_bound
    assert result.gap_percent <= float(printed.split("at most ")[1].split("%")[0]) < result.gap_percent + 0.1


@pytest.mark.parametrize(
    ("program", "rule"), [(Program(), "QS02"), (Program([shift((0, 0, -6_000), (2, 60, 5_000))]), "BASE")]
)
def test_a_program_that_the_bound_is_not_for_gets_no_gap(files, program, rule):
    status, data = run_json("bound", *files(program))
    assert (status, data["gap_percent"], data["broken_rules"]) == (1, None, [rule])


def test_stopping_early_only_makes_it_weaker():
    instance, seen = load("demo"), []
    whole = lower_bound(
        instance, iterations=30, on_progress=lambda progress: seen.append(progress.lower_bound)
    )
    assert seen == sorted(seen) and 0 < seen[-1] <= whole.lower_bound

    def press_ctrl_c(progress):
        if progress.lower_bound:
            raise KeyboardInterrupt

    early = lower_bound(instance, on_progress=press_ctrl_c)
    assert (early.lower_bound, early.interrupted, early.converged) == (min(filter(None, seen)), True, False)
    at_once = lower_bound(instance, on_progress=lambda progress: True)
    assert (at_once.lower_bound, at_once.converged, at_once.estimates) == (0, False, ())


@pytest.mark.slow
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_ends_it_with_the_bound_so_far(tmp_path, number):
    assert run("instances", "generate", "--customers", 400, "-o", tmp_path / "large.json").exit_code == 0
    with launch("bound", tmp_path / "large.json", "--json", "--time-limit", 900) as process:
        next(line for line in process.stderr if "no ratio below" in line and "0.000000" not in line)
        process.send_signal(number)
        data = json.loads(process.communicate()[0])
    assert (process.returncode, data["interrupted"]) == (0, True) and data["lower_bound"] > 0


@pytest.mark.parametrize(
    ("instance", "words"),
    [
        (small(tank(), tank(allowed_trailers=())), "meet the needs of customer 3"),
        (small(tank(), trailers=[trailer(capacity=0, initial_quantity=0)] * 2), "no program may be valid"),
        (replace(NEEDY, drivers=[]), "no trailer has a driver"),
    ],
)
def test_an_instance_without_a_valid_program_is_pointed_out(instance, words):
    result = lower_bound(instance)
    assert words in result.notices[-1] and not result.converged


def test_senseless_limits_are_refused():
    with pytest.raises(InputError, match="time_limit: nan is not"):
        lower_bound(NEEDY, time_limit=float("nan"))
