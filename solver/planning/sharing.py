"""Shares each trip's product out among its tanks, to where it is most likely to save a visit.

The search is content with any quantities that keep the margins and deliver the most. Among those, a linear
program chooses. Its variables are changes in whole grains, and it is a flow, so that its answer is whole too.
"""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise
from statistics import NormalDist

import highspy
import numpy as np

from irpsim import Instance, Program, Replay
from irpsim.simulation.events import Served
from solver.kernel.state import QUANTA_PER_UNIT
from solver.model.margin import Margins
from solver.planning.outlook import Outlook
from solver.planning.situation import grain_of
from solver.planning.stated_use import Floats

_DOUBTS = np.arange(0, 3.1, 0.5)  # in standard deviations: where the worth of more stock steps down
_CHANCES = np.diff([NormalDist().cdf(doubts) for doubts in _DOUBTS])  # that each step of stock is needed
_EARLY_VISIT = 0.5  # what it costs to bring a visit forward, as a share of one more visit
_IDLE_STOCK = 0.02  # the worth of stock that is unlikely to be needed, as a share of that of needed stock
_LEAST_KEPT = 0.5  # of a drop, so that no stop turns into a token

_Place = tuple[int, int]  # of a stop in the program


def shared_out(replay: Replay, outlooks: Mapping[int, Outlook], margins: Margins) -> Program:
    """The same shifts, which deliver no less in all and leave no tank deeper in its margin."""
    instance, now = replay.instance, replay.now or 0
    new = [stop for stop in replay.of(Served) if replay.program.shifts[stop.shift].start >= now]
    drops = sorted((stop for stop in new if stop.point in instance.tanks), key=lambda drop: drop.time)
    if not drops:
        return replay.program
    model, trips = _Changes(instance, drops), _trips(instance, new)
    for column, point in enumerate(instance.tanks):
        model.add_tank(point, replay.levels[1:, column], outlooks[point], margins.get(point))
    for trip, _ in trips:
        model.add_trip(trip)
    changes = model.solve()
    for trip, next_load in trips:
        if next_load:
            changes[_place(next_load)] = -sum(changes.get(_place(drop), 0) for drop in trip)
    return _changed(replay.program, changes)


def _place(stop: Served) -> _Place:
    return stop.shift, stop.stop


def _trips(instance: Instance, stops: list[Served]) -> list[tuple[list[Served], Served | None]]:
    """The drops from one load of a trailer, and its next load."""
    trips: list[tuple[list[Served], Served | None]] = []
    under_way: dict[int, list[Served]] = defaultdict(list)
    for stop in sorted(stops, key=lambda stop: stop.time):
        if stop.point > len(instance.sources):
            under_way[stop.trailer].append(stop)
        elif stop.trailer in under_way:
            trips.append((under_way.pop(stop.trailer), stop))
    return trips + [(trip, None) for trip in under_way.values()]


def _changed(program: Program, changes: Mapping[_Place, float]) -> Program:
    stops = [list(shift.stops) for shift in program.shifts]
    for (shift, position), change in changes.items():
        stop = stops[shift][position]
        stops[shift][position] = replace(stop, quantity=round(stop.quantity + change, 9))
    return replace(
        program, shifts=[replace(s, stops=new) for s, new in zip(program.shifts, stops, strict=True)]
    )


class _Changes:
    def __init__(self, instance: Instance, drops: list[Served]) -> None:
        self._instance, self._lp = instance, highspy.Highs()
        self._lp.setOptionValue("output_flag", False)
        self._grain = grain_of(instance)
        self._columns: dict[_Place, int] = {}
        self._visits: dict[int, list[Served]] = defaultdict(list)
        for drop in drops:
            tank = instance.tanks[drop.point]
            least = max(tank.min_drop or 0, _LEAST_KEPT * drop.quantity)
            less, more = self._grains(drop.quantity - least), self._grains(tank.capacity - drop.quantity)
            self._columns[_place(drop)] = self._add_column(0, -less, more)
            self._visits[drop.point].append(drop)
        self._add_row(0, math.inf, list(self._columns.values()))

    def add_trip(self, trip: list[Served]) -> None:
        columns = [self._columns[place] for place in map(_place, trip) if place in self._columns]
        self._add_row(-math.inf, self._grains(trip[-1].load), columns)

    def add_tank(self, point: int, levels: Floats, outlook: Outlook, margin: np.ndarray | None) -> None:
        """After each visit, the changes so far are the change in stock until the next."""
        instance, tank, visits = self._instance, self._instance.tanks[point], self._visits[point]
        floor = tank.safety_level + (0 if margin is None else margin / QUANTA_PER_UNIT)
        steps = [*(visit.time // instance.unit for visit in visits), instance.horizon]
        for number, (first, after) in enumerate(pairwise(steps), start=1):
            if first == after:
                continue
            less = self._grains((levels - floor)[first:after].min())
            more = self._grains(tank.capacity - levels[first:after].max())
            bounds, worth = _worth_of_stock(instance, point, outlook, after)
            stock = levels[first:after].min() - tank.safety_level
            ends = np.clip(np.round((bounds - stock) / self._grain), -less, more)
            pieces = [
                self._add_column(price, 0, width)
                for price, width in zip(worth, np.diff(ends, prepend=-less), strict=True)
                if width
            ]
            self._add_row(-less, -less, [self._columns[_place(visit)] for visit in visits[:number]], pieces)

    def solve(self) -> dict[_Place, float]:
        """No change is always an answer."""
        self._lp.run()
        if self._lp.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return {}
        grains = self._lp.getSolution().col_value
        return {place: round(grains[column]) * self._grain for place, column in self._columns.items()}

    def _grains(self, quantity: float) -> int:
        return max(0, math.floor((quantity + 1e-8) / self._grain))

    def _add_column(self, worth: float, least: float, most: float) -> int:
        self._lp.addCol(-worth, least, most, 0, np.empty(0, np.int32), np.empty(0))
        return self._lp.getNumCol() - 1

    def _add_row(self, least: float, most: float, added: list[int], taken: list[int] | None = None) -> None:
        columns = np.array([*added, *(taken or ())], np.int32)
        self._lp.addRow(
            least, most, len(columns), columns, np.where(np.arange(len(columns)) < len(added), 1.0, -1.0)
        )


def _worth_of_stock(instance: Instance, point: int, outlook: Outlook, step: int) -> tuple[Floats, Floats]:
    """Of what a tank has above its safety level before that step: up to each bound, the worth of a tankful.

    That is in minutes of driving, by the size of the largest trailer so that the numbers suit any unit.
    """
    tank = instance.tanks[point]
    visit = 1 + tank.setup_time + instance.travel_times.item(0, point)
    usable = max(tank.capacity - tank.safety_level, 1e-3 * tank.capacity, 1e-6)
    if step < instance.horizon:
        needed, doubt, stake = 0.0, outlook.doubt[step - 1], _EARLY_VISIT * visit
    else:  # the last visit: its stock puts the next one off, or saves it if it lasts to the end
        needed, doubt, stake = outlook.used[-1] - outlook.used[step - 1], outlook.doubt[-1], visit
    doubt = max(doubt, 1e-3 * usable)
    bounds = np.append(needed + doubt * _DOUBTS, math.inf)
    for_doubt = stake * _CHANCES / (doubt * np.diff(_DOUBTS))
    if needed:
        steady = visit / min(usable, needed + doubt)
        worth = np.minimum(steady, [steady, *for_doubt, 0])
    else:
        worth = np.array([for_doubt[0], *for_doubt, 0])
    truckload = max(trailer.capacity for trailer in instance.trailers)
    return bounds, truckload * (worth + _IDLE_STOCK * visit / usable)
