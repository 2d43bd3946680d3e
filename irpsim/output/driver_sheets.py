"""The sheets that drivers take with them, made for plain paper in black and white."""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

from irpsim.domain.problem import BASE, Instance
from irpsim.domain.program import Program
from irpsim.formats.tables.writing import Book
from irpsim.simulation import replay
from irpsim.simulation.events import Ended, Served, ShiftEvent, Slept, Started
from irpsim.text.wording import Wording

_WIDTHS = {"Time": 11, "Where": 30, "Open": 17, "Load or drop, kg": 14, "On board, kg": 10, "Notes": 24}
_LINE = 15  # points of height
_PAGE = 780  # points that fit on A4 or Letter, at the scale that these widths give


class _Line(NamedTuple):
    time: str
    where: str
    hours: str = ""
    quantity: str = ""
    on_board: int | None = None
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


def write_driver_sheets(book: Book, instance: Instance, program: Program) -> None:
    run, stories = replay(instance, program), defaultdict[int, list[ShiftEvent]](list)
    for event in run.events:
        if isinstance(event, Started | Served | Slept | Ended):
            stories[event.shift].append(event)
    for driver in range(len(instance.drivers)):
        name = run.words.drivers.by_number.get(driver, f"Driver {driver}")
        own = [story for story in stories.values() if story[0].driver == driver]
        _write_sheet(book, book.sheet(name), instance, run.words, name, own)


def _write_sheet(
    book: Book, sheet: Any, instance: Instance, words: Wording, name: str, stories: list[list[ShiftEvent]]
) -> None:
    sheet.hide_gridlines(2)
    sheet.set_margins(0.5, 0.5, 0.6, 0.7)
    sheet.set_footer("&CPage &P of &N")
    sheet.repeat_rows(0)
    for column, width in enumerate(_WIDTHS.values()):
        sheet.set_column(column, column, width)
    sheet.set_row(0, 24)
    book.put(sheet, 0, 0, f"{name}: {instance.name}", bold=True, font_size=15)
    if not stories:
        book.put(sheet, 2, 0, "No shifts.")

    row, filled, breaks = 1, 0, []
    for story in stories:
        start, lines = story[0], list(_lines(instance, words, story))
        height = 3 * 20 + sum(line.height for line in lines)
        if filled and filled + height > _PAGE:  # a shift stays on one page where it can
            filled = 0
            breaks.append(row)
        filled = (filled + height) % _PAGE
        title = f"{words.moment(start.time)[:-6]}, {words.trailer(start.trailer)} (shift {start.shift})"
        book.put(sheet, row + 1, 0, title[0].upper() + title[1:], bold=True, font_size=12)
        for column, heading in enumerate(_WIDTHS):
            book.put(
                sheet, row + 2, column, heading, bottom=2, italic=True, font_size=9, **_alignment(column)
            )
        for offset, line in enumerate(lines, start=row + 3):
            sheet.set_row(offset, line.height)
            for column, value in enumerate(line):
                style = {"bold": column in (0, 3), "num_format": "#,##0", **_alignment(column)}
                book.put(sheet, offset, column, value, bottom=1, text_wrap=True, **style)
        row += 3 + len(lines)
    sheet.set_h_pagebreaks(breaks)


def _alignment(column: int) -> dict[str, Any]:
    return {"align": "right" if column in (3, 4) else "left", "indent": int(column == 5)}


def _lines(instance: Instance, words: Wording, story: list[ShiftEvent]) -> Iterator[_Line]:
    first_day, load = words.moment(story[0].time)[:-6], 0

    def clock(minute: int) -> str:
        day, _, time = words.moment(minute).rpartition(" ")
        return time if day == first_day else f"{day[:3] if words.calendar else day} {time}"

    for event in story:
        if isinstance(event, Started | Served):
            load = round(event.load)
        if isinstance(event, Started):
            yield _Line(clock(event.time), f"Leave {words.place(BASE)}", on_board=load)
        elif isinstance(event, Slept):
            yield _Line(clock(event.time), f"Layover until {clock(event.until)}")
        elif isinstance(event, Served):
            place, verb = instance.places[event.point], "load" if event.quantity < 0 else "drop"
            where = "\n".join(filter(None, (words.place(event.point), place.address)))
            quantity = f"{verb} {abs(event.quantity):,.0f}"
            yield _Line(
                clock(event.time), where, place.opening_hours or "", quantity, load, place.notes or ""
            )
        else:
            yield _Line(clock(event.time), f"Back at {words.place(BASE)}", on_board=load)
