"""Programs and instances as dictionaries, lists and arrays, from which the writers work."""

from collections.abc import Iterable
from typing import Any

from irpsim.domain.fingerprint import official_fields, optional_rules
from irpsim.domain.problem import Instance
from irpsim.domain.program import Program
from irpsim.domain.sites import CallInCustomer, Customer
from irpsim.formats.roads import json_form


def program(program: Program) -> dict[str, Any]:
    return {
        "shifts": [
            {
                "index": index,
                "driver": shift.driver,
                "trailer": shift.trailer,
                "start": shift.start,
                "stops": [
                    {"point": stop.point, "arrival": stop.arrival, "quantity": stop.quantity + 0.0}
                    for stop in shift.stops
                ],
            }
            for index, shift in enumerate(program.shifts)
        ]
    }


def instance(instance: Instance) -> dict[str, Any]:
    return {
        "name": instance.name,
        **_description(instance),
        "unit": instance.unit,
        "horizon": instance.horizon,
        "drivers": _numbered(instance.drivers, 0),
        "trailers": _numbered(instance.trailers, 0),
        "sources": _numbered(instance.sources, 1),
        "customers": _numbered(instance.customers, 1 + len(instance.sources)),
        "travel_times": instance.travel_times,
        "distances": instance.distances,
    }


def beyond_the_challenge(instance: Instance) -> list[str]:
    """The fields in use that change what the instance means, and that the challenge has no place for."""
    parts = (*instance.drivers, *instance.trailers, *instance.sources, *instance.customers)
    used = {name for part in parts for name in optional_rules(part)}
    return sorted(used if instance.quantity_unit == "kg" else {*used, "quantity_unit"})


def _description(instance: Instance) -> dict[str, Any]:
    calendar = instance.calendar
    parts = {
        "calendar": calendar
        and _filled({"start": calendar.start.isoformat(" ", "minutes"), "time_zone": calendar.time_zone}),
        "base": instance.base and _filled(vars(instance.base)),
        "round_to": instance.round_to,
        "estimated_legs": instance.estimated_legs or None,
        "road_map": instance.road_map and json_form.plain(instance.road_map),
        "country": instance.country,
        "quantity_unit": None if instance.quantity_unit == "kg" else instance.quantity_unit,
        "kg_per_litre": instance.kg_per_litre,
    }
    return _filled(parts)


def _filled(fields: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in fields.items() if value is not None}


def _numbered(items: Iterable[object], first: int) -> list[dict[str, Any]]:
    return [{"index": index, **_fields(item)} for index, item in enumerate(items, first)]


def _fields(item: object) -> dict[str, Any]:
    fields = _filled(official_fields(item) | optional_rules(item))
    if place := fields.pop("place", None):
        fields = _filled(vars(place)) | fields
    for name, value in fields.items():
        if isinstance(value, frozenset):
            fields[name] = sorted(value)
        elif isinstance(value, tuple):
            fields[name] = [vars(part) if name == "orders" else part._asdict() for part in value]
    if "layover_duration" not in fields:
        fields.pop("layover_cost", None)
    return {"call_in": isinstance(item, CallInCustomer), **fields} if isinstance(item, Customer) else fields
