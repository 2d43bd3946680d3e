"""The board in headless Chromium, with a program on it."""

from dataclasses import replace
from itertools import combinations

import pytest
from boards import serving, small_session
from playwright.sync_api import expect
from support import GOOD, driver, run_json, shift, small, tank, trailer

from instances import load
from irpsim import Place, Program, write_instance
from irpsim.board.ground import Ground
from irpsim.board.session import Session

HOSTILE = "</script><img src=x onerror=document.title='owned'>"


def spot(page, row, minute):
    """On the timeline, measured from shift 0 of GOOD, which is in row 0 from minute 0 to 230."""
    bar = page.locator('.shift[data-shift="0"]').bounding_box()
    label = page.locator(".vis-label").nth(row).bounding_box()
    return bar["x"] + bar["width"] * minute / 230, label["y"] + label["height"] / 2


def drag(page, source, target):
    source.hover(position={"x": 1, "y": 4})
    page.mouse.down()
    page.mouse.move(*target, steps=3)
    page.mouse.up()


def routes(board):
    return [(each["driver"], each["points"]) for each in board.state()["shifts"]]


def judged_by_the_command(page, instance, folder, form):
    write_instance(instance, folder / "instance.json")
    page.get_by_role("button", name="File").click()
    with page.expect_download() as download:
        page.get_by_role("button", name=f"Download as {form}").click()
    download.value.save_as(path := folder / download.value.suggested_filename)
    return run_json("check", folder / "instance.json", path)[1]


def test_a_stop_dragged_into_closed_hours_is_found_and_undone(visit, tmp_path):
    session = small_session()
    with serving(session) as board:
        page = visit(board)
        expect(page.locator(".stop.drop")).to_be_visible()
        page.locator("#scrub").fill("145")  # the replay's line lies over the stop
        drag(page, page.locator(".stop.drop"), spot(page, 0, 360))
        expect(page.locator("#verdict")).to_have_text("INVALID · 1 violation")
        expect(page.locator(".shift.broken .stop.broken")).to_have_count(1)
        expect(page.locator(".handle .worse")).to_contain_text("+")

        for form in ("XML", "JSON", "a workbook"):
            verdict = judged_by_the_command(page, session.draft.ground.instance, tmp_path, form)
            (finding,) = verdict["violations"]
            expect(page.locator(".finding")).to_have_text([f"SHI04 {finding['message']}"])
            expect(page.locator("#total-cost")).to_have_text(f"{verdict['total_cost']:,.2f}")

        page.get_by_role("button", name="Undo").click()
        expect(page.locator("#verdict")).to_have_text("VALID")
        verdict = judged_by_the_command(page, session.draft.ground.instance, tmp_path, "XML")
        assert (verdict["valid"], verdict["total_cost"]) == (True, 415)


@pytest.mark.slow
def test_tanks_stops_and_shifts_can_be_dragged(visit):
    with serving(small_session()) as board:
        page = visit(board)
        status = page.locator("#status")
        expect(page.locator(".stop.drop")).to_be_visible()
        later, elsewhere = spot(page, 0, 200), spot(page, 1, 1_500)
        drag(page, page.locator('.site[data-point="3"]'), later)
        expect(status).to_contain_text("Add a stop at point 3")
        assert routes(board) == [(0, [1, 2, 3])]
        drag(page, page.locator('#timeline .stop[data-point="3"]'), elsewhere)
        expect(status).to_contain_text("Move the stop at point 3")
        assert routes(board)[0] == (0, [1, 2]) and routes(board)[1][0] == 1
        drag(page, page.locator('.shift[data-shift="1"] .handle'), (elsewhere[0], later[1]))
        expect(status).to_contain_text("Move shift 1")
        assert [driver for driver, _ in routes(board)] == [0, 0]


@pytest.mark.slow
def test_every_edit_can_be_made_by_keyboard(visit):
    with serving(small_session()) as board:
        page = visit(board)

        def press(keys, label, outcome):
            if label:
                page.locator("#details").get_by_label(label).focus()
            for key in keys.split():
                page.keyboard.press(key)
            expect(page.locator("#status")).to_contain_text(outcome)

        page.keyboard.press("n")
        expect(page.locator(".shift")).to_be_focused()
        press("ArrowRight ArrowRight ArrowDown p", None, "Pin shift 0")
        assert [(each["driver"], each["start"], each["pinned"]) for each in board.state()["shifts"]] == [
            (1, 30, True)
        ]
        press("/ 3 Enter Tab Enter", None, "Add a stop at point 3")
        assert routes(board) == [(1, [1, 3, 2])]
        press("Enter", "Visit Customer 3 later", "Move the stop at point 3")
        assert routes(board) == [(1, [1, 2, 3])]
        press("Control+a 9 0 0 Enter", "Drop at Customer 3", "Set 900 kg")
        press("Control+a 4 : 4 5 Enter", "Arrival at Customer 3", "Move the stop at point 3")
        assert board.state()["shifts"][0]["stops"][2]["arrival"] == 285
        press(
            "Enter Tab Control+a 6 0 0 Enter", "Move Customer 2 to another shift", "Move the stop at point 2"
        )
        assert [driver for driver, _ in routes(board)] == [1, 0]
        press("Enter", "Remove Customer 2", "Remove the stop")
        press("Control+z", None, "Move the stop at point 2")
        press("Control+y", None, "Remove the stop")


@pytest.mark.slow
def test_the_replay_shows_trucks_tanks_and_findings_at_their_moment(visit):
    with serving(small_session(Program([shift((1, 60, -6_000), (2, 400, 3_000))]))) as board:
        page = visit(board)
        stock = page.locator('.site[data-point="2"] .days')
        expect(stock).to_have_text("1.7 d")  # 4,000 kg above safety, at 2,400 a day
        page.locator("#scrub").fill("410")
        expect(page.locator("#happening")).to_contain_text("SHI04")
        expect(page.locator('.truck[data-doing="stop"]')).to_have_text("0")
        page.locator("#scrub").fill("720")
        expect(stock).to_have_text("2.4 d")
        expect(page.locator(".truck, #happening:not(:empty)")).to_have_count(0)
        page.select_option("#speed", "720")
        page.get_by_role("button", name="Play").click()
        expect(page.locator("#clock")).to_have_text("day 3 00:00")


@pytest.mark.slow
def test_a_reload_or_a_second_tab_loses_no_edit(visit):
    with serving(small_session()) as board:
        first, second = visit(board), visit(board)
        second.route("**/api/pulse", lambda route: route.fulfill(json={"revision": 1, "search": None}))
        for page in (first, second):
            page.select_option("#shift-choice", "0")
        first.get_by_role("button", name="Pin").click()
        expect(first.locator(".pin")).to_be_visible()
        second.get_by_role("button", name="Remove shift").click()  # it has not heard of the pin
        expect(second.locator("#messages")).to_contain_text("changed in another tab")
        expect(second.locator(".pin")).to_be_visible()
        first.reload()
        expect(first.locator(".pin")).to_be_visible()
        second.get_by_role("button", name="Undo").click()
        expect(first.locator(".pin")).to_have_count(0)
    expect(first.locator("#messages")).to_contain_text("The board does not answer")


@pytest.mark.slow
def test_names_stay_text_and_a_bad_file_gives_its_message(visit):
    instance = small(
        tank(place=Place(HOSTILE, address=HOSTILE, notes=HOSTILE), windows=[(0, 100)]),
        drivers=[driver(name=HOSTILE)],
        trailers=[trailer(name=HOSTILE)],
        name=HOSTILE,
    )
    with serving(Session(Ground(instance, replace(GOOD, name=HOSTILE)))) as board:
        page = visit(board)
        page.locator(".finding").click()
        for part in (
            "h1",
            ".vis-label",
            ".handle",
            ".stop.drop",
            ".finding",
            ".stops",
            "#happening",
            ".site >> nth=0",
        ):
            expect(page.locator(part)).to_contain_text(HOSTILE)
        page.locator(".site").first.click()
        expect(page.locator("#details h2")).to_have_text(HOSTILE)
        page.set_input_files(
            "#file-input", {"name": "<b>.json", "mimeType": "text/plain", "buffer": b'{"shifts": [1'}
        )
        expect(page.locator("#messages")).to_contain_text("<b>.json, line 1")
        assert page.locator("img, #messages b").count() == 0


@pytest.mark.slow
@pytest.mark.parametrize("width", [1400, 800])
def test_labels_on_the_map_do_not_overlap(visit, width):
    with serving(Session(Ground(load("region"), Program()))) as board:
        page = visit(board, width)
        expect(page.locator(".label").nth(15)).to_be_attached()
        boxes = page.evaluate(
            "[...document.querySelectorAll('.label')].map((e) => e.getBoundingClientRect().toJSON())"
        )
        assert page.evaluate("document.documentElement.scrollWidth") <= width
    for one, other in combinations(boxes, 2):
        across = min(one["right"], other["right"]) - max(one["left"], other["left"])
        assert min(across, min(one["bottom"], other["bottom"]) - max(one["top"], other["top"])) <= 0.01
