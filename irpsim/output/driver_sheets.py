"""The sheets that drivers take with them, made for plain paper in black and white."""

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from irpsim.domain.place import Place
from irpsim.domain.problem import BASE
from irpsim.formats.tables.writing import Book
from irpsim.simulation import Replay
from irpsim.simulation.events import CalledAtGone, Ended, Served, ShiftEvent, Slept, Started, TookBreak

_WIDTHS = {
    "Time": 11,
    "Where": 30,
    "Open": 17,
    "Load or drop, {unit}": 14,
    "On board, {unit}": 10,
    "Notes": 24,
}
_LINE = 15  # points of height
_PAGE = 780  # points that fit on A4 or Letter, at the scale that these widths give

Faults = Sequence[tuple[int | None, str]]


class _Line(NamedTuple):
    time: str
    where: str
    hours: str = ""
    quantity: str = ""
    on_board: float | None = None
    notes: str = ""

    @property
    def height(self) -> int:
        """Spreadsheets differ in whether they fit a row to its text, so it is set here."""
        cells = zip(self, _WIDTHS.values(), strict=True)
        lines = max(
            sum(max(1, math.ceil(len(part) / (0.95 * width))) for part in str(text).split("\n"))
            for text, width in cells
        )
        return min(400, 5 + _LINE * lines)


def write_driver_sheets(book: Book, run: Replay, until: int | None, faults: Faults) -> None:
    """With the shifts that are not over, and that start before `until`."""
    ends = sorted(run.of(Ended), key=lambda end: end.start)
    ends = [end for end in ends if not run.is_history(end) and (until is None or end.start < until)]
    for driver, known in enumerate(run.instance.drivers):
        name = run.words.drivers.by_number.get(driver, f"Driver {driver}")
        stories = [run.stories[end.shift] for end in ends if end.driver == driver]
        if stories or known.trailers:  # a stand-in for one who is gone has neither
            _write_sheet(book, run, name, stories, faults)


def _write_sheet(book: Book, run: Replay, name: str, stories: list[list[ShiftEvent]], faults: Faults) -> None:
    sheet, words = book.sheet(name), run.words
    headings = [heading.format(unit=words.unit.symbol) for heading in _WIDTHS]
    digits = "#,##0." + "0" * words.unit.decimals if words.unit.decimals else "#,##0"
    sheet.hide_gridlines(2)
    sheet.set_margins(0.5, 0.5, 0.6, 0.7)
    sheet.set_footer("&CPage &P of &N")
    sheet.repeat_rows(0)
    for column, width in enumerate(_WIDTHS.values()):
        sheet.set_column(column, column, width)
    sheet.set_row(0, 24)
    book.put(sheet, 0, 0, f"{name}: {run.instance.name}", bold=True, font_size=15)
    if not stories:
        book.put(sheet, 2, 0, "No shifts.")

    row, filled, breaks = 1, 0, []
    for story in stories:
        start, lines = next(event for event in story if isinstance(event, Started)), list(_lines(run, story))
        lines[:0] = [_Line("Ask first", fault) for shift, fault in faults if shift == start.shift]
        height = 3 * 20 + sum(line.height for line in lines)
        if filled and filled + height > _PAGE:  # a shift stays on one page where it can
            filled = 0
            breaks.append(row)
        filled = (filled + height) % _PAGE
        product = run.instance.trailers[start.trailer].product
        trailer = words.trailer(start.trailer) + (f" with {product}" if product else "")
        title = f"{words.moment(start.time)[:-6]}, {trailer} (shift {start.shift})"
        book.put(sheet, row + 1, 0, title[0].upper() + title[1:], bold=True, font_size=12)
        for column, heading in enumerate(headings):
            book.put(
                sheet, row + 2, column, heading, bottom=2, italic=True, font_size=9, **_alignment(column)
            )
        for offset, line in enumerate(lines, start=row + 3):
            sheet.set_row(offset, line.height)
            for column, value in enumerate(line):
                style = {"bold": column in (0, 3), "num_format": digits, **_alignment(column)}
                book.put(sheet, offset, column, value, bottom=1, text_wrap=True, **style)
        row += 3 + len(lines)
    sheet.set_h_pagebreaks(breaks)


def _alignment(column: int) -> dict[str, Any]:
    return {"align": "right" if column in (3, 4) else "left", "indent": int(column == 5)}


def _lines(run: Replay, story: list[ShiftEvent]) -> Iterator[_Line]:
    words, load = run.words, None
    first_day = words.moment(run.program.shifts[story[0].shift].start)[:-6]

    def clock(minute: int) -> str:
        day, _, time = words.moment(minute).rpartition(" ")
        return time if day == first_day else f"{day[:3] if words.calendar else day} {time}"

    for event in story:
        time = clock(event.time)
        if isinstance(event, Started | Served):
            load = round(event.load, words.unit.decimals) + 0.0 if run.knows_load(event) else None
        match event:
            case Started():
                yield _Line(time, f"Leave {words.place(BASE)}", on_board=load)
            case Slept():
                yield _Line(time, f"Layover until {clock(event.until)}")
            case TookBreak():
                where = "at" if event.at_gate else "on the way to"
                length = run.instance.drivers[event.driver].break_duration
                text = f"Break of {length} min {where} {words.place(event.point)}"
                yield _Line(time, text, notes=f"Due by {clock(event.due)}; go on at {clock(event.until)}")
            case Served() | CalledAtGone():
                place = run.instance.places[event.point] if isinstance(event, Served) else Place()
                where = "\n".join(filter(None, (words.place(event.point), place.address)))
                verb = "load" if event.quantity < 0 else "drop"
                quantity = f"{verb} {abs(event.quantity):,.{words.unit.decimals}f}"
                on_board = load if isinstance(event, Served) else None
                yield _Line(time, where, place.opening_hours or "", quantity, on_board, place.notes or "")
            case Ended():
                yield _Line(time, f"Back at {words.place(BASE)}", on_board=load)
