"""Drafts: the copies of shifts that a move edits. The program changes only when the move is accepted."""

from solver.kernel.jit import inline, kernel
from solver.kernel.state import MAX_DRAFTS, NONE, Leg, State, Stop

# Room that every shift keeps beyond twice the longest, for the stops that one move may add.
SPARE_STOPS = 24


@inline
def stop_at(s: State, shift: int, position: int) -> Stop:
    return s.stops[shift * s.max_length + position]


@inline
def point_at(s: State, shift: int, position: int) -> int:
    """The base before the first stop and after the last."""
    return stop_at(s, shift, position).point if 0 <= position < s.shifts[shift].length else 0


@inline
def leg(s: State, origin: int, destination: int) -> Leg:
    return s.legs[origin * s.point_count + destination]


@inline
def admits(s: State, site: int, trailer: int) -> bool:
    return s.admits[site * len(s.trailers) + trailer]


@inline
def admits_all(s: State, shift: int, position: int, count: int, trailer: int) -> bool:
    """Whether the trailer may make that run of the shift's stops."""
    admitted = True
    for offset in range(count):
        admitted &= admits(s, stop_at(s, shift, position + offset).site, trailer)
    return admitted


@inline
def position_of(s: State, shift: int, node: int) -> int:
    """NONE if the shift does not hold the node."""
    position = s.shifts[shift].length - 1
    while position >= 0 and stop_at(s, shift, position).node != node:
        position -= 1
    return position


@inline
def copy_shift(s: State, source: int, target: int) -> None:
    s.shifts[target] = s.shifts[source]
    for position in range(s.shifts[source].length):
        s.stops[target * s.max_length + position] = stop_at(s, source, position)


@inline
def has_draft_room(s: State) -> bool:
    return s.draft_count < MAX_DRAFTS


@kernel
def draft_of(s: State, shift: int) -> int:
    if s.shifts[shift].counterpart == NONE:
        draft = s.draft_count
        s.draft_count += 1
        copy_shift(s, shift, draft)
        s.shifts[draft].counterpart = shift
        s.shifts[shift].counterpart = draft
    return s.shifts[shift].counterpart


@kernel
def new_draft(s: State, driver: int, trailer: int, start: int, end: int) -> int:
    shift = s.shifts[s.draft_count]
    shift.driver, shift.trailer, shift.start, shift.end = driver, trailer, start, end
    shift.length, shift.counterpart, shift.cost = 0, NONE, 0.0
    shift.buffer, shift.pinned, shift.fee = s.buffer, False, 0.0
    s.draft_count += 1
    return s.draft_count - 1


@inline
def discard_drafts(s: State) -> None:
    for draft in range(s.draft_count):
        if s.shifts[draft].counterpart != NONE:
            s.shifts[s.shifts[draft].counterpart].counterpart = NONE
    s.draft_count = 0
    s.possible_gain = s.new_room = s.new_supply = 0.0


@kernel
def insert(s: State, draft: int, position: int, site: int, node: int) -> Stop:
    """Put a stop in: one that was taken out elsewhere, or a new one if `node` is NONE."""
    first = draft * s.max_length
    for later in range(first + s.shifts[draft].length, first + position, -1):
        s.stops[later] = s.stops[later - 1]
    s.shifts[draft].length += 1
    stop = s.stops[first + position]
    stop.node, stop.site, stop.point, stop.wait = node, site, s.sites[site].point, 0
    stop.first_step, stop.last_step = 0, s.horizon
    return stop


@kernel
def remove(s: State, draft: int, position: int) -> None:
    first = draft * s.max_length
    s.shifts[draft].length -= 1
    for later in range(first + position, first + s.shifts[draft].length):
        s.stops[later] = s.stops[later + 1]


@kernel
def cut(s: State, draft: int, position: int, count: int, clip: int) -> None:
    """Move `count` stops to the clipboard, from its place `clip` on."""
    first = draft * s.max_length
    for offset in range(count):
        s.clipboard[clip + offset] = s.stops[first + position + offset]
    s.shifts[draft].length -= count
    for later in range(first + position, first + s.shifts[draft].length):
        s.stops[later] = s.stops[later + count]


@kernel
def paste(s: State, draft: int, position: int, count: int, clip: int, backwards: bool) -> None:
    first = draft * s.max_length
    for later in range(first + s.shifts[draft].length - 1, first + position - 1, -1):
        s.stops[later + count] = s.stops[later]
    s.shifts[draft].length += count
    for offset in range(count):
        s.stops[first + position + offset] = s.clipboard[clip + (count - 1 - offset if backwards else offset)]
        stop_at(s, draft, position + offset).wait = 0


@inline
def postpone(s: State, draft: int, minutes: int) -> None:
    """Change when the draft would like to run. Timing has the last word."""
    s.shifts[draft].start += minutes
    s.shifts[draft].end += minutes


@inline
def calls_at(s: State, shift: int, site: int) -> bool:
    found = False
    for position in range(s.shifts[shift].length):
        found |= stop_at(s, shift, position).site == site
    return found


@kernel
def drop_repeats(s: State, draft: int) -> bool:
    """Remove a stop that follows one at the same site, and a load that follows a load.

    Fails if one of the two is new, since the move then comes to nothing.
    """
    for position in range(s.shifts[draft].length - 1, 0, -1):
        stop, previous = stop_at(s, draft, position), stop_at(s, draft, position - 1)
        if stop.site == previous.site or max(stop.site, previous.site) < s.source_count:
            if stop.node == NONE or previous.node == NONE:
                return False
            remove(s, draft, position)
    return True
