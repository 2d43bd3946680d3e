"""Instances and programs from the records of a file."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from irpsim import limits
from irpsim.domain.calendar import Calendar
from irpsim.domain.fleet import HOUR_LIMITS, Driver, Trailer
from irpsim.domain.place import Place
from irpsim.domain.problem import Instance
from irpsim.domain.program import Shift, Stop
from irpsim.domain.sites import CallInCustomer, Customer, Order, Source, TankCustomer
from irpsim.errors import InputError, warn
from irpsim.formats.record import Numbers, Record
from irpsim.formats.roads import json_form
from irpsim.text.dates import DateStyle, as_datetime


def shifts(root: Record) -> list[tuple[str, Shift]]:
    """Each with the label that the file gives it."""
    built = []
    for position, record in enumerate(root.records("shifts")):
        index = record.integer("index") if record.has("index") else None
        if index != position:
            record.note("index", "a shift whose index is not its position (findings count by position)")
        stops = [stop(item) for item in record.records("stops")]
        built.append((str(position if index is None else index), shift(record, stops)))
    return built


def shift(record: Record, stops: Sequence[Stop]) -> Shift:
    return Shift(record.integer("driver"), record.integer("trailer"), record.integer("start"), stops)


def stop(record: Record) -> Stop:
    return record.build(
        Stop,
        point=record.integer("point"),
        arrival=record.integer("arrival"),
        quantity=record.number("quantity"),
    )


def instance(root: Record, name: str) -> Instance:
    horizon = root.integer("horizon")
    if not 1 <= horizon <= limits.STEPS:
        raise root.error("horizon", f"{horizon:,} steps are outside the limit of 1 to {limits.STEPS:,}")
    sources = _in_index_order(root, "sources", first=1)
    points = 1 + len(sources) + len(root.records("customers"))
    if points > limits.POINTS:
        raise root.error("customers", f"{points:,} points are past the limit of {limits.POINTS:,}")
    customers = _in_index_order(root, "customers", first=1 + len(sources))
    return root.build(
        Instance,
        name=root.text("name") if root.expects("name") else name,
        **_described(
            root,
            base=lambda field: _place(root.record(field)),
            calendar=lambda field: _calendar(root.record(field)),
            round_to=root.number,
            estimated_legs=root.integer,
            road_map=lambda field: json_form.built(root.record(field)),
            country=root.text,
            kg_per_litre=root.number,
        ),
        **_fleet_rules(root, quantity_unit=root.text),
        unit=root.integer("unit"),
        horizon=horizon,
        drivers=[_driver(record) for record in _in_index_order(root, "drivers", first=0)],
        trailers=[_trailer(record) for record in _in_index_order(root, "trailers", first=0)],
        sources=[_source(record) for record in sources],
        customers=[_customer(record, horizon) for record in customers],
        travel_times=_matrix(root, "travel_times", points, whole=True),
        distances=_matrix(root, "distances", points, whole=False),
    )


def _in_index_order(root: Record, field: str, first: int) -> list[Record]:
    records = root.records(field)
    last = first + len(records) - 1
    by_index: dict[int, Record] = {}
    for record in records:
        index = record.integer("index")
        if index in by_index:
            raise record.error("index", f"{index} is a duplicate of line {by_index[index].line('index')}")
        if not first <= index <= last:
            raise record.error(
                "index", f"{index} is out of range: the {field} are numbered {first} to {last}"
            )
        by_index[index] = record
    if list(by_index) != sorted(by_index):
        root.note(field, f"{field} that are not listed by index")
    return [by_index[index] for index in sorted(by_index)]


def _matrix(root: Record, field: str, points: int, whole: bool) -> Numbers:
    rows = root.records(field)
    if len(rows) != points:
        raise root.error(field, f"has {len(rows):,} rows, but there are {points:,} points")
    matrix = np.empty((points, points))
    for origin, row in enumerate(rows):
        values = row.numbers("", whole)
        if len(values) != points:
            cause = f"row {origin} has {len(values):,} values, but there are {points:,} points"
            raise root.document.error(row.line(), cause, root.spelling(field))
        matrix[origin] = values
    return matrix


def _optional(record: Record, **readers: Callable[[str], object]) -> dict[str, Any]:
    return {field: read(field) for field, read in readers.items() if record.expects(field)}


def _fleet_rules(record: Record, **readers: Callable[[str], object]) -> dict[str, Any]:
    return {field: read(field) for field, read in readers.items() if record.has_fleet_rule(field)}


def _described(record: Record, **readers: Callable[[str], object]) -> dict[str, Any]:
    """Older files may use these keys in a way of their own, so a fault in one is only a warning."""
    values: dict[str, Any] = {}
    for field, read in readers.items():
        try:
            values |= _optional(record, **{field: read})
        except InputError as error:
            warn(f"{error}; it is ignored")
    return values


def _place(record: Record) -> Place | None:
    texts = dict.fromkeys(("name", "address", "notes", "opening_hours", "use_hours", "gauge_id"), record.text)
    fields = _described(record, **texts, latitude=record.number, longitude=record.number)
    try:
        return record.build(Place, **fields) if fields else None
    except InputError as error:
        warn(f"{error}; the coordinates are ignored")
        return Place(**fields | {"latitude": None, "longitude": None})


def _calendar(record: Record) -> Calendar:
    try:
        start = as_datetime(DateStyle().read(record.text("start")))
    except InputError:
        raise
    except ValueError as error:
        raise record.error("start", str(error)) from None
    return record.build(Calendar, start=start, **_optional(record, time_zone=record.text))


def _driver(record: Record) -> Driver:
    layover: dict[str, float] = {}
    if record.expects("layover_duration"):
        layover["layover_duration"] = record.integer("layover_duration")
        layover["layover_cost"] = record.number("layover_cost")
    return record.build(
        Driver,
        windows=record.windows(),
        trailers=record.indices("trailers"),
        max_driving=record.integer("max_driving"),
        min_rest=record.integer("min_rest"),
        time_cost=record.number("time_cost"),
        **layover,
        **_fleet_rules(record, **dict.fromkeys(HOUR_LIMITS, record.integer), downtime=record.windows),
        **_described(record, name=record.text, working_hours=record.text),
    )


def _trailer(record: Record) -> Trailer:
    fields = ("capacity", "initial_quantity", "distance_cost")
    return record.build(
        Trailer,
        **{field: record.number(field) for field in fields},
        **_fleet_rules(record, product=record.text, downtime=record.windows),
        **_described(record, name=record.text),
    )


def _site(record: Record) -> dict[str, Any]:
    return {
        "setup_time": record.integer("setup_time"),
        "place": _place(record),
        **_optional(record, allowed_trailers=record.indices),
        **_fleet_rules(record, products=record.texts, downtime=record.windows),
    }


def _source(record: Record) -> Source:
    return record.build(Source, **_site(record), **_fleet_rules(record, windows=record.windows))


def _customer(record: Record, horizon: int) -> Customer:
    common = _site(record) | _optional(record, windows=record.windows, allows_layover=record.flag)
    if record.expects("call_in") and record.flag("call_in"):
        orders = [_order(item) for item in record.records("orders")] if record.has("orders") else None
        return record.build(
            CallInCustomer, orders=orders, **common, **_fleet_rules(record, orders_add_up=record.flag)
        )
    forecast = record.numbers("forecast")
    if len(forecast) < horizon:
        raise record.error("forecast", f"has {len(forecast):,} values, but the horizon has {horizon:,} steps")
    return record.build(
        TankCustomer,
        forecast=forecast[:horizon],
        **{field: record.number(field) for field in ("capacity", "initial_level", "safety_level")},
        **_optional(record, min_drop=record.number),
        **common,
    )


def _order(record: Record) -> Order:
    return record.build(
        Order,
        earliest=record.integer("earliest"),
        latest=record.integer("latest"),
        quantity=record.number("quantity"),
        flexibility=record.number("flexibility"),
    )
