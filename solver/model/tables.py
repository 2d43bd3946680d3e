"""Fills the kernel's tables of the problem from a network."""

from typing import Any

import numpy as np

from irpsim.domain.sites import Customer
from solver.kernel.state import BOUNDLESS, NEAR_SITES, NEVER, WINDOW_BUCKETS, State
from solver.model.network import Network
from solver.model.quantities import SLACK, quanta

_Windows = list[tuple[int, int]]


def describe(network: Network, state: State) -> None:
    instance = network.instance
    state.unit, state.horizon, state.point_count = instance.unit, instance.horizon, instance.point_count
    state.source_count, state.truckload = len(instance.sources), network.truckload
    state.first_stop = len(instance.trailers) + len(network.sites)
    state.fixed_cost, state.fixed_delivered = network.outset.cost, network.outset.delivered
    legs = state.allocate("legs", instance.point_count**2)
    legs["minutes"], legs["distance"] = instance.travel_times.ravel(), instance.distances.ravel()
    windows: _Windows = []
    _describe_fleet(network, state, windows)
    _describe_sites(network, state, windows)
    describe_needs(network, state)
    _describe_neighbourhoods(network, state)
    _fill(state, "windows", windows)


def _describe_fleet(network: Network, state: State, windows: _Windows) -> None:
    drivers, outset, up, down = [], network.outset, network.grain.up, network.grain.down
    for driver, shifts in zip(network.instance.drivers, network.work_windows, strict=True):
        layover = NEVER if driver.layover_duration is None else driver.layover_duration
        span = len(windows), len(windows) + len(shifts) - 1
        drivers.append(
            (driver.min_rest, driver.max_driving, layover, driver.time_cost, driver.layover_cost, *span)
        )
        windows += shifts
    _fill(state, "drivers", drivers)
    trailers = [
        (
            down(quanta(trailer.capacity)),
            max(0, down(load)),
            load if load < -SLACK else max(0, up(load - quanta(trailer.capacity))),
            free,
            trailer.distance_cost,
        )
        for trailer, load, free in zip(
            network.instance.trailers, outset.loads, outset.trailers_free, strict=True
        )
    ]
    _fill(state, "trailers", trailers)
    state.has_overfull_trailer = bool(state.array("trailers")["excess"].any())
    _fill(state, "crews", network.crews)
    licensed = state.allocate("licensed", len(drivers) * len(trailers))
    licensed[[driver * len(trailers) + trailer for driver, trailer in network.crews]] = True


def _describe_sites(network: Network, state: State, windows: _Windows) -> None:
    instance, sites, points = network.instance, network.sites, network.points
    given, trailers = [instance.sites[site.point] for site in sites], range(len(instance.trailers))
    rows = state.allocate("sites", len(sites))
    rows["point"], rows["setup_time"] = points, [site.setup_time for site in given]
    rows["is_source"] = points <= len(instance.sources)
    rows["allows_layover"] = [isinstance(site, Customer) and site.allows_layover for site in given]
    for field in ("usable", "min_drop", "max_drop"):
        rows[field] = [getattr(site, field) for site in sites]
    rows["first_step"] = [site.windows[0].start // instance.unit if site.windows else 0 for site in sites]
    rows["last_step"] = [
        min(site.windows[-1].end, instance.end - 1) // instance.unit if site.windows else -1 for site in sites
    ]
    rows["first_sibling"] = np.searchsorted(points, points, "left")
    rows["last_sibling"] = np.searchsorted(points, points, "right") - 1
    rows["weight"] = 1
    price_alike(state)
    state.allocate("admits", len(sites) * len(trailers))[:] = [
        site.allowed_trailers is None or trailer in site.allowed_trailers
        for site in given
        for trailer in trailers
    ]

    state.bucket_shift = (instance.end // WINDOW_BUCKETS).bit_length()
    bucket_starts = np.arange(WINDOW_BUCKETS) << state.bucket_shift
    first_windows = state.allocate("first_windows", len(sites) * WINDOW_BUCKETS).reshape(-1, WINDOW_BUCKETS)
    for site, row in zip(sites, first_windows, strict=True):
        row[:] = len(windows) + np.searchsorted([end for _, end in site.windows], bucket_starts)
        windows += [*site.windows, (NEVER, NEVER)]


def price_alike(state: State) -> None:
    """A kg of shortage costs the same everywhere, and at any depth."""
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
    sites["source"] = there_and_back[:, :sources].argmin(axis=1) if sources else 0
    # A customer is its own neighbour only if it has other orders.
    alone = np.flatnonzero(sites["first_sibling"] == sites["last_sibling"])
    there_and_back[alone, alone] = NEVER
    nearest = customers[np.argsort(there_and_back[:, customers], kind="stable")[:, : state.near_count]]
    state.allocate("near", len(sites) * NEAR_SITES).reshape(-1, NEAR_SITES)[:, : nearest.shape[1]] = nearest


def _fill(state: State, table: str, rows: list[Any]) -> None:
    state.allocate(table, len(rows))[:] = [tuple(row) for row in rows]
