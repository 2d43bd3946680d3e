"""Drivers' weekly hours. They are added up from the bookings when a move asks, so nothing is kept."""

from solver.kernel.bookings import booking, rank_at
from solver.kernel.jit import as_int64, kernel
from solver.kernel.state import NEVER, NONE, State


@kernel
def overworks(s: State, draft: int) -> bool:
    """Whether the timed drafts take this one's driver past the week's limit, less its buffer."""
    shift = s.shifts[draft]
    limit = s.drivers[shift.driver].max_week
    if shift.length == 0 or limit == NEVER:
        return False
    week = shift.driver * (s.week_count + 1)
    while s.weeks[week + 1].opens <= shift.start:
        week += 1
    opens, closes = s.weeks[week].opens, s.weeks[week + 1].opens
    worked = as_int64(s.weeks[week].worked)
    for rank in range(rank_at(s, shift.driver, opens), s.booking_counts[shift.driver]):
        other = s.shifts[booking(s, shift.driver, rank).shift]
        if other.start >= closes:
            break
        if other.start >= opens and other.counterpart == NONE:
            worked += other.paid
    for number in range(s.draft_count):
        other = s.shifts[number]
        if other.length > 0 and other.driver == shift.driver and opens <= other.start < closes:
            worked += other.paid
    return worked + shift.buffer > limit
