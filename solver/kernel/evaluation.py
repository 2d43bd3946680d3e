"""Evaluates the drafts in stages, each of which can give up, and then accepts them or undoes all.

The acceptance threshold is drawn beforehand. The early exits are estimates, not bounds: they assume that a
move gains product mainly from the spare in the trips that it touches.
"""

from solver.kernel.bookings import book, unbook
from solver.kernel.chains import relink_chains, settle
from solver.kernel.drafts import SPARE_STOPS, copy_shift, drop_repeats, stop_at
from solver.kernel.fitting import fit, meets_another_shift
from solver.kernel.flow import forget_searches, pull, push, serve_urgent_first
from solver.kernel.jit import inline, kernel
from solver.kernel.journal import (
    changes,
    least_penalty_change,
    open_journal,
    penalty,
    penalty_of,
    rise_in_delivered,
    undo,
)
from solver.kernel.ledger import post
from solver.kernel.preferences import fee_of, has_fees, rise_in_added_shifts, touches_a_pin
from solver.kernel.state import FREE, LOAD, MAX_DRAFTS, NONE, VISIT, Node, Stage, State
from solver.kernel.timing import IMPOSSIBLE, least_cost
from solver.kernel.trips import relieve, relink_trips
from solver.kernel.weeks import overworks

ANY_CHANGE = IMPOSSIBLE / 2  # as a threshold
PATH_LIMIT = 36  # nodes that one path search looks at
_NEGLIGIBLE = 1e-9  # of the cost


@inline
def has_room(s: State) -> bool:
    """Whether the tables can take any one move. If not, Python enlarges them."""
    return (
        2 * s.longest + SPARE_STOPS <= s.max_length
        and s.free_node_count >= s.max_length
        and s.free_shift_count >= MAX_DRAFTS
    )


@inline
def _cost_before(s: State, draft: int) -> float:
    return 0.0 if s.shifts[draft].counterpart == NONE else s.shifts[s.shifts[draft].counterpart].cost


@inline
def tidy_drafts(s: State) -> bool:
    """Fails if the move comes to nothing."""
    for draft in range(s.draft_count):  # noqa: SIM110
        if not drop_repeats(s, draft):
            return False
    return True


@inline
def least_rise(s: State) -> float:
    """In cost, if no draft had to wait; or IMPOSSIBLE."""
    rise = 0.0
    for draft in range(s.draft_count):
        cost = least_cost(s, draft)
        if cost == IMPOSSIBLE:
            return IMPOSSIBLE
        rise += cost - _cost_before(s, draft)
    return rise


@kernel
def expect_gain(s: State, unseen_supply: float, unseen_room: float, distant_spare: float) -> None:
    """Add up what the drafts may gain, allowing for that many truckloads beyond what can be seen.

    The last allowance is for the flow's own estimate, once the trips are known.
    """
    spare, s.distant_spare = 0, distant_spare * s.truckload
    for draft in range(s.draft_count):
        original, trip = s.shifts[draft].counterpart, NONE
        if original == NONE:
            continue
        if has_fees(s):
            s.possible_gain += s.shifts[original].fee + s.change_fee
        for position in range(s.shifts[original].length):
            node = stop_at(s, original, position).node
            row = s.nodes[node]
            in_trip = s.nodes[row.trip].spare
            spare += 0 if row.trip == trip else in_trip
            trip = row.trip
            if s.short_nodes > 0 and row.kind == VISIT:
                s.possible_gain += penalty_of(s, node) + penalty_of(s, row.previous_visit)
    supply = spare + s.new_supply + unseen_supply * s.truckload
    s.possible_gain += s.ratio * min(supply, s.new_room + unseen_room * s.truckload)


@kernel
def attempt(s: State, rise: float, threshold: float) -> bool:
    """Time drafts of that `least_rise`, and accept them if the objective rises within the threshold."""
    s.stage = Stage.LEAST_COST.value
    if rise - s.possible_gain > threshold:
        return False
    s.stage = Stage.TIMING.value
    draft = 0
    while draft < s.draft_count:  # fitting may add drafts
        if s.shifts[draft].length == 0:
            s.shifts[draft].cost = 0.0
        elif not fit(s, draft):
            return False
        draft += 1
    return not _changes_nothing(s) and evaluate(s, threshold)


@inline
def _changes_nothing(s: State) -> bool:
    """Timing often puts a shift back where it was."""
    shift = s.shifts[0]
    if s.draft_count != 1 or shift.counterpart == NONE:
        return False
    old = s.shifts[shift.counterpart]
    same = shift.start == old.start and shift.length == old.length and shift.buffer == old.buffer
    same = same and shift.driver == old.driver and shift.trailer == old.trailer
    for position in range(shift.length if same else 0):
        stop, before = stop_at(s, 0, position), stop_at(s, shift.counterpart, position)
        same &= stop.node == before.node and stop.arrival == before.arrival and stop.wait == before.wait
    return same


@kernel
def evaluate(s: State, threshold: float) -> bool:
    """The same for drafts that are timed already."""
    s.stage = Stage.COST.value
    if s.has_pins and touches_a_pin(s):
        return False
    cost = _price_drafts(s)
    if cost - s.possible_gain > threshold:
        return False

    open_journal(s)
    rise = _rise_with_quantities(s, cost, threshold)
    # A move of no worth lets the program drift. Every worker must apply it, so only one makes such moves.
    only_drifts = s.rank > 0 and abs(rise) < _NEGLIGIBLE * s.cost
    if rise > threshold or only_drifts or (s.squad_size > 0 and not post(s)):
        undo(s)
        return False
    s.stage = Stage.ACCEPTED.value
    s.accepted += 1
    s.gain += max(0.0, -rise)
    commit(s)
    return True


@inline
def _rise_with_quantities(s: State, cost: float, threshold: float) -> float:
    """Of the objective, or IMPOSSIBLE once it is not likely to stay within the threshold."""
    s.stage = Stage.CHAINS.value
    relink_chains(s)
    least_penalties = least_penalty_change(s)
    if cost + least_penalties - s.possible_gain > threshold:
        return IMPOSSIBLE
    s.stage = Stage.TRIPS.value
    if not rebalance(s):
        return IMPOSSIBLE
    s.stage = Stage.FLOW.value
    s.flow_evaluations += 1
    if s.short_nodes > 0:  # more of them may have been written by now
        least_penalties = least_penalty_change(s)
    if not _repair_flow(s, threshold - cost - least_penalties):
        return IMPOSSIBLE
    delivered, penalties, _ = changes(s)
    rise = cost - s.ratio * delivered + penalties
    return rise - s.spare_credit * s.ratio * _rise_in_usable_spare(s) if s.spare_credit > 0 else rise


@inline
def _rise_in_usable_spare(s: State) -> int:
    """A little product left in a trip is a chance for the next move.

    A trip that is half unused is only waste.
    """
    rise = 0
    for entry in range(s.journal_size):
        rise += _usable_spare(s.nodes[s.journal_nodes[entry]]) - _usable_spare(s.journal[entry])
    return rise


@inline
def _usable_spare(node: Node) -> int:
    return min(node.spare, node.supply >> 3) if node.kind == LOAD and 2 * node.spare < node.supply else 0


@inline
def _price_drafts(s: State) -> float:
    """The rise in cost and fees."""
    rise = 0.0
    for draft in range(s.draft_count):
        shift = s.shifts[draft]
        if s.forbid_overlap and meets_another_shift(s, draft):
            return IMPOSSIBLE
        if s.week_count > 0 and overworks(s, draft):
            return IMPOSSIBLE
        rise += shift.cost - _cost_before(s, draft)
        if has_fees(s):
            shift.fee = fee_of(s, draft)
            rise += shift.fee - (0.0 if shift.counterpart == NONE else s.shifts[shift.counterpart].fee)
    return rise + s.change_fee * rise_in_added_shifts(s) if has_fees(s) else rise


@kernel
def rebalance(s: State) -> bool:
    """Make the flow feasible again: no tank overfull and no trip overloaded."""
    if not relink_trips(s):
        return False
    for entry in range(s.reshaped_count):
        if s.nodes[s.reshaped[entry]].kind != FREE and not settle(s, s.reshaped[entry]):
            return False
    for entry in range(s.flagged_count):
        row = s.nodes[s.flagged[entry]]
        if row.kind == LOAD and row.spare < 0 and not relieve(s, s.flagged[entry]):
            return False
    return True


@inline
def _repair_flow(s: State, allowance: float) -> bool:
    """Augment from the flagged nodes. Gives up once the best that can come of it exceeds the allowance."""
    reachable = rise_in_delivered(s) + s.distant_spare
    for entry in range(s.flagged_count):
        if s.nodes[s.flagged[entry]].kind == LOAD:
            reachable += s.nodes[s.flagged[entry]].spare
    allowance += s.ratio * reachable
    if allowance < 0:
        return False

    forget_searches(s)
    for entry in range(s.flagged_count):
        row = s.nodes[s.flagged[entry]]
        if row.kind == VISIT and row.shortage > 0:
            pull(s, s.flagged[entry], PATH_LIMIT, False)
            if s.in_triage:
                serve_urgent_first(s, s.flagged[entry], PATH_LIMIT)
            allowance -= penalty(s, row.site, row.structural_shortage + row.shortage) - penalty(
                s, row.site, row.structural_shortage
            )
            if allowance < 0:
                return False

    forget_searches(s)
    for entry in range(s.flagged_count):
        row = s.nodes[s.flagged[entry]]
        if row.kind == LOAD and row.spare > 0:
            push(s, s.flagged[entry], PATH_LIMIT)
            allowance -= s.ratio * row.spare * (1 - s.spare_credit)
            if allowance < 0:
                return False

    forget_searches(s)
    for entry in range(s.flagged_count):
        row = s.nodes[s.flagged[entry]]
        if row.kind == VISIT and row.next_visit == NONE:
            pull(s, s.flagged[entry], PATH_LIMIT, True)
    return True


@kernel
def commit(s: State) -> None:
    """Make the drafts, and what the journal has seen written, part of the program."""
    delivered, _, short_nodes = changes(s)
    s.commits += 1
    s.fees += s.change_fee * rise_in_added_shifts(s)
    s.delivered += delivered
    s.short_nodes += short_nodes
    s.free_node_count -= s.nodes_taken
    s.stop_count += s.nodes_taken
    for entry in range(s.journal_size):
        if s.nodes[s.journal_nodes[entry]].kind == FREE:
            s.free_nodes[s.free_node_count] = s.journal_nodes[entry]
            s.free_node_count += 1
            s.stop_count -= 1

    for draft in range(s.draft_count):
        row = s.shifts[draft]
        s.cost += row.cost - _cost_before(s, draft)
        s.fees += row.fee
        if row.counterpart != NONE:
            s.fees -= s.shifts[row.counterpart].fee
            unbook(s, row.counterpart)
    for draft in range(s.draft_count):
        shift, length = s.shifts[draft].counterpart, s.shifts[draft].length
        if shift == NONE:
            s.free_shift_count -= 1
            shift = s.free_shifts[s.free_shift_count]
        copy_shift(s, draft, shift)
        s.shifts[shift].counterpart, s.shifts[shift].version = NONE, s.commits
        if length == 0:
            s.free_shifts[s.free_shift_count] = shift
            s.free_shift_count += 1
            continue
        book(s, shift)
        s.longest = max(s.longest, length)
        for position in range(length):
            stop = stop_at(s, shift, position)
            s.nodes[stop.node].shift, s.nodes[stop.node].arrival = shift, stop.arrival
            s.node_top = max(s.node_top, stop.node + 1)
    s.draft_count = 0
