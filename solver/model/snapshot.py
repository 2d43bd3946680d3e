"""A program as the evaluator holds it, with what the evaluator claims about it."""

from dataclasses import dataclass
from itertools import groupby
from typing import Any

import numpy as np
from numpy.typing import NDArray

from irpsim import Program, Shift, Stop
from solver.kernel.state import QUANTA_PER_UNIT
from solver.model.harm import Harm
from solver.model.network import Network
from solver.model.quantities import quanta

Routes = NDArray[Any]  # `SavedStop` rows, shift by shift in time order


@dataclass(frozen=True, eq=False)
class Snapshot:
    routes: Routes
    valid: bool
    cost: float
    delivered: float
    shortage: float  # in all, beyond what was given up
    harm: Harm
    fees: float  # for changes to a plan, and for buffers that are given up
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
        calls: list[list[int]] = []  # point, arrival and quantity
        for *_, number, arrival, _, quantity in rows:
            site = network.sites[number]
            if number < len(instance.sources):
                quantity = on_board[trailer] - quanta(instance.trailers[trailer].capacity)
            on_board[trailer] -= quantity
            if site.order is not None and calls and calls[-1][:2] == [site.point, arrival]:
                calls[-1][2] += quantity  # orders that share a stop
            else:
                calls.append([site.point, arrival, quantity])
        stops = [Stop(point, arrival, quantity / QUANTA_PER_UNIT) for point, arrival, quantity in calls]
        shifts.append(Shift(driver, trailer, start, stops))
    return Program(shifts)
