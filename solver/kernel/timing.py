"""Times a route: arrivals, waiting, the layover and the cost. Time and access rules are hard."""

from solver.kernel.drafts import admits, leg, stop_at
from solver.kernel.jit import inline, kernel
from solver.kernel.state import NEVER, WINDOW_BUCKETS, State, Window

IMPOSSIBLE = 1e300  # as a cost


@inline
def next_window(s: State, site: int, minute: int) -> Window:
    """The first window of arrival that has not closed by the minute."""
    window = s.first_windows[site * WINDOW_BUCKETS + min(minute >> s.bucket_shift, WINDOW_BUCKETS - 1)]
    while s.windows[window].closes < minute:
        window += 1
    return s.windows[window]


@inline
def _last_arrival(window: Window, buffer: int) -> int:
    """A window that is shorter than the buffer is met as it opens."""
    return max(window.opens, window.closes - buffer)


@kernel
def least_cost(s: State, draft: int) -> float:
    """The cost if the draft never had to wait, which is much quicker to find than its times."""
    shift = s.shifts[draft]
    if shift.length == 0:
        return 0.0
    at = driving = serving = 0
    distance, may_sleep = 0.0, False
    for position in range(shift.length):
        number = stop_at(s, draft, position).site
        if not admits(s, number, shift.trailer):
            return IMPOSSIBLE
        site = s.sites[number]
        road = leg(s, at, site.point)
        driving += road.minutes
        distance += road.distance
        serving += site.setup_time
        may_sleep |= site.allows_layover
        at = site.point
    driver, road = s.drivers[shift.driver], leg(s, at, 0)
    driving += road.minutes
    cost = (distance + road.distance) * s.trailers[shift.trailer].distance_cost
    cost += (driving + serving) * driver.time_cost
    if driving <= driver.max_driving:
        return cost
    return cost + driver.layover_cost if may_sleep and driving <= 2 * driver.max_driving else IMPOSSIBLE


@kernel
def drive(s: State, draft: int, start: int, may_delay: bool) -> int:
    """Set the earliest arrivals from `start`, the end and the cost. Gives -1 if that breaks a rule.

    With `may_delay`, a draft that would do better to start later is left untimed, and the minutes by which
    it should are given instead of 0.
    """
    shift = s.shifts[draft]
    driver = s.drivers[shift.driver]
    minute, most_driving = start, driver.max_driving - shift.buffer
    at = driving = layovers = waited = 0
    leeway = NEVER  # how much later the start could be with every arrival in the same window
    distance, may_sleep = 0.0, False

    for position in range(shift.length):
        stop = stop_at(s, draft, position)
        site = s.sites[stop.site]
        road = leg(s, at, site.point)
        reached = minute + road.minutes
        tired = driving + road.minutes > most_driving
        ready = reached + (max(stop.wait, driver.layover_duration) if tired else stop.wait)
        if ready >= NEVER:
            return -1
        window = next_window(s, stop.site, ready)
        while shift.buffer > 0 and _last_arrival(window, shift.buffer) < ready:
            window = next_window(s, stop.site, window.closes + 1)
        if window.opens >= NEVER:
            return -1
        arrival = max(ready, window.opens)
        if may_delay and position == 0:  # a first wait is spent at home, so it is no layover
            waited = arrival - ready
            reached, ready = reached + waited, arrival
        if arrival - reached >= driver.layover_duration:
            layovers += 1
            driving = max(0, driving + road.minutes - driver.max_driving)
            ready = max(ready, reached + driver.layover_duration)
            if layovers > 1 or driving > most_driving:
                return -1
        else:
            driving += road.minutes
        waited += arrival - ready
        leeway = min(leeway, waited + _last_arrival(window, shift.buffer) - arrival)
        stop.arrival = arrival
        minute = arrival + site.setup_time
        distance += road.distance
        may_sleep |= site.allows_layover
        at = site.point

    if may_delay and waited > 0 and leeway > 0:
        return min(waited, leeway)
    road = leg(s, at, 0)
    minute += road.minutes
    if driving + road.minutes > driver.max_driving:
        layovers += 1
        minute += driver.layover_duration
        driving -= driver.max_driving
    if minute >= NEVER or driving + road.minutes > most_driving:
        return -1
    if layovers > may_sleep or start >= s.horizon * s.unit:
        return -1
    paid = minute - start - layovers * driver.layover_duration
    shift.cost = (distance + road.distance) * s.trailers[shift.trailer].distance_cost
    shift.cost += paid * driver.time_cost + layovers * driver.layover_cost
    shift.start, shift.end = start, max(minute, start + 1)  # shifts that take no time still need an order
    return 0


@kernel
def schedule(s: State, draft: int, start: int) -> bool:
    """Time the draft from `start`, or from as much later as saves waiting."""
    delay = drive(s, draft, start, True)
    return delay == 0 or (delay > 0 and drive(s, draft, start + delay, False) == 0)
