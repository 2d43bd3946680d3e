"""Quantities held against capacities, which shows a column that is in another unit than it seems."""

from collections.abc import Sequence
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from irpsim.formats.tables.cells import split_unit
from irpsim.formats.tables.measures import PERCENT, Measure
from irpsim.formats.tables.table import Row

_LEAST_CAPACITY = 100  # kg or litres
_MOST_ON_A_TRAILER, _MOST_IN_A_TANK = 200_000, 2_000_000  # likewise; a tank is doubted only in t or m3
_LONGEST_SUPPLY = 2_000  # days that a full tank lasts
NEARLY_FULL = 1.1  # of the capacity: what a gauge may show of a full tank


def read_capacity(row: Row, is_trailer: bool = False) -> float | None:
    capacity: float | None = row.get("capacity")
    if capacity is None or "capacity" in row.table.unreadable:
        return capacity
    measure = row.table.reader.measure
    small, large = ("l", "m3") if measure.unit.is_volume else ("kg", "t")
    size = capacity * measure.unit.size
    if size < _LEAST_CAPACITY:
        row.doubt(
            "capacity",
            f"is only {measure.text(capacity)}; if it is in {large}, write ({large}) in the headings",
        )
    elif (is_trailer and size > _MOST_ON_A_TRAILER) or (measure.name == large and size > _MOST_IN_A_TANK):
        row.doubt(
            "capacity",
            f"is all of {measure.text(capacity)}; if it is in {small}, write ({small}) in the headings",
        )
    return capacity


def read_within(row: Row, column: str, capacity: float | None) -> float:
    """A quantity that the capacity must hold."""
    quantity: float | None = row.get(column, partial(_within, row, column, capacity), capacity or 0)
    return quantity or 0


def _within(row: Row, column: str, capacity: float | None, quantity: float) -> float:
    if capacity is None or quantity <= capacity or {column, "capacity"} & row.table.unreadable:
        return quantity
    text, hint = row.table.reader.measure.text, ""
    if quantity <= 100 and not row.unit(column) and row.table.columns[column].kind == "level":
        hint = f"; for a percentage, write {quantity:g}%"
    raise ValueError(f"{text(quantity)} is more than the capacity of {text(capacity)}{hint}")


def doubt_column(
    rows: Sequence[Row], column: str, levels: Sequence[float], capacities: Sequence[float]
) -> None:
    """Of levels, safety levels or loads."""
    if rows and column in (table := rows[0].table).positions and not table.faults.errors:
        cause = likely_unit(levels, capacities, table.units[column], table.reader.measure)
        if cause:
            table.faults.doubt(f"{table.heading(column)} ({column})", cause)
        else:
            _doubt_cells(rows, column, levels, capacities)


def _doubt_cells(
    rows: Sequence[Row], column: str, levels: Sequence[float], capacities: Sequence[float]
) -> None:
    """Bare numbers that are out of scale with their column."""
    heading_unit, measure = rows[0].table.units[column], rows[0].table.reader.measure
    has_percent = any(row.unit(column) in PERCENT for row in rows)
    for row, level, capacity in zip(rows, levels, capacities, strict=True):
        if not (level and capacity) or split_unit(row.cell(column))[1]:
            continue
        share = level / capacity
        typed = 100 * share if heading_unit in PERCENT else level / measure.factor(heading_unit)
        if heading_unit in PERCENT:
            is_odd = share <= 0.01
        else:  # but a trailer is often all but empty
            is_odd = typed <= 100 and (has_percent or (share < 0.02 and column != "load"))
        if is_odd:
            percent = 100 * typed if typed <= 1 else typed
            cause = f"is read as {measure.text(level)}, which is {100 * share:.2g}% of the capacity"
            row.doubt(column, f"{cause}; for {percent:g}%, write that with its sign")


def doubt_use(rows: Sequence[Row], uses: Sequence[float], capacities: Sequence[float]) -> None:
    if not rows or (table := rows[0].table).faults.errors:
        return
    text = table.reader.measure.text
    days = [capacity / use for use, capacity in zip(uses, capacities, strict=True) if use]
    if days and np.median(days) > _LONGEST_SUPPLY:
        cause = (
            f"at this use a full tank lasts {np.median(days):,.0f} days; is it in the unit of the capacity?"
        )
        table.faults.doubt(f"{table.heading('daily_use')} (daily_use)", cause)
    for row, use, capacity in zip(rows, uses, capacities, strict=True):
        if use > 3 * capacity:
            row.doubt("daily_use", f"{text(use)} a day is over three times the capacity of {text(capacity)}")


def likely_unit(levels: ArrayLike, capacities: ArrayLike, heading_unit: str, measure: Measure) -> str | None:
    """Why these levels, as they were read, look like numbers in another unit. None if they do not."""
    levels, capacities = np.asarray(levels), np.asarray(capacities)
    counts = (levels > 0) & (capacities > 0)
    if not counts.any():
        return None
    shares = levels[counts] / capacities[counts]
    if heading_unit in PERCENT:
        return (
            "none is over 1%; if 1 means full, format the cells as percent" if shares.max() <= 0.01 else None
        )
    typed, usual_share = levels[counts] / measure.factor(heading_unit), np.median(shares)
    unit = measure.unit_of(heading_unit)
    is_low = usual_share < (0.15 if len(shares) > 2 else 0.05)
    if not (is_low or usual_share > NEARLY_FULL):
        return None
    opening = (
        f"is read as {unit.symbol}, which is {'very little for' if is_low else 'more than'} the capacity"
    )
    could_be_percent = np.median(typed) < 100 and np.quantile(typed, 0.9) <= 100 * NEARLY_FULL
    could_be_large = unit.decimals == 0 and 1_000 * usual_share > 0.05 and 1_000 * shares.max() <= NEARLY_FULL
    large = "m3" if unit.is_volume else "t"
    if typed.max() <= 1:
        return f"{opening}; if these are shares of it, format the cells as percent"
    if could_be_percent and could_be_large:
        return f"{opening}; if it is in percent or in {large}, write (%) or ({large}) in the heading"
    if could_be_percent:
        return f"{opening}; it looks like percent, so write (%) in the heading"
    return None if is_low else f"{opening}; if it is in another unit, write that in the heading, in brackets"
