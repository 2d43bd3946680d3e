"""The ledger through which a squad of workers makes one search.

Each worker has a copy of the program and tries moves on it. Nearly all are refused, and so concern nobody
else. A move that is accepted goes into the next free entry of a ledger that they share, and the others apply
it to their copies. So all pass through the same programs, and the squad tries moves as one fast worker would.
Nobody ever waits: a worker whose entry is taken by another applies that one, and tries its own move again.
"""

from solver.kernel.drafts import stop_at
from solver.kernel.jit import atomic_claim, inline, kernel
from solver.kernel.journal import open_journal, write
from solver.kernel.state import MAX_DRAFTS, NONE, State

MOVES_CLAIMED = 0  # the place in the ledger that counts the squad's moves
FIRST_ENTRY = 16  # on another cache line; an entry is the number of a posting, from 1
CLOSED = -1  # as an entry: the slice is over


@inline
def open_ledger(s: State) -> None:
    s.ledger_position, s.next_posting = FIRST_ENTRY, 1 + s.rank * (len(s.postings) // s.squad_size)
    posting = s.postings[s.next_posting]
    posting.first_shift = s.rank * (len(s.posted_shifts) // s.squad_size)
    posting.first_stop = s.rank * (len(s.posted_stops) // s.squad_size)
    posting.first_node = s.rank * (len(s.posted_nodes) // s.squad_size)


@kernel
def can_post(s: State) -> bool:
    """Whether this worker's parts of the tables can take any one move."""
    posting, parts = s.postings[s.next_posting], s.rank + 1
    return (
        s.next_posting + 2 <= parts * (len(s.postings) // s.squad_size)
        and posting.first_shift + MAX_DRAFTS <= parts * (len(s.posted_shifts) // s.squad_size)
        and posting.first_stop + MAX_DRAFTS * s.max_length <= parts * (len(s.posted_stops) // s.squad_size)
        and posting.first_node + len(s.nodes) <= parts * (len(s.posted_nodes) // s.squad_size)
    )


@kernel
def post(s: State) -> bool:
    """Offer the move as the next entry. Fails, and notes it in `overtaken`, if another worker was first."""
    entry = s.next_posting
    posting, following = s.postings[entry], s.postings[entry + 1]
    posting.shift_count, posting.node_count, posting.nodes_taken = (
        s.draft_count,
        s.journal_size,
        s.nodes_taken,
    )
    following.first_shift = posting.first_shift + s.draft_count
    following.first_stop, following.first_node = posting.first_stop, posting.first_node + s.journal_size
    for draft in range(s.draft_count):
        s.posted_shifts[posting.first_shift + draft] = s.shifts[draft]
        for position in range(s.shifts[draft].length):
            s.posted_stops[following.first_stop] = stop_at(s, draft, position)
            stop = s.posted_stops[following.first_stop]
            following.first_stop += 1
            for taken in range(s.free_node_count - s.nodes_taken, s.free_node_count):
                if stop.node == s.free_nodes[taken]:
                    stop.node = _as_new(stop.node)
    for written in range(s.journal_size):
        s.posted_nodes[posting.first_node + written] = s.nodes[s.journal_nodes[written]]
        s.posted_nodes[posting.first_node + written].parent = s.journal_nodes[
            written
        ]  # free between searches
    s.next_posting += 1
    if not atomic_claim(s.ledger, s.ledger_position, entry):
        s.overtaken = entry
        return False
    s.ledger_position += 1
    return True


@inline
def _as_new(node: int) -> int:
    """Marks the number of a node that the move made, and also takes that mark off."""
    return NONE - 1 - node


@kernel
def take_drafts(s: State, entry: int, with_new_nodes: bool) -> bool:
    """Make an entry's shifts the drafts. Fails if one of the shifts that they replace has changed since."""
    posting = s.postings[entry]
    next_stop = posting.first_stop
    for draft in range(posting.shift_count):
        posted = s.posted_shifts[posting.first_shift + draft]
        if posted.counterpart != NONE:
            if s.shifts[posted.counterpart].version != posted.version:
                return False
            s.shifts[posted.counterpart].counterpart = draft
        s.shifts[draft] = posted
        s.draft_count += 1
        for position in range(posted.length):
            s.stops[draft * s.max_length + position] = s.posted_stops[next_stop + position]
            stop = stop_at(s, draft, position)
            if stop.node < NONE:
                stop.node = _as_new(stop.node) if with_new_nodes else NONE
        next_stop += posted.length
    return True


@inline
def take_nodes(s: State, entry: int) -> None:
    """Write an entry's nodes, as if this worker had evaluated the move."""
    posting = s.postings[entry]
    open_journal(s)
    s.nodes_taken = posting.nodes_taken
    for posted in range(posting.first_node, posting.first_node + posting.node_count):
        node = s.posted_nodes[posted].parent
        row = write(s, node)
        s.nodes[node] = s.posted_nodes[posted]
        row.seen = row.flagged = row.marked = row.journalled = 0  # each worker counts these for itself
