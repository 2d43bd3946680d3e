"""Many replays under random demand and travel times, and what each comes to."""

from collections import Counter
from collections.abc import Callable
from concurrent.futures import BrokenExecutor
from functools import partial
from typing import Literal, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from checker.findings import Tally
from checker.rules import crews, hours
from irpsim import Instance, Program, Replay
from irpsim.domain.present import Present
from irpsim.errors import WorkerLost
from irpsim.simulation.events import OrderClosed, Skipped, Started
from irpsim.simulation.uncertainty import Noise, UncertainWorld
from irpsim.simulation.world import TOLERANCE
from irpsim.system.processes import abandon, process_pool

T = TypeVar("T")
_OVERRUNS = (
    crews.driving_time,
    crews.driving_after_last_layover,
    crews.driver_available,
    hours.breaks_taken,
    hours.shift_length,
    hours.weekly_hours,
    hours.no_downtime,
)
_SHORT_DROP = 0.9  # of the planned quantity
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
    present: Present | None = None

    def world(self) -> UncertainWorld:
        return UncertainWorld(self.instance, self.program, self.noise, self.present)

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


class Mishap(NamedTuple):
    """One thing that went wrong in a run. `subject` is (shift,), (shift, stop) or (point, order)."""

    kind: Literal["overrun", "late_start", "skip", "short_drop", "miss"]
    subject: tuple[int, ...]


def mishaps(replay: Replay) -> list[Mishap]:
    overruns, shifts = [Tally(rule, replay) for rule in _OVERRUNS], replay.program.shifts
    for tally in overruns:
        tally.rule.observe(replay, tally)
    found = [
        Mishap("overrun", (shift,))
        for shift in sorted({f.shift or 0 for tally in overruns for f in tally.findings})
    ]
    found += [Mishap("skip", (skip.shift, skip.stop)) for skip in replay.of(Skipped)]
    for start in replay.of(Started):
        if start.time > shifts[start.shift].start and not replay.is_history(start):
            found.append(Mishap("late_start", (start.shift,)))
    for drop in replay.drops:
        planned = shifts[drop.shift].stops[drop.stop].quantity
        if drop.quantity < _SHORT_DROP * planned and not replay.is_history(drop):
            found.append(Mishap("short_drop", (drop.shift, drop.stop)))
    for closed in replay.of(OrderClosed):
        if (
            closed.due
            and closed.received < closed.order.least_quantity - TOLERANCE
            and not replay.is_history(closed)
        ):
            orders = replay.instance.call_ins[closed.point].orders or ()
            found.append(Mishap("miss", (closed.point, orders.index(closed.order))))
    return found


def summarise(replay: Replay) -> tuple[Run, list[Mishap]]:
    levels, step_hours = replay.levels[1 + replay.first_step :], replay.instance.unit / 60
    safety = np.array([tank.safety_level for tank in replay.instance.tanks.values()])
    found = mishaps(replay)
    counts = Counter(mishap.kind for mishap in found)
    run = Run(
        hours_below_safety=(levels < safety - TOLERANCE).sum(axis=0) * step_hours,
        hours_dry=(levels < -TOLERANCE).sum(axis=0) * step_hours,
        missed_orders=counts["miss"],
        driver_overruns=counts["overrun"],
        skipped_stops=counts["skip"],
        total_cost=replay.total_cost,
        delivered=replay.delivered,
        logistic_ratio=replay.logistic_ratio,
    )
    return run, found
