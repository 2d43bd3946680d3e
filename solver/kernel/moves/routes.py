"""Moves that rearrange runs of stops, within a shift and between shifts."""

from solver.kernel.drafts import admits_all, cut, draft_of, paste, position_of, stop_at
from solver.kernel.jit import as_int64, inline, kernel
from solver.kernel.moves.targets import (
    DAY,
    add_load,
    is_load,
    open_shift,
    pick_near,
    pick_position,
    put_in,
    shift_during,
    steps_around,
    trip_around,
    visit_near,
)
from solver.kernel.moves.visits import adopt, may_adopt
from solver.kernel.random_numbers import below, between, one_in
from solver.kernel.refusals import passes_over
from solver.kernel.state import NONE, State

MOST_DISSOLVED = 6  # stops


@kernel
def reorder_stops(s: State) -> bool:
    """Reverse or rotate a run of stops, or exchange its ends."""
    one, other = pick_position(s), pick_position(s)
    if one == other:
        return False
    first, count = min(one, other), abs(one - other) + 1
    way = below(s, 5)
    if passes_over(s, stop_at(s, s.focus, one).node, stop_at(s, s.focus, other).node * 5 + way):
        return False
    draft = draft_of(s, s.focus)
    if way == 0:
        cut(s, draft, first, count, 0)
        paste(s, draft, first, count, 0, True)
    elif way == 1:
        cut(s, draft, first + count - 1, 1, 0)
        cut(s, draft, first, 1, 1)
        paste(s, draft, first, 1, 0, False)
        paste(s, draft, first + count - 1, 1, 1, False)
    else:
        moved = 1 if way == 2 else count - 1 if way == 3 else between(s, 1, count - 1)
        cut(s, draft, first, moved, 0)
        paste(s, draft, first + count - moved, moved, 0, one_in(s, 4))
    return True


@kernel
def _partner(s: State, position: int) -> tuple[int, int]:
    """Another shift that could take over a stop of the one in focus, and a place in it."""
    stop = stop_at(s, s.focus, position)
    first, last = steps_around(s, stop.node)
    if stop.site >= s.source_count and not one_in(s, 3):
        node = visit_near(s, stop.site, first, last, s.focus)
        if node != NONE:
            return s.nodes[node].shift, position_of(s, s.nodes[node].shift, node) + below(s, 2)
    shift = shift_during(s, first, last, s.focus)
    return shift, 0 if shift == NONE else below(s, s.shifts[shift].length + 1)


@inline
def _may_take(s: State, taker: int, shift: int, position: int, count: int) -> bool:
    return admits_all(s, shift, position, count, s.shifts[taker].trailer)


@inline
def _outline(s: State, shift: int, position: int, count: int) -> int:
    return (shift << 12) + (position << 6) + count


@kernel
def _exchange(s: State, position: int, count: int, other: int, place: int, other_count: int) -> bool:
    if not (
        _may_take(s, other, s.focus, position, count) and _may_take(s, s.focus, other, place, other_count)
    ):
        return False
    if passes_over(s, _outline(s, s.focus, position, count), _outline(s, other, place, other_count)):
        return False
    ours, theirs = draft_of(s, s.focus), draft_of(s, other)
    cut(s, ours, position, count, 0)
    cut(s, theirs, place, other_count, count)
    paste(s, ours, position, other_count, count, one_in(s, 4))
    paste(s, theirs, place, count, 0, one_in(s, 4))
    return True


@kernel
def exchange_tails(s: State) -> bool:
    """Exchange the ends, or the beginnings, of two shifts."""
    position = pick_position(s)
    other, place = _partner(s, position)
    if other == NONE:
        return False
    if one_in(s, 2):
        return _exchange(s, 0, position + 1, other, 0, place)
    return _exchange(
        s, position, s.shifts[s.focus].length - position, other, place, s.shifts[other].length - place
    )


@kernel
def exchange_segments(s: State) -> bool:
    """Exchange a few stops for a few, or for none."""
    position = pick_position(s)
    other, place = _partner(s, position)
    if other == NONE:
        return False
    count = between(s, 1, min(4, s.shifts[s.focus].length - position))
    return _exchange(s, position, count, other, place, between(s, 0, min(4, s.shifts[other].length - place)))


@kernel
def exchange_trips(s: State) -> bool:
    """Hand a trip to another shift, or exchange two trips with or without their loads."""
    position = pick_position(s)
    other, place = _partner(s, position)
    if other == NONE:
        return False
    position, count = trip_around(s, s.focus, position)
    place, other_count = trip_around(s, other, place)
    if one_in(s, 2):
        return _exchange(s, position, count, other, place + other_count * below(s, 2), 0)
    if one_in(s, 2):
        ours, theirs = int(is_load(s, s.focus, position)), int(is_load(s, other, place))
        return _exchange(s, position + ours, count - ours, other, place + theirs, other_count - theirs)
    return _exchange(s, position, count, other, place, other_count)


@kernel
def split_shift(s: State) -> bool:
    """Give some stops a shift of their own."""
    position = pick_position(s)
    stop = stop_at(s, s.focus, position)
    if stop.site < s.source_count:
        return False
    rest = s.shifts[s.focus].length - position
    count = rest if one_in(s, 2) else between(s, 1, rest)
    first, last = steps_around(s, stop.node)
    minute = stop.arrival if first > last or one_in(s, 2) else between(s, first, last) * s.unit
    cut(s, draft_of(s, s.focus), position, count, 0)
    draft = open_shift(s, stop.site, minute)
    paste(s, draft, 0, count, 0, False)
    if one_in(s, 2):
        add_load(s, draft, 0, stop.site)
    return True


@kernel
def open_trip(s: State) -> bool:
    """Start a new shift with a load, for a few customers that lie together."""
    site = between(s, s.source_count, len(s.sites) - 1)
    minute = min(s.shifts[s.focus].start + below(s, DAY), s.horizon * s.unit - 1)
    draft = open_shift(s, site, minute)
    if not (may_adopt(s, draft, site) and adopt(s, draft, site, minute // s.unit)):
        return False
    for _ in range(below(s, 3)):
        near = pick_near(s, site, minute // s.unit)
        if may_adopt(s, draft, near):
            adopt(s, draft, near, minute // s.unit)
    add_load(s, draft, s.shifts[draft].length * below(s, 2), site)
    return True


@kernel
def dissolve(s: State) -> bool:
    """Remove a trip or a whole shift, and put the visits that are needed elsewhere."""
    position, count = 0, as_int64(s.shifts[s.focus].length)
    if one_in(s, 2):
        position, count = trip_around(s, s.focus, pick_position(s))
    if count > MOST_DISSOLVED:
        return False
    cut(s, draft_of(s, s.focus), position, count, 0)
    for clip in range(count):
        stop = s.clipboard[clip]
        if stop.site >= s.source_count and (_is_needed(s, stop.node) or one_in(s, 2)):
            first, last = steps_around(s, stop.node)
            if not put_in(s, stop.site, stop.node, first, last, s.focus):
                return False
    return True


@inline
def _is_needed(s: State, node: int) -> bool:
    visit = s.nodes[node]
    if visit.next_visit == NONE:
        earlier = s.nodes[visit.previous_visit]
        return earlier.lasts_until < s.horizon or s.sites[visit.site].first_step > 0
    return s.nodes[visit.previous_visit].lasts_until < s.nodes[visit.next_visit].step
