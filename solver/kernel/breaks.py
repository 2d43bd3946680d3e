"""Drivers' breaks. They are implied by a leg's spare time, so timing only has to leave room for them.

Two counts run since the start, the last break or the layover: the minutes at the wheel, and those on duty.
"""

from solver.kernel.jit import inline, kernel
from solver.kernel.opening_hours import window_from
from solver.kernel.state import GATE_BREAK, NEVER, Driver, Shift, State, Stop


@inline
def _cover(driver: Driver, minutes: int, wheel: int, duty: int) -> tuple[int, int, int]:
    """The minutes of breaks that fall due in that much driving, and both counts after it."""
    beyond = minutes - min(driver.break_after - wheel, driver.break_after_duty - duty)
    if beyond <= 0:
        return 0, wheel + minutes, duty + minutes
    stint = min(driver.break_after, driver.break_after_duty)
    breaks = (beyond + stint - 1) // stint
    since = beyond - (breaks - 1) * stint
    return breaks * driver.break_duration, since, since


@kernel
def _cover_leg(s: State, driver: Driver, minutes: int, sleep_after: int) -> tuple[int, int, int]:
    """The same from the present counts. A layover comes after `sleep_after` minutes of driving, or NEVER."""
    before, wheel, duty = _cover(driver, min(minutes, sleep_after), s.wheel, s.duty)
    if sleep_after == NEVER:
        return before, wheel, duty
    after, wheel, duty = _cover(driver, minutes - sleep_after, 0, 0)
    return before + after, wheel, duty


@inline
def _must_rest(s: State, shift: Shift, stop: Stop, duty: int) -> bool:
    """Whether a driver who has been on duty for that long takes a break at the gate."""
    left = s.drivers[shift.driver].break_after_duty - shift.buffer - s.sites[stop.site].setup_time
    return stop.wait == GATE_BREAK or duty > max(0, left)


@kernel
def arrival_with_breaks(
    s: State, shift: Shift, stop: Stop, reached: int, ready: int, minutes: int, sleep_after: int
) -> int:
    """The first from `ready` on at which the site is open, and the leg and the stop have their breaks.

    `reached` is when the leg's `minutes` would end without any rest.
    """
    driver, arrival = s.drivers[shift.driver], ready
    if s.sites[stop.site].setup_time > driver.break_after_duty:
        return NEVER
    while True:
        arrival = max(arrival, window_from(s, stop.site, arrival, shift.buffer).opens)
        if arrival >= NEVER:
            return NEVER
        sleeps = arrival - reached >= driver.layover_duration
        breaks, _, duty = _cover_leg(s, driver, minutes, sleep_after if sleeps else NEVER)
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
def take_breaks(s: State, driver: Driver, minutes: int, sleep_after: int, spare: int) -> int:
    """Bring the counts to the end of a leg with that much time beside any layover. Gives what breaks take."""
    breaks, s.wheel, s.duty = _cover_leg(s, driver, minutes, sleep_after)
    if spare - breaks < driver.break_duration:
        s.duty += max(0, spare - breaks)
        return breaks
    s.wheel = s.duty = 0
    return breaks + driver.break_duration


@inline
def minutes_to_bed(s: State, driver: Driver, sleep_after: int) -> int:
    """From the start of a leg to its layover."""
    return sleep_after + _cover(driver, sleep_after, s.wheel, s.duty)[0]


@kernel
def breaks_on_first_leg(s: State, shift: Shift, stop: Stop, minutes: int) -> int:
    """Their minutes, with that at the gate."""
    driver = s.drivers[shift.driver]
    breaks, _, duty = _cover(driver, minutes, 0, 0)
    return breaks + (driver.break_duration if _must_rest(s, shift, stop, duty) else 0)


@inline
def least_break_minutes(driver: Driver, driving: int, serving: int) -> int:
    """For a shift without a layover that drives and serves for that long."""
    by_wheel = max(0, driving - 1) // driver.break_after
    by_duty = max(0, driving + serving - 1) // driver.break_after_duty
    return max(by_wheel, by_duty) * driver.break_duration
