"""Section 4: a greedy construction by urgency (Algorithms 1 and 2)."""

from dataclasses import dataclass
from itertools import cycle, islice

import numpy as np

from irpsim import Window
from irpsim.domain.calendar import MINUTES_PER_DAY
from solver.kernel import route_builder
from solver.kernel.jit import dtype_of
from solver.kernel.state import NEVER, SavedStop
from solver.model.quantities import quanta
from solver.model.snapshot import Routes, Snapshot, in_time_order
from solver.search.steps import Search

FRACTIONS = (0.9, 0.8, 0.7, 0.6, 0.5, 0.4, 0.3, 0.2, 0.1)
MAX_ATTEMPTS = 10_000
BUDGET_SHARE = 0.25
_IDLE_MINUTES = 120  # until a driver who found nothing to do looks again
_SPARE_MINUTES = 60


def find_feasible_solution(search: Search) -> Routes:
    """Algorithm 1. If no attempt is feasible, gives the one with the least shortage."""
    closest: Snapshot | None = None
    for fraction in islice(cycle(FRACTIONS), MAX_ATTEMPTS):  # (3, 4)
        search.evaluator.load(_Attempt(search, fraction).feasible_solution())  # (5)
        if (attempt := search.evaluator.current()).beats(closest):
            closest = attempt
        if not attempt.shortage or search.spent >= BUDGET_SHARE:
            break
    assert closest
    return closest.routes


@dataclass
class _Route:
    driver: int
    trailer: int
    earliest_start: int
    latest_start: int
    latest_end: int
    sites: list[int]
    # As last timed
    start: int = 0
    end: int = 0
    paid: int = 0
    arrivals: tuple[int, ...] = ()
    drops: tuple[int, ...] = ()
    left_on_board: int = 0


class _Attempt:
    """Algorithm 2, for one fraction: each drop is at least that much of what trailer and tank allow."""

    def __init__(self, search: Search, fraction: float) -> None:  # (1)
        self.search, self.state, self.fraction = search, search.state, fraction
        self.network, self.instance = search.network, search.network.instance
        self.sources = len(self.instance.sources)
        self.on_board = list(self.network.outset.loads)
        self.trailer_free = list(self.network.outset.trailers_free)
        self.worked = self.network.outset.worked.copy()
        self.driver_free = {
            driver: self.network.work_windows[driver][0].start for driver, _ in self.network.crews
        }

        sites = self.network.sites
        self.need, self.room = (
            np.array([site.need for site in sites]),
            np.array([site.room for site in sites]),
        )
        self.usable = np.array([site.usable for site in sites])
        self.supplied = np.zeros(len(sites), np.int64)
        self.last_arrival = np.full(len(sites), -NEVER)
        self.deadlines = np.array([self._deadline(site) for site in range(len(sites))])  # (2)
        self.admits = self.state.array("admits").reshape(len(sites), -1)

    def feasible_solution(self) -> Routes:
        rows: list[tuple[int, ...]] = []
        while self.driver_free and self.deadlines.min() < NEVER and not self.search.exhausted:  # (4)
            driver = self._earliest(self.driver_free)  # (3, 11)
            trailer = self._earliest(
                {
                    t: self._trailer_ready(t, self.driver_free[driver])
                    for d, t in self.network.crews
                    if d == driver
                }
            )  # (6)
            ready = max(self.driver_free[driver], self._trailer_ready(trailer, self.driver_free[driver]))
            window = self._next_window(driver, trailer, ready)  # (5)
            if window is None or ready >= self.instance.end:
                del self.driver_free[driver]
            elif window.start > self.driver_free[driver] or ready > self.driver_free[driver]:
                self.driver_free[driver] = max(window.start, ready)  # (7) another driver may be earlier now
            else:
                route = self._calculate_route(driver, trailer, ready, window.end)  # (8)
                crew = (len(rows), driver, trailer, route.start, self.state.buffer, False)
                rows += [(*crew, *stop, 0, 0) for stop in zip(route.sites, route.arrivals, strict=True)]
                self._update(route)  # (9, 10)
        return in_time_order(np.array(rows, dtype_of(SavedStop)))

    def _next_window(self, driver: int, trailer: int, ready: int) -> Window | None:
        """Of the driver's hours, as far as the trailer is in service then."""
        hours = next((window for window in self.network.work_windows[driver] if window.end > ready), None)
        if hours is None:
            return None
        start = max(hours.start, ready)
        ends = [window.end for window in self.network.service_windows[trailer] if window.end > start]
        return Window(hours.start, min([hours.end, *ends]))

    def _trailer_ready(self, trailer: int, minute: int) -> int:
        """When it is back or, if it is down at that minute, in service again."""
        free = self.trailer_free[trailer]
        spans = (window for window in self.network.service_windows[trailer] if window.end > max(free, minute))
        return max(free, next(spans, Window(NEVER, NEVER)).start)

    def _earliest(self, free: dict[int, int]) -> int:
        first = min(free.values())
        return int(self.search.random.choice([number for number, minute in free.items() if minute == first]))

    def _deadline(self, site: int) -> int:
        """The last minute at which an arrival is in time and the site is open."""
        step = int(np.searchsorted(self.need[site], self.supplied[site], "right")) - 1
        windows = self.network.sites[site].windows
        if step > self.instance.horizon or not windows or self.last_arrival[site] >= windows[-1].end:
            return NEVER
        minute = (step + 1) * self.instance.unit - 1
        return max((min(end, minute) for start, end in windows if start <= minute), default=minute)

    def _calculate_route(self, driver: int, trailer: int, start: int, latest_end: int) -> _Route:
        rules, capacity = self.instance.drivers[driver], quanta(self.instance.trailers[trailer].capacity)
        candidates = self._candidates(trailer, start, capacity)
        # A destination that cannot wait for the driver's next shift is worth starting late for.
        next_shift = start + rules.max_driving + rules.min_rest + _SPARE_MINUTES
        pressing = bool(candidates) and self.deadlines[candidates[0]] < next_shift
        latest_start = int(self.deadlines[candidates[0]]) if pressing else start
        route = _Route(driver, trailer, start, max(start, latest_start) + _SPARE_MINUTES, latest_end, [])
        route.left_on_board = self.on_board[trailer]
        route_builder.begin_route(self.state, driver, trailer)

        for site in candidates:
            served = any(stop >= self.sources for stop in route.sites)
            if route.left_on_board < (1 if served else capacity / 2):
                self._refill(route, site)
            self._add(route, site, range(len(route.sites) + 1))
        if all(stop < self.sources for stop in route.sites):
            route.sites, route.arrivals = [], ()
        elif route.left_on_board < capacity:
            self._refill(route, route.sites[-1])
        return route

    def _candidates(self, trailer: int, start: int, capacity: int) -> list[int]:
        """By urgency, the sites that need more and will have room for the fraction within a day."""
        step = min((start + MINUTES_PER_DAY) // self.instance.unit, self.instance.horizon)
        room = self.room[:, max(0, step - 1)] - self.supplied
        wanted = (room >= self.fraction * np.minimum(capacity, self.usable)) & self.admits[:, trailer]
        sites = np.flatnonzero(wanted & (self.deadlines < NEVER))
        return list(sites[np.argsort(self.deadlines[sites], kind="stable")].tolist())

    def _refill(self, route: _Route, near: int) -> None:
        """At the nearest source that admits the trailer, if the driver has the time."""
        if not route.sites or route.sites[-1] >= self.sources:
            times = self.instance.travel_times[self.network.points[near], 1 : 1 + self.sources]
            any(
                self._add(route, source, range(len(route.sites), len(route.sites) + 1))
                for source in times.argsort().tolist()
            )

    def _add(self, route: _Route, site: int, positions: range) -> bool:
        """Try every position, and keep the one with which the route ends soonest."""
        ends = {}
        for position in positions:
            if (end := route_builder.try_stop(self.state, site, position, route.earliest_start)) >= 0:
                if end <= route.latest_end:
                    ends[position] = end
                route_builder.withdraw_stop(self.state, position)
        for position in sorted(ends, key=ends.__getitem__):
            route_builder.try_stop(self.state, site, position, route.earliest_start)
            if self._accept(route, [*route.sites[:position], site, *route.sites[position:]]):
                return True
            route_builder.withdraw_stop(self.state, position)
        return False

    def _accept(self, route: _Route, sites: list[int]) -> bool:
        """Adopt the timed draft, if no visit comes too late or gets too little."""
        draft, arrivals = (
            self.state.array("shifts")[0],
            self.state.array("stops")["arrival"][: len(sites)].tolist(),
        )
        if draft["start"] > route.latest_start or self._overworks(
            route.driver, int(draft["start"]), int(draft["paid"])
        ):
            return False
        load, capacity = self.on_board[route.trailer], quanta(self.instance.trailers[route.trailer].capacity)
        drops = []
        for number, arrival in zip(sites, arrivals, strict=True):
            site, drop = self.network.sites[number], 0
            if number < self.sources:
                load = capacity
            else:
                room = self.room[number, arrival // self.instance.unit] - self.supplied[number]
                drop = int(min(load, room, site.max_drop))
                early = arrival < self.last_arrival[number] + self.instance.sites[site.point].setup_time
                late = arrival > self.deadlines[number] >= route.earliest_start
                if early or late or drop < max(site.min_drop, self.fraction * min(capacity, site.usable)):
                    return False
            load -= drop
            drops.append(drop)
        route.sites, route.arrivals, route.drops, route.left_on_board = (
            sites,
            tuple(arrivals),
            tuple(drops),
            load,
        )
        route.start, route.end, route.paid = int(draft["start"]), int(draft["end"]), int(draft["paid"])
        return True

    def _overworks(self, driver: int, start: int, paid: int) -> bool:
        limit = self.instance.drivers[driver].max_week
        return limit is not None and self.worked[driver, self.instance.week_start(start)] + paid > limit

    def _update(self, route: _Route) -> None:
        if not route.sites:
            self.state.moves += 1  # so that a budget in moves runs out even if nothing can be tried
            self.driver_free[route.driver] += _IDLE_MINUTES
            return
        self.driver_free[route.driver] = route.end + self.instance.drivers[route.driver].min_rest
        self.worked[route.driver, self.instance.week_start(route.start)] += route.paid
        self.trailer_free[route.trailer], self.on_board[route.trailer] = route.end, route.left_on_board
        for site, arrival, drop in zip(route.sites, route.arrivals, route.drops, strict=True):
            if site >= self.sources:
                self.supplied[site] += drop
                self.last_arrival[site] = arrival
                self.deadlines[site] = self._deadline(site)
