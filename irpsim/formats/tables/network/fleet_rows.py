"""Drivers and trailers from their rows, as yet without anything that depends on the dates of a plan."""

import math

from irpsim.domain.fleet import Driver, Trailer
from irpsim.formats.tables import levels
from irpsim.formats.tables.network.products import Products
from irpsim.formats.tables.network.tables import NetworkTables
from irpsim.formats.tables.table import Row

_BREAK_LIMITS = ("break_after_hours", "break_after_duty_hours")
# In hours. Outside these, a figure is likely to be in minutes, or a time that has lost its format.
_USUAL_HOURS = {
    "max_driving_hours": (1, 48),
    "min_rest_hours": (1, 168),
    "layover_hours": (1, 72),
    "break_after_hours": (0.5, 24),
    "break_after_duty_hours": (0.5, 24),
    "max_shift_hours": (1, 96),
    "max_week_hours": (3, 168),
}
_SHORTEST_BREAK = 5  # minutes; less is likely to be in hours


def read_trailers(tables: NetworkTables, products: Products) -> list[Trailer]:
    rows = tables.rows("trailers")
    trailers = [_trailer(row, product) for row, product in zip(rows, products.carried, strict=True)]
    loads, capacities = [t.initial_quantity for t in trailers], [t.capacity for t in trailers]
    levels.doubt_column(rows, "load", loads, capacities)
    return trailers


def _trailer(row: Row, product: str | None) -> Trailer:
    capacity = levels.read_capacity(row, is_trailer=True)
    return Trailer(
        name=row.get("name"),
        capacity=capacity or 0,
        initial_quantity=levels.read_within(row, "load", capacity),
        distance_cost=row.get("cost_per_km") or 0,
        product=product,
    )


def read_driver(tables: NetworkTables, row: Row) -> Driver:
    _doubt_hours(row)
    layover = minutes_up(60 * (row.get("layover_hours") or 0)) or None
    layover_cost = row.get("layover_cost") or 0
    if layover_cost and not layover:
        row.leave_unused(["layover_cost"], "this driver has no layover_hours")
    length = row.get("break_minutes", lambda minutes: _at_least_one(minutes_up(minutes)))
    after, after_duty = (row.get(column, _limit) for column in _BREAK_LIMITS)
    _check_breaks(row, length)
    takes_breaks = length and (after or after_duty)
    return Driver(
        name=row.get("name"),
        working_hours=row.get("working_hours"),
        windows=(),
        trailers=row.get("trailers", tables.trailer_list) or range(tables.names["trailer"].count),
        max_driving=_minutes_down(row.get("max_driving_hours") or 0),
        min_rest=minutes_up(60 * (row.get("min_rest_hours") or 0)),
        time_cost=(row.get("cost_per_hour") or 0) / 60,
        layover_duration=layover,
        layover_cost=layover_cost if layover else 0,
        break_duration=length if takes_breaks else None,
        break_after=after if takes_breaks else None,
        break_after_duty=after_duty if takes_breaks else None,
        max_shift=row.get("max_shift_hours", _limit),
        max_week=row.get("max_week_hours", _minutes_down),
    )


def _check_breaks(row: Row, length: int | None) -> None:
    due = next(filter(row.has, _BREAK_LIMITS), None)
    if due and not row.has("break_minutes"):
        column = "break_minutes" if "break_minutes" in row.table.positions else due
        row.fail(column, f"a break falls due by {due}, but break_minutes does not say how long it is")
    elif row.has("break_minutes") and not due:
        row.fail("break_minutes", f"no break would ever fall due; give {' or '.join(_BREAK_LIMITS)}")
    elif length and length < _SHORTEST_BREAK:
        row.doubt("break_minutes", f"is only {length} min; if it is in hours, write (h) in the heading")


def _doubt_hours(row: Row) -> None:
    for column, (least, most) in _USUAL_HOURS.items():
        hours = row.get(column)
        if hours and not least <= hours <= most:
            row.doubt(column, f"is read as {hours:g} hours; write hours, or a time such as 4:30")


def _limit(hours: float) -> int:
    return _at_least_one(_minutes_down(hours))


def _at_least_one(minutes: int) -> int:
    if minutes < 1:
        raise ValueError("must be more than 0; leave it empty if the rule does not apply")
    return minutes


def _minutes_down(hours: float) -> int:
    return math.floor(round(60 * hours, 6))


def minutes_up(minutes: float | None) -> int:
    return math.ceil(round(minutes or 0, 6))
