"""Gauge readings from a table: a CSV file, or a workbook's sheet."""

from functools import partial

from irpsim.domain.present import Reading
from irpsim.domain.problem import Instance
from irpsim.errors import FieldError
from irpsim.formats.document import Document
from irpsim.formats.tables.cells import CellReader, text_of
from irpsim.formats.tables.schema import READINGS
from irpsim.formats.tables.sheets import Sheet, Workbook, csv_sheet
from irpsim.formats.tables.table import Faults, Row, Table, likeness
from irpsim.system import files
from irpsim.system.files import StrPath
from irpsim.text.dates import near, read_minute
from irpsim.text.readings import in_numbers
from irpsim.text.wording import Wording


def read_readings(path: StrPath, instance: Instance, now: int | None) -> list[Reading]:
    """In numbers and minutes. Raises one error that lists every fault."""
    faults, words, sheet = Faults(), Wording(instance), _sheet(path)
    table = Table(sheet, READINGS, CellReader(near(instance)), faults)
    if not table.positions.keys() & {"site", "trailer"}:
        faults.add(sheet.place(sheet.header_row), "the column site or trailer is missing")
        faults.raise_any()
    found: dict[object, tuple[Reading, Row]] = {}
    for row in table.rows:
        level, time = row.get("level"), _time(row, instance)
        try:
            given = Reading(level=level or 0, site=row.get("site"), trailer=row.get("trailer"), time=time)
            reading = in_numbers(given, instance, words, now)
        except FieldError as error:
            row.fail(error.field, error.cause)
            continue
        earlier, other = found.setdefault(
            (reading.site, reading.trailer, now if time is None else time), (reading, row)
        )
        if earlier.level != reading.level:
            row.fail("level", f"row {other.number} has another level for the same moment")
        elif reading.site in instance.tanks and reading.level > instance.tanks[reading.site].capacity:
            faults.doubt(row.place("level"), "is more than the tank's capacity")
    faults.raise_any()
    return [reading for reading, _ in found.values()]


def _sheet(path: StrPath) -> Sheet:
    data, name = files.read_bytes(path), files.label(path)
    if not files.is_workbook(data):
        return csv_sheet(Document(name, data), likeness(READINGS))
    book = Workbook(name, data)
    return book.sheet(
        "readings" if "readings" in book.names() else next(iter(book.names())), likeness(READINGS)
    )


def _time(row: Row, instance: Instance) -> int | None:
    if row.has("time"):
        with row.table.faults.at(partial(row.place, "time")):
            text = text_of(row.cell("time"))
            is_minute = text.isdecimal() and int(text) <= instance.end
            return read_minute(
                instance,
                text if is_minute or not instance.calendar else row.table.reader.moment(row.cell("time")),
            )
    return None
