"""The pages in headless Chromium, offline."""

import os
import shutil
from dataclasses import replace

import pytest
from networks import Sheets
from playwright.sync_api import expect, sync_playwright
from support import GOOD, MICRO, cases, shift, small, tank

from checker import stress
from instances import load
from irpsim import Program, read_instance
from reports import write_campaign_report, write_operation_report, write_report, write_stress_report
from solver import operate, reorder_point, run_campaign, solve

HOSTILE = "</script><script>document.title='owned'</script><img src=x>"


@pytest.fixture(scope="module")
def browser():
    executable = (
        os.environ.get("IRPSIM_CHROMIUM") or shutil.which("chromium") or shutil.which("google-chrome")
    )
    if not executable:
        pytest.skip("Chromium is not on the PATH, and IRPSIM_CHROMIUM is not set")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=executable)


@pytest.fixture
def visit(browser):
    """Opens a page. Any console error, and any request beyond the file itself, fails the test."""
    context, trouble = browser.new_context(offline=True), []

    def open_page(path, width=1280):
        page = context.new_page()
        page.set_viewport_size({"width": width, "height": 800})
        page.on("console", lambda message: message.type == "error" and trouble.append(message.text))
        page.on("pageerror", lambda error: trouble.append(error))
        page.on("request", lambda request: request.url != path.as_uri() and trouble.append(request.url))
        page.goto(path.as_uri())
        return page

    yield open_page
    context.close()
    assert trouble == []


def test_pick_a_customer_and_follow_findings(tmp_path, visit):
    instance = small(tank(initial_level=7_000), tank())
    page = visit(write_report(instance, Program([shift((2, 45, 1_000))]), tmp_path))
    expect(page.locator("#verdict-line")).to_contain_text("INVALID")
    expect(page.locator("#customer-choice")).to_have_value("3")  # the most critical

    page.select_option("#customer-choice", "2")
    assert page.evaluate("document.getElementById('tank').data[0].y.slice(0, 3)") == [7_000, 7_900, 7_800]

    page.locator("#findings-table tr", has_text="QS02").click()
    expect(page.locator("#customer-choice")).to_have_value("3")
    expect(page.locator("#tank")).to_be_in_viewport()
    page.locator("#findings-table tr", has_text="SHI02").click()
    expect(page.locator("#shift-title")).to_contain_text("Shift 0: driver 0")
    expect(page.locator("#gantt")).to_be_in_viewport()

    page.locator("#findings-table th", has_text="Rule").click()
    expect(page.locator("#findings-table td .badge")).to_have_text(["QS02", "SHI02"])
    page.fill("#findings-text", "customer 3")
    expect(page.locator("#findings-table td .badge")).to_have_text(["QS02"])


def test_names_stay_text_in_a_comparison_on_a_phone(tmp_path, visit):
    programs = [replace(GOOD, name=HOSTILE), Program(name="<b>empty</b>")]
    page = visit(write_report(small(name=HOSTILE), programs, tmp_path), width=390)
    expect(page.locator("h1")).to_have_text(HOSTILE)
    expect(page.locator("#comparison-table th")).to_have_text(["", HOSTILE, "<b>empty</b>"])
    page.select_option("#program-choice", "1")
    expect(page.locator("#verdict-line")).to_contain_text("INVALID <b>empty</b>")
    assert page.title().startswith(HOSTILE)
    assert page.evaluate("document.documentElement.scrollWidth") <= 390


def test_programs_that_name_what_does_not_exist(tmp_path, visit):
    wild = Program([shift((9, 60, 1), (2, -(10**9), 1), (2, 2 * 10**9, 1)), shift(driver=7), shift()])
    page = visit(write_report(cases(MICRO)[0].instance, wild, tmp_path))
    for row in range(6):
        page.locator("#findings-table tbody tr").nth(row).click()


def test_search_stress_and_campaign_pages(tmp_path, visit, kernel):
    instance = replace(load("tiny"), name=HOSTILE)
    result = solve(instance, iterations=50_000)
    page = visit(write_report(instance, result.program, tmp_path / "r", search=result))
    expect(page.locator("#audits-table tbody tr")).to_have_count(len(result.audits))

    page = visit(write_stress_report(stress(instance, result.program, runs=20), tmp_path / "s"))
    expect(page.locator("#fans .js-plotly-plot")).to_have_count(len(instance.tanks))

    run_campaign([instance], tmp_path / "c", seeds=[1, 2], iterations=20_000, workers=1)
    page = visit(write_campaign_report(tmp_path / "c"))
    expect(page.locator("#summary td").first).to_have_text(HOSTILE)
    assert page.evaluate("document.getElementById('convergence').data.length") == 2


def ticks(page, chart):
    return page.evaluate(f"document.getElementById('{chart}').layout.xaxis.ticktext")


def test_time_axes_keep_the_program_s_own_days(tmp_path, visit):
    instance = small(tank(forecast=[1] * 800), unit=1_440, horizon=800)
    page = visit(write_report(instance, GOOD, tmp_path))
    assert int(ticks(page, "tank")[-1].removeprefix("day ")) > 700
    page.select_option("#shift-choice", "0")
    assert ticks(page, "gantt")[:4] == [
        "day 0<br>21:00",
        "day 0<br>22:00",
        "day 0<br>23:00",
        "day 1<br>00:00",
    ]
    page.evaluate("Plotly.relayout('tank', {'xaxis.range': [576000, 580320]})")
    page.wait_for_function("document.getElementById('tank').layout.xaxis.ticktext[0] == 'day 401<br>00:00'")


def test_a_trailer_s_fault_is_marked_on_the_trailer_and_its_stop(tmp_path, visit):
    page = visit(write_report(small(), Program([shift((2, 60, 2_500), trailer=1)]), tmp_path))
    expect(page.locator("#trailer-choice")).to_have_value("1")
    assert page.evaluate("document.getElementById('load').data[1].y") == [-500]
    expect(page.locator("#customer-choice")).not_to_contain_text("violation")
    page.locator("#findings-table tr", has_text="SHI06").click()
    expect(page.locator("#load")).to_be_in_viewport()
    expect(page.locator("#shift-stops tr.faulty")).to_contain_text("SHI06")
    assert page.evaluate("document.getElementById('map-chart').data.at(-1).text") == ["1"]


def test_a_comparison_shows_only_what_differs(tmp_path, visit):
    page = visit(write_report(small(), [GOOD, Program([shift((2, 60, 1_750.125))])], tmp_path))
    expect(page.locator("#comparison-table tr", has_text="Delivered")).to_contain_text("(-1,750, -50.0%)")
    expect(page.locator("#comparison-table tr", has_text="Shifts")).not_to_contain_text("(")


def test_a_named_network_s_pages_have_names_and_dates(tmp_path, visit, kernel):
    sheets = Sheets().set(start="2027-03-22").rename("Elm Hospital", HOSTILE).rename("Early", "<b>Ann</b>")
    instance = read_instance(sheets.folder(tmp_path / "n"))
    program = Program(
        [shift((2, 7 * 1_440 + 480, 8_000), start=7 * 1_440 + 400)]
    )  # after the clocks went forward
    page = visit(write_report(instance, program, tmp_path / "r"), width=390)
    page.select_option("#shift-choice", "0")
    expect(page.locator("#shift-title")).to_contain_text("<b>Ann</b>, Semi, Mon 2027-03-29 07:40")
    expect(page.locator("#shift-stops td").first).to_have_text(HOSTILE)
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    page = visit(write_stress_report(stress(instance, program, runs=3), tmp_path / "s"))
    expect(page.locator("#fans")).to_contain_text("Oak Shipyard: below safety")


def test_the_page_of_operation_compares_ways_and_shows_a_run(tmp_path, visit):
    result = operate(small(), reorder_point, compare={HOSTILE: lambda situation: None}, start=GOOD, runs=3)
    page = visit(write_operation_report(result, tmp_path), width=390)
    expect(page.locator("#way-keys span")).to_have_text(["reorder-point", HOSTILE, "static"])
    expect(page.locator("#bad-answers tbody tr")).to_have_count(6)
    assert page.evaluate("document.getElementById('ways').data[0].y") == pytest.approx(
        result.outcomes()["logistic_ratio"], abs=1e-7
    )
    assert page.evaluate("document.getElementById('tank').data.map((line) => line.y[0])") == [5_000] * 3
    page.select_option("#way-choice", "2")
    assert page.evaluate("document.getElementById('schedule').data[0].x.length") == 3  # the plan's legs
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
