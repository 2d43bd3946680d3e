"""Many replays under random demand and travel times, and what each comes to."""

from collections.abc import Callable
from concurrent.futures import BrokenExecutor
from functools import partial
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from checker.findings import Tally
from checker.rules import crews
from irpsim import Instance, Program, Replay
from irpsim.errors import WorkerLost
from irpsim.processes import abandon, process_pool
from irpsim.simulation.events import OrderClosed, Skipped
from irpsim.simulation.uncertainty import Noise, UncertainWorld
from irpsim.simulation.world import TOLERANCE

T = TypeVar("T")
_OVERRUNS = (crews.driving_time, crews.driving_after_last_layover, crews.driver_available)
_LEAST_RUNS_PER_PROCESS = 50  # fewer take less time than starting one


class Run(NamedTuple):
    """What one replay came to. Hours are by tank, in the order of `instance.tanks`."""

    hours_below_safety: NDArray[np.float64]
    hours_dry: NDArray[np.float64]
    missed_orders: int
    driver_overruns: int
    skipped_stops: int
    total_cost: float
    delivered: float
    logistic_ratio: float


class Experiment(NamedTuple):
    instance: Instance
    program: Program
    noise: Noise
    seed: int

    def world(self) -> UncertainWorld:
        return UncertainWorld(self.instance, self.program, self.noise)

    def observe(self, observer: Callable[[Replay], T], runs: int, workers: int) -> list[T]:
        workers = min(workers, runs // _LEAST_RUNS_PER_PROCESS)
        if workers <= 1:
            return self.play(observer, range(runs))
        shares = [
            range(runs * worker // workers, runs * (worker + 1) // workers) for worker in range(workers)
        ]
        pool = process_pool(workers)
        try:
            return [run for share in pool.map(partial(self.play, observer), shares) for run in share]
        except BrokenExecutor:
            raise WorkerLost(
                "a worker process was killed, perhaps for lack of memory; try fewer workers"
            ) from None
        finally:
            abandon(pool)

    def play(self, observer: Callable[[Replay], T], runs: range) -> list[T]:
        """Each run draws from a stream of its own, so it does not matter who plays it."""
        world = self.world()
        return [observer(world.replay(np.random.default_rng([self.seed, run]))) for run in runs]


def summarise(replay: Replay) -> Run:
    levels, hours = replay.levels[1:], replay.instance.unit / 60
    safety = np.array([tank.safety_level for tank in replay.instance.tanks.values()])
    overruns = [Tally(rule, replay.words) for rule in _OVERRUNS]
    for tally in overruns:
        tally.rule.observe(replay, tally)
    return Run(
        hours_below_safety=(levels < safety - TOLERANCE).sum(axis=0) * hours,
        hours_dry=(levels < -TOLERANCE).sum(axis=0) * hours,
        missed_orders=sum(
            c.due and c.received < c.order.least_quantity - TOLERANCE for c in replay.of(OrderClosed)
        ),
        driver_overruns=len({finding.shift for tally in overruns for finding in tally.findings}),
        skipped_stops=len(replay.of(Skipped)),
        total_cost=replay.total_cost,
        delivered=replay.delivered,
        logistic_ratio=replay.logistic_ratio,
    )
