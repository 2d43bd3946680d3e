"""Moves that change where a trailer is filled."""

from solver.kernel.bookings import neighbours, trailer_resource
from solver.kernel.drafts import draft_of, insert, remove, stop_at
from solver.kernel.jit import kernel
from solver.kernel.moves.targets import add_load, is_load, pick_position
from solver.kernel.random_numbers import below
from solver.kernel.refusals import passes_over
from solver.kernel.state import NONE, State


@kernel
def insert_load(s: State) -> bool:
    site, place = stop_at(s, s.focus, pick_position(s)).site, below(s, s.shifts[s.focus].length + 1)
    if passes_over(s, s.focus, place):
        return False
    add_load(s, draft_of(s, s.focus), place, site)
    return True


@kernel
def move_load(s: State) -> bool:
    """Load at another place in the same shift."""
    start, length = pick_position(s), s.shifts[s.focus].length
    for offset in range(length):
        position = (start + offset) % length
        if is_load(s, s.focus, position):
            place = below(s, length)
            if place == position or passes_over(s, stop_at(s, s.focus, position).node, place):
                return False
            draft = draft_of(s, s.focus)
            remove(s, draft, position)
            add_load(s, draft, place, stop_at(s, s.focus, start).site)
            return True
    return False


@kernel
def hand_over_load(s: State) -> bool:
    """Load at the start of the trailer's next shift instead of the end of this one, or the reverse."""
    shift, ours = s.shifts[s.focus], draft_of(s, s.focus)
    _, following = neighbours(s, trailer_resource(s, shift.trailer), shift.end)
    if following == NONE:
        return False
    theirs = draft_of(s, following)
    last, first = stop_at(s, s.focus, shift.length - 1), stop_at(s, following, 0)
    if last.site < s.source_count:
        remove(s, ours, shift.length - 1)
        insert(s, theirs, 0, last.site, last.node)
    elif first.site < s.source_count:
        remove(s, theirs, 0)
        insert(s, ours, shift.length, first.site, first.node)
    return min(last.site, first.site) < s.source_count
