"""Times a route: arrivals, waiting, breaks, the layover and the cost. Time and access rules are hard."""

from solver.kernel.breaks import breaks_on_leg, least_break_minutes
from solver.kernel.drafts import admits, leg, stop_at
from solver.kernel.jit import inline, kernel
from solver.kernel.state import GATE_BREAK, NEVER, WINDOW_BUCKETS, Driver, Shift, State, Stop, Window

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
        serving += 0 if site.shares_stops and site.point == at else site.setup_time
        may_sleep |= site.allows_layover
        at = site.point
    driver, road = s.drivers[shift.driver], leg(s, at, 0)
    driving += road.minutes
    cost = (distance + road.distance) * s.trailers[shift.trailer].distance_cost
    cost += (driving + serving) * driver.time_cost
    if driving <= driver.max_driving:
        if driver.break_duration > 0 and not may_sleep:
            cost += least_break_minutes(driver, driving, serving) * driver.time_cost
        return cost
    return cost + driver.layover_cost if may_sleep and driving <= 2 * driver.max_driving else IMPOSSIBLE


@inline
def _window_from(s: State, site: int, minute: int, buffer: int) -> Window:
    """The first in which an arrival from that minute on keeps the buffer."""
    window = next_window(s, site, min(minute, NEVER))
    while buffer > 0 and window.opens < NEVER and _last_arrival(window, buffer) < minute:
        window = next_window(s, site, window.closes + 1)
    return window


@inline
def _shares_stop(s: State, shift: Shift, previous: Stop, stop: Stop) -> bool:
    """Whether an order is served together with the one before it, in no time of its own."""
    if stop.wait != 0 or s.sites[previous.site].point != s.sites[stop.site].point:
        return False
    return _window_from(s, stop.site, previous.arrival, shift.buffer).opens <= previous.arrival


@inline
def _must_rest(s: State, shift: Shift, stop: Stop, duty: int) -> bool:
    """Whether a driver who has been on duty for that long takes a break at the gate."""
    left = s.drivers[shift.driver].break_after_duty - shift.buffer - s.sites[stop.site].setup_time
    return stop.wait == GATE_BREAK or duty > max(0, left)


@kernel
def _breaks_on_first_leg(s: State, shift: Shift, stop: Stop, minutes: int) -> int:
    driver = s.drivers[shift.driver]
    _, breaks, _, duty = breaks_on_leg(driver, minutes, NEVER, 0, 0)
    return breaks + (driver.break_duration if _must_rest(s, shift, stop, duty) else 0)


@kernel
def _leave_room_for_breaks(
    s: State, shift: Shift, stop: Stop, reached: int, ready: int, minutes: int, sleep_after: int
) -> int:
    """The first arrival from `ready` on at which the site is open, and the leg and the stop keep the breaks.

    `reached` is when the leg's `minutes` would end without any rest.
    """
    driver = s.drivers[shift.driver]
    if s.sites[stop.site].setup_time > driver.break_after_duty:
        return NEVER
    arrival = ready
    while True:
        arrival = max(arrival, _window_from(s, stop.site, arrival, shift.buffer).opens)
        if arrival >= NEVER:
            return NEVER
        sleeps = arrival - reached >= driver.layover_duration
        _, breaks, _, duty = breaks_on_leg(driver, minutes, sleep_after if sleeps else NEVER, s.wheel, s.duty)
        at_gate = reached + breaks + (driver.layover_duration if sleeps else 0)
        if arrival < at_gate:
            arrival = at_gate
        elif arrival - at_gate < driver.break_duration and _must_rest(
            s, shift, stop, duty + arrival - at_gate
        ):
            arrival = at_gate + driver.break_duration
        else:
            return arrival
        if not sleeps:  # spare time of that length is a layover, and the breaks then fall otherwise
            arrival = min(arrival, reached + driver.layover_duration)


@kernel
def _count_breaks(s: State, driver: Driver, minutes: int, sleep_after: int, spare: int) -> tuple[int, int]:
    """Bring the counts to the end of a leg with that much spare time beside any layover.

    Gives the minutes of breaks before the layover, and those in all.
    """
    before, breaks, s.wheel, s.duty = breaks_on_leg(driver, minutes, sleep_after, s.wheel, s.duty)
    if spare - breaks < driver.break_duration:
        s.duty += max(0, spare - breaks)
        return before, breaks
    s.wheel = s.duty = 0
    return before, breaks + driver.break_duration


@kernel
def drive(s: State, draft: int, start: int, may_delay: bool) -> int:
    """Set the earliest arrivals from `start`, the end and the cost. Gives -1 if that breaks a rule.

    With `may_delay`, a draft that would do better to start later is left untimed, and the minutes by which
    it should are given instead of 0.
    """
    shift = s.shifts[draft]
    driver = s.drivers[shift.driver]
    minute, most_driving, takes_breaks = start, driver.max_driving - shift.buffer, driver.break_duration > 0
    at = driving = layovers = waited = s.wheel = s.duty = 0
    leeway = NEVER  # how much later the start could be with every arrival in the same window
    distance, may_sleep, bedtime = 0.0, False, start

    for position in range(shift.length):
        stop = stop_at(s, draft, position)
        site = s.sites[stop.site]
        if site.shares_stops and position and _shares_stop(s, shift, stop_at(s, draft, position - 1), stop):
            stop.arrival = stop_at(s, draft, position - 1).arrival
            window = _window_from(s, stop.site, stop.arrival, shift.buffer)
            leeway = min(leeway, waited + _last_arrival(window, shift.buffer) - stop.arrival)
            continue
        road = leg(s, at, site.point)
        reached = minute + road.minutes
        tired = driving + road.minutes > most_driving
        ready = reached + max(stop.wait, driver.layover_duration if tired else 0)
        sleep_after = min(road.minutes, driver.max_driving - driving)
        if takes_breaks and may_delay and position == 0:
            ready = max(ready, reached + _breaks_on_first_leg(s, shift, stop, road.minutes))
        window = _window_from(s, stop.site, ready, shift.buffer)
        arrival = max(ready, window.opens)
        if may_delay and position == 0:  # a first wait is spent at home, so it is no layover
            waited = arrival - ready
            reached, ready = reached + waited, arrival
        if takes_breaks:
            arrival = _leave_room_for_breaks(s, shift, stop, reached, ready, road.minutes, sleep_after)
            window = _window_from(s, stop.site, arrival, shift.buffer)
        if arrival >= NEVER:
            return -1

        rest = 0
        driving += road.minutes
        if arrival - reached >= driver.layover_duration:
            layovers, rest, bedtime = layovers + 1, driver.layover_duration, minute + sleep_after
            driving = road.minutes - sleep_after
            if layovers > 1 or driving > most_driving:
                return -1
        else:
            sleep_after = NEVER
        if takes_breaks:
            before, breaks = _count_breaks(s, driver, road.minutes, sleep_after, arrival - reached - rest)
            bedtime += before if rest else 0
            rest += breaks
            s.duty += site.setup_time
        waited += arrival - max(ready, reached + rest)
        leeway = min(leeway, waited + _last_arrival(window, shift.buffer) - arrival)
        stop.arrival = arrival
        minute = arrival + site.setup_time
        distance += road.distance
        may_sleep |= site.allows_layover
        at = site.point

    if may_delay and waited > 0 and leeway > 0:
        return min(waited, leeway)
    road, sleep_after = leg(s, at, 0), NEVER
    if driving + road.minutes > driver.max_driving:
        sleep_after = driver.max_driving - driving
        layovers, bedtime = layovers + 1, minute + sleep_after
        minute += driver.layover_duration
        driving -= driver.max_driving
    minute += road.minutes
    if takes_breaks:
        before, breaks = _count_breaks(s, driver, road.minutes, sleep_after, 0)
        bedtime += 0 if sleep_after == NEVER else before
        minute += breaks
    if minute >= NEVER or driving + road.minutes > most_driving:
        return -1
    if layovers > may_sleep or start >= s.horizon * s.unit:
        return -1
    paid = minute - start - layovers * driver.layover_duration
    if max(bedtime - start, paid - (bedtime - start)) + shift.buffer > driver.max_shift:
        return -1
    shift.cost = (distance + road.distance) * s.trailers[shift.trailer].distance_cost
    shift.cost += paid * driver.time_cost + layovers * driver.layover_cost
    shift.start, shift.end = start, max(minute, start + 1)  # shifts that take no time still need an order
    shift.paid = paid
    return 0


@kernel
def schedule(s: State, draft: int, start: int) -> bool:
    """Time the draft from `start`, or from as much later as saves waiting."""
    delay = drive(s, draft, start, True)
    return delay == 0 or (delay > 0 and drive(s, draft, start + delay, False) == 0)
