"""Sites and routes as GeoJSON, for a map of the user's own. Routes follow the roads where those are known."""

import json
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

from checker import Verdict
from irpsim import Instance
from irpsim.formats.roads.shapes import Leg, Line
from irpsim.simulation.events import Ended
from irpsim.text.wording import Wording
from reports.frames import routes

FILE_NAME = "map.geojson"
MARK = '"generator": "irpsim"'


def geojson(instance: Instance, verdicts: Mapping[str, Verdict], shapes: Mapping[Leg, Line]) -> str | None:
    """None if no place has coordinates."""
    words = Wording(instance)
    located = {
        point: (place.longitude, place.latitude)
        for point, place in enumerate(instance.places)
        if place.latitude is not None and place.longitude is not None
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
    credit = {"attribution": instance.road_map.credit} if instance.road_map else {}
    for name, verdict in verdicts.items():
        route_of = routes(verdict.replay)
        for end in verdict.replay.of(Ended):
            points = [point for point in route_of[end.shift] if point in located]
            line = [located[point] for point in points[:1]]
            for leg in pairwise(points):
                line += shapes[leg][1:] if leg in shapes else [located[leg[1]]]
            if len(line) > 1:
                crew = {"shift": end.shift, "driver": end.driver, "trailer": end.trailer}
                shift = {"kind": "shift", "program": name, **crew, "start": end.start, "end": end.time}
                features.append(_feature("LineString", line, verdict.replay.words.named(shift) | credit))
    if not features:
        return None
    return json.dumps({"type": "FeatureCollection", "generator": "irpsim", **credit, "features": features})


def _feature(shape: str, coordinates: Sequence[Any], properties: dict[str, Any]) -> dict[str, Any]:
    return {
        "type": "Feature",
        "geometry": {"type": shape, "coordinates": coordinates},
        "properties": properties,
    }
