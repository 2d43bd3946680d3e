"""Sites and routes as GeoJSON, for a map of the user's own. Routes are straight lines between stops."""

import json
from collections.abc import Mapping
from typing import Any

from checker import Verdict
from irpsim import Instance
from irpsim.simulation.events import Ended
from irpsim.text.wording import Wording

FILE_NAME = "map.geojson"
MARK = '"generator": "irpsim"'


def geojson(instance: Instance, verdicts: Mapping[str, Verdict]) -> str | None:
    """None if no place has coordinates."""
    words = Wording(instance)
    located = {
        point: [place.longitude, place.latitude]
        for point, place in enumerate(instance.places)
        if place.latitude is not None
    }
    features = []
    for point, position in located.items():
        kind = "base" if point == 0 else "source" if point <= len(instance.sources) else "customer"
        properties = {
            "kind": kind,
            "point": point,
            "name": words.place(point),
            "address": instance.places[point].address,
        }
        features.append(_feature("Point", position, properties))
    for name, verdict in verdicts.items():
        for end in verdict.replay.of(Ended):
            points = [0, *(stop.point for stop in verdict.replay.program.shifts[end.shift].stops), 0]
            if len(line := [located[point] for point in points if point in located]) > 1:
                crew = {
                    "shift": end.shift,
                    "driver": end.driver,
                    "trailer": end.trailer,
                    "start": end.start,
                    "end": end.time,
                }
                features.append(
                    _feature("LineString", line, words.named({"kind": "shift", "program": name, **crew}))
                )
    return (
        json.dumps({"type": "FeatureCollection", "generator": "irpsim", "features": features})
        if features
        else None
    )


def _feature(shape: str, coordinates: list[Any], properties: dict[str, Any]) -> dict[str, Any]:
    return {
        "type": "Feature",
        "geometry": {"type": shape, "coordinates": coordinates},
        "properties": properties,
    }
