"""Fits the rest of a shift under way to the news. The planner cannot, since that shift is fixed for it."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

from irpsim import Instance
from solver.desk.frame import Frame
from solver.desk.trips import Trip

NOTABLE = 0.05  # of a drop; a driver who fills a tank gets so much more or less into it anyway


def time_ahead(trip: Trip, frame: Frame, now: int) -> None:
    """A driver who took the stops in another order still needs the time to reach those that are left."""
    for before, call in pairwise(trip.made):
        origin, point = frame.number("site", before.site), frame.number("site", call.site)
        if call.time >= now and origin in frame.instance.sites and point in frame.instance.sites:
            departure = before.time + frame.instance.sites[origin].setup_time
            call.time = max(call.time, departure + frame.instance.travel_times.item(origin, point))


def fit_ahead(
    trips: Sequence[Trip],
    frame: Frame,
    expected: Instance,
    levels: Mapping[str, float],
    loads: Mapping[str, float],
    now: int,
) -> list[str]:
    """Cuts the drops still to come to what is on board, fits and is ordered. Gives what to tell drivers."""
    on_board, brought, changes = dict(loads), defaultdict[str, float](float), []
    grain = frame.words.unit.grain
    ahead = [(call, trip) for trip in trips for call in trip.made if call.time >= now]
    for call, trip in sorted(ahead, key=lambda pair: pair[0].time):
        point, planned, load = frame.number("site", call.site), call.quantity, on_board[trip.trailer]
        if call.site in frame.sources:
            call.quantity = load - expected.trailers[frame.number("trailer", trip.trailer)].capacity
        elif planned > 0:
            minutes = now - frame.origin, call.time - frame.origin
            room, cause = _room(expected, point, levels.get(call.site, 0.0), *minutes)
            most, cause = min((room - brought[call.site], cause), (load, "the trailer has no more"))
            if most < planned:
                call.quantity = round(math.floor(round(most / grain, 6)) * grain, frame.words.unit.decimals)
            least = (expected.tanks[point].min_drop or 0) if point in expected.tanks else 0
            if call.quantity < planned and call.quantity < max(least, grain):
                call.quantity = planned
                call.strike(cause)
                continue
            if call.quantity < (1 - NOTABLE) * planned:
                changes.append(
                    f"{trip.driver}, under way: drop {frame.amount(call.quantity)} at {call.site}, "
                    f"not {frame.amount(planned)}, as {cause}"
                )
            brought[call.site] += call.quantity
        on_board[trip.trailer] -= call.quantity
    return changes


def calls_off(trips: Sequence[Trip], frame: Frame, now: int) -> Iterator[str]:
    """What is newly struck from the rest of shifts that were due to leave."""
    for trip in trips:
        struck = [call for call in trip.calls if call.is_struck and call.time >= now]
        struck = [call for call in struck if call.planned and not call.planned.struck]
        if struck and not trip.made:
            yield f"{trip.driver}'s shift of {frame.when(trip.start)} is called off, as {struck[0].overruled}"
        else:
            yield from (f"{trip.driver}, under way: skip {call.site}, as {call.overruled}" for call in struck)


def _room(instance: Instance, point: int, level: float, now: int, arrival: int) -> tuple[float, str]:
    if tank := instance.tanks.get(point):
        first, last = now // instance.unit, arrival // instance.unit
        used = tank.forecast[first : last + 1].sum() - tank.forecast[first] * (now / instance.unit - first)
        return min(tank.capacity, tank.capacity - level + float(used)), "the tank has no room for more"
    orders = instance.call_ins[point].orders if point in instance.call_ins else ()
    return sum(order.quantity for order in orders or () if order.earliest <= arrival), "no more is ordered"
