"""Times a route: arrivals, waiting, breaks, the layover and the cost. Time and access rules are hard."""

from solver.kernel.breaks import (
    arrival_with_breaks,
    breaks_on_first_leg,
    least_break_minutes,
    minutes_to_bed,
    take_breaks,
)
from solver.kernel.drafts import admits, leg, stop_at
from solver.kernel.jit import inline, kernel
from solver.kernel.opening_hours import last_arrival, window_from
from solver.kernel.state import NEVER, Shift, State

IMPOSSIBLE = 1e300  # as a cost
_LONGEST = 2**30  # minutes; so that a total fits in 32 bits


@kernel
def least_cost(s: State, draft: int) -> float:
    """The cost if the draft never had to wait, which is much quicker to find than its times."""
    shift = s.shifts[draft]
    if shift.length == 0:
        return 0.0
    at = driving = serving = 0
    distance, may_sleep = 0.0, False
    for position in range(shift.length):
        stop = stop_at(s, draft, position)
        if not admits(s, stop.site, shift.trailer):
            return IMPOSSIBLE
        site, road = s.sites[stop.site], leg(s, at, stop.point)
        driving += road.minutes
        distance += road.distance
        serving += 0 if site.shares_stops and site.point == at else site.setup_time
        may_sleep |= site.allows_layover
        at = site.point
    driver, road = s.drivers[shift.driver], leg(s, at, 0)
    driving += road.minutes
    shift.least_minutes = min(driving + serving, _LONGEST)
    cost = (distance + road.distance) * s.trailers[shift.trailer].distance_cost
    cost += (driving + serving) * driver.time_cost
    if driving <= driver.max_driving:
        if driver.break_duration > 0 and not may_sleep:
            cost += least_break_minutes(driver, driving, serving) * driver.time_cost
        return cost
    return cost + driver.layover_cost if may_sleep and driving <= 2 * driver.max_driving else IMPOSSIBLE


@kernel
def drive(s: State, draft: int, start: int, may_delay: bool) -> int:
    """Set the earliest arrivals from `start`, the end and the cost. Gives -1 if that breaks a rule.

    With `may_delay`, a draft that would do better to start later is left untimed, and the minutes by which
    it should are given instead of 0.
    """
    shift = s.shifts[draft]
    driver, buffer = s.drivers[shift.driver], shift.buffer
    minute, most_driving = start, driver.max_driving - buffer
    at = driving = layovers = waited = s.wheel = s.duty = 0
    leeway = NEVER  # how much later the start could be with every arrival in the same window
    distance, may_sleep, bedtime = 0.0, False, start

    for position in range(shift.length):
        stop = stop_at(s, draft, position)
        site, road = s.sites[stop.site], leg(s, at, stop.point)
        if site.shares_stops and position > 0 and _shares_stop(s, draft, position):
            stop.arrival = stop_at(s, draft, position - 1).arrival
            window = window_from(s, stop.site, stop.arrival, buffer)
            leeway = min(leeway, waited + last_arrival(window, buffer) - stop.arrival)
            continue
        reached, sleep_after = minute + road.minutes, min(road.minutes, driver.max_driving - driving)
        driving += road.minutes
        ready = arrival = reached + max(stop.wait, driver.layover_duration if driving > most_driving else 0)
        if driver.break_duration > 0:
            arrival = arrival_with_breaks(s, shift, stop, reached, ready, road.minutes, sleep_after)
        window = window_from(s, stop.site, arrival, buffer)
        arrival = max(arrival, window.opens)
        if arrival >= NEVER:
            return -1

        if arrival - reached >= driver.layover_duration:
            layovers, driving = layovers + 1, road.minutes - sleep_after
            if layovers > 1 or driving > most_driving:
                return -1
            bedtime = minute + minutes_to_bed(s, driver, sleep_after)
            reached += driver.layover_duration
        else:
            sleep_after = NEVER
        if driver.break_duration > 0:
            reached += take_breaks(s, driver, road.minutes, sleep_after, arrival - reached)
            s.duty += site.setup_time
        waited += arrival - max(ready, reached)
        leeway = min(leeway, waited + last_arrival(window, buffer) - arrival)
        stop.arrival, minute, at = arrival, arrival + site.setup_time, stop.point
        distance += road.distance
        may_sleep |= site.allows_layover

    if may_delay and waited > 0 and leeway > 0:
        return min(waited, leeway)
    road, sleep_after = leg(s, at, 0), NEVER
    if driving + road.minutes > driver.max_driving:
        layovers, sleep_after = layovers + 1, driver.max_driving - driving
        bedtime = minute + minutes_to_bed(s, driver, sleep_after)
        minute += driver.layover_duration
        driving -= driver.max_driving
    if driver.break_duration > 0:
        minute += take_breaks(s, driver, road.minutes, sleep_after, 0)
    if driving + road.minutes > most_driving or layovers > may_sleep:
        return -1
    return _close(s, shift, start, bedtime, minute + road.minutes, layovers, distance + road.distance)


@inline
def _close(s: State, shift: Shift, start: int, bedtime: int, end: int, layovers: int, distance: float) -> int:
    """Set the times and the cost, or give -1. `bedtime` is when the layover begins, or else the start."""
    driver = s.drivers[shift.driver]
    paid, before_bed = end - start - layovers * driver.layover_duration, bedtime - start
    spread = max(before_bed, paid - before_bed)
    if end >= NEVER or start >= s.horizon * s.unit or spread + shift.buffer > driver.max_shift:
        return -1
    shift.cost = distance * s.trailers[shift.trailer].distance_cost
    shift.cost += paid * driver.time_cost + layovers * driver.layover_cost
    shift.start, shift.end = start, max(end, start + 1)  # shifts that take no time still need an order
    shift.paid = paid
    return 0


@inline
def _shares_stop(s: State, draft: int, position: int) -> bool:
    """Whether an order is served together with the one before it, in no time of its own."""
    previous, stop = stop_at(s, draft, position - 1), stop_at(s, draft, position)
    if stop.wait != 0 or previous.point != stop.point:
        return False
    return window_from(s, stop.site, previous.arrival, s.shifts[draft].buffer).opens <= previous.arrival


@inline
def _wait_at_home(s: State, draft: int, start: int) -> int:
    """For the first stop to open. Spent there, it is neither paid nor a layover."""
    shift, stop = s.shifts[draft], stop_at(s, draft, 0)
    driver, minutes = s.drivers[shift.driver], leg(s, 0, stop.point).minutes
    spare = max(stop.wait, driver.layover_duration if minutes > driver.max_driving - shift.buffer else 0)
    if driver.break_duration > 0:
        spare = max(spare, breaks_on_first_leg(s, shift, stop, minutes))
    ready = start + minutes + spare
    return max(0, window_from(s, stop.site, ready, shift.buffer).opens - ready)


@kernel
def schedule(s: State, draft: int, start: int) -> bool:
    """Time the draft from `start`, or from as much later as saves waiting."""
    start += _wait_at_home(s, draft, start)
    delay = drive(s, draft, start, True)
    return delay == 0 or (delay > 0 and drive(s, draft, start + delay, False) == 0)
