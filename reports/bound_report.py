"""A table and a map of what each customer is estimated to cost, by the prices behind a lower bound."""

import math
from pathlib import Path
from typing import TYPE_CHECKING

from irpsim.system.files import StrPath
from irpsim.text.wording import Wording
from reports.frames import frame
from reports.layout import has_coordinates, positions
from reports.naming import page_names, with_names
from reports.output import Tables, records, save_page, save_tables
from reports.ownership import require_folder

if TYPE_CHECKING:
    from solver.bounds.result import BoundResult


def bound_tables(result: "BoundResult") -> Tables:
    """`estimates`, with a row for each customer, the dearest first."""
    amounts = dict.fromkeys(("quantity", "estimate_per_visit", "estimate_per_unit", "estimate_total"), float)
    table = frame(result.estimates, point=int, least_visits=int, **amounts)
    table = table.sort("estimate_total", descending=True, maintain_order=True)
    return {"estimates": with_names(table, Wording(result.instance))}


def write_bound_report(result: "BoundResult", folder: StrPath) -> Path:
    """Write the table and `index.html`, whose path is returned."""
    instance, tables = result.instance, bound_tables(result)
    require_folder(folder, "bound")
    save_tables(tables, folder)
    words, first = Wording(instance), 1 + len(instance.sources)
    data = {
        **page_names(instance),
        "estimates": records(tables["estimates"]),
        "positions": positions(instance).round(3).tolist(),
        "depots": [
            instance.places[0].name or "base",
            *(place.name or f"source {point}" for point, place in enumerate(instance.places[1:first], 1)),
        ],
    }
    gap = None if result.gap_percent is None else math.ceil(result.gap_percent * 10) / 10
    return save_page(
        "bound",
        folder,
        data,
        result=result,
        gap=gap,
        unit=words.unit.symbol,
        to_scale=has_coordinates(instance),
    )
