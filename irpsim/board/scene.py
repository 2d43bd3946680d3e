"""What the page needs of an instance: names, hours, tanks and the map. No edit changes it."""

from datetime import datetime
from itertools import pairwise
from typing import Any

from irpsim import CallInCustomer, Instance, Program, Source, TankCustomer, limits
from irpsim.board.ground import Ground
from irpsim.domain.calendar import MINUTES_PER_DAY
from irpsim.domain.problem import BASE
from irpsim.domain.road_map import CREDIT_URL
from irpsim.formats.roads.shapes import leg_shapes
from irpsim.system.files import PAST_BYTE_LIMIT
from irpsim.text.wording import Wording
from reports.layout import courses, has_coordinates, positions

_EPOCH = datetime(1970, 1, 1)
_HISTORY_DAYS = 14  # for which changes of the clock are known to the page


def scene(ground: Ground) -> dict[str, Any]:
    instance, words = ground.instance, Wording(ground.instance)
    return {
        "key": ground.key,
        "name": instance.name,
        "step": instance.unit,
        "end": instance.end,
        "now": ground.present and ground.present.now,
        "unit": {"symbol": words.unit.symbol, "decimals": words.unit.decimals},
        "clock": _clock(instance),
        "largestFile": limits.BYTES,
        "tooLarge": PAST_BYTE_LIMIT,
        "credit": instance.road_map and {"text": instance.road_map.credit, "address": CREDIT_URL},
        "isToScale": has_coordinates(instance),
        "points": _points(instance, words, ground.present.now if ground.present else 0),
        "drivers": [
            {
                "name": words.drivers.by_number.get(number, f"Driver {number}"),
                "windows": driver.windows,
                "downtime": driver.downtime,
                "trailers": sorted(driver.trailers),
            }
            for number, driver in enumerate(instance.drivers)
        ],
        "trailers": [
            {
                "name": words.trailers.by_number.get(number, f"Trailer {number}"),
                "capacity": trailer.capacity,
                "product": trailer.product,
                "downtime": trailer.downtime,
            }
            for number, trailer in enumerate(instance.trailers)
        ],
    }


def road_courses(instance: Instance, program: Program) -> dict[str, list[list[float]]]:
    """Of the legs that the program drives, by "from to". Without a road map there are none."""
    routes = [[BASE, *(stop.point for stop in shift.stops), BASE] for shift in program.shifts]
    shapes = leg_shapes(instance, {leg for route in routes for leg in pairwise(route)})
    return {
        f"{origin} {destination}": line for (origin, destination), line in courses(instance, shapes).items()
    }


def _points(instance: Instance, words: Wording, now: int) -> list[dict[str, Any]]:
    points = []
    for point, (place, position) in enumerate(zip(instance.places, positions(instance), strict=True)):
        site = instance.sites.get(point)
        shown: dict[str, Any] = {"kind": "base", "position": position.round(4).tolist()}
        if isinstance(site, Source):
            shown["kind"] = "source"
        elif isinstance(site, TankCustomer):
            ahead = site.forecast[min(now // instance.unit, instance.horizon - 1) : instance.horizon]
            shown |= {"kind": "tank", "capacity": site.capacity, "safety": site.safety_level}
            shown["dailyUse"] = float(ahead.mean()) * MINUTES_PER_DAY / instance.unit
        elif isinstance(site, CallInCustomer):
            orders = [(order.earliest, order.latest, order.quantity) for order in site.orders or ()]
            shown |= {"kind": "call-in", "orders": None if site.orders is None else orders}
        if site:
            shown |= {"windows": getattr(site, "windows", None), "downtime": site.downtime}
        numbered = {"base": "Base", "source": f"Source {point}"}.get(shown["kind"], f"Customer {point}")
        shown["name"] = words.sites.by_number.get(point, numbered)
        points.append(shown | {"address": place.address, "notes": place.notes, "hours": place.opening_hours})
    return points


def _clock(instance: Instance) -> list[tuple[int, int]] | None:
    """From each minute on, what turns a minute into the wall clock's minutes since 1970."""
    if (calendar := instance.calendar) is None:
        return None
    offsets: list[tuple[int, int]] = []
    margin = _HISTORY_DAYS * MINUTES_PER_DAY
    for minute in range(-margin - calendar.start.minute, instance.end + margin, 30):
        offset = round((calendar.wall_clock(minute) - _EPOCH).total_seconds() / 60) - minute
        if not offsets or offset != offsets[-1][1]:
            offsets.append((minute, offset))
    return offsets
