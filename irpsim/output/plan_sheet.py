"""A program as a workbook: the sheet `plan`, which can be edited and read back, and one for each driver."""

from datetime import datetime

from irpsim.domain.problem import Instance
from irpsim.domain.program import Program
from irpsim.formats.tables.schema import PLAN
from irpsim.formats.tables.writing import Book
from irpsim.output.driver_sheets import write_driver_sheets
from irpsim.text.wording import Wording


def plan_workbook(instance: Instance, program: Program) -> bytes:
    book, words = Book(), Wording(instance)
    sheet, row = book.sheet("plan"), 0
    driver, trailer, site = (
        min(45, max(12, *(len(name) + 2 for name in names.by_number.values()), 0))
        for names in (words.drivers, words.trailers, words.sites)
    )
    book.heading(sheet, [column.name for column in PLAN], [8, driver, trailer, 22, site, 22, 12])
    for number, shift in enumerate(program.shifts):
        crew = (
            number,
            words.drivers.by_number.get(shift.driver, shift.driver),
            words.trailers.by_number.get(shift.trailer, shift.trailer),
            _when(instance, shift.start),
        )
        stops = [
            (words.sites.by_number.get(stop.point, stop.point), _when(instance, stop.arrival), stop.quantity)
            for stop in shift.stops
        ]
        for position, stop in enumerate(stops or [(None, None, None)]):
            row += 1
            for column, value in enumerate((*crew, *stop)):
                book.put(
                    sheet,
                    row,
                    column,
                    value,
                    top=4 * (position == 0),
                    align="right" if column == 6 else "left",
                )
    sheet.autofilter(0, 0, row, len(PLAN) - 1)
    write_driver_sheets(book, instance, program)
    return book.finish()


def _when(instance: Instance, minute: int) -> datetime | str | int:
    """A date cell cannot tell the second of an hour that comes twice, so that is text with its offset."""
    if instance.calendar is None:
        return minute
    moment = instance.calendar.moment(minute)
    return moment.isoformat(" ", "minutes") if moment.fold else moment.replace(tzinfo=None)
