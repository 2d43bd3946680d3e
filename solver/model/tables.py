"""Fills the kernel's tables of the problem from a network."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from irpsim import Window
from irpsim.domain.calendar import MINUTES_PER_DAY
from irpsim.domain.sites import Customer
from solver.kernel.state import BOUNDLESS, NEAR_SITES, NEVER, WINDOW_BUCKETS, State
from solver.model.access import admitted_trailers
from solver.model.network import Network
from solver.model.quantities import LAST_MINUTE, SLACK, quanta

_Windows = list[tuple[int, int]]


def describe(network: Network, state: State) -> None:
    instance = network.instance
    state.unit, state.horizon, state.point_count = instance.unit, instance.horizon, instance.point_count
    state.source_count, state.truckload = len(instance.sources), network.truckload
    state.first_stop = len(instance.trailers) + len(network.sites)
    state.fixed_cost, state.fixed_delivered = network.outset.cost, network.outset.delivered
    legs = state.allocate("legs", instance.point_count**2)
    legs["minutes"], legs["distance"] = instance.travel_times.ravel(), instance.distances.ravel()
    trips, minutes = state.allocate("round_trips", len(legs)), np.minimum(instance.travel_times, LAST_MINUTE)
    trips["there"], trips["back"] = minutes.ravel(), minutes.T.ravel()
    windows: _Windows = []
    _describe_fleet(network, state, windows)
    _describe_sites(network, state, windows)
    describe_needs(network, state)
    _describe_neighbourhoods(network, state)
    _fill(state, "windows", windows)


def _describe_fleet(network: Network, state: State, windows: _Windows) -> None:
    _describe_drivers(network, state, windows)
    _describe_weeks(network, state)
    _describe_trailers(network, state, windows)
    _fill(state, "crews", network.crews)
    trailers = len(network.instance.trailers)
    licensed = state.allocate("licensed", len(network.instance.drivers) * trailers)
    licensed[[driver * trailers + trailer for driver, trailer in network.crews]] = True


def _describe_drivers(network: Network, state: State, windows: _Windows) -> None:
    drivers = network.instance.drivers
    rows = state.allocate("drivers", len(drivers))
    for field in ("min_rest", "max_driving", "time_cost", "layover_cost"):
        rows[field] = [getattr(driver, field) for driver in drivers]
    for field in ("layover_duration", "break_after", "break_after_duty", "max_shift", "max_week"):
        rows[field] = [
            NEVER if getattr(driver, field) is None else getattr(driver, field) for driver in drivers
        ]
    rows["break_duration"] = [driver.break_duration or 0 for driver in drivers]
    _list_windows(rows, network.work_windows, windows)


def _describe_weeks(network: Network, state: State) -> None:
    instance, worked = network.instance, network.outset.worked
    limited = any(driver.max_week is not None for driver in instance.drivers)
    days = [*range(0, instance.end, MINUTES_PER_DAY), instance.end] if limited else [0]
    starts = sorted({instance.week_start(day) for day in days})
    state.week_count = len(starts) if limited else 0
    weeks = [
        (opens, worked[driver, opens])
        for driver in range(len(instance.drivers))
        for opens in (*starts, LAST_MINUTE)
    ]
    _fill(state, "weeks", weeks)


def _describe_trailers(network: Network, state: State, windows: _Windows) -> None:
    trailers, grain = network.instance.trailers, network.grain
    rows = state.allocate("trailers", len(trailers))
    for row, trailer, load in zip(rows, trailers, network.outset.loads, strict=True):
        capacity = quanta(trailer.capacity)
        row["capacity"], row["initial_quantity"] = grain.down(capacity), max(0, grain.down(load))
        row["excess"] = load if load < -SLACK else max(0, grain.up(load - capacity))
        row["distance_cost"] = trailer.distance_cost
    state.has_overfull_trailer = bool(rows["excess"].any())
    _list_windows(rows, network.service_windows, windows)


def _list_windows(rows: NDArray[Any], by_row: list[list[Window]], windows: _Windows) -> None:
    for row, own in zip(rows, by_row, strict=True):
        row["first_window"], row["last_window"] = len(windows), len(windows) + len(own) - 1
        windows += own


def _describe_sites(network: Network, state: State, windows: _Windows) -> None:
    instance, sites, points = network.instance, network.sites, network.points
    given, trailers = [instance.sites[site.point] for site in sites], range(len(instance.trailers))
    rows = state.allocate("sites", len(sites))
    rows["point"], rows["setup_time"] = points, [site.setup_time for site in given]
    rows["is_source"] = points <= len(instance.sources)
    rows["allows_layover"] = [isinstance(site, Customer) and site.allows_layover for site in given]
    for field in ("usable", "min_drop", "max_drop"):
        rows[field] = [getattr(site, field) for site in sites]
    rows["first_step"] = [
        min(site.windows[0].start, instance.end) // instance.unit if site.windows else 0 for site in sites
    ]
    rows["last_step"] = [
        min(site.windows[-1].end, instance.end - 1) // instance.unit if site.windows else -1 for site in sites
    ]
    rows["first_sibling"] = np.searchsorted(points, points, "left")
    rows["last_sibling"] = np.searchsorted(points, points, "right") - 1
    rows["weight"] = 1
    price_alike(state)
    rows["shares_stops"] = [site.order is not None for site in sites]
    admits = state.allocate("admits", len(sites) * len(trailers)).reshape(len(sites), len(trailers))
    for site, row in zip(sites, admits, strict=True):
        row[admitted_trailers(instance, site.point)] = True

    state.bucket_shift = (instance.end // WINDOW_BUCKETS).bit_length()
    bucket_starts = np.arange(WINDOW_BUCKETS) << state.bucket_shift
    first_windows = state.allocate("first_windows", len(sites) * WINDOW_BUCKETS).reshape(-1, WINDOW_BUCKETS)
    listed: dict[tuple[Window, ...], NDArray[np.intp]] = {}  # most sites share their hours with others
    for site, row in zip(sites, first_windows, strict=True):
        hours = tuple(site.windows)
        if hours not in listed:
            listed[hours] = len(windows) + np.searchsorted([end for _, end in hours], bucket_starts)
            windows += [*hours, (NEVER, NEVER)]
        row[:] = listed[hours]


def price_alike(state: State) -> None:
    """A unit of shortage costs the same everywhere, and at any depth."""
    rows = state.array("sites")
    rows["urgency"], rows["unsafe_depth"], rows["dry_depth"] = 1, BOUNDLESS, BOUNDLESS


def describe_needs(network: Network, state: State) -> None:
    horizon = network.instance.horizon
    steps = state.allocate("steps", len(network.sites) * (horizon + 2)).reshape(-1, horizon + 2)
    for site, row in zip(network.sites, steps, strict=True):
        row["need"], row["room"] = site.need, site.room
        row["lasts_until"] = site.need.searchsorted(site.room, "right") - 1
        row["served_from"] = site.room.searchsorted(site.need, "left")
    state.array("sites")["final_from"] = steps["served_from"][:, -1]


def _describe_neighbourhoods(network: Network, state: State) -> None:
    sites, sources, points = state.array("sites"), len(network.instance.sources), network.points
    customers = np.unique(sites["first_sibling"][sources:])
    state.near_count = max(1, min(NEAR_SITES, len(customers) - 1))
    times = network.instance.travel_times[np.ix_(points, points)]
    there_and_back = times + times.T
    admits = state.array("admits").reshape(len(sites), len(network.instance.trailers)).astype(np.float32)
    there_and_back[admits @ admits.T == 0] += NEVER // 2  # no trailer can call at both
    sites["source"] = there_and_back[:, :sources].argmin(axis=1) if sources else 0
    # A customer is its own neighbour only if it has other orders.
    alone = np.flatnonzero(sites["first_sibling"] == sites["last_sibling"])
    there_and_back[alone, alone] = NEVER
    nearest = customers[np.argsort(there_and_back[:, customers], kind="stable")[:, : state.near_count]]
    state.allocate("near", len(sites) * NEAR_SITES).reshape(-1, NEAR_SITES)[:, : nearest.shape[1]] = nearest


def _fill(state: State, table: str, rows: list[Any]) -> None:
    state.allocate(table, len(rows))[:] = [tuple(row) for row in rows]
