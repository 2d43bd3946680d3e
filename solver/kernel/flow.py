"""Augmenting paths in the flow of product from trips, through drops, along each tank's chain.

Product is wanted first by shortages, and then as stock at the end of the horizon. A search that fails
leaves its marks, since the next one from the same side would get nowhere through those nodes either.
"""

from solver.kernel.jit import inline, kernel
from solver.kernel.journal import changes, flag, lack, open_journal, write
from solver.kernel.state import BOUNDLESS, DEEPER, LOAD, NONE, VISIT, State


@inline
def forget_searches(s: State) -> None:
    s.search += 1


@inline
def _reach(s: State, node: int, parent: int, queued: int) -> int:
    row = s.nodes[node]
    if row.seen == s.search:
        return queued
    row.seen, row.parent = s.search, parent
    s.queue[queued] = node
    return queued + 1


@inline
def _capacity(s: State, giver: int, taker: int) -> int:
    source, target = s.nodes[giver], s.nodes[taker]
    if source.trip == giver:
        return target.max_extra - target.extra
    if target.trip == taker:
        return source.extra
    return source.max_stock - source.stock if source.next_visit == taker else target.stock


@inline
def _send(s: State, giver: int, taker: int, quantity: int) -> None:
    if s.nodes[giver].trip == giver:
        write(s, taker).extra += quantity
    elif s.nodes[taker].trip == taker:
        write(s, giver).extra -= quantity
    elif s.nodes[giver].next_visit == taker:
        write(s, giver).stock += quantity
    else:
        write(s, taker).stock -= quantity


@kernel
def _augment(s: State, root: int, leaf: int, outwards: bool) -> None:
    """Send as much as the path that was found can take: from its root if `outwards`, else into it."""
    giver, taker = (root, leaf) if outwards else (leaf, root)
    source, sink = write(s, giver), write(s, taker)
    quantity = min(
        source.spare if source.trip == giver else source.stock,
        sink.shortage if sink.shortage > 0 else sink.max_stock - sink.stock,
    )
    node = leaf
    while node != root:
        parent = s.nodes[node].parent
        quantity = min(quantity, _capacity(s, parent, node) if outwards else _capacity(s, node, parent))
        node = parent
    node = leaf
    while node != root:
        parent = s.nodes[node].parent
        _send(s, parent if outwards else node, node if outwards else parent, quantity)
        node = parent

    if source.trip == giver:
        source.spare -= quantity
    else:
        source.stock -= quantity
        flag(s, giver)
    if sink.shortage > 0:
        sink.shortage -= quantity
    else:
        sink.stock += quantity
    forget_searches(s)


@kernel
def push(s: State, load: int, limit: int) -> None:
    """Find takers for a trip's spare product, looking at `limit` nodes for each."""
    while s.nodes[load].spare > 0:
        taker = _find_taker(s, load, limit)
        if taker == NONE:
            return
        _augment(s, load, taker, True)


@inline
def _find_taker(s: State, load: int, limit: int) -> int:
    done, queued = 0, _reach(s, load, NONE, 0)
    while done < min(queued, limit):
        node = s.queue[done]
        row = s.nodes[node]
        done += 1
        if row.trip == node:
            stop = row.next_stop
            while stop != NONE and s.nodes[stop].trip == node:
                if s.nodes[stop].extra < s.nodes[stop].max_extra:
                    queued = _reach(s, stop, node, queued)
                stop = s.nodes[stop].next_stop
            continue
        if row.shortage > 0:
            return node
        if row.stock < row.max_stock:
            if row.next_visit == NONE:
                return node
            queued = _reach(s, row.next_visit, node, queued)
        if row.previous_visit >= s.first_stop and s.nodes[row.previous_visit].stock > 0:
            queued = _reach(s, row.previous_visit, node, queued)
        if row.extra > 0:
            queued = _reach(s, row.trip, node, queued)
    return NONE


@kernel
def pull(s: State, visit: int, limit: int, top_up: bool) -> None:
    """Find product for a visit's shortage, or with `top_up` for the room in its tank at the end."""
    row = s.nodes[visit]
    while (row.stock < row.max_stock and row.shortage == 0) if top_up else row.shortage > 0:
        giver = _find_giver(s, visit, limit, not top_up)
        if giver == NONE:
            return
        _augment(s, visit, giver, False)


@inline
def _find_giver(s: State, visit: int, limit: int, take_surplus: bool) -> int:
    done, queued = 0, _reach(s, visit, NONE, 0)
    while done < min(queued, limit):
        node = s.queue[done]
        row = s.nodes[node]
        done += 1
        if row.trip == node:
            if row.spare > 0:
                return node
            stop = row.next_stop
            while stop != NONE and s.nodes[stop].trip == node:
                if s.nodes[stop].extra > 0:
                    queued = _reach(s, stop, node, queued)
                stop = s.nodes[stop].next_stop
            continue
        if row.stock > 0:
            if row.next_visit != NONE:
                queued = _reach(s, row.next_visit, node, queued)
            elif take_surplus:
                return node
        if row.extra < row.max_extra:
            queued = _reach(s, row.trip, node, queued)
        if row.previous_visit >= s.first_stop:
            earlier = s.nodes[row.previous_visit]
            if earlier.stock < earlier.max_stock and earlier.shortage == 0:  # a short tank passes nothing on
                queued = _reach(s, row.previous_visit, node, queued)
    s.queued = queued
    return NONE


@inline
def _price_at(s: State, node: int, depth: int) -> tuple[float, int, int]:
    """The price of a unit of shortage at that depth, and the depths between which it holds."""
    tank = s.sites[s.nodes[node].site]
    price = tank.weight * tank.urgency
    if depth < tank.unsafe_depth:
        return price, 0, tank.unsafe_depth
    if depth < tank.dry_depth:
        return price * DEEPER, tank.unsafe_depth, tank.dry_depth
    return price * DEEPER * DEEPER, tank.dry_depth, BOUNDLESS


@kernel
def serve_urgent_first(s: State, visit: int, limit: int) -> None:
    """Where no product is left for a shortage, pass it on to visits at which it costs less."""
    row = s.nodes[visit]
    while row.shortage > 0:
        forget_searches(s)
        giver = _find_giver(s, visit, limit, True)
        if giver != NONE:
            _augment(s, visit, giver, False)
            continue
        least, shallowest, _ = _price_at(s, visit, lack(row) - 1)
        quantity = 0
        for entry in range(1, s.queued):
            node = s.queue[entry]
            other = s.nodes[node]
            if other.kind == VISIT and other.stock == 0 and other.parent != other.next_visit:
                price, _, deepest = _price_at(s, node, lack(other))
                if price < least * (1 - 1e-9):
                    giver, least, quantity = node, price, min(lack(row) - shallowest, deepest - lack(other))
        if giver == NONE:
            return
        other = write(s, giver)
        other.stock = quantity  # lent for the path, and what the path takes becomes its shortage
        _augment(s, visit, giver, False)
        other.shortage += quantity - other.stock
        other.stock = 0


@kernel
def saturate(s: State, limit: int) -> None:
    """Augment to the least shortage, and then to the most product that searches of `limit` nodes find."""
    open_journal(s)
    searched = s.search
    while searched != s.search - 1:  # a shortage that is cured may open the way to another
        searched = s.search
        forget_searches(s)
        for node in range(s.first_stop, s.node_top):
            if s.nodes[node].kind == VISIT:
                pull(s, node, s.node_top, False)
    for node in range(s.first_stop, s.node_top if s.in_triage else 0):
        if s.nodes[node].kind == VISIT:
            serve_urgent_first(s, node, limit)
    forget_searches(s)
    for node in range(s.node_top):
        if s.nodes[node].kind == LOAD:
            push(s, node, limit)
    delivered, _, short_nodes = changes(s)
    s.delivered += delivered
    s.short_nodes += short_nodes
