"""Copies whole programs out of the kernel and into it."""

from solver.kernel.chains import head_of, reshape, step_of
from solver.kernel.drafts import discard_drafts, insert, new_draft, stop_at
from solver.kernel.evaluation import ANY_CHANGE, evaluate
from solver.kernel.fitting import is_clear
from solver.kernel.flow import saturate
from solver.kernel.jit import Table, entry, inline, kernel
from solver.kernel.journal import drop, open_journal
from solver.kernel.state import FREE, HEAD, LOAD, MAX_DRAFTS, NONE, SavedStop, State
from solver.kernel.timing import IMPOSSIBLE, drive, least_cost


@kernel
def _save(s: State, saved: Table[SavedStop]) -> None:
    size = 0
    for number in range(MAX_DRAFTS, len(s.shifts)):
        shift = s.shifts[number]
        for position in range(shift.length):
            stop, row = stop_at(s, number, position), saved[size]
            row.shift, row.driver, row.trailer, row.start = number, shift.driver, shift.trailer, shift.start
            row.site, row.arrival, row.wait = stop.site, stop.arrival, stop.wait
            row.quantity = drop(s.nodes[stop.node])
            size += 1


@inline
def keep_if_best(s: State) -> bool:
    """Save the program if it is valid and has a lower ratio than the saved one."""
    if s.short_nodes > 0 or s.delivered == 0:
        return False
    if s.best_delivered > 0 and s.cost * s.best_delivered >= s.best_cost * s.delivered * (1 - 1e-10):
        return False
    _save(s, s.best)
    s.best_size, s.best_cost, s.best_delivered = s.stop_count, s.cost, s.delivered
    return True


@entry
def export_program(s: State) -> None:
    """Write the program to `transfer`."""
    _save(s, s.transfer)


@entry
def import_program(s: State, size: int) -> int:
    """Replace the program by the first `size` stops of `transfer`, whose shifts come in time order.

    A shift that breaks a hard rule is left out; their number is returned. Quantities are worked out anew.
    """
    _clear(s)
    first = refused = 0
    for last in range(size):
        if last + 1 == size or s.transfer[last + 1].shift != s.transfer[first].shift:
            refused += not _add_shift(s, first, last)
            discard_drafts(s)
            first = last + 1
    saturate(s, s.node_top)
    keep_if_best(s)
    return refused


@inline
def _add_shift(s: State, first: int, last: int) -> bool:
    saved = s.transfer[first]
    if not s.licensed[saved.driver * len(s.trailers) + saved.trailer]:
        return False
    draft = new_draft(s, saved.driver, saved.trailer, saved.start, saved.start)
    for row in range(first, last + 1):
        insert(s, draft, row - first, s.transfer[row].site, NONE).wait = s.transfer[row].wait
    if least_cost(s, draft) == IMPOSSIBLE or drive(s, draft, saved.start, False) < 0:
        return False
    shift, driver = s.shifts[draft], s.drivers[saved.driver]
    available = False
    for window in range(driver.first_window, driver.last_window + 1):
        available |= s.windows[window].opens <= shift.start and shift.end <= s.windows[window].closes
    return (
        available
        and shift.start >= s.trailers[saved.trailer].free_from
        and is_clear(s, draft)
        and evaluate(s, ANY_CHANGE)
    )


@inline
def _clear(s: State) -> None:
    s.cost = 0.0
    s.delivered = s.short_nodes = s.stop_count = s.longest = s.draft_count = s.shorts_count = 0
    s.node_top, s.focus = s.first_stop, NONE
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
