"""A trip runs from one load to the trailer's next, across shifts. Loads fill up, so trips are independent."""

from solver.kernel.bookings import neighbours, trailer_resource
from solver.kernel.chains import give_back, note_reshaped, settle
from solver.kernel.drafts import stop_at
from solver.kernel.jit import inline, kernel
from solver.kernel.journal import flag, write
from solver.kernel.state import FREE, LOAD, NONE, VISIT, State


@inline
def last_node(s: State, shift: int) -> int:
    return stop_at(s, shift, s.shifts[shift].length - 1).node


@inline
def _join(s: State, earlier: int, later: int) -> None:
    if s.nodes[earlier].next_stop != later:
        write(s, earlier).next_stop = later
    if later != NONE and s.nodes[later].previous_stop != earlier:
        write(s, later).previous_stop = earlier


@inline
def _note_relinked(s: State, node: int) -> None:
    s.relinked[s.relinked_count] = node
    s.relinked_count += 1


@inline
def _node_before(s: State, draft: int) -> int:
    """The trailer's last stop before the draft, among those that are linked so far."""
    shift = s.shifts[draft]
    earlier, _ = neighbours(s, trailer_resource(s, shift.trailer), (shift.start + shift.end) >> 1)
    for other in range(draft):
        row = s.shifts[other]
        before = row.length > 0 and row.trailer == shift.trailer and row.start < shift.start
        if before and (earlier == NONE or row.start > s.shifts[earlier].start):
            earlier = other
    return shift.trailer if earlier == NONE else last_node(s, earlier)


@kernel
def relink_trips(s: State) -> bool:
    """Put the drafts in their trailers' order of stops, and add up every trip that this touches.

    Fails if a trailer that starts overfull is still so after its first stop.
    """
    for draft in range(s.draft_count):
        original = s.shifts[draft].counterpart
        if original != NONE:
            before = s.nodes[stop_at(s, original, 0).node].previous_stop
            _join(s, before, s.nodes[last_node(s, original)].next_stop)
            _note_relinked(s, before)

    for draft in range(s.draft_count):
        if s.shifts[draft].length == 0:
            continue
        capacity = s.trailers[s.shifts[draft].trailer].capacity
        before = _node_before(s, draft)
        after = s.nodes[before].next_stop
        _note_relinked(s, before)
        for position in range(s.shifts[draft].length):
            node = stop_at(s, draft, position).node
            _join(s, before, node)
            if s.nodes[node].kind == LOAD:
                write(s, node).supply = capacity
                _note_relinked(s, node)
            before = node
        _join(s, before, after)

    for trailer in range(len(s.trailers) if s.has_overfull_trailer else 0):
        if not _unload_excess(s, trailer):
            return False

    for entry in range(s.relinked_count):
        node = s.relinked[entry]
        if s.nodes[node].kind != FREE:
            while s.nodes[node].kind != LOAD:
                node = s.nodes[node].previous_stop
            if s.nodes[node].flagged != s.evaluation:
                _add_up(s, node)
    return True


@kernel
def _unload_excess(s: State, trailer: int) -> bool:
    """Raise the minimum drop of the trailer's first stop. Its initial load remembers which one that is."""
    excess = s.trailers[trailer].excess
    first, former = s.nodes[trailer].next_stop, s.nodes[trailer].previous_stop
    if excess < 0:  # fixed shifts take more than it has, so it must load before anything else
        return first == NONE or s.nodes[first].kind == LOAD
    if excess == 0 or first == former:
        return True
    write(s, trailer).previous_stop = first
    if former != NONE and s.nodes[former].kind == VISIT and not _is_first_of_overfull(s, former, trailer):
        _set_min_drop(s, former, 0)
    if first == NONE:
        return True
    if s.nodes[first].kind == LOAD or excess > s.sites[s.nodes[first].site].max_drop:
        return False
    _set_min_drop(s, first, excess)
    return True


@inline
def _is_first_of_overfull(s: State, node: int, before: int) -> bool:
    """Whether a trailer that was dealt with before this one has just raised the node."""
    trailer = s.nodes[node].previous_stop
    return trailer < before and s.nodes[trailer].previous_stop == node


@kernel
def _set_min_drop(s: State, node: int, least: int) -> None:
    visit = write(s, node)
    tank, dropped = s.sites[visit.site], visit.min_drop + visit.extra
    visit.min_drop = max(tank.min_drop, least)
    visit.extra, visit.max_extra = max(0, dropped - visit.min_drop), tank.max_drop - visit.min_drop
    note_reshaped(s, node)


@inline
def _add_up(s: State, load: int) -> None:
    spare = s.nodes[load].supply
    node = s.nodes[load].next_stop
    while node != NONE and s.nodes[node].kind != LOAD:
        visit = s.nodes[node]
        if visit.trip != load:
            write(s, node).trip = load
        if visit.shortage > 0:
            flag(s, node)
        spare -= visit.min_drop + visit.extra
        node = visit.next_stop
    write(s, load).spare = spare
    flag(s, load)


@kernel
def relieve(s: State, load: int) -> bool:
    """Cut the drops of an overloaded trip. Fails if their minimums alone are too much."""
    row = s.nodes[load]
    for surplus_only in (True, False):
        node = row.next_stop
        while row.spare < 0 and node != NONE and s.nodes[node].trip == load:
            visit = s.nodes[node]
            cut = min(visit.extra, -row.spare)
            if surplus_only:  # what would only be left over at the end costs no shortage
                cut = min(cut, visit.stock) if visit.next_visit == NONE else 0
            if cut > 0:
                give_back(s, node, cut)
                settle(s, node)
            node = visit.next_stop
    return row.spare >= 0
