"""A small road map, written as the tests need it, and a network on it.

NW --------- NE       The street from West to East has a bridge of 3.5 m. The way round by the north is
|             |       longer, the one by the south is for going east only, and beyond East a lane with a
West ==##== East --#-- Farm       weight limit is the only way to Farm. Island has no link to the rest.
|             |
SW >>>>>>>>> SE       Island
"""

import pytest
from networks import Sheets

SPOTS = {
    "West": (47.0, 9.0),
    "East": (47.0, 9.1),
    "NW": (47.05, 9.0),
    "NE": (47.05, 9.1),
    "SW": (46.9, 9.0),
    "SE": (46.9, 9.1),
    "Farm": (47.0, 9.15),
    "Island": (46.9, 9.2),
}


def streets(bridge="3.5"):
    """Each as its corners and its tags."""
    at = SPOTS
    return [
        ([at["West"], (47.0, 9.04)], {}),
        ([(47.0, 9.04), (47.0, 9.06)], {"maxheight": bridge}),
        ([(47.0, 9.06), at["East"]], {}),
        ([at["West"], at["NW"]], {}),
        ([at["NW"], (47.05, 9.04)], {}),
        ([(47.05, 9.04), (47.05, 9.06)], {"hazmat": "no"}),
        ([(47.05, 9.06), at["NE"]], {}),
        ([at["NE"], at["East"]], {}),
        ([at["West"], at["SW"]], {}),
        ([at["SW"], at["SE"]], {"oneway": "yes"}),
        ([at["SE"], at["East"]], {}),
        ([at["East"], (47.0, 9.12)], {}),
        ([(47.0, 9.12), (47.0, 9.13)], {"maxweight": "18"}),
        ([(47.0, 9.13), at["Farm"]], {}),
        ([at["Island"], (46.9, 9.22)], {}),
    ]


def write_map(path, ways):
    osmium = pytest.importorskip("osmium")
    nodes = {spot: None for corners, _ in ways for spot in corners}
    numbers = {spot: number for number, spot in enumerate(nodes, start=1)}
    with osmium.SimpleWriter(path, overwrite=True) as writer:
        for (north, east), number in numbers.items():
            writer.add_node(osmium.osm.mutable.Node(id=number, location=(east, north)))
        for number, (corners, tags) in enumerate(ways, start=1):
            tags = {"highway": "secondary", "maxspeed": "60"} | tags
            writer.add_way(osmium.osm.mutable.Way(id=number, nodes=[numbers[c] for c in corners], tags=tags))
    return path


def network(spots, **settings):
    """The first is the base, the second the source, and the others have tanks."""
    sheets = Sheets().set(days=5, **settings)
    for name in ("legs", "orders", "forecast"):
        del sheets[name]
    base, source, *customers = ([name, *spot] for name, spot in spots.items())
    sheets["depots"] = [
        ["name", "latitude", "longitude", "kind", "setup_minutes"],
        [*base, "base", ""],
        [*source, "source", 30],
    ]
    sheets["customers"] = [
        ["name", "latitude", "longitude", "capacity", "level", "safety_level", "daily_use", "setup_minutes"],
        *([*customer, 8_000, 4_000, 1_000, 800, 20] for customer in customers),
    ]
    return sheets
