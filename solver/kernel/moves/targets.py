"""Where moves aim: the steps in which a visit is in time, and the shifts that pass near it then."""

from solver.kernel.bookings import booking, free_span, neighbours, rank_at, trailer_resource
from solver.kernel.chains import last_visit_by
from solver.kernel.drafts import (
    admits,
    calls_at,
    draft_of,
    has_draft_room,
    insert,
    leg,
    new_draft,
    point_at,
    position_of,
    remove,
    stop_at,
)
from solver.kernel.fitting import driver_window
from solver.kernel.jit import inline, kernel
from solver.kernel.journal import penalty_of
from solver.kernel.random_numbers import below, between, fraction, one_in
from solver.kernel.refusals import is_worn_out, named, passes_over
from solver.kernel.state import NEAR_SITES, NEVER, NONE, State

DAY = 1440
_DETOUR_NOISE = 56  # minutes, drawn from 0 to 63; a position that draws more is all but left out
_POSITIONS = 2**20  # more than a shift has
_IN_NEW_SHIFT, _BESIDE_NEIGHBOUR = 8, 72  # percent of the visits that are put in; the rest go in any shift


@inline
def steps_in(s: State, minutes: int) -> int:
    return max(1, minutes // s.unit)


@inline
def pick_position(s: State) -> int:
    """A stop of the shift in focus."""
    return below(s, s.shifts[s.focus].length)


@inline
def pick_near(s: State, site: int, step: int) -> int:
    """A customer, the nearer the likelier. Of a call-in customer's sites, the next that is open."""
    rank = fraction(s)
    near = int(s.near[site * NEAR_SITES + int(rank * rank * rank * s.near_count)])
    while near < s.sites[near].last_sibling and (s.sites[near].last_step < step or near == site):
        near += 1
    return near


@inline
def pick_source(s: State, site: int) -> int:
    return below(s, s.source_count) if s.source_count > 1 and one_in(s, 3) else s.sites[site].source


@kernel
def timely_steps(s: State, earlier: int, later: int) -> tuple[int, int]:
    """The steps in which one visit between two nodes of a chain leaves no structural shortage.

    Where one visit is too few, the steps before the tank first runs low.
    """
    previous = s.nodes[earlier]
    site = s.sites[previous.site]
    first = max(previous.step, site.final_from if later == NONE else s.nodes[later].served_from)
    last = min(previous.lasts_until, site.last_step, s.horizon if later == NONE else s.nodes[later].step)
    if first > last:
        first = max(previous.step, last - steps_in(s, DAY + below(s, 4 * DAY)))
    return max(first, site.first_step), last


@kernel
def steps_around(s: State, node: int) -> tuple[int, int]:
    """Where else a stop could be."""
    row = s.nodes[node]
    if row.site < s.source_count:
        return (row.arrival - DAY) // s.unit, (row.arrival + DAY) // s.unit
    return timely_steps(s, row.previous_visit, row.next_visit)


@kernel
def visit_near(s: State, site: int, first: int, last: int, other_than: int) -> int:
    """A visit to a near customer in about those steps, by another shift that may serve the site too."""
    for _ in range(8):
        node = last_visit_by(s, pick_near(s, site, between(s, first, last)), last + 2)
        picked, seen = NONE, 0
        while node >= s.first_stop and s.nodes[node].step >= first - 2:
            shift = s.nodes[node].shift
            if shift != other_than and admits(s, site, s.shifts[shift].trailer):
                seen += 1
                if seen == 1 or one_in(s, seen):
                    picked = node
            node = s.nodes[node].previous_visit
        if picked != NONE:
            return picked
    return NONE


@kernel
def shift_during(s: State, first: int, last: int, other_than: int) -> int:
    """Any shift that runs in about those steps."""
    for _ in range(6):
        resource = trailer_resource(s, below(s, len(s.trailers)))
        low = rank_at(s, resource, first * s.unit - DAY // 4)
        high = rank_at(s, resource, (last + 1) * s.unit + DAY // 4)
        if low < high:
            shift = booking(s, resource, between(s, low, high - 1)).shift
            if shift != other_than:
                return shift
    return NONE


@kernel
def cheapest_position(s: State, shift: int, site: int) -> tuple[int, int]:
    """Where the site makes about the least detour, and that detour in minutes."""
    first_leg = s.sites[site].point * s.point_count
    least, before, draws = NEVER * _POSITIONS, 0, 0
    for position in range(s.shifts[shift].length + 1):
        draws = draws >> 6 if position % 5 else below(s, 2**30)  # six bits for each position
        noise = draws & 63 if draws & 63 < _DETOUR_NOISE else DAY
        after = point_at(s, shift, position)
        detour = s.round_trips[first_leg + before].back + s.round_trips[first_leg + after].there
        detour += noise - leg(s, before, after).minutes
        least = min(least, detour * _POSITIONS + position)  # as one number, so that no branch is needed
        before = after
    return least % _POSITIONS, least // _POSITIONS


@kernel
def open_shift(s: State, site: int, minute: int) -> int:
    """A new, empty draft that could reach the site at about that minute, with a crew that looks free."""
    travel = leg(s, 0, s.sites[site].point).minutes
    crew = s.crews[0]
    for _ in range(10):
        crew = s.crews[below(s, len(s.crews))]
        window = driver_window(s, crew.driver, minute)
        if admits(s, site, crew.trailer) and window.opens <= minute <= window.closes:
            earlier, later = neighbours(s, trailer_resource(s, crew.trailer), minute)
            first, last = free_span(s, earlier, later, 0)
            if first <= minute <= last:
                break
    return new_draft(s, crew.driver, crew.trailer, minute - travel - below(s, 120), minute + travel)


@inline
def expect_product(s: State, quantity: float) -> None:
    s.new_room += quantity
    s.new_supply += quantity


@kernel
def add_load(s: State, draft: int, position: int, near_site: int) -> None:
    if s.source_count > 0:
        insert(s, draft, position, pick_source(s, near_site), NONE)
        expect_product(s, s.trailers[s.shifts[draft].trailer].capacity)


@kernel
def expect_visit(s: State, earlier: int) -> None:
    """A new visit after that node may cure shortages around it, and may make room for more product."""
    row = s.nodes[earlier]
    if s.short_nodes > 0:
        s.possible_gain += penalty_of(s, earlier) + (
            0.0 if row.next_visit == NONE else penalty_of(s, row.next_visit)
        )
    s.new_room += min(s.sites[row.site].usable, s.truckload)


@kernel
def take_out(s: State, node: int) -> bool:
    """Remove a stop from the draft of its shift."""
    if not has_draft_room(s):
        return False
    draft = draft_of(s, s.nodes[node].shift)
    position = position_of(s, draft, node)
    if position != NONE:
        remove(s, draft, position)
    return position != NONE


@kernel
def put_in(s: State, site: int, node: int, first: int, last: int, other_than: int) -> bool:
    """Add a visit in those steps: beside a near customer's visit, in any shift, or in a new shift."""
    if first > last or not has_draft_room(s):
        return False
    way = below(s, 100)
    if way < _IN_NEW_SHIFT or s.stop_count == 0:
        if passes_over(s, site, first):
            return False
        draft = open_shift(s, site, between(s, first * s.unit, (last + 1) * s.unit - 1))
        stop = insert(s, draft, 0, site, node)
        stop.first_step, stop.last_step = first, last
        if one_in(s, 2):
            add_load(s, draft, 1, site)
        if one_in(s, 2):
            add_load(s, draft, 0, site)
        return True

    host, position, least, outline = NONE, 0, NEVER + 1, named(s.name, site, other_than)
    for _ in range(between(s, 1, 2)):
        if way < _IN_NEW_SHIFT + _BESIDE_NEIGHBOUR:
            beside = visit_near(s, site, first, last, other_than)
            shift = NONE if beside == NONE else s.nodes[beside].shift
        else:
            beside, shift = NONE, shift_during(s, first, last, other_than)
        if shift != NONE and admits(s, site, s.shifts[shift].trailer):
            name = named(outline, shift, 0)
            if is_worn_out(s, name):
                continue
            current = shift if s.shifts[shift].counterpart == NONE else s.shifts[shift].counterpart
            if calls_at(s, current, site) and not one_in(s, 8):
                continue
            place, detour = cheapest_position(s, current, site)
            if beside != NONE and one_in(s, 4):
                place = max(0, position_of(s, current, beside) + below(s, 2))
            if detour < least:
                host, position, least, s.name = shift, place, detour, name
    if host == NONE:
        return False
    draft = draft_of(s, host)
    stop = insert(s, draft, position, site, node)
    stop.first_step, stop.last_step = first, last
    if one_in(s, 12):
        add_load(s, draft, position + below(s, 2), site)
    return True


@inline
def is_load(s: State, shift: int, position: int) -> bool:
    return stop_at(s, shift, position).site < s.source_count


@kernel
def trip_around(s: State, shift: int, position: int) -> tuple[int, int]:
    """The first position and the number of stops of the trip that holds a position, within the shift."""
    first = position = min(position, s.shifts[shift].length - 1)
    while first > 0 and not is_load(s, shift, first):
        first -= 1
    while position + 1 < s.shifts[shift].length and not is_load(s, shift, position + 1):
        position += 1
    return first, position + 1 - first
