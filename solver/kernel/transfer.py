"""Copies whole programs out of the kernel and into it."""

from solver.kernel.chains import head_of, relink_chains, reshape, step_of
from solver.kernel.drafts import discard_drafts, insert, new_draft, stop_at
from solver.kernel.evaluation import commit, rebalance
from solver.kernel.fitting import is_clear, meets_another_shift
from solver.kernel.flow import saturate
from solver.kernel.jit import Table, entry, inline, kernel
from solver.kernel.journal import drop, open_journal, undo
from solver.kernel.preferences import fee_of, marks_of
from solver.kernel.state import FREE, HEAD, LOAD, MAX_DRAFTS, NEVER, NONE, VISIT, SavedStop, State
from solver.kernel.timing import IMPOSSIBLE, drive, least_cost
from solver.kernel.weeks import overworks

_SAME_FEES = 1e-4  # of a fee; sums of them drift by less


@kernel
def _save(s: State, saved: Table[SavedStop]) -> None:
    size = 0
    for number in range(MAX_DRAFTS, len(s.shifts)):
        shift = s.shifts[number]
        for position in range(shift.length):
            stop, row = stop_at(s, number, position), saved[size]
            row.shift, row.driver, row.trailer, row.start = number, shift.driver, shift.trailer, shift.start
            row.site, row.arrival, row.wait = stop.site, stop.arrival, stop.wait
            row.buffer, row.pinned, row.quantity = shift.buffer, shift.pinned, drop(s.nodes[stop.node])
            size += 1


@inline
def keep_if_best(s: State) -> bool:
    """Save the program if it is valid and has lower fees than the saved one, or else a lower ratio."""
    if s.short_nodes > 0 or s.delivered == 0 or s.rank > 0:
        return False
    drift = _SAME_FEES * (s.buffer_fee + s.change_fee)
    if s.best_delivered > 0 and s.fees >= s.best_fees - drift:
        dearer = s.cost * s.best_delivered >= s.best_cost * s.delivered * (1 - 1e-10)
        if dearer or s.fees > s.best_fees + drift:
            return False
    _save(s, s.best)
    s.best_fees = s.fees
    s.best_size, s.best_cost, s.best_delivered = s.stop_count, s.cost, s.delivered
    return True


@entry
def export_program(s: State) -> None:
    """Write the program to `transfer`."""
    _save(s, s.transfer)


@entry
def remember_shifts(s: State) -> None:
    """Write the marks of the program's shifts to `told`."""
    s.told_shifts = len(s.shifts) - MAX_DRAFTS - s.free_shift_count
    for shift in range(MAX_DRAFTS, len(s.shifts)):
        if s.shifts[shift].length > 0:
            s.told[2 * shift], s.told[2 * shift + 1] = marks_of(s, shift)


@entry
def import_program(s: State, size: int) -> int:
    """Replace the program by the first `size` stops of `transfer`, whose shifts come in time order.

    A shift that breaks a hard rule loses a stop if that helps, and else is left out; the number of those is
    returned. Quantities start from the given ones.
    """
    _clear(s)
    first = refused = 0
    last_pinned = size - 1
    while last_pinned >= 0 and not s.transfer[last_pinned].pinned:
        last_pinned -= 1
    for last in range(size):
        if last + 1 == size or s.transfer[last + 1].shift != s.transfer[first].shift:
            refused += not _add_shift(s, first, last, _back_by(s, first, last_pinned))
            first = last + 1
    saturate(s, s.node_top)
    keep_if_best(s)
    return refused


@inline
def _back_by(s: State, first: int, last_pinned: int) -> int:
    """When a shift must end, to leave its driver and its trailer to the pinned ones that are yet to come."""
    saved, minute = s.transfer[first], NEVER
    for row in range(first, 0 if saved.pinned else last_pinned + 1):
        later = s.transfer[row]
        if later.pinned and later.driver == saved.driver:
            minute = min(minute, later.start - s.drivers[saved.driver].min_rest)
        elif later.pinned and later.trailer == saved.trailer:
            minute = min(minute, later.start)
    return minute


@inline
def _add_shift(s: State, first: int, last: int, back_by: int) -> bool:
    saved = s.transfer[first]
    if not s.licensed[saved.driver * len(s.trailers) + saved.trailer]:
        return False
    for quarters in range(4, 0 if saved.buffer > 0 else 4, -1):  # as much of the buffer as its times allow
        if _try_shift(s, first, last, NONE, saved.buffer * quarters // 4, back_by):
            return True
    if _try_shift(s, first, last, NONE, 0, back_by):
        return True
    for left_out in range(first, last + 1 if last > first else first):
        if s.transfer[left_out].site >= s.source_count and _try_shift(s, first, last, left_out, 0, back_by):
            return True
    return False


@kernel
def _try_shift(s: State, first: int, last: int, left_out: int, buffer: int, back_by: int) -> bool:
    saved = s.transfer[first]
    shift = s.shifts[new_draft(s, saved.driver, saved.trailer, saved.start, saved.start)]
    shift.buffer = buffer
    for row in range(first, last + 1):
        if row != left_out:
            insert(s, 0, shift.length, s.transfer[row].site, NONE).wait = s.transfer[row].wait
    added = least_cost(s, 0) != IMPOSSIBLE and drive(s, 0, saved.start, False) == 0
    added = added and shift.end <= back_by and _crew_is_free(s)
    on_time = added and left_out == NONE
    for position in range(shift.length if on_time else 0):
        on_time &= stop_at(s, 0, position).arrival == s.transfer[first + position].arrival
    shift.pinned = saved.pinned and on_time
    if added:
        _forget_needless_waits(s)
    added = added and (on_time or buffer == 0) and _add_draft(s, first, left_out)
    s.has_pins |= added and shift.pinned
    discard_drafts(s)
    return added


@inline
def _crew_is_free(s: State) -> bool:
    shift = s.shifts[0]
    driver, trailer = s.drivers[shift.driver], s.trailers[shift.trailer]
    return (
        _lies_in_one(s, driver.first_window, driver.last_window)
        and _lies_in_one(s, trailer.first_window, trailer.last_window)
        and is_clear(s, 0)
        and not overworks(s, 0)
    )


@inline
def _lies_in_one(s: State, first_window: int, last_window: int) -> bool:
    shift = s.shifts[0]
    for window in range(first_window, last_window + 1):
        if s.windows[window].opens <= shift.start and shift.end + shift.buffer <= s.windows[window].closes:
            return True
    return False


@inline
def _forget_needless_waits(s: State) -> None:
    """A program does not say why it waits. Where a rule would make it wait anyway, moves need not."""
    shift = s.shifts[0]
    for position in range(shift.length):
        stop = stop_at(s, 0, position)
        if stop.wait > 0:
            wait, arrival, stop.wait = stop.wait, stop.arrival, 0
            if drive(s, 0, shift.start, False) != 0 or stop.arrival != arrival:
                stop.wait = wait
                drive(s, 0, shift.start, False)


@inline
def _add_draft(s: State, first: int, left_out: int) -> bool:
    if s.forbid_overlap and meets_another_shift(s, 0):
        return False
    open_journal(s)
    relink_chains(s)
    for position in range(s.shifts[0].length):
        visit, row = s.nodes[stop_at(s, 0, position).node], first + position
        if visit.kind == VISIT:
            given = s.transfer[row + (0 <= left_out <= row)].quantity
            visit.extra = min(max(0, given - visit.min_drop), visit.max_extra)
    if not rebalance(s):
        undo(s)
        return False
    s.shifts[0].fee = fee_of(s, 0)
    commit(s)
    return True


@inline
def _clear(s: State) -> None:
    s.cost, s.fees, s.delivered, s.has_pins = s.fixed_cost, 0.0, s.fixed_delivered, False
    s.short_nodes = s.stop_count = s.longest = s.draft_count = s.shorts_count = 0
    s.node_top, s.focus = s.first_stop, NONE
    s.imports += 1
    for resource in range(len(s.booking_counts)):
        s.booking_counts[resource] = 0

    s.free_shift_count = len(s.shifts) - MAX_DRAFTS
    for rank in range(s.free_shift_count):
        shift = s.free_shifts[rank] = len(s.shifts) - 1 - rank
        s.shifts[shift].length, s.shifts[shift].counterpart = 0, NONE
    s.free_node_count = len(s.nodes) - s.first_stop
    for rank in range(s.free_node_count):
        node = s.free_nodes[rank] = len(s.nodes) - 1 - rank
        s.nodes[node].kind = FREE

    for trailer in range(len(s.trailers)):
        load = s.nodes[trailer]
        load.kind, load.trip, load.next_stop, load.previous_stop = LOAD, trailer, NONE, NONE
        load.spare = load.supply = s.trailers[trailer].initial_quantity
    open_journal(s)
    for site in range(s.source_count, len(s.sites)):
        head = s.nodes[head_of(s, site)]
        head.kind, head.site, head.step, head.next_visit = HEAD, site, 0, NONE
        head.lasts_until = 0
        while head.lasts_until < s.horizon and step_of(s, site, head.lasts_until + 1).need == 0:
            head.lasts_until += 1
        reshape(s, head_of(s, site))
        s.short_nodes += head.structural_shortage > 0
