"""Proofs, before any search, that a customer cannot be fully served, and of what can be done for it."""

import math
from dataclasses import dataclass, replace

import numpy as np

from irpsim.domain.calendar import MINUTES_PER_DAY
from irpsim.text.wording import Wording
from solver.kernel.state import QUANTA_PER_UNIT
from solver.model.access import admitted_trailers
from solver.model.network import Network
from solver.model.orders import plan_slots
from solver.model.quantities import SLACK, Quanta, quanta
from solver.model.reach import Minutes, quickest
from solver.model.sites import Site
from solver.model.windows import arrival_windows, clipped

_MOST_NAMED = 3  # shifts; the latest


@dataclass(frozen=True)
class Obstacle:
    reason: str
    by_fleet: bool = False  # more drivers or trailers would lift it
    only_by_drive: bool = False  # the proof needs the strict rule `DRIVE`; all others hold officially
    overfull: bool = False  # it has too much, and not too little


class Diagnosis:
    """`obstacles` are by point. `attainable` has, by site, the most that could have come by each step."""

    def __init__(self, network: Network) -> None:
        self._network, self._instance, self._reach = network, network.instance, network.reach
        self._words = Wording(network.instance)
        self.obstacles = {
            point: Obstacle(self._why_overfull(point), overfull=True) for point in network.overfull
        }
        self.attainable: dict[int, Quanta] = {}
        for number, site in enumerate(network.sites):
            if site.point in self._instance.tanks and (
                site.need[-1] > SLACK or site.point in network.given_up
            ):
                self._examine_tank(number, site)
        for point, demands in network.demands.items():
            if any(demand.least > SLACK for demand in demands) and (found := self._order_obstacle(point)):
                self.obstacles[point] = found
        self.obstacles = dict(sorted(self.obstacles.items()))

    def _amount(self, quantity: int) -> str:
        return self._words.quantity(quantity / QUANTA_PER_UNIT)

    def _why_overfull(self, point: int) -> str:
        instance, outset = self._instance, self._network.outset
        if point not in instance.tanks:
            return f"it gets more than it ordered from {self._fixed_shifts(point, -math.inf, math.inf)}"
        excess = outset.levels[point] - quanta(instance.tanks[point].capacity)
        step = outset.first_step + int((excess[outset.first_step :] > SLACK).argmax())
        until = (step + 1) * instance.unit
        reason = f"its tank is {self._amount(excess[step])} above its capacity by {self._words.moment(until)}"
        read_at = [
            time for time, site, _ in (outset.present.tanks if outset.present else ()) if site == point
        ]
        level = f"the reading of {self._words.moment(read_at[-1])}" if read_at else "its level at the start"
        if shifts := self._fixed_shifts(point, max([0, *read_at]), until):
            return f"{reason}, from {level} and {shifts}; is that level up to date?"
        return f"{reason}, from {level} alone; correct that or the capacity"

    def _fixed_shifts(self, point: int, since: float, until: float) -> str:
        """In words, those that call at the point in that time."""
        starts = [
            self._words.moment(shift.start)
            for shift in self._network.outset.fixed
            if any(stop.point == point and since <= stop.arrival < until for stop in shift.stops)
        ]
        noun = "shift" if len(starts) == 1 else "shifts"
        return f"the fixed {noun} of {' and '.join(starts[-_MOST_NAMED:])}" if starts else ""

    def _examine_tank(self, number: int, site: Site) -> None:
        tank, spans = self._instance.tanks[site.point], self._reach.arrival_spans(site.point)
        largest = self._largest_load(site.point)
        if obstacle := self._access_obstacle(site.point):
            self.attainable[number] = np.zeros(self._instance.horizon, np.int64)
        elif site.min_drop > min(site.max_drop, largest) + 2 * SLACK:
            obstacle = Obstacle(
                f"its minimum drop of {self._words.quantity(tank.min_drop or 0)} "
                "exceeds its tank or every trailer"
            )
            self.attainable[number] = np.zeros(self._instance.horizon, np.int64)
        elif quanta(tank.safety_level) > site.max_drop + 2 * SLACK:
            obstacle = Obstacle("its safety level is above its capacity")
        elif (step := self._first_short_step(site, most := self._if_always_filled(site, spans))) is not None:
            obstacle, self.attainable[number] = self._timing_obstacle(site, step), most
        else:
            if (most < site.need[1:-1]).any():  # a margin is out of reach
                self.attainable[number] = most
            obstacle = self._volume_obstacle(site, spans, largest)
        if obstacle:
            self.obstacles.setdefault(site.point, obstacle)

    def _access_obstacle(self, point: int) -> Obstacle | None:
        reach, customer = self._reach, self._instance.customers[point - 1 - len(self._instance.sources)]
        drivers = {driver for driver, _ in reach.crews(point)}
        if not drivers and customer.products is not None and not admitted_trailers(self._instance, point):
            return Obstacle("no trailer that it allows carries its product", by_fleet=True)
        if not drivers:
            reason = "it has no allowed trailer that an available driver may drive"
            return Obstacle(reason, by_fleet=customer.allowed_trailers != frozenset())
        if not any(reach.can_drive(driver, point, keeping_drive=True) for driver in drivers):
            minutes = reach.out[point] + reach.back[point]
            return Obstacle(
                f"it is out of reach: there and back is {minutes:,} min, more than any driver may drive",
                only_by_drive=any(reach.can_drive(driver, point, keeping_drive=False) for driver in drivers),
            )
        if not any(reach.has_time(driver, point) for driver in drivers):
            return Obstacle("going there, unloading and coming back takes longer than any driver may work")
        if not arrival_windows(self._instance, customer):
            return Obstacle("it is never open long enough to unload")
        return None

    def _largest_load(self, point: int) -> int:
        trailers, loads = self._instance.trailers, self._network.outset.loads
        admitted = {trailer for _, trailer in self._reach.crews(point)}
        return max((max(quanta(trailers[number].capacity), loads[number]) for number in admitted), default=0)

    def _steps_touched(self, spans: Minutes) -> Minutes:
        """How many of the spans touch each step."""
        unit, horizon = self._instance.unit, self._instance.horizon
        opened = np.bincount(np.clip(spans[:, 0] // unit, 0, horizon), minlength=horizon + 1)
        closed = np.bincount(np.clip(spans[:, 1] // unit + 1, 0, horizon), minlength=horizon + 1)
        return np.asarray(np.cumsum(opened - closed)[:horizon])

    def _if_always_filled(self, site: Site, spans: Minutes) -> Quanta:
        """The running total if the tank were filled in every step in which it is open and in those spans."""
        windows = np.array(site.windows, np.int64).reshape(-1, 2)
        possible = (self._steps_touched(windows) > 0) & (self._steps_touched(spans) > 0)
        return np.maximum.accumulate(np.where(possible, site.room[:-2], 0))

    def _first_short_step(self, site: Site, delivered: Quanta) -> int | None:
        outset, safety = self._network.outset, quanta(self._instance.tanks[site.point].safety_level)
        short = (outset.levels[site.point] + delivered < safety - 2 * SLACK)[outset.first_step :]
        return outset.first_step + int(short.argmax()) if short.any() else None

    def _timing_obstacle(self, site: Site, step: int) -> Obstacle:
        instance, outset, moment = self._instance, self._network.outset, self._words.moment
        any_time = np.array([[outset.now + self._reach.out[site.point], instance.end]])
        by_fleet = self._first_short_step(site, self._if_always_filled(site, any_time)) is None
        falls_short, arrivals = (step + 1) * instance.unit, self._reach.within(site.point, site.windows)
        lack = quanta(instance.tanks[site.point].safety_level) - outset.levels_now[site.point]
        if lack > SLACK and step == outset.first_step:
            reason = f"it starts below its safety level, by {self._amount(lack)}"
        elif not arrivals:
            reason = "it is never open when a driver could come and be back in time"
        elif arrivals[0].start >= falls_short:
            reason = (
                f"it falls below its safety level by {moment(falls_short)}, "
                f"before anyone can arrive ({moment(arrivals[0].start)} at the earliest)"
            )
        else:
            reason = (
                f"it falls below its safety level by {moment(falls_short)}, "
                "even if it is filled whenever anyone can come"
            )
        return Obstacle(reason, by_fleet)

    def _volume_obstacle(self, site: Site, spans: Minutes, load: int) -> Obstacle | None:
        """Between two loads that one driver brings lies the way to a source, or home for another trailer."""
        instance, point, need = self._instance, site.point, site.need[1:-1]
        if not load or need[-1] < load * instance.end / MINUTES_PER_DAY / 2:
            return None  # far too modest for this proof, which is not cheap
        away, towards = quickest(instance.travel_times, point), quickest(instance.travel_times.T, point)
        setups = [0, *(source.setup_time for source in instance.sources)]
        cycle = instance.sites[point].setup_time + int(((away + towards)[: len(setups)] + setups).min())
        if not cycle:
            return None
        ends = np.arange(1, instance.horizon + 1) * instance.unit - 1
        loads = sum(
            np.maximum(0, (np.minimum(ends, last) - first) // cycle + 1) for first, last in spans.tolist()
        )
        most = np.asarray(loads) * (load / QUANTA_PER_UNIT)
        if not (beyond := need / QUANTA_PER_UNIT > most * (1 + 1e-9) + self._words.unit.grain).any():
            return None
        step = int(beyond.argmax())
        return Obstacle(
            f"it needs {self._amount(need[step])} by {self._words.moment(int(ends[step]) + 1)}, "
            f"and the whole fleet could bring at most {self._words.quantity(most[step])}",
            by_fleet=True,
        )

    def _order_obstacle(self, point: int) -> Obstacle | None:
        if obstacle := self._access_obstacle(point):
            return obstacle
        demands, moment = self._network.demands[point], self._words.moment
        windows = arrival_windows(self._instance, self._instance.call_ins[point])
        arrivals, soonest = (
            self._reach.within(point, windows),
            self._network.outset.now + int(self._reach.out[point]),
        )
        adds_up = self._instance.call_ins[point].orders_add_up
        fixed = [stop.arrival for stop in self._network.outset.stops[point]] if adds_up else []
        for demand in demands:
            if any(demand.earliest <= arrival <= demand.latest for arrival in fixed):
                continue  # another division of what is fixed might meet it
            if demand.least > SLACK and not clipped(arrivals, demand.earliest, demand.latest):
                span = f"{moment(demand.earliest)} to {moment(demand.latest)}"
                by_fleet = bool(clipped(windows, max(demand.earliest, soonest), demand.latest))
                return Obstacle(f"nobody can arrive while it is open during its order of {span}", by_fleet)
        if adds_up:
            return None
        lenient = [replace(d, least=max(0, d.least - SLACK), most=d.most + SLACK) for d in demands]
        consistent = plan_slots(lenient, arrivals)[1]
        return None if consistent else Obstacle("its overlapping orders contradict each other")
