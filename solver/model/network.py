"""An instance as the kernel sees it: sources and tanks, in quanta, with orders as pretend tanks."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from irpsim import CallInCustomer, InputError, Instance, TankCustomer, Window
from irpsim.problem import Customer
from solver.kernel.state import NEAR_SITES, NEVER, QUANTA_PER_KG, WINDOW_BUCKETS, State
from solver.model.orders import Slot, plan_slots
from solver.model.windows import arrival_windows, work_windows

TOLERANCE = 1e-6  # kg; the rules' own
LAST_MINUTE = 2**30  # the kernel adds two minutes in 32 bits
LARGEST_TRAILER = 1e8  # kg; above it, floating point cannot keep the rules' tolerance
LARGEST_TOTAL = 1e11  # kg; sums of quanta must fit in 64 bits


def quanta(kg: float) -> int:
    return round(min(kg, LARGEST_TOTAL) * QUANTA_PER_KG)


@dataclass(frozen=True)
class Site:
    """`consumed[h]` is the consumption before step `h`. Orders fall due in one step after the horizon."""

    point: int
    windows: list[Window]
    consumed: NDArray[np.int64]
    usable: int = 0
    initial_stock: int = 0
    min_drop: int = 0
    max_drop: int = 0


class Network:
    def __init__(self, instance: Instance) -> None:
        _require_within_range(instance)
        self.instance = instance
        nothing = np.zeros(instance.horizon + 2, np.int64)
        self.sites = [
            Site(point, [Window(0, LAST_MINUTE)], nothing) for point in range(1, len(instance.sources) + 1)
        ]
        for point, site in instance.sites.items():
            if isinstance(site, TankCustomer):
                self.sites.append(self._tank(point, site))
            elif isinstance(site, CallInCustomer):
                slots, _ = plan_slots(site.orders or (), arrival_windows(instance, site), instance.end)
                self.sites += [self._pretend_tank(point, slot) for slot in slots]
        self.points = np.array([site.point for site in self.sites], np.int64)
        self.overfull = {
            point
            for point, tank in instance.tanks.items()
            if tank.initial_level - tank.forecast[0] > tank.capacity + TOLERANCE
        }
        self.work_windows = [work_windows(driver, LAST_MINUTE) for driver in instance.drivers]
        self.crews = [
            (number, trailer)
            for number, driver in enumerate(instance.drivers)
            for trailer, row in enumerate(instance.trailers)
            # A trailer that starts overfull breaks a rule at its first load.
            if trailer in driver.trailers
            and self.work_windows[number]
            and row.initial_quantity <= row.capacity
        ]

    def _tank(self, point: int, tank: TankCustomer) -> Site:
        running = np.cumsum(tank.forecast[: self.instance.horizon], dtype=np.longdouble) * QUANTA_PER_KG
        consumed = np.rint(np.concatenate([[0], running, running[-1:]])).astype(np.int64)
        capacity, safety = quanta(tank.capacity), quanta(tank.safety_level)
        stock = quanta(tank.initial_level) - safety
        consumed[1:] += max(0, -stock)  # a tank that starts too low must catch up in the first step
        min_drop = quanta(tank.min_drop or 0)
        windows = arrival_windows(self.instance, tank) if min_drop <= capacity and safety <= capacity else []
        usable = max(0, capacity - safety)
        return Site(point, windows, consumed, usable, max(0, stock), min_drop, capacity)

    def _pretend_tank(self, point: int, slot: Slot) -> Site:
        consumed = np.zeros(self.instance.horizon + 2, np.int64)
        consumed[-1] = slot.least
        return Site(point, slot.windows, consumed, usable=slot.most, max_drop=slot.most)

    @property
    def can_deliver(self) -> bool:
        return bool(self.crews) and len(self.sites) > len(self.instance.sources)

    @cached_property
    def truckload(self) -> int:
        """The mean capacity of a trailer, in quanta."""
        capacities = [trailer.capacity for trailer in self.instance.trailers]
        return max(1, quanta(sum(capacities) / max(1, len(capacities))))

    @cached_property
    def trip_cost(self) -> float:
        """The mean cost of driving out to a customer and unloading: the scale of temperatures and fees."""
        instance, points = self.instance, self.points[len(self.instance.sources) :]
        if not self.can_deliver:
            return 1.0
        minutes = np.mean(
            [instance.travel_times[0, point] + instance.sites[point].setup_time for point in points]
        )
        per_minute = np.mean([instance.drivers[driver].time_cost for driver, _ in self.crews])
        per_distance = np.mean([instance.trailers[trailer].distance_cost for _, trailer in self.crews])
        return float(minutes * per_minute + instance.distances[0, points].mean() * per_distance) or 1.0

    def describe_to(self, state: State) -> None:
        """Fill the tables of the problem."""
        instance = self.instance
        state.unit, state.horizon, state.point_count = instance.unit, instance.horizon, instance.point_count
        state.source_count, state.truckload = len(instance.sources), self.truckload
        state.first_stop = len(instance.trailers) + len(self.sites)
        legs = state.allocate("legs", instance.point_count**2)
        legs["minutes"], legs["distance"] = instance.travel_times.ravel(), instance.distances.ravel()
        windows: list[tuple[int, int]] = []
        self._describe_fleet(state, windows)
        self._describe_sites(state, windows)
        self._describe_steps(state)
        self._describe_neighbourhoods(state)
        _fill(state, "windows", windows)

    def _describe_fleet(self, state: State, windows: list[tuple[int, int]]) -> None:
        drivers = []
        for driver, shifts in zip(self.instance.drivers, self.work_windows, strict=True):
            layover = NEVER if driver.layover_duration is None else driver.layover_duration
            costs, span = (
                (driver.time_cost, driver.layover_cost),
                (len(windows), len(windows) + len(shifts) - 1),
            )
            drivers.append((driver.min_rest, driver.max_driving, layover, *costs, *span))
            windows += shifts
        _fill(state, "drivers", drivers)
        trailers = self.instance.trailers
        _fill(
            state,
            "trailers",
            [(quanta(t.capacity), quanta(t.initial_quantity), t.distance_cost) for t in trailers],
        )
        _fill(state, "crews", self.crews)
        licensed = state.allocate("licensed", len(drivers) * len(trailers))
        licensed[[driver * len(trailers) + trailer for driver, trailer in self.crews]] = True

    def _describe_sites(self, state: State, windows: list[tuple[int, int]]) -> None:
        instance, count = self.instance, len(self.sites)
        trailers = range(len(instance.trailers))
        state.bucket_shift = (instance.end // WINDOW_BUCKETS).bit_length()
        bucket_starts = np.arange(WINDOW_BUCKETS) << state.bucket_shift
        first_windows = state.allocate("first_windows", count * WINDOW_BUCKETS).reshape(count, WINDOW_BUCKETS)
        admits = state.allocate("admits", count * len(trailers)).reshape(count, len(trailers))
        rows = state.allocate("sites", count)
        for number, (site, row) in enumerate(zip(self.sites, rows, strict=True)):
            given = instance.sites[site.point]
            row["point"], row["setup_time"] = site.point, given.setup_time
            row["is_source"] = not isinstance(given, Customer)
            row["allows_layover"] = isinstance(given, Customer) and given.allows_layover
            for field in ("usable", "initial_stock", "min_drop", "max_drop"):
                row[field] = getattr(site, field)
            opens, closes = (site.windows[0].start, site.windows[-1].end) if site.windows else (0, -1)
            row["first_step"], row["last_step"] = (
                opens // instance.unit,
                min(closes, instance.end - 1) // instance.unit,
            )
            admits[number] = [given.allowed_trailers is None or t in given.allowed_trailers for t in trailers]
            first_windows[number] = len(windows) + np.searchsorted(
                [end for _, end in site.windows], bucket_starts
            )
            windows += [*site.windows, (NEVER, NEVER)]
        rows["weight"] = 1
        rows["first_sibling"] = np.searchsorted(self.points, self.points, "left")
        rows["last_sibling"] = np.searchsorted(self.points, self.points, "right") - 1

    def _describe_steps(self, state: State) -> None:
        horizon = self.instance.horizon
        steps = state.allocate("steps", len(self.sites) * (horizon + 2)).reshape(-1, horizon + 2)
        for site, row, tank in zip(self.sites, steps, state.array("sites"), strict=True):
            covered = site.consumed[1:] + site.usable  # by a tank that is filled in each step
            row["consumed_before"] = site.consumed
            row["lasts_until"][:-1] = np.searchsorted(site.consumed, covered, "right") - 1
            row["served_from"] = np.searchsorted(covered, site.consumed, "left")
            tank["final_from"] = row["served_from"][-1]

    def _describe_neighbourhoods(self, state: State) -> None:
        sites, sources = state.array("sites"), len(self.instance.sources)
        customers = np.unique(sites["first_sibling"][sources:])
        state.near_count = max(1, min(NEAR_SITES, len(customers) - 1))
        near = state.allocate("near", len(sites) * NEAR_SITES).reshape(-1, NEAR_SITES)
        times = self.instance.travel_times
        for number, site in enumerate(sites):
            there_and_back = times[site["point"], self.points] + times[self.points, site["point"]]
            site["source"] = there_and_back[:sources].argmin() if sources else 0
            if site["first_sibling"] == site["last_sibling"]:
                there_and_back[number] = NEVER  # a customer is its own neighbour only if it has other orders
            nearest = customers[np.argsort(there_and_back[customers], kind="stable")[: state.near_count]]
            near[number, : len(nearest)] = nearest


def _fill(state: State, table: str, rows: list[Any]) -> None:
    state.allocate(table, len(rows))[:] = [tuple(row) for row in rows]


def _require_within_range(instance: Instance) -> None:
    orders = [order.quantity for customer in instance.call_ins.values() for order in customer.orders or ()]
    needed = sum(float(tank.forecast.sum()) + tank.safety_level for tank in instance.tanks.values()) + sum(
        orders
    )
    for what, value, most in (
        (
            "a trailer's capacity in kg",
            max((t.capacity for t in instance.trailers), default=0),
            LARGEST_TRAILER,
        ),
        ("the total demand in kg", needed, LARGEST_TOTAL),
        ("the horizon in minutes", instance.end, LAST_MINUTE),
    ):
        if value > most:
            raise InputError(f"{instance.name}: {what}, {value:g}, is past the solver's limit of {most:g}")
