"""A morning on the board, on the example network. Nothing reaches the desk until it is accepted."""

import io
import re
import time
from datetime import date
from types import SimpleNamespace

import openpyxl
import pytest
from boards import serving
from networks import Sheets
from playwright.sync_api import expect

from irpsim.board import morning_session
from irpsim.board.morning_session import MorningSession
from irpsim.formats.tables.template import template
from solver.desk import Desk

MONDAY, WEDNESDAY = "2026-12-21 04:00", "2026-12-23 04:00"
GAUGES = b"site,time,level\nElm Hospital,2026-12-23 03:00,5000\nStranger,2026-12-23 03:00,1\n"
DROP = """async ([name, text]) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([text], name));
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
}"""


@pytest.fixture
def desk(tmp_path):
    """Monday's plan has one drop, at Ivy Paper Mill that morning."""
    desk = Desk(Sheets().workbook(tmp_path / "network.xlsx"))
    with serving(MorningSession(desk, MONDAY)) as board:
        board.act("edit", kind="add-stop", point=5, driver=0, arrival="2026-12-21 09:00")
        assert board.act("accept")["step"]["label"].startswith("Stored as run 1")
    return desk


def exported(desk):
    desk.export(text := io.StringIO())
    return text.getvalue()


@pytest.mark.slow
def test_a_whole_morning(desk, visit, kernel):
    stored = desk.path.read_bytes()
    with serving(MorningSession(desk, WEDNESDAY)) as board:
        page = visit(board)
        status, attention = page.locator("#status"), page.locator("#attention")

        def click(name):
            page.get_by_role("button", name=name).click()

        page.evaluate(DROP, ["notes.csv", "dear,diary\n1,2\n"])
        expect(page.locator("#messages")).to_contain_text("notes.csv")
        page.evaluate(DROP, ["gauges.csv", GAUGES.decode()])
        expect(attention).to_contain_text("gauges.csv, line 3")
        expect(page.locator("#stocks tbody tr").first).to_contain_text("Elm Hospital")
        click("Not delivered: Ivy Paper Mill")
        expect(attention).to_contain_text("Stops that did not happen")
        page.get_by_label("Driver or trailer").select_option("Late")
        click("Mark as off")
        expect(page.locator("#inputs li")).to_have_count(3)

        page.select_option("#seconds", "300")
        click("Re-plan")
        expect(status).to_contain_text("Searching: the best plan so far")
        click("Stop")
        expect(page.locator("#changes")).to_contain_text("Wed 23 Dec")
        expect(page.locator("#verdict")).to_have_text("VALID")
        click("Discard")
        expect(page.locator("#inputs li")).to_have_count(0)
        click("Undo")
        expect(page.locator("#inputs li")).to_have_count(3)
        expect(page.locator("#sheets article")).to_have_count(0)
        assert desk.path.read_bytes() == stored

        proposed = [shift["points"] for shift in board.state()["shifts"] if not shift["begun"]]
        page.get_by_role("button", name="Accept").dblclick()
        expect(status).to_contain_text("Stored as run 2: 1 new reading, 1 new ticket, Late off")
        with page.expect_download() as download:
            click("Today's workbook")
        page.evaluate("() => { window.print = () => { document.title = 'printed'; }; }")
        click("Print today's sheets")
        expect(page).to_have_title("printed")
        page.emulate_media(media="print")
        expect(page.locator("#sheets h1")).to_have_text(["Early: Example Gases"])
        expect(page.locator("#sheets")).to_contain_text("Elm Hospital")
        expect(page.locator("header")).to_be_hidden()

    book = openpyxl.load_workbook(io.BytesIO(download.value.path().read_bytes()))
    assert any("Elm Hospital" in str(cell) for row in book["Early"].values for cell in row)
    assert len(desk.log()) == 2
    standing = desk.morning(now=WEDNESDAY).situation.last_plan
    assert [[stop.point for stop in shift.stops] for shift in standing.shifts] == proposed


@pytest.mark.slow
def test_a_printed_sheet_names_the_product_and_when_a_break_is_due(tmp_path, visit):
    sheets = Sheets().put("drivers", "Early", break_after_hours="1", break_minutes="45")
    for sheet in ("trailers", "customers"):
        for name, *_ in sheets[sheet][1:]:
            sheets.put(sheet, name, product="argon")
    with serving(MorningSession(Desk(sheets.workbook(tmp_path / "network.xlsx")), MONDAY)) as board:
        board.act("edit", kind="add-stop", point=5, driver=0, arrival="2026-12-21 09:00")
        board.act("accept")
        book = openpyxl.load_workbook(io.BytesIO(board.download("xlsx")))
        printed = visit(board).locator("#sheets")
        expect(printed.locator("caption")).to_contain_text("with argon")
        dues = re.findall(r"Due by \d\d:\d\d", str(list(book["Early"].values)))
        assert dues
        assert re.findall(r"Due by \d\d:\d\d", printed.text_content()) == dues


def test_edits_and_pins_outlast_news_and_a_changed_workbook(desk):
    with serving(MorningSession(desk, WEDNESDAY)) as board:
        added = board.act("edit", kind="add-stop", point=3, driver=0, arrival="2026-12-23 09:00")
        board.act("pin", shift=added["step"]["focus"])
        board.upload("gauges.csv", GAUGES)

        sheets = Sheets()
        sheets["customers"][1:] = reversed(sheets["customers"][1:])
        sheets.workbook(desk.network)
        assert "The desk or the workbook has changed, so nothing was stored" in board.act("accept")["error"]
        assert len(desk.log()) == 1
        assert [shift["pinned"] for shift in board.state()["shifts"] if not shift["begun"]] == [True]
        assert not board.act("accept")["morning"]["isPending"]

    morning = desk.morning(now=WEDNESDAY)
    (shift,) = morning.situation.last_plan.shifts
    drops = [
        (morning.instance.places[stop.point].name, stop.arrival) for stop in shift.stops if stop.quantity > 0
    ]
    assert drops == [("Spruce Recycling", 300)]
    assert "5000" in exported(desk)


def test_a_morning_that_has_grown_old_is_worked_out_again_before_it_is_stored(tmp_path, monkeypatch):
    desk = Desk(tmp_path / "network.xlsx")
    desk.network.write_bytes(template(date.today()))
    with serving(MorningSession(desk)) as board:
        with monkeypatch.context() as patch:
            patch.setattr(morning_session, "time", SimpleNamespace(time=lambda: time.time() + 3_600))
            assert "Time has moved on, so nothing was stored" in board.act("accept")["error"]
        assert not desk.path.exists()
        assert board.act("accept")["step"]["label"].startswith("Stored as run 1")


def test_a_plan_that_is_not_accepted_gives_no_driver_a_sheet(desk):
    def mentions(content):
        book = openpyxl.load_workbook(io.BytesIO(content))
        return [sheet.title for sheet in book if any("Spruce" in str(c) for row in sheet.values for c in row)]

    with serving(MorningSession(desk, WEDNESDAY)) as board:
        board.act("edit", kind="add-stop", point=3, driver=0, arrival="2026-12-23 09:00")
        assert "Early" not in mentions(board.download("xlsx"))
        board.act("accept")
        assert {"plan", "Early"} <= set(mentions(board.download("xlsx")))


def test_an_edit_outlives_the_clock_and_a_deleted_customer(tmp_path):
    sheets = Sheets()
    session = MorningSession(Desk(sheets.workbook(tmp_path / "network.xlsx")), "2026-12-21 05:00")
    with serving(session) as board:
        board.act("edit", kind="add-stop", point=3, driver=0, arrival="2026-12-21 07:00")
        board.act("edit", kind="add-stop", point=8, to=0)
        (before,) = session.draft.program.shifts
        session._now = "2026-12-21 07:00"
        sheets["customers"][:] = [row for row in sheets["customers"] if row[0] != "Maple Cutting"]
        sheets.workbook(tmp_path / "network.xlsx")
        notices = board.act("reread")["step"]["notices"]
    (after,) = session.draft.program.shifts
    assert (after.start, len(after.stops)) == (session.ground.morning.now, len(before.stops) - 1)
    assert "Maple Cutting is gone" in notices[0]
    assert "now starts at the present" in notices[1]
