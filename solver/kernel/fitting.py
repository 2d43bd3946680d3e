"""Fits a draft into the windows of its driver and its trailer, between their other shifts."""

from solver.kernel.bookings import free_span, neighbours, trailer_resource
from solver.kernel.drafts import draft_of, has_draft_room, postpone, stop_at
from solver.kernel.jit import as_int64, inline, kernel
from solver.kernel.random_numbers import one_in
from solver.kernel.state import NEVER, NONE, State, Window
from solver.kernel.timing import schedule

MOST_PUSH = 200  # minutes by which a draft may push a neighbouring shift aside


@inline
def driver_window(s: State, driver: int, minute: int) -> Window:
    return _nearest_window(s, s.drivers[driver].first_window, s.drivers[driver].last_window, minute)


@inline
def trailer_window(s: State, trailer: int, minute: int) -> Window:
    return _nearest_window(s, s.trailers[trailer].first_window, s.trailers[trailer].last_window, minute)


@inline
def _nearest_window(s: State, low: int, high: int, minute: int) -> Window:
    """Of those from `low` to `high`, the one that holds the minute, or the nearest."""
    while low < high:
        middle = (low + high) >> 1
        if s.windows[middle].closes + s.windows[middle + 1].opens < 2 * minute:
            low = middle + 1
        else:
            high = middle
    return s.windows[low]


@kernel
def fit(s: State, draft: int) -> bool:
    """Time a draft near where it would like to run, around the drafts before it.

    A neighbour that is slightly in the way becomes a draft too, and is fitted in its turn.
    """
    shift = s.shifts[draft]
    middle, rest = (shift.start + shift.end) >> 1, s.drivers[shift.driver].min_rest + (shift.buffer >> 1)
    must_start, must_end = _fixed_bounds(s, draft, middle)
    driver_before, driver_after = neighbours(s, shift.driver, middle)
    trailer_before, trailer_after = neighbours(s, trailer_resource(s, shift.trailer), middle)
    rested, due_to_rest = free_span(s, driver_before, driver_after, rest)
    returned, needed = free_span(s, trailer_before, trailer_after, 0)
    first, last = max(must_start, rested, returned), min(must_end, due_to_rest, needed)

    if shift.least_minutes > min(must_end - must_start, last - first + MOST_PUSH):
        return False
    if not schedule(s, draft, max(first, min(shift.start, last - shift.least_minutes))):
        return False
    wanted = shift.start + _nudge(s, draft)
    start = max(first, min(wanted, last - (shift.end - shift.start)))
    if start != shift.start and not schedule(s, draft, start):
        return False

    excess = shift.end - last
    if excess <= 0:
        return True
    if excess > MOST_PUSH:
        return False
    backwards = shift.end > must_end or (first > must_start and one_in(s, 2))
    if backwards and not (
        schedule(s, draft, max(must_start, shift.start - excess)) and shift.end <= must_end
    ):
        return False
    return (
        _push(s, draft, driver_before, driver_after, rest)
        and _push(s, draft, trailer_before, trailer_after, 0)
        and is_clear(s, draft)
    )


@inline
def _fixed_bounds(s: State, draft: int, middle: int) -> tuple[int, int]:
    shift = s.shifts[draft]
    hours, service = driver_window(s, shift.driver, middle), trailer_window(s, shift.trailer, middle)
    first, last = max(hours.opens, service.opens), min(hours.closes, service.closes) - shift.buffer
    for earlier in range(draft):
        other = s.shifts[earlier]
        if other.length and (other.driver == shift.driver or other.trailer == shift.trailer):
            gap = (
                s.drivers[shift.driver].min_rest + (shift.buffer >> 1) if other.driver == shift.driver else 0
            )
            if other.start + other.end < 2 * middle:
                first = max(first, other.end + gap)
            else:
                last = min(last, other.start - gap)
    return first, last


@inline
def _nudge(s: State, draft: int) -> int:
    """The least change of start that brings every visit in time for its tank, or 0 if none does."""
    too_early = too_late = -NEVER
    for position in range(s.shifts[draft].length):
        stop = stop_at(s, draft, position)
        if stop.site < s.source_count:
            continue
        first, last = stop.first_step, stop.last_step
        if stop.node != NONE:
            visit = s.nodes[stop.node]
            last = s.nodes[visit.previous_visit].lasts_until
            following = visit.next_visit
            first = s.sites[stop.site].final_from if following == NONE else s.nodes[following].served_from
        too_early = max(too_early, first * s.unit - stop.arrival)
        too_late = max(too_late, stop.arrival - ((last + 1) * s.unit - 1))
    if too_early + too_late > 0:
        return 0
    return max(too_early, 0) - max(too_late, 0)


@kernel
def _push(s: State, draft: int, earlier: int, later: int, gap: int) -> bool:
    first, last = free_span(s, earlier, later, gap)
    shift = s.shifts[draft]
    for neighbour, minutes in ((earlier, min(0, shift.start - first)), (later, max(0, shift.end - last))):
        if minutes and s.shifts[neighbour].counterpart == NONE:
            if not has_draft_room(s):
                return False
            postpone(s, draft_of(s, neighbour), minutes)
    return True


@kernel
def is_clear(s: State, draft: int) -> bool:
    """Whether a timed draft keeps clear of all shifts that are not being edited."""
    shift = s.shifts[draft]
    rest = s.drivers[shift.driver].min_rest
    for resource, gap in ((as_int64(shift.driver), rest), (trailer_resource(s, shift.trailer), 0)):
        earlier, later = neighbours(s, resource, (shift.start + shift.end) >> 1)
        first, last = free_span(s, earlier, later, gap)
        if shift.start < first or shift.end > last:
            return False
    return True


@kernel
def meets_another_shift(s: State, draft: int) -> bool:
    """Whether the draft is at a customer together with a shift or an earlier draft."""
    for position in range(s.shifts[draft].length):
        stop = stop_at(s, draft, position)
        site = s.sites[stop.site]
        if site.is_source:
            continue
        for sibling in range(site.first_sibling, site.last_sibling + 1):
            node = s.nodes[len(s.trailers) + sibling].next_visit
            while node != NONE:
                visit = s.nodes[node]
                if (
                    abs(visit.arrival - stop.arrival) < site.setup_time
                    and s.shifts[visit.shift].counterpart == NONE
                ):
                    return True
                node = visit.next_visit
        for earlier in range(draft):
            for place in range(s.shifts[earlier].length):
                other = stop_at(s, earlier, place)
                if (
                    s.sites[other.site].point == site.point
                    and abs(other.arrival - stop.arrival) < site.setup_time
                ):
                    return True
    return False
