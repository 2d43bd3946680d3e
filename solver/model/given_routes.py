"""Any solver's program as routes that the evaluator can load."""

from collections import defaultdict
from collections.abc import Collection

import numpy as np

from irpsim import Program, Shift, Stop
from solver.kernel.jit import dtype_of
from solver.kernel.state import SavedStop
from solver.model.access import admitted_trailers
from solver.model.division import Division
from solver.model.network import Network
from solver.model.quantities import quanta
from solver.model.snapshot import Routes

_Parts = list[tuple[int, int]]  # the sites that one stop serves, each with its quantity


def to_routes(network: Network, program: Program, buffer: int = 0, pins: Collection[int] = ()) -> Routes:
    """The shifts from the present on, without those and the stops that the evaluator cannot name.

    Those at the positions in `pins` are pinned, if they are whole.
    """
    instance, crews = network.instance, set(network.crews)
    shifts = {
        number: shift
        for number, shift in sorted(enumerate(program.shifts), key=lambda pair: pair[1].start)
        if (shift.driver, shift.trailer) in crews and network.outset.now <= shift.start < instance.end
    }
    shared, rows = _shared_stops(network, shifts), []
    for number, shift in shifts.items():
        parts: list[_Parts] = [[] for _ in shift.stops]
        for position, stop in enumerate(shift.stops):
            if stop.point in instance.sites and shift.trailer in admitted_trailers(instance, stop.point):
                parts[position] = shared.get((number, position)) or _whole_stop(network, stop)
        heading = (number, shift.driver, shift.trailer, shift.start, buffer, number in pins and all(parts))
        at, departure = 0, shift.start
        for stop, served in zip(shift.stops, parts, strict=True):
            if not served:
                continue
            spare = stop.arrival - departure - instance.travel_times.item(at, stop.point)
            wait = min(max(0, spare), instance.end)
            for site, quantity in served:
                rows.append((*heading, site, stop.arrival, wait, network.grain.down(quantity)))
                wait = 0
            at, departure = stop.point, stop.arrival + instance.sites[stop.point].setup_time
    return np.array(rows, dtype_of(SavedStop))


def _sites_at(network: Network, point: int) -> range:
    return range(*np.searchsorted(network.points, [point, point + 1]).tolist())


def _whole_stop(network: Network, stop: Stop) -> _Parts:
    """All for the site at that point that is open soonest from the arrival on, if there is one."""
    openings = [
        (max(start, stop.arrival), site)
        for site in _sites_at(network, stop.point)
        for start, end in network.sites[site].windows
        if stop.arrival <= end
    ]
    return [(min(openings)[1], quanta(max(0, stop.quantity)))] if openings else []


def _shared_stops(network: Network, shifts: dict[int, Shift]) -> dict[tuple[int, int], _Parts]:
    """By shift and position, the stops at customers whose orders add up."""
    by_point: dict[int, dict[tuple[int, int], Stop]] = defaultdict(dict)
    for number, shift in shifts.items():
        for position, stop in enumerate(shift.stops):
            if stop.point in network.demands and network.instance.call_ins[stop.point].orders_add_up:
                by_point[stop.point][number, position] = stop
    found = {}
    for point, stops in by_point.items():
        sites = {network.sites[site].order: site for site in _sites_at(network, point)}
        drops = [(stop.arrival, quanta(stop.quantity)) for stop in stops.values()]
        for key, shares in zip(stops, Division(network.demands[point], drops).shares, strict=True):
            parts = [(sites[order], share) for order, share in shares.items() if share and order in sites]
            # The order that opens last goes first, since the others take their arrival from it.
            found[key] = sorted(parts, key=lambda part: network.sites[part[0]].windows[0].start, reverse=True)
    return found
