"""A cell means what the user sees in it, in .xlsx and in .ods."""

from datetime import date, datetime, timedelta

import openpyxl
import pytest
from networks import EXAMPLE, Sheets, resaved, with_warnings
from openpyxl.comments import Comment
from openpyxl.styles import Font
from openpyxl.utils.datetime import CALENDAR_MAC_1904
from support import FAULTS

from irpsim import InputError, read_instance, read_program
from irpsim.formats.tables.readings import read_readings

CLEAN = read_instance(EXAMPLE)
DAY = 1_440
PLAN = ["shift", "driver", "trailer", "start", "site", "arrival", "quantity"]
BOOKS = {}


def book(touch):
    """Register a change to the example's workbook."""
    BOOKS[touch.__name__] = touch


def show(cell, value, number_format):
    cell.value, cell.number_format = value, number_format


def alone(book, name, rows):
    for sheet in book.worksheets:
        book.remove(sheet)
    sheet = book.create_sheet(name)
    for row in rows:
        sheet.append(row)
    return sheet


@book
def merged(book):
    book["customers"].merge_cells("J2:J4")
    book["customers"].merge_cells("K5:K6")
    book["orders"].insert_rows(3)  # the first order is two rows tall
    for column in "ABCDE":
        book["orders"].merge_cells(f"{column}2:{column}3")


@book
def decorated(book):
    sheet = book["trailers"]
    sheet.insert_rows(2, 2)
    sheet["B1"], sheet["B2"], sheet["C1"], sheet["C2"], sheet["A3"] = "Gas", "capacity", None, "load", "North"
    for cells in ("A1:A2", "B1:C1", "D1:D2", "A3:D3"):
        sheet.merge_cells(cells)


@book
def formatted(book):
    show(book["customers"]["E2"], 0.62, "0%")
    show(book["customers"]["F2"], 25, '0"%"')
    show(book["trailers"]["B2"], 21, '0.0 "t"')
    show(book["trailers"]["C2"], 0.005, "0.0%")
    show(book["orders"]["E2"], 0.01, "0%")
    show(book["drivers"]["E2"], timedelta(hours=35), "[h]:mm")


@book
def worded(book):
    for row, words in enumerate([" per week", " /wk", " kg per week", " a fortnight"], start=2):
        show(book["customers"].cell(row, 7), 700, f'0"{words}"')
    show(book["trailers"]["D2"], 0.85, '"EUR "0.00')


@book
def annotated(book):
    for cell in book["orders"][3]:
        cell.font = Font(strike=True)
    book["customers"]["J3"].comment = Comment("Shut on Friday", "")
    book["customers"]["J4"].comment = Comment("# checked", "")
    book["customers"]["J1"].comment = Comment("When it is open", "")


@book
def mac(book):
    book.epoch = CALENDAR_MAC_1904
    book["orders"]["B2"] = (date(2026, 12, 23) - date(1904, 1, 1)).days + 1 / 3
    book["orders"]["C2"] = datetime(2026, 12, 24, 17)


@book
def hidden(book):
    old = book.copy_worksheet(book["customers"])
    old.title, old.sheet_state, old["E2"] = "customers ", "hidden", 1
    book.move_sheet(old, -len(book.worksheets) + 2)
    book["legs"].sheet_state = "hidden"
    book["orders"].row_dimensions[3].hidden = True


@book
def filtered(book):
    book["orders"].auto_filter.ref = "A1:E3"
    book["orders"].auto_filter.add_filter_column(0, ["Alder Clinic"])
    book["orders"].row_dimensions[3].hidden = True
    book["customers"].row_dimensions.group(3, 4, hidden=True)


@book
def midnight(book):
    sheet = book.create_sheet("downtime")
    sheet.append(["name", "from", "to"])
    sheet.append(["Semi", date(2026, 12, 22), date(2026, 12, 23)])
    sheet.append(["Rigid", datetime(2026, 12, 22, 12), datetime(2026, 12, 23)])


@book
def gauges(book):
    sheet = alone(book, "Sheet1", [["site", "level"], ["Elm Hospital", 0.62], ["Oak Shipyard", 5]])
    sheet["B2"].number_format, sheet.row_dimensions[3].hidden = "0%", True


@book
def plan(book):
    rows = [
        [1, "Early", "Semi", "2026-12-22 08:00", "Plant", "2026-12-22 08:15", -14],
        [None, None, None, None, "Elm Hospital", "2026-12-22 10:00", 3_000],
    ]
    sheet = alone(book, "plan", [PLAN, *rows])
    sheet["G2"].number_format = '0 "t"'
    sheet.merge_cells("B2:B3")
    book.create_sheet("plan B")["A1"] = "shift"


@pytest.fixture(scope="module")
def workbooks(tmp_path_factory):
    folder = tmp_path_factory.mktemp("seen")
    return [Sheets().workbook(folder / f"{name}.xlsx", touch) for name, touch in BOOKS.items()]


@pytest.fixture(scope="module", params=["xlsx", pytest.param("ods", marks=pytest.mark.slow)])
def files(request, workbooks):
    paths = workbooks if request.param == "xlsx" else resaved(workbooks, "ods", workbooks[0].parent)
    return {path.stem: path for path in paths}


def test_a_merged_cell_holds_for_each_row(files):
    instance = read_instance(files["merged"])
    assert {customer.windows for customer in instance.customers[:3]} == {CLEAN.customers[0].windows}
    assert instance.customers[4].allowed_trailers == {1}
    assert (instance.customers[-1].orders, instance.file_warnings) == (CLEAN.customers[-1].orders, ())


def test_merged_headings_and_banners(files):
    instance, told = with_warnings(read_instance, files["decorated"])
    assert instance == CLEAN
    assert "above the table is not used: B1 'Gas'\n" in told
    assert "across the table is not used: A3 'North'" in told


def test_percentages_units_and_durations_count_as_shown(files):
    instance = read_instance(files["formatted"])
    assert (instance.customers[0].initial_level, instance.customers[0].safety_level) == (12_400, 5_000)
    assert (instance.trailers[0].capacity, instance.trailers[0].initial_quantity) == (21_000, 105)
    assert (instance.customers[-1].orders[0].flexibility, instance.drivers[0].min_rest) == (1, 2_100)


def test_the_words_of_a_format_count_or_are_doubted(files):
    instance, told = with_warnings(read_instance, files["worded"])
    assert [round(tank.forecast[:24].sum()) for tank in instance.customers[:4]] == [100, 100, 100, 700]
    assert instance.file_warnings == (told,)
    assert "G5 (daily_use): is read as a plain number, as 'a fortnight' in its format" in told


def test_struck_rows_and_comments_are_named(files):
    instance, told = with_warnings(read_instance, files["annotated"])
    assert (instance, len(instance.file_warnings)) == (CLEAN, 2)
    assert "struck through is read all the same, in row 3 'Quince Chemicals'" in told
    assert "comments are not used: J3 'Shut on Friday'\n" in told


def test_a_long_duration_in_ods():
    assert read_instance(FAULTS / "long-duration.ods").drivers[0].min_rest == 2_100


def test_dates_count_from_the_workbook_s_epoch(files):
    assert read_instance(files["mac"]) == CLEAN


def test_what_is_hidden(files):
    instance, told = with_warnings(read_instance, files["hidden"])
    assert (instance.customers[0].initial_level, instance.travel_times[0, 1]) == (16_336, 15)
    assert (instance.customers[-2].orders, len(instance.customers[-1].orders)) == ((), 1)
    assert "the sheet 'customers ' (hidden) is not used" in told
    assert "sheet legs: is hidden, and is read all the same" in told
    assert "sheet orders: what is hidden is not used: row 3 'Quince Chemicals'" in told


def test_a_filter_or_an_outline_takes_no_row_away(files):
    instance, told = with_warnings(read_instance, files["filtered"])
    assert instance == CLEAN
    assert ("all the same: row 3" in told, "all the same: rows 3 and 4" in told) == (True, True)


def test_a_date_that_shows_midnight_is_no_whole_day(files):
    semi, rigid = read_instance(files["midnight"]).trailers
    assert (semi.downtime, rigid.downtime) == (((DAY, 3 * DAY),), ((DAY + 720, 2 * DAY),))


def test_readings_count_as_shown(files):
    (reading,), told = with_warnings(read_readings, files["gauges"], CLEAN, None)
    assert (reading.site, reading.level, "hidden is not used: row 3" in told) == (2, 12_400, True)


def test_a_plan_counts_as_shown(files):
    program, told = with_warnings(read_program, files["plan"], CLEAN)
    assert [stop.quantity for stop in program.shifts[0].stops] == [-14_000, 3_000]
    assert program.file_warnings == (told,)
    assert told.endswith("the sheet 'plan B' is not used")


def test_two_visible_sheets_of_one_name_are_refused(tmp_path):
    sheets = Sheets()
    sheets["Customers "] = sheets["customers"]
    with pytest.raises(InputError, match="'customers' and 'Customers ' both are customers"):
        read_instance(sheets.workbook(tmp_path / "n.xlsx"))


def test_a_percent_cell_is_no_drop(tmp_path):
    workbook = openpyxl.Workbook()
    row = [1, "Early", "Semi", "2026-12-22 08:00", "Elm Hospital", "2026-12-22 10:00", 0.5]
    alone(workbook, "plan", [PLAN, row])["G2"].number_format = "0%"
    workbook.save(tmp_path / "p.xlsx")
    with pytest.raises(InputError, match=r"cell G2 \(quantity\): a percentage is no quantity here"):
        read_program(tmp_path / "p.xlsx", CLEAN)
