"""Lets Python build one route stop by stop, timed by the evaluator's own rules, in the first draft."""

from solver.kernel.drafts import SPARE_STOPS, discard_drafts, insert, new_draft, remove
from solver.kernel.jit import entry
from solver.kernel.state import NONE, State
from solver.kernel.timing import IMPOSSIBLE, least_cost, schedule


@entry
def begin_route(s: State, driver: int, trailer: int) -> None:
    discard_drafts(s)
    new_draft(s, driver, trailer, 0, 0)


@entry
def try_stop(s: State, site: int, position: int, start: int) -> int:
    """Put a stop in and time the route. Gives its end, or -1 after taking the stop out again."""
    s.moves += 1
    if s.shifts[0].length >= SPARE_STOPS:
        return -1
    insert(s, 0, position, site, NONE)
    if least_cost(s, 0) != IMPOSSIBLE and schedule(s, 0, start):
        return s.shifts[0].end
    remove(s, 0, position)
    return -1


@entry
def withdraw_stop(s: State, position: int) -> None:
    remove(s, 0, position)
