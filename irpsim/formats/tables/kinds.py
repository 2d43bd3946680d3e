"""What a table holds, told by its headings."""

from collections.abc import Sequence
from typing import Any, Literal

from irpsim.formats import csv_text
from irpsim.formats.document import Document
from irpsim.formats.tables import headers
from irpsim.formats.tables.measures import PERCENT
from irpsim.formats.tables.schema import PLAN, READINGS, TICKETS, Column
from irpsim.formats.tables.table import likeness

FileKind = Literal["readings", "tickets", "plan", "network"]

_LEVEL, _QUANTITY = READINGS[-1], TICKETS[-1]
# Words that give away a column of levels under a heading that we do not know, and words that rule it out
_OF_LEVELS = {"level", "fill", "full", "contents", "inventory", "volume", "reading", "stock"}
_OF_OTHER_THINGS = {
    *("safety", "reorder", "min", "minimum", "max", "maximum", "low", "high", "alarm", "alert", "critical"),
    *("battery", "signal", "capacity", "previous", "before", "after", "delivered", "delivery", "free", "to"),
    *("time", "date", "status", "id", "type"),
}


def header_likeness(cells: Sequence[Any]) -> int:
    """To the header of any file of a day."""
    return likeness((*READINGS, *TICKETS[-2:], *PLAN))(cells)


def is_plan_or_export(document: Document) -> bool:
    header = csv_text.best_header(document, header_likeness).cells
    return "site" in _found(header, PLAN) or "gauge_id" in _found(header, READINGS)


def kind_of_header(header: Sequence[Any]) -> FileKind:
    """Raises ValueError with the cause."""
    if {"shift", "arrival"} <= _found(header, PLAN):
        return "plan"
    headings = set(map(headers.words, header))
    if {"run", "fact"} <= headings:
        raise ValueError("this is a desk's export, which has all kinds of facts and is no news")
    if {"earliest", "latest"} <= headings:
        raise ValueError("these are orders, which belong in the network's sheet orders")
    levels, quantities = ({at for at, _ in matches(header, column)} for column in (_LEVEL, _QUANTITY))
    only_levels, only_quantities = levels - quantities, quantities - levels
    in_percent = any(unit in PERCENT for _, unit in matches(header, _LEVEL))
    if (only_levels or in_percent) and not only_quantities:
        return "readings"
    if only_quantities and not only_levels:
        return "tickets"
    if not levels and not quantities:
        if likely_levels(header):
            return "readings"
        raise ValueError(
            "the headings are not those of readings (site, level), of tickets (site, time, quantity) "
            "or of a plan (shift, site, arrival)"
        )
    columns = _found(header, TICKETS)
    of_a_delivery = "driver" in columns or any("ticket" in headers.words(cell) for cell in header)
    if of_a_delivery != ("gauge_id" in columns):
        return "tickets" if of_a_delivery else "readings"
    raise ValueError("these may be readings or tickets; keep either a column level or a column quantity")


def matches(header: Sequence[Any], column: Column) -> list[tuple[int, str]]:
    """The positions and units of the headings that may be that column's, the likeliest first."""
    found = [(headers.identify(cell, [column]), position) for position, cell in enumerate(header)]
    ranked = sorted(
        (match.rank, position, match.unit)
        for match, position in found
        if match and not (position and headers.is_private(header[position]))
    )
    return [(position, unit) for _, position, unit in ranked]


def likely_levels(header: Sequence[Any]) -> list[tuple[int, str]]:
    """The positions and units of unknown headings such as `Product level 1 (%)`."""
    found = []
    for position, cell in enumerate(header):
        splits = list(headers.splits(headers.words(cell)))
        name, unit = next((split for split in splits if split[1]), splits[0])
        parts = set(name.split("_"))
        if parts & _OF_LEVELS and not parts & _OF_OTHER_THINGS and not headers.is_private(cell):
            found.append((position, unit))
    return found


def _found(header: Sequence[Any], columns: Sequence[Column]) -> set[str]:
    return {match.column.name for cell in header if (match := headers.identify(cell, columns))}
