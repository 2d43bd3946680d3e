"""The Metropolis loop, and the prices of delivery and shortage that it works under."""

import math

from solver.kernel.cooperation import close_ledger, keep_up, try_again
from solver.kernel.drafts import discard_drafts, postpone
from solver.kernel.evaluation import attempt, expect_gain, has_room, least_rise, tidy_drafts
from solver.kernel.flow import saturate
from solver.kernel.jit import atomic_add, atomic_load, entry, inline
from solver.kernel.journal import lack
from solver.kernel.ledger import MOVES_CLAIMED, can_post, open_ledger
from solver.kernel.moves import Move, propose
from solver.kernel.moves.targets import is_load
from solver.kernel.preferences import vary_buffers
from solver.kernel.random_numbers import below, between, fraction, one_in
from solver.kernel.refusals import UNNAMED, first_name, note_outcome
from solver.kernel.state import FREE, NONE, STAGES, Stage, State
from solver.kernel.timing import IMPOSSIBLE
from solver.kernel.transfer import keep_if_best

BURST = 64  # moves from one shift in a row, which find its surroundings in the processor's cache
_UNSEEN_SUPPLY, _UNSEEN_ROOM, _DISTANT_SPARE = 0.01, 0.08, 0.03  # tight, since few moves gain more
_CURES_PER_SHORTAGE, _MOST_CURES = 0.006, 0.12  # the share of moves that aim at a shortage


@entry
def metropolis(s: State, moves: int, temperature: float) -> bool:
    """Try that many moves, alone or as a squad. Stops early and gives False if the tables need to grow."""
    first, posted = s.moves, 0
    if s.squad_size:
        open_ledger(s)
    for tried in range(moves):
        if s.squad_size:
            if tried % BURST == 0:
                s.moves = first + atomic_add(s.ledger, MOVES_CLAIMED, BURST)
            if s.moves >= first + moves or not keep_up(s) or (posted != s.next_posting and not can_post(s)):
                break
            posted = s.next_posting
        if not has_room(s):
            break
        if s.moves % BURST == 0 or s.focus == NONE or s.shifts[s.focus].length == 0:
            _refocus(s)
        s.moves += 1
        move = _pick_move(s)
        _try(s, move, temperature)
        s.fates[move * STAGES + s.stage] += 1
    if s.squad_size:
        close_ledger(s)
        s.moves = first + min(moves, atomic_load(s.ledger, MOVES_CLAIMED))
    return s.moves == first + moves or has_room(s)


@inline
def _pick_move(s: State) -> int:
    if s.short_nodes > 0 and s.improvising > 0 and fraction(s) < s.improvising:
        return Move.IMPROVISE.value
    if s.focus == NONE:
        return Move.CURE_SHORTAGE.value
    if s.short_nodes > 0 and fraction(s) < min(_CURES_PER_SHORTAGE * s.short_nodes, _MOST_CURES):
        return Move.CURE_SHORTAGE.value
    return s.weighted_moves[below(s, len(s.weighted_moves))]


@inline
def _try(s: State, move: int, temperature: float) -> None:
    tidy, curing = move != Move.IMPROVISE, move == Move.IMPROVISE or move == Move.CURE_SHORTAGE
    s.stage = Stage.CHOOSING.value
    s.name = kind = UNNAMED if curing else first_name(s, move)
    if propose(s, move) and (not tidy or tidy_drafts(s)):
        if s.buffer > 0:
            vary_buffers(s, curing)
        if tidy:
            _drop_idle_shifts(s)
        _judge(s, temperature, tidy)
        if s.name != kind:
            note_outcome(s)
    discard_drafts(s)


@inline
def _judge(s: State, temperature: float, may_advance: bool) -> None:
    s.stage = Stage.ACCESS_AND_DRIVING.value
    rise = least_rise(s)
    if rise == IMPOSSIBLE:
        return
    threshold = -temperature * math.log(fraction(s))
    expect_gain(s, _UNSEEN_SUPPLY, _UNSEEN_ROOM, _DISTANT_SPARE)
    if may_advance and one_in(s, 5):  # shifts that grow would otherwise only ever end later
        postpone(s, 0, -below(s, 90))
    if attempt(s, rise, threshold):
        keep_if_best(s)
    elif s.overtaken:
        discard_drafts(s)
        try_again(s, threshold)


@inline
def _refocus(s: State) -> None:
    """Pick a shift, the more stops the likelier."""
    s.focus = NONE
    while s.focus == NONE and s.stop_count > 0:
        node = s.nodes[between(s, s.first_stop, s.node_top - 1)]
        if node.kind != FREE and (not s.shifts[node.shift].pinned or one_in(s, 16)):
            s.focus = node.shift


@inline
def _drop_idle_shifts(s: State) -> None:
    """A shift that has lost its last visit seldom needs to fetch its load."""
    for draft in range(s.draft_count):
        if s.shifts[draft].length == 1 and is_load(s, draft, 0) and one_in(s, 2):
            s.shifts[draft].length = 0


@entry
def review(s: State, rise: float, decay: float, most: float, limit: int) -> None:
    """Between runs of moves: complete the flow, list the shortages, and adapt each tank's weight."""
    if max(s.evaluation, s.search) > 2**30:  # nodes hold these numbers in 32 bits
        s.evaluation = s.search = 0
        for node in range(len(s.nodes)):
            row = s.nodes[node]
            row.seen = row.journalled = row.flagged = row.marked = 0
    saturate(s, limit)
    keep_if_best(s)

    s.shorts_count = 0
    for site in range(s.source_count, len(s.sites)):
        listed, node = s.shorts_count, len(s.trailers) + site
        while s.short_nodes > 0 and node != NONE:
            if lack(s.nodes[node]) > 0:
                s.shorts[s.shorts_count] = node
                s.shorts_count += 1
            node = s.nodes[node].next_visit
        weight = s.sites[site].weight * (rise if s.shorts_count > listed else decay)
        s.sites[site].weight = min(max(weight, 1.0), most)
