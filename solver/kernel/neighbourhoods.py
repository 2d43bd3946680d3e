"""The seven neighbourhoods of Alonso-Pecina et al. (2024), section 5, and three ways to walk them.

A neighbour is named by its neighbourhood and two numbers, so that it can be drawn at random or counted
through. Only feasible neighbours pass, because `solver.search.paper` prices any shortage out of reach.
"""

import math

from solver.kernel.chains import last_visit_by
from solver.kernel.drafts import cut, discard_drafts, draft_of, insert, paste, position_of, postpone
from solver.kernel.evaluation import ANY_CHANGE, attempt, expect_gain, has_room, least_rise, tidy_drafts
from solver.kernel.jit import entry, inline, kernel
from solver.kernel.moves.targets import add_load, expect_visit, take_out
from solver.kernel.random_numbers import below, fraction
from solver.kernel.state import FREE, MAX_DRAFTS, NONE, VISIT, State
from solver.kernel.transfer import keep_if_best

SWAP, REMOVE, RELOCATE, REORDER, ADD, ELIMINATE, DELAY = range(1, 8)
DELAYS, DELAY_MINUTES = 24, 30
_UNSEEN_SUPPLY, _UNSEEN_ROOM, _DISTANT_SPARE = 0.11, 0.34, 0.08  # ample, so that a scan misses no gain

# Sets of neighbourhoods, as bits
ANNEALING = sum(1 << kind for kind in (1, 2, 3, 5))
DOUBLE_FIRST = sum(1 << kind for kind in (1, 2, 3, 5, 7))
DOUBLE_SECOND = sum(1 << kind for kind in (1, 2, 3, 4, 5, 7))


@inline
def _ranges(s: State, kind: int) -> tuple[int, int]:
    """Stops go by their node, and a place is before or after a stop."""
    stops, shifts = s.node_top - s.first_stop, len(s.shifts) - MAX_DRAFTS
    if kind == SWAP:
        return stops, stops
    if kind == REMOVE:
        return stops, 1
    if kind == RELOCATE:
        return stops, 2 * stops
    if kind == REORDER:
        return stops, s.longest
    if kind == ADD:
        return len(s.sites), 2 * stops
    return shifts, 1 if kind == ELIMINATE else DELAYS


@kernel
def _draft(s: State, kind: int, one: int, other: int) -> bool:
    if kind >= ELIMINATE:
        if s.shifts[MAX_DRAFTS + one].length == 0:
            return False
        draft = draft_of(s, MAX_DRAFTS + one)
        if kind == ELIMINATE:
            s.shifts[draft].length = 0
        else:
            postpone(s, draft, (other + 1) * DELAY_MINUTES)
        return True
    if kind == ADD:
        return _put_beside(s, one, NONE, other)

    node = s.first_stop + one
    stop = s.nodes[node]
    if stop.kind == FREE:
        return False
    if kind == SWAP:
        return _swap(s, node, s.first_stop + other)
    if kind == REMOVE:
        return take_out(s, node)
    if kind == RELOCATE:
        return _put_beside(s, stop.site, node, other) and take_out(s, node)
    position = position_of(s, stop.shift, node)
    if other == position or other >= s.shifts[stop.shift].length:
        return False
    draft = draft_of(s, stop.shift)
    cut(s, draft, position, 1, 0)
    paste(s, draft, other, 1, 0, False)
    return True


@inline
def _swap(s: State, one: int, other: int) -> bool:
    first, second = s.nodes[one], s.nodes[other]
    if first.kind != VISIT or second.kind != VISIT or first.shift == second.shift or one > other:
        return False
    for node, newcomer in ((one, other), (other, one)):
        draft = draft_of(s, s.nodes[node].shift)
        position = position_of(s, draft, node)
        take_out(s, node)
        insert(s, draft, position, s.nodes[newcomer].site, newcomer)
    return True


@kernel
def _put_beside(s: State, site: int, node: int, place: int) -> bool:
    host = s.first_stop + (place >> 1)
    beside = s.nodes[host]
    if beside.kind == FREE or (node != NONE and s.nodes[node].shift == beside.shift):
        return False
    draft = draft_of(s, beside.shift)
    position = position_of(s, draft, host) + (place & 1)
    if node == NONE and site < s.source_count:
        add_load(s, draft, position, site)
        return True
    if node == NONE:
        expect_visit(s, last_visit_by(s, site, beside.arrival // s.unit))
    insert(s, draft, position, site, node)
    return True


@kernel
def _try(s: State, kind: int, one: int, other: int, threshold: float) -> bool:
    s.moves += 1
    accepted = False
    if _draft(s, kind, one, other) and tidy_drafts(s):
        expect_gain(s, _UNSEEN_SUPPLY, _UNSEEN_ROOM, _DISTANT_SPARE)
        accepted = attempt(s, least_rise(s), threshold)
    discard_drafts(s)
    if accepted:
        keep_if_best(s)
    return accepted


@inline
def _try_any(s: State, kinds: int, threshold: float) -> bool:
    kind = 0
    while not kinds >> kind & 1:
        kind = 1 + below(s, 7)
    ones, others = _ranges(s, kind)
    return _try(s, kind, below(s, ones), below(s, others), threshold)


@entry
def walk(s: State, moves: int, temperature: float, kinds: int) -> bool:
    """Try random neighbours by the Metropolis rule. Gives False if the tables need to grow first."""
    for _ in range(moves):
        if not has_room(s):
            return False
        _try_any(s, kinds, min(ANY_CHANGE, -temperature * math.log(fraction(s))))
    return True


@entry
def scan(s: State, moves: int, least_gain: float) -> bool:
    """Count through all neighbours from `cursor` on, and take each that improves.

    `unimproved` grows by the share of all neighbours that is tried, and an improvement resets it.
    """
    for _ in range(moves):
        if not has_room(s):
            return False
        kind, number, total = 0, 0, 0
        for candidate in range(SWAP, DELAY + 1):
            ones, others = _ranges(s, candidate)
            if s.cursor >= total:
                kind, number = candidate, s.cursor - total
            total += ones * others
        others = _ranges(s, kind)[1]
        s.unimproved += 1 / total
        if s.cursor < total and _try(s, kind, number // others, number % others, -least_gain):
            s.unimproved = 0.0
        s.cursor = (s.cursor + 1) % total
    return True
