"""A program as the evaluator holds it, with what the evaluator claims about it."""

from collections.abc import Collection
from dataclasses import dataclass
from itertools import groupby
from typing import Any

import numpy as np
from numpy.typing import NDArray

from irpsim import Program, Shift, Stop
from solver.kernel.jit import dtype_of
from solver.kernel.state import QUANTA_PER_UNIT, SavedStop
from solver.model.harm import Harm
from solver.model.network import Network
from solver.model.quantities import quanta

Routes = NDArray[Any]  # `SavedStop` rows, shift by shift in time order


@dataclass(frozen=True, eq=False)
class Snapshot:
    routes: Routes
    valid: bool
    cost: float
    delivered: float  # kg
    shortage: float  # kg in all, beyond what was given up
    harm: Harm
    fees: (
        float  # for changes to a plan and for buffers that are given up, in which less comes before the ratio
    )
    short_points: frozenset[int]

    @property
    def ratio(self) -> float:
        return self.cost / self.delivered if self.delivered else 0.0

    def beats(self, other: "Snapshot | None") -> bool:
        """Programs rank by the harm that they do, then by their fees, and then by ratio."""
        return other is None or self._rank < other._rank

    @property
    def _rank(self) -> tuple[bool, Harm, float, float]:
        return not self.valid, self.harm, round(self.fees, 3), self.ratio


def in_time_order(rows: Routes) -> Routes:
    return rows[np.lexsort((rows["shift"], rows["start"]))]


def to_program(network: Network, routes: Routes) -> Program:
    """The fixed shifts, and then these. Every load fills its trailer."""
    instance = network.instance
    on_board = list(network.outset.loads)
    shifts = list(network.outset.fixed)
    for (_, driver, trailer, start), rows in groupby(routes.tolist(), key=lambda row: row[:4]):
        stops = []
        for *_, site, arrival, _, quantity in rows:
            if site < len(instance.sources):
                quantity = on_board[trailer] - quanta(instance.trailers[trailer].capacity)
            on_board[trailer] -= quantity
            stops.append(Stop(network.sites[site].point, arrival, quantity / QUANTA_PER_UNIT))
        shifts.append(Shift(driver, trailer, start, stops))
    return Program(shifts)


def to_routes(network: Network, program: Program, buffer: int = 0, pins: Collection[int] = ()) -> Routes:
    """Any solver's shifts from the present on, without those and the stops that the evaluator cannot name.

    Those at the positions in `pins` are pinned, if they are whole.
    """
    instance, crews = network.instance, set(network.crews)
    rows = []
    for number, shift in sorted(enumerate(program.shifts), key=lambda pair: pair[1].start):
        if (shift.driver, shift.trailer) not in crews or not network.outset.now <= shift.start < instance.end:
            continue
        sites = [_site_of(network, stop, shift.trailer) for stop in shift.stops]
        pinned = number in pins and None not in sites
        at, departure = 0, shift.start
        for stop, site in zip(shift.stops, sites, strict=True):
            if site is None:
                continue
            wait = min(
                max(0, stop.arrival - departure - instance.travel_times.item(at, stop.point)), instance.end
            )
            quantity = network.grain.down(quanta(max(0, stop.quantity)))
            rows.append(
                (
                    number,
                    shift.driver,
                    shift.trailer,
                    shift.start,
                    buffer,
                    pinned,
                    site,
                    stop.arrival,
                    wait,
                    quantity,
                )
            )
            at, departure = stop.point, stop.arrival + instance.sites[stop.point].setup_time
    return np.array(rows, dtype_of(SavedStop))


def _site_of(network: Network, stop: Stop, trailer: int) -> int | None:
    """The site at that point that is open soonest from the arrival on."""
    sites = range(*np.searchsorted(network.points, [stop.point, stop.point + 1]).tolist())
    allowed = network.instance.sites[stop.point].allowed_trailers if sites else ()
    if allowed is not None and trailer not in allowed:
        return None
    return next((n for n in sites if any(stop.arrival <= end for _, end in network.sites[n].windows)), None)
