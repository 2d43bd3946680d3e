"""Each driver's and trailer's shifts in time order. A resource is a driver, or a trailer after them."""

from solver.kernel.jit import as_int64, inline, kernel
from solver.kernel.state import NEVER, NONE, Booking, State


@inline
def trailer_resource(s: State, trailer: int) -> int:
    return len(s.drivers) + trailer


@inline
def booking(s: State, resource: int, rank: int) -> Booking:
    return s.bookings[resource * len(s.shifts) + rank]


@inline
def rank_at(s: State, resource: int, minute: int) -> int:
    """How many of the resource's shifts have their middle before the minute."""
    low, left = 0, as_int64(s.booking_counts[resource])
    while left > 0:  # halving in a way that needs no branch
        half = (left + 1) >> 1
        booked = booking(s, resource, low + half - 1)
        low += half if booked.start + booked.end < 2 * minute else 0
        left -= half
    return low


@kernel
def neighbours(s: State, resource: int, minute: int) -> tuple[int, int]:
    """The resource's shifts before and after a minute, or NONE, leaving out those that are being edited."""
    later = rank_at(s, resource, minute)
    earlier, count = later - 1, s.booking_counts[resource]
    while earlier >= 0 and s.shifts[booking(s, resource, earlier).shift].counterpart != NONE:
        earlier -= 1
    while later < count and s.shifts[booking(s, resource, later).shift].counterpart != NONE:
        later += 1
    return (
        booking(s, resource, earlier).shift if earlier >= 0 else NONE,
        booking(s, resource, later).shift if later < count else NONE,
    )


@inline
def free_span(s: State, earlier: int, later: int, gap: int) -> tuple[int, int]:
    """The minutes between two neighbours that keep `gap` from both."""
    return (
        0 if earlier == NONE else s.shifts[earlier].end + gap,
        NEVER if later == NONE else s.shifts[later].start - gap,
    )


@kernel
def book(s: State, shift: int) -> None:
    row = s.shifts[shift]
    for resource in (as_int64(row.driver), trailer_resource(s, row.trailer)):
        first, rank = resource * len(s.shifts), s.booking_counts[resource]
        while rank > 0 and s.bookings[first + rank - 1].start > row.start:
            s.bookings[first + rank] = s.bookings[first + rank - 1]
            rank -= 1
        booked = s.bookings[first + rank]
        booked.start, booked.end, booked.shift = row.start, row.end, shift
        s.booking_counts[resource] += 1


@kernel
def unbook(s: State, shift: int) -> None:
    row = s.shifts[shift]
    for resource in (as_int64(row.driver), trailer_resource(s, row.trailer)):
        first = resource * len(s.shifts)
        s.booking_counts[resource] -= 1
        for rank in range(rank_at(s, resource, (row.start + row.end) >> 1), s.booking_counts[resource]):
            s.bookings[first + rank] = s.bookings[first + rank + 1]
