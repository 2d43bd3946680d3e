"""The moves of the search. A move edits drafts, starting from the shift in focus, and judges nothing.

Start at `visits.relocate_visit`; `targets` finds the places that moves aim at. A new move needs a function, a
member of `Move`, a line in `propose` and a weight in `solver.search.parameters`.
"""

from enum import IntEnum

from solver.kernel.jit import inline
from solver.kernel.moves.improvising import improvise
from solver.kernel.moves.loads import hand_over_load, insert_load, move_load
from solver.kernel.moves.rosters import change_crew, change_waits, slide_shift, swap_crews
from solver.kernel.moves.routes import (
    dissolve,
    exchange_segments,
    exchange_tails,
    exchange_trips,
    open_trip,
    reorder_stops,
    split_shift,
)
from solver.kernel.moves.visits import (
    cure_shortage,
    eject_visit,
    insert_visit,
    merge_visits,
    pull_in_neighbour,
    relocate_visit,
    remove_stop,
    replace_stop,
    swap_visits,
    trade_visit,
)
from solver.kernel.state import State


class Move(IntEnum):
    CURE_SHORTAGE = 0
    INSERT_VISIT = 1
    REMOVE_STOP = 2
    RELOCATE_VISIT = 3
    EJECT_VISIT = 4
    SWAP_VISITS = 5
    REPLACE_STOP = 6
    PULL_IN_NEIGHBOUR = 7
    TRADE_VISIT = 8
    MERGE_VISITS = 9
    REORDER_STOPS = 10
    EXCHANGE_TAILS = 11
    EXCHANGE_SEGMENTS = 12
    EXCHANGE_TRIPS = 13
    SPLIT_SHIFT = 14
    OPEN_TRIP = 15
    DISSOLVE = 16
    INSERT_LOAD = 17
    MOVE_LOAD = 18
    HAND_OVER_LOAD = 19
    SLIDE_SHIFT = 20
    CHANGE_WAITS = 21
    CHANGE_CREW = 22
    SWAP_CREWS = 23
    IMPROVISE = 24


@inline
def propose(s: State, move: int) -> bool:
    if move == Move.CURE_SHORTAGE:
        return cure_shortage(s)
    if move == Move.INSERT_VISIT:
        return insert_visit(s)
    if move == Move.REMOVE_STOP:
        return remove_stop(s)
    if move == Move.RELOCATE_VISIT:
        return relocate_visit(s)
    if move == Move.EJECT_VISIT:
        return eject_visit(s)
    if move == Move.SWAP_VISITS:
        return swap_visits(s)
    if move == Move.REPLACE_STOP:
        return replace_stop(s)
    if move == Move.PULL_IN_NEIGHBOUR:
        return pull_in_neighbour(s)
    if move == Move.TRADE_VISIT:
        return trade_visit(s)
    if move == Move.MERGE_VISITS:
        return merge_visits(s)
    if move == Move.REORDER_STOPS:
        return reorder_stops(s)
    if move == Move.EXCHANGE_TAILS:
        return exchange_tails(s)
    if move == Move.EXCHANGE_SEGMENTS:
        return exchange_segments(s)
    if move == Move.EXCHANGE_TRIPS:
        return exchange_trips(s)
    if move == Move.SPLIT_SHIFT:
        return split_shift(s)
    if move == Move.OPEN_TRIP:
        return open_trip(s)
    if move == Move.DISSOLVE:
        return dissolve(s)
    if move == Move.INSERT_LOAD:
        return insert_load(s)
    if move == Move.MOVE_LOAD:
        return move_load(s)
    if move == Move.HAND_OVER_LOAD:
        return hand_over_load(s)
    if move == Move.SLIDE_SHIFT:
        return slide_shift(s)
    if move == Move.CHANGE_WAITS:
        return change_waits(s)
    if move == Move.CHANGE_CREW:
        return change_crew(s)
    if move == Move.SWAP_CREWS:
        return swap_crews(s)
    if move == Move.IMPROVISE:
        return improvise(s)
    return False
