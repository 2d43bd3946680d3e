"""The pages in headless Chromium, offline."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from networks import Sheets
from playwright.sync_api import expect
from support import GOOD, MICRO, cases, driver, shift, small, tank, trailer

from checker import stress
from instances import load
from irpsim import Place, Program, read_instance
from irpsim.domain.program import Gone
from reports import write_campaign_report, write_operation_report, write_report, write_stress_report
from solver import operate, reorder_point, run_campaign, solve

HOSTILE = "</script><script>document.title='owned'</script><img src=x>"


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


@pytest.mark.slow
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


def test_breaks_and_downtime_are_on_the_schedule(tmp_path, visit):
    drivers = [driver(break_after=270, break_duration=45, max_driving=900, downtime=[(2_000, 2_500)])]
    instance = small(tank(downtime=[(900, 1_000)]), travel=300, drivers=drivers, trailers=[trailer()] * 2)
    page = visit(write_report(instance, Program([shift((2, 345, 2_000))]), tmp_path))
    expect(page.locator("#gantt-keys")).to_contain_text("breakdowntime")
    texts = page.evaluate("document.getElementById('gantt').data.flatMap((trace) => trace.text ?? [])")
    assert any("break on the way to customer 2, due by day 1 04:30" in text for text in texts)
    assert "driver 0 is down<br>day 2 09:20 to day 2 17:40" in texts
    page.select_option("#shift-choice", "0")
    expect(page.locator("#shift-breaks p")).to_have_count(2)
    expect(page.locator("#downtime-table td:first-child")).to_have_text(["driver 0", "customer 2"])
    expect(page.locator("#tank-keys")).to_contain_text("downtime")


@pytest.mark.slow
def test_quantities_are_in_the_user_s_unit(tmp_path, visit):
    in_tonnes = tank(capacity=10, initial_level=5.25, safety_level=1, min_drop=0.1, forecast=[0.1] * 48)
    trailers = [trailer(capacity=8, initial_quantity=2)] * 2
    instance = small(in_tonnes, quantity_unit="t", trailers=trailers)
    programs = [Program([shift((2, 60, amount))]) for amount in (1.25, 1.3)]
    report = visit(write_report(instance, programs, tmp_path / "r"))
    report.select_option("#shift-choice", "0")
    expect(report.locator("#shift-stops td").nth(3)).to_have_text("1.250")
    expect(report.locator("#comparison-customers")).to_contain_text("1.300 t in 1 visit")
    assert report.evaluate("document.getElementById('tank').data[0].y.slice(0, 3)") == [5.25, 5.15, 6.3]
    risks = visit(write_stress_report(stress(instance, programs[0], runs=3), tmp_path / "s"))
    assert risks.evaluate("DATA.fans[0].planned.slice(0, 3)") == [5.25, 5.15, 6.3]
    for page in (report, risks):
        assert "kg" not in page.locator("main").text_content()
        assert "kg" not in page.evaluate(
            "JSON.stringify([...document.querySelectorAll('.js-plotly-plot')].map((chart) => chart.data))"
        )


@pytest.mark.slow
def test_history_may_name_what_is_gone(tmp_path, visit):
    past = shift(
        (Gone("Old Mill"), -200, 500), (2, 60, 1_000), start=-300, driver=Gone("Bob"), trailer=Gone("T9")
    )
    program = Program([past, shift((2, 700, 2_000), start=640)])
    page = visit(write_report(small(), [GOOD, program], tmp_path / "r", now=600))
    page.select_option("#program-choice", "1")
    page.select_option("#shift-choice", "0")
    expect(page.locator("#shift-title")).to_contain_text("Bob, T9")
    expect(page.locator("#shift-stops td:first-child")).to_have_text(["Old Mill (gone)", "customer 2"])
    expect(page.locator("#shift-stops td:last-child")).to_have_text(["", ""])  # nobody knows the load
    page.select_option("#gantt-by", "trailer")
    assert not any(word in page.locator("main").text_content() for word in ("NaN", "undefined"))
    visit(write_stress_report(stress(small(), program, runs=3, now=600), tmp_path / "s"))


LABEL_BOXES = """[...document.querySelectorAll('#map-chart text')].filter((label) => label.textContent)
    .map((label) => label.getBoundingClientRect()).map((box) => [box.left, box.top, box.right, box.bottom])"""


def assert_labels_apart(page, least):
    page.wait_for_function(f"{LABEL_BOXES}.length >= {least}")
    for a, b in combinations(page.evaluate(LABEL_BOXES), 2):
        assert a[2] <= b[0] or b[2] <= a[0] or a[3] <= b[1] or b[3] <= a[1]


@pytest.mark.slow
def test_labels_on_a_crowded_map_do_not_overlap(tmp_path, visit):
    spots = np.random.default_rng(1).normal((47, 1), 0.2, (35, 2))
    spots[:6] = spots[0] + np.arange(6)[:, None] * 1e-4  # an industrial estate
    customers = [tank(place=Place(f"Glassworks number {n}", *spot)) for n, spot in enumerate(spots)]
    instance = small(*customers, base=Place("Yard", *spots[0]))
    program = Program([shift(*((point, 90 * point, 100) for point in range(2, 12)))])
    page = visit(write_report(instance, program, tmp_path), width=1_400)
    assert_labels_apart(page, least=28)
    page.set_viewport_size({"width": 800, "height": 800})
    page.wait_for_function("document.getElementById('map-chart')._fullLayout.width < 800")
    assert_labels_apart(page, least=25)
    page.select_option("#shift-choice", "0")
    expect(page.locator("#map-chart")).to_contain_text("1,2,3,4,5,6")
    assert_labels_apart(page, least=10)
