"""How long a search may go on."""

import math
import threading
import time
from dataclasses import dataclass


@dataclass
class Budget:
    """Shared by all workers. `moves` is for each; `deadline` is on the monotonic clock, and may be moved."""

    began: float
    deadline: float
    moves: int | None
    stop: threading.Event

    def spent(self, moves: float) -> float:
        """The share that a worker has used. Given moves, it ignores the clock, so that runs repeat."""
        now = time.monotonic()
        if self.stop.is_set() or now >= self.deadline:
            return 1.0
        return moves / self.moves if self.moves else (now - self.began) / (self.deadline - self.began)

    def moves_left(self, moves: float) -> float:
        return self.moves - moves if self.moves else math.inf

    def moves_in_all(self, moves: float) -> float:
        """An estimate from the pace so far."""
        return self.moves or moves / max(self.spent(moves), 1e-9)
