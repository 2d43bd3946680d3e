"""The key `road_map` of an instance in JSON. The legs themselves are in its two matrices."""

from dataclasses import asdict, fields
from pathlib import Path
from typing import Any

from irpsim.domain.road_map import RoadMap, Vehicle
from irpsim.formats.record import Record


def plain(road_map: RoadMap) -> dict[str, Any]:
    """The file goes by its name alone, since its folder means nothing to a colleague."""
    return asdict(road_map) | {"file": Path(road_map.file).name}


def built(record: Record) -> RoadMap:
    vehicle = record.record("vehicle")
    sizes = {field.name: vehicle.number(field.name) for field in fields(Vehicle) if field.type is float}
    return record.build(
        RoadMap,
        file=record.text("file"),
        sha256=record.text("sha256"),
        vehicle=vehicle.build(Vehicle, hazmat=vehicle.flag("hazmat"), **sizes),
        credit=record.text("credit"),
    )
