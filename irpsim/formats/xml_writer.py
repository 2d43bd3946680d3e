"""Programs and instances in the challenge's XML, as the official checker reads it."""

import math
from typing import Any

import numpy as np

from irpsim.domain.problem import Instance
from irpsim.domain.program import Program
from irpsim.errors import InputError, warn
from irpsim.formats import plain_data, xml_names

_VERSION_2_FIELDS = ("windows", "allows_layover", "call_in", "min_drop")


def program_xml(program: Program) -> str:
    return _document(xml_names.PROGRAM_ROOT, plain_data.program(program))


def instance_xml(instance: Instance) -> str:
    if lost := plain_data.beyond_the_challenge(instance):
        raise InputError(f"{instance.name}: XML has no place for {', '.join(lost)}; write JSON instead")
    data = plain_data.instance(instance)
    for part in (
        data,
        *(item for group in ("drivers", "trailers", "sources", "customers") for item in data[group]),
    ):
        for field in part.keys() - {*xml_names.FIELDS, *xml_names.PLAIN_FIELDS}:
            del part[field]  # XML has no place for names and dates
    data["bases"] = {"index": 0}
    every_trailer = list(range(len(instance.trailers)))
    for customer in data["customers"]:
        customer.setdefault("allowed_trailers", every_trailer)
    if all(driver.layover_duration is not None for driver in instance.drivers):
        _complete_version_2(instance, data, every_trailer)
    else:
        _reduce_to_version_1(instance, data)
    return _document(xml_names.INSTANCE_ROOT, data)


def _complete_version_2(instance: Instance, data: dict[str, Any], every_trailer: list[int]) -> None:
    for source in data["sources"]:
        source.setdefault("allowed_trailers", every_trailer)
    no_tank = dict.fromkeys(("capacity", "initial_level", "safety_level", "min_drop"), 0)
    for customer in data["customers"]:
        customer.setdefault("windows", [{"start": 0, "end": instance.end + customer["setup_time"]}])
        customer.setdefault("min_drop", 0)
        if customer["call_in"]:
            customer.update(no_tank, forecast=np.zeros(instance.horizon))
        if customer.get("orders"):
            customer["orders"] = [_with_whole_percent(order, instance.name) for order in customer["orders"]]


def _with_whole_percent(order: dict[str, Any], name: str) -> dict[str, Any]:
    """The official checker crashes on `80.0`. Rounded up, what meets the written order meets the true one."""
    given, written = order["flexibility"], math.ceil(order["flexibility"])
    if written != given:
        warn(
            f"{name}: XML holds whole percentages only, "
            f"so a flexibility of {given:g} is written as {written}; JSON keeps it"
        )
    return {**order, "flexibility": written}


def _reduce_to_version_1(instance: Instance, data: dict[str, Any]) -> None:
    if (
        any(driver.layover_duration is not None or len(driver.trailers) != 1 for driver in instance.drivers)
        or any(source.allowed_trailers is not None for source in instance.sources)
        or any(customer.windows is not None for customer in instance.customers)
        or any(customer.get(field) for customer in data["customers"] for field in _VERSION_2_FIELDS)
    ):
        raise InputError(
            f"{instance.name}: XML holds the features of version 2 only if every driver has a "
            "layover duration; write JSON instead"
        )
    for driver in data["drivers"]:
        (driver["trailers"],) = driver["trailers"]
    for customer in data["customers"]:
        for field in _VERSION_2_FIELDS:
            customer.pop(field, None)


def _document(root: str, data: dict[str, Any]) -> str:
    # Every value is a number, so nothing needs escaping; a tree would take gigabytes for a large instance.
    lines = ['<?xml version="1.0" encoding="utf-8"?>']
    _write(lines, root, data, "")
    return "\n".join([*lines, ""])


def _write(lines: list[str], tag: str, value: Any, indent: str) -> None:
    if not isinstance(value, dict | list | np.ndarray):
        lines.append(f"{indent}<{tag}>{int(value) if isinstance(value, bool) else value!r}</{tag}>")
        return
    inner = indent + "  "
    lines.append(f"{indent}<{tag}>")
    if isinstance(value, dict):
        for field, part in value.items():
            _write(lines, xml_names.tag(tag, field), part, inner)
    elif isinstance(value, np.ndarray) and value.ndim == 1:
        item = xml_names.ITEMS[tag]
        lines.append("\n".join(f"{inner}<{item}>{number!r}</{item}>" for number in value.tolist()))
    else:
        for part in value:
            _write(lines, xml_names.ITEMS[tag], part, inner)
    lines.append(f"{indent}</{tag}>")
