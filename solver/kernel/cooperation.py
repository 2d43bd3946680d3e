"""A worker's side of the `ledger`: keeping up with the others, and ending a slice together."""

from solver.kernel.drafts import discard_drafts
from solver.kernel.evaluation import commit, evaluate, has_room
from solver.kernel.fitting import is_clear
from solver.kernel.jit import atomic_claim, atomic_load, kernel
from solver.kernel.ledger import CLOSED, can_post, take_drafts, take_nodes
from solver.kernel.state import State
from solver.kernel.timing import IMPOSSIBLE
from solver.kernel.transfer import keep_if_best


@kernel
def keep_up(s: State) -> bool:
    """Apply what the others have posted. Gives False once the slice is over."""
    while True:
        entry = atomic_load(s.ledger, s.ledger_position)
        if entry == 0 or entry == CLOSED:
            return entry == 0
        take_drafts(s, entry, True)
        take_nodes(s, entry)
        commit(s)
        s.ledger_position += 1
        keep_if_best(s)


@kernel
def close_ledger(s: State) -> None:
    while keep_up(s) and not atomic_claim(s.ledger, s.ledger_position, CLOSED):
        pass


@kernel
def try_again(s: State, threshold: float) -> None:
    """Judge an overtaken move anew on the program as it now stands, unless its own shifts have changed."""
    while s.overtaken:
        entry, s.overtaken = s.overtaken, 0
        if not (keep_up(s) and has_room(s) and can_post(s)):
            return
        fits = take_drafts(s, entry, False)
        for draft in range(s.draft_count):
            fits = fits and (s.shifts[draft].length == 0 or is_clear(s, draft))
        s.possible_gain = IMPOSSIBLE / 4
        if fits and evaluate(s, threshold):
            keep_if_best(s)
        discard_drafts(s)
