"""Moves that add, remove or move single visits. Each says whether it drafted anything."""

from solver.kernel.chains import last_visit_by
from solver.kernel.drafts import admits, calls_at, draft_of, insert, position_of, remove, stop_at
from solver.kernel.jit import inline, kernel
from solver.kernel.journal import lack
from solver.kernel.moves.targets import (
    DAY,
    cheapest_position,
    expect_visit,
    pick_near,
    pick_position,
    put_in,
    steps_around,
    steps_in,
    take_out,
    timely_steps,
    visit_near,
)
from solver.kernel.random_numbers import below, between, one_in
from solver.kernel.refusals import passes_over
from solver.kernel.state import NONE, State


@kernel
def cure_shortage(s: State) -> bool:
    """Add a visit to a tank that runs short."""
    if s.shorts_count == 0:
        return False
    node = s.shorts[below(s, s.shorts_count)]
    short = s.nodes[node]
    if lack(short) == 0:
        return False
    first, last = timely_steps(s, node, short.next_visit)
    if short.structural_shortage == 0 and one_in(
        s, 2
    ):  # product is lacking, which an earlier drop can bring too
        first = max(0, short.step - steps_in(s, below(s, 4 * DAY)))
    expect_visit(s, node)
    return put_in(s, short.site, NONE, first, last, NONE)


@kernel
def insert_visit(s: State) -> bool:
    """Add a visit to any tank."""
    site = between(s, s.source_count, len(s.sites) - 1)
    earlier = last_visit_by(s, site, s.shifts[s.focus].start // s.unit)
    first, last = timely_steps(s, earlier, s.nodes[earlier].next_visit)
    expect_visit(s, earlier)
    return put_in(s, site, NONE, first, last, NONE)


@kernel
def remove_stop(s: State) -> bool:
    position = pick_position(s)
    if passes_over(s, s.focus, stop_at(s, s.focus, position).node):
        return False
    remove(s, draft_of(s, s.focus), position)
    return True


@kernel
def relocate_visit(s: State) -> bool:
    """Move a visit to another shift."""
    stop = stop_at(s, s.focus, pick_position(s))
    if stop.site < s.source_count:
        return False
    first, last = steps_around(s, stop.node)
    return put_in(s, stop.site, stop.node, first, last, s.focus) and take_out(s, stop.node)


@kernel
def eject_visit(s: State) -> bool:
    """Move a visit to another shift, which passes one of its own on to a third."""
    if not relocate_visit(s):
        return False
    host = s.shifts[0].counterpart
    if host == NONE:
        return False
    stop = stop_at(s, host, below(s, s.shifts[host].length))
    if stop.site < s.source_count:
        return False
    first, last = steps_around(s, stop.node)
    return take_out(s, stop.node) and put_in(s, stop.site, stop.node, first, last, host)


@kernel
def swap_visits(s: State) -> bool:
    """Exchange a visit with one to a near customer in another shift."""
    position = pick_position(s)
    stop = stop_at(s, s.focus, position)
    if stop.site < s.source_count:
        return False
    first, last = steps_around(s, stop.node)
    node = visit_near(s, stop.site, first, last, s.focus)
    if node == NONE:
        return False
    site, partner = s.nodes[node].site, s.nodes[node].shift
    if not admits(s, site, s.shifts[s.focus].trailer):
        return False
    first, last = steps_around(s, node)
    if not first - steps_in(s, DAY // 4) <= s.nodes[stop.node].step <= last + steps_in(s, DAY // 4):
        return False  # the other tank cannot be served at about this time
    if passes_over(s, s.focus, stop.site) or passes_over(s, partner, site):
        return False
    ours, theirs = draft_of(s, s.focus), draft_of(s, partner)
    place = position_of(s, theirs, node)
    remove(s, ours, position)
    remove(s, theirs, place)
    if one_in(s, 2):
        position, place = cheapest_position(s, ours, site)[0], cheapest_position(s, theirs, stop.site)[0]
    insert(s, ours, position, site, node)
    insert(s, theirs, place, stop.site, stop.node)
    return True


@kernel
def replace_stop(s: State) -> bool:
    """Serve a near customer instead, or load at another source."""
    position = pick_position(s)
    stop = stop_at(s, s.focus, position)
    if stop.site < s.source_count:
        site = below(s, s.source_count)
    else:
        site = pick_near(s, stop.site, s.nodes[stop.node].step)
    if site == stop.site or not admits(s, site, s.shifts[s.focus].trailer) or passes_over(s, stop.node, site):
        return False
    if site >= s.source_count:
        expect_visit(s, last_visit_by(s, site, s.nodes[stop.node].step))
    draft = draft_of(s, s.focus)
    remove(s, draft, position)
    insert(
        s,
        draft,
        position if one_in(s, 2) else cheapest_position(s, draft, site)[0],
        site,
        NONE,
    )
    return True


@inline
def may_adopt(s: State, shift: int, site: int) -> bool:
    """A second call at a site is seldom of use."""
    return admits(s, site, s.shifts[shift].trailer) and (not calls_at(s, shift, site) or one_in(s, 8))


@kernel
def adopt(s: State, draft: int, site: int, step: int) -> bool:
    """Add a visit to a draft, and perhaps drop the tank's visits before and after it."""
    earlier = last_visit_by(s, site, step)
    later = s.nodes[earlier].next_visit
    expect_visit(s, earlier)
    # A neighbour goes only if the tank can do without it.
    if earlier >= s.first_stop and s.nodes[earlier].shift != s.shifts[draft].counterpart:
        before = s.nodes[earlier].previous_visit
        if s.nodes[before].lasts_until >= step - 2 and not one_in(s, 4) and take_out(s, earlier):
            earlier = before
    if later != NONE and s.nodes[later].shift != s.shifts[draft].counterpart:
        after = s.nodes[later].next_visit
        needed_from = s.sites[site].final_from if after == NONE else s.nodes[after].served_from
        if needed_from <= step + 2 and not one_in(s, 4) and take_out(s, later):
            later = after
    stop = insert(s, draft, cheapest_position(s, draft, site)[0], site, NONE)
    stop.first_step, stop.last_step = timely_steps(s, earlier, later)
    return True


@kernel
def pull_in_neighbour(s: State) -> bool:
    """Let the shift adopt a customer near its route."""
    stop = stop_at(s, s.focus, pick_position(s))
    step = stop.arrival // s.unit
    site = pick_near(s, stop.site, step)
    return (
        may_adopt(s, s.focus, site)
        and not passes_over(s, s.focus, site)
        and adopt(s, draft_of(s, s.focus), site, step)
    )


@kernel
def trade_visit(s: State) -> bool:
    """Let the shift adopt a near customer, and pass one of its own visits on."""
    return pull_in_neighbour(s) and relocate_visit(s)


@kernel
def merge_visits(s: State) -> bool:
    """Replace two successive visits to a tank by one."""
    stop = stop_at(s, s.focus, pick_position(s))
    visit = s.nodes[stop.node]
    if stop.site < s.source_count or visit.next_visit == NONE:
        return False
    first, last = timely_steps(s, visit.previous_visit, s.nodes[visit.next_visit].next_visit)
    return (
        take_out(s, stop.node)
        and take_out(s, visit.next_visit)
        and put_in(s, stop.site, NONE, first, last, NONE)
    )
