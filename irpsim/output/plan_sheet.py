"""A replay as a workbook: the sheet `plan`, which can be edited and read back, and one for each driver."""

from collections.abc import Iterable
from datetime import datetime

from irpsim.domain.problem import Instance
from irpsim.formats.tables.schema import PLAN
from irpsim.formats.tables.writing import Book
from irpsim.output.driver_sheets import write_driver_sheets
from irpsim.simulation import Replay
from irpsim.simulation.events import Ended
from irpsim.text.names import Names
from irpsim.text.wording import name_of


def plan_workbook(
    run: Replay,
    since: int | None = None,
    sheets_until: int | None = None,
    faults: Iterable[tuple[int | None, str]] = (),
) -> bytes:
    """`plan` leaves out the shifts that are over by `since`, and drivers get none from `sheets_until` on.

    `faults` are shifts with what is wrong with them, which their sheets then say.
    """
    book = Book()
    over = {end.shift for end in run.of(Ended) if since is not None and end.time <= since}
    _write_plan(book, run, [number for number in range(len(run.program.shifts)) if number not in over])
    write_driver_sheets(book, run, sheets_until, list(faults))
    return book.finish()


def _write_plan(book: Book, run: Replay, numbers: list[int]) -> None:
    instance, words, sheet, row = run.instance, run.words, book.sheet("plan"), 0
    driver, trailer, site = (
        min(45, max(12, *(len(name) + 2 for name in names.by_number.values()), 0))
        for names in (words.drivers, words.trailers, words.sites)
    )
    book.heading(sheet, [column.name for column in PLAN], [8, driver, trailer, 22, site, 22, 14])
    amount = {"align": "right"}
    if instance.quantity_unit != "kg":  # the cells show it, since scripts go by the heading
        amount["num_format"] = f'General" {words.unit.symbol}"'
    for number in numbers:
        shift = run.program.shifts[number]
        crew = _name(words.drivers, shift.driver), _name(words.trailers, shift.trailer)
        stops = [
            (_name(words.sites, stop.point), _when(instance, stop.arrival), stop.quantity)
            for stop in shift.stops
        ]
        for position, stop in enumerate(stops or [(None, None, None)]):
            row += 1
            rule_above = 4 if position == 0 else 0
            for column, value in enumerate((number, *crew, _when(instance, shift.start), *stop)):
                style = amount if column == 6 else {"align": "left"}
                book.put(sheet, row, column, value, top=rule_above, **style)
    sheet.autofilter(0, 0, row, len(PLAN) - 1)


def _name(names: Names, number: int) -> str | int:
    return name_of(names, number) or number


def _when(instance: Instance, minute: int) -> datetime | str | int:
    """A date cell cannot tell the second of an hour that comes twice, so that is text with its offset."""
    if instance.calendar is None:
        return minute
    moment = instance.calendar.moment(minute)
    return moment.isoformat(" ", "minutes") if moment.fold else moment.replace(tzinfo=None)
