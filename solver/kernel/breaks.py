"""Drivers' breaks. They are implied by a leg's spare time, so timing only has to leave room for them.

Two counts run since the start, the last break or the layover: the minutes at the wheel, and those on duty.
"""

from solver.kernel.jit import inline, kernel
from solver.kernel.state import NEVER, Driver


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
def breaks_on_leg(
    driver: Driver, minutes: int, sleep_after: int, wheel: int, duty: int
) -> tuple[int, int, int, int]:
    """The minutes of breaks before the layover and in all, and both counts at the gate.

    The layover comes after `sleep_after` minutes of driving, or NEVER.
    """
    before, wheel, duty = _cover(driver, min(minutes, sleep_after), wheel, duty)
    if sleep_after == NEVER:
        return before, before, wheel, duty
    after, wheel, duty = _cover(driver, minutes - sleep_after, 0, 0)
    return before, before + after, wheel, duty


@inline
def least_break_minutes(driver: Driver, driving: int, serving: int) -> int:
    """For a shift without a layover that drives and serves for that long."""
    by_wheel = max(0, driving - 1) // driver.break_after
    by_duty = max(0, driving + serving - 1) // driver.break_after_duty
    return max(by_wheel, by_duty) * driver.break_duration
