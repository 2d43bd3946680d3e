"""Where workers post their best programs, for each other and for the keeper."""

import threading
import time

from solver.model.snapshot import Snapshot


class SharedBest:
    def __init__(self) -> None:
        self.best: Snapshot | None = None
        self.history: list[tuple[float, float]] = []  # (monotonic clock, best valid ratio)
        self.state_wanted = False  # set by the keeper; the next worker to see it posts its current program
        self.state: Snapshot | None = None
        self._lock = threading.Lock()

    def post(self, snapshot: Snapshot) -> None:
        with self._lock:
            if snapshot.beats(self.best):
                self.best = snapshot
                if snapshot.valid:
                    self.history.append((time.monotonic(), snapshot.ratio))
