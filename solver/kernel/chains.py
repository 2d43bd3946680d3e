"""A tank's visits form a chain in time, which starts at a head for the time before the first.

A visit must cover the demand until the next one. What the tank cannot hold of that is structural shortage.
Unmet demand is lost rather than carried on, which keeps a change local. In triage, the next visit makes up
for structural shortage, as it must to bring a real tank back to safety.
"""

from solver.kernel.drafts import stop_at
from solver.kernel.jit import inline, kernel
from solver.kernel.journal import flag, write
from solver.kernel.state import FREE, HEAD, LOAD, NONE, VISIT, State, Step


@inline
def head_of(s: State, site: int) -> int:
    return len(s.trailers) + site


@inline
def step_of(s: State, site: int, step: int) -> Step:
    return s.steps[site * (s.horizon + 2) + step]


@kernel
def last_visit_by(s: State, site: int, step: int) -> int:
    """The last node of the site's chain that is no later than the step."""
    node = s.sites[site].last_found
    row = s.nodes[node]
    if row.site != site or row.kind < HEAD or row.step == NONE:
        node = head_of(s, site)
    while s.nodes[node].step > step and node >= s.first_stop:
        node = s.nodes[node].previous_visit
    following = s.nodes[node].next_visit
    while following != NONE and s.nodes[following].step <= step:
        node, following = following, s.nodes[following].next_visit
    s.sites[site].last_found = node
    return node


@inline
def note_reshaped(s: State, node: int) -> None:
    s.reshaped[s.reshaped_count] = node
    s.reshaped_count += 1


@inline
def _join(s: State, earlier: int, later: int) -> None:
    write(s, earlier).next_visit = later
    if later != NONE:
        write(s, later).previous_visit = earlier
    note_reshaped(s, earlier)


@kernel
def _unchain(s: State, node: int) -> None:
    visit = write(s, node)
    _join(s, visit.previous_visit, visit.next_visit)
    visit.step = NONE


@kernel
def _move_to_step(s: State, node: int, step: int) -> None:
    visit = write(s, node)
    if visit.step != NONE:
        following = visit.next_visit
        if s.nodes[visit.previous_visit].step <= step and (
            following == NONE or step <= s.nodes[following].step
        ):
            visit.step = step
            note_reshaped(s, visit.previous_visit)
            note_reshaped(s, node)
            return
        _unchain(s, node)
    earlier = last_visit_by(s, visit.site, step)
    later = s.nodes[earlier].next_visit
    _join(s, earlier, node)
    _join(s, node, later)
    visit.step = step


@inline
def _new_node(s: State, site: int) -> int:
    s.nodes_taken += 1
    node = s.free_nodes[s.free_node_count - s.nodes_taken]
    row, tank = write(s, node), s.sites[site]
    row.kind = LOAD if tank.is_source else VISIT
    row.site, row.step, row.trip = site, NONE, node if tank.is_source else NONE
    row.min_drop, row.max_extra = tank.min_drop, tank.max_drop - tank.min_drop
    row.extra = row.stock = row.shortage = row.structural_shortage = 0
    return node


@kernel
def reshape(s: State, node: int) -> None:
    """Work out a node's demand and bounds from its step and that of the next visit."""
    row = write(s, node)
    until = s.horizon + 1 if row.next_visit == NONE else s.nodes[row.next_visit].step
    need = step_of(s, row.site, until).need
    if row.kind == HEAD:
        row.structural_shortage = need
        return
    now, earlier = step_of(s, row.site, row.step), s.nodes[row.previous_visit]
    supplied = now.need
    if s.in_triage:
        supplied = 0 if earlier.kind == HEAD else min(supplied, step_of(s, row.site, earlier.step).room)
    demand, holds = need - supplied, now.room - supplied
    row.demand = min(demand, holds)
    row.structural_shortage, row.max_stock = demand - row.demand, holds - row.demand
    row.lasts_until, row.served_from = now.lasts_until, now.served_from


@kernel
def relink_chains(s: State) -> None:
    """Bring the chains in line with the drafts: visits that came, left or changed step."""
    for draft in range(s.draft_count):
        for position in range(s.shifts[draft].length):
            stop = stop_at(s, draft, position)
            if stop.node == NONE:
                stop.node = _new_node(s, stop.site)
            s.nodes[stop.node].marked = s.evaluation

    for draft in range(s.draft_count):
        original = s.shifts[draft].counterpart
        for position in range(0 if original == NONE else s.shifts[original].length):
            node = stop_at(s, original, position).node
            if s.nodes[node].marked != s.evaluation:
                if s.nodes[node].kind == VISIT:
                    _unchain(s, node)
                write(s, node).kind = FREE

    for draft in range(s.draft_count):
        for position in range(s.shifts[draft].length):
            stop = stop_at(s, draft, position)
            if stop.site >= s.source_count:
                since = stop.arrival - s.nodes[stop.node].step * s.unit
                if not 0 <= since < s.unit or s.nodes[stop.node].step == NONE:
                    _move_to_step(s, stop.node, stop.arrival // s.unit)

    for entry in range(s.reshaped_count):
        row = s.nodes[s.reshaped[entry]]
        if row.kind != FREE:
            reshape(s, s.reshaped[entry])
            if s.in_triage and row.next_visit != NONE:
                reshape(s, row.next_visit)


@inline
def give_back(s: State, node: int, quantity: int) -> None:
    """Leave part of a drop in the trailer."""
    if quantity > 0:
        visit = write(s, node)
        visit.extra -= quantity
        write(s, visit.trip).spare += quantity
        flag(s, visit.trip)


@kernel
def settle(s: State, node: int) -> bool:
    """Work out stocks and shortages down the chain from a changed node. Overflow goes back to the trips.

    Fails if the minimum drops alone overfill the tank.
    """
    unchecked = 2  # the changed node and the next, whose previous stock may be another now
    if node < s.first_stop:
        node = s.nodes[node].next_visit
    while node != NONE:
        visit = s.nodes[node]
        balance = s.nodes[visit.previous_visit].stock + visit.min_drop + visit.extra - visit.demand
        if balance > visit.max_stock:
            if not _shed(s, node, balance - visit.max_stock):
                return False
            balance = visit.max_stock
        stock, shortage = max(0, balance), max(0, -balance)
        if stock != visit.stock or shortage != visit.shortage:
            write(s, node)
            visit.stock, visit.shortage = stock, shortage
        elif unchecked <= 0:
            break
        if shortage > 0 or (visit.next_visit == NONE and stock < visit.max_stock):
            flag(s, node)
        node = visit.next_visit
        unchecked -= 1
    return True


@inline
def _shed(s: State, node: int, overflow: int) -> bool:
    """Take the overflow off this drop, and what that lacks off earlier ones."""
    while True:
        taken = min(overflow, s.nodes[node].extra)
        give_back(s, node, taken)
        overflow -= taken
        if overflow == 0:
            return True
        node = s.nodes[node].previous_visit
        if node < s.first_stop or s.nodes[node].stock < overflow:
            return False
        write(s, node).stock -= overflow
