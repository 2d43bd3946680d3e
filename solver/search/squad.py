"""Workers that make one search together. `solver.kernel.ledger` says how.

One leads: it runs the method, and at each slice of moves hands its helpers a copy of its state.
"""

import math
from collections.abc import Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait

import numpy as np

from solver.kernel import annealing
from solver.kernel.ledger import FIRST_ENTRY
from solver.kernel.state import MAX_DRAFTS, State

# Every worker applies every accepted move, and more of their moves meet, so a larger squad would gain
# little. More workers form more squads, which share their best programs.
LARGEST_SQUAD = 4
_FEWEST_SITES = 20  # with fewer, most moves would meet; a worker then does better to make rounds of its own

_PATIENCE = 0.001  # seconds for a helper to come back from the last slice
_COPIED = (
    "sites",
    "shifts",
    "stops",
    "free_shifts",
    "bookings",
    "booking_counts",
    "nodes",
    "free_nodes",
    "shorts",
)
_SCRATCH = (
    "clipboard",
    "journal",
    "journal_nodes",
    "reshaped",
    "relinked",
    "flagged",
    "queue",
    "refusals",
    "fates",
)


def squad_sizes(workers: int, sites: int) -> list[int]:
    squads = workers if sites < _FEWEST_SITES else math.ceil(workers / LARGEST_SQUAD)
    return [len(range(number, workers, squads)) for number in range(squads)]


class Squad:
    def __init__(self, size: int, seed: Sequence[int]) -> None:
        self.size, self._random = size, np.random.default_rng([*seed, size])
        self._helpers = [State() for _ in range(size - 1)]
        self._turns: list[Future[bool] | None] = [None] * len(self._helpers)
        self._sizes: dict[str, int] = {}
        self._threads = ThreadPoolExecutor(size)

    def metropolis(self, state: State, moves: int, temperature: float) -> bool:
        """As the kernel's function of that name.

        A helper that is held up misses the slice."""
        held_up = wait([turn for turn in self._turns if turn], _PATIENCE).not_done
        self._lay_ledger(state, moves, anew=bool(held_up))
        state.squad_size = self.size
        for rank, (helper, turn) in enumerate(zip(self._helpers, self._turns, strict=True), start=1):
            if turn in held_up:
                continue
            if turn:
                turn.result()
                state.flow_evaluations += helper.flow_evaluations
            helper.mirror(state, _COPIED, _SCRATCH)
            helper.rank, helper.flow_evaluations, helper.random = rank, 0, self._random.integers(2**63)
            self._turns[rank - 1] = self._threads.submit(annealing.metropolis, helper, moves, temperature)
        try:
            return annealing.metropolis(state, moves, temperature)
        finally:
            state.squad_size = 0

    def _lay_ledger(self, state: State, moves: int, anew: bool) -> None:
        """The last slice's tables are used again, unless a helper may still be reading them."""
        postings = moves // self.size // 3 + 8  # per worker; if they run out, the slice ends early
        sizes = {
            "postings": self.size * postings,
            "posted_shifts": self.size * (2 * postings + MAX_DRAFTS),
            "posted_stops": self.size * (12 * postings + MAX_DRAFTS * state.max_length),
            "posted_nodes": self.size * (16 * postings + len(state.array("nodes"))),
        }
        for table, size in sizes.items():
            if anew or size > self._sizes.get(table, 0):
                self._sizes[table] = len(state.allocate(table, size))
        state.allocate("ledger", FIRST_ENTRY + self._sizes["postings"] + 1)

    def disband(self) -> None:
        self._threads.shutdown()
