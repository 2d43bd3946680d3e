"""`operate`: the same weeks for each way of working, run anywhere and saved as they finish."""

import hashlib
import math
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import BrokenExecutor
from contextlib import closing
from dataclasses import replace

from checker import check
from irpsim import InputError, Instance, Program
from irpsim.domain.calendar import MINUTES_PER_DAY
from irpsim.domain.validation import require_type
from irpsim.errors import WorkerLost
from irpsim.formats.json_format import program_json
from irpsim.simulation.uncertainty import Noise
from irpsim.system.files import StrPath
from irpsim.text.amounts import count
from solver.audits.comparison import AuditMismatch
from solver.executors.scheduling import execute, executor_for
from solver.kernel.libraries import CORE
from solver.operation.dispatcher import Routine
from solver.operation.folder import OperationFolder, is_current
from solver.operation.outcome import STATIC, OperationResult
from solver.operation.tasks import Task, perform
from solver.operation.ways import PackedPlanner, identity, ways_of
from solver.planning import searching
from solver.planning.searching import SearchPlanner
from solver.planning.situation import Planner, Situation
from solver.records import Record
from solver.search.compiling import load_kernel

_PLAN_EFFORT = 7  # the single plan gets the moves of this many re-plans
_WORKER_ADVICE = (
    ". Workers start by loading the main script, which must be a file that calls `operate` under "
    '`if __name__ == "__main__":`. If that is so, try fewer workers, or one'
)


def operate(
    instance: Instance,
    planner: Planner | None = None,
    *,
    compare: Mapping[str, Planner] | None = None,
    runs: int = 10,
    seed: int = 1,
    demand_noise: float = 0.1,
    travel_noise: float = 0.1,
    every: float = 24,
    look_ahead: float = 21,
    order_notice: float | None = None,
    top_up: bool = True,
    iterations: int = searching.ITERATIONS,
    margin: float = searching.MARGIN,
    buffer: int = searching.BUFFER,
    start: Program | None = None,
    workers: int | None = 1,
    scheduler: str | None = None,
    folder: StrPath | None = None,
    on_run: Callable[[Record, int, int], object] = lambda run, done, total: None,
    on_notice: Callable[[str], object] = lambda text: None,
) -> OperationResult:
    """Simulate the horizon `runs` times, with a dispatcher who asks the planner every so many hours.

    `look_ahead` is in days and `order_notice` in hours. Without a `planner`, ours plans with `iterations`,
    `margin` and `buffer`. The planners in `compare` meet the same weeks, and so does one plan of ours that is
    never changed. With a `folder`, runs are saved as they finish, and the same call resumes.
    """
    require_type("instance", instance, Instance)
    require_type("start", start or Program(), Program)
    routine, noise = _routine(every, look_ahead, order_notice, top_up), Noise(demand_noise, travel_noise)
    if runs < 1 or seed < 0 or (workers is not None and workers < 1):
        raise InputError("runs and workers must be positive, and the seed must not be negative")
    ours = planner if isinstance(planner, SearchPlanner) else SearchPlanner(iterations, margin, buffer)
    ways = ways_of(planner or ours, compare or {})
    settings = {
        "instance": instance.fingerprint,
        "planner": next(iter(ways)),
        "seed": seed,
        "demand_noise": demand_noise,
        "travel_noise": travel_noise,
        "every": every,
        "look_ahead": look_ahead,
        "order_notice": order_notice,
        "top_up": top_up,
        "iterations": iterations,
        "margin": ours.margin,
        "buffer": ours.buffer,
        "start": start and hashlib.sha256(program_json(start).encode()).hexdigest(),
    }
    store = OperationFolder(folder) if folder else None
    if store:
        planners = {key: text for way in ways.items() for key, text in identity(*way).items()}
        store.open(settings, planners, on_notice)

    plan = start or (store and store.plan()) or _single_plan(instance, ours, seed, on_notice)
    if store:
        store.save_plan(plan)
    # A plan that we made for the whole horizon would give away the orders that are not placed yet.
    first_plan = plan if start or order_notice is None else Program()
    tasks = [
        Task(instance, way, its_planner, first_plan, routine, noise, seed, run)
        for run in range(runs)
        for way, its_planner in ways.items()
    ]
    tasks += [replace(tasks[0], way=STATIC, planner=None, plan=plan, run=run) for run in range(runs)]

    done = {
        (task.way, task.run): found for task in tasks if store and (found := store.record(task.way, task.run))
    }
    for way in (way for way, its_planner in ways.items() if isinstance(its_planner, SearchPlanner)):
        if older := sum(not is_current(record) for record in done.values() if record["way"] == way):
            on_notice(
                f"warning: {count(older, 'run')} of {way} in this folder came from an earlier version of "
                "that planner; for today's alone, choose another folder"
            )
    if done:
        on_notice(f"resuming: {len(done)} of {len(tasks)} runs are done")
    for record, driven in _performed(
        [task for task in tasks if (task.way, task.run) not in done], workers, scheduler, on_notice
    ):
        if store:
            store.save(record, driven, is_first_way=record["way"] == settings["planner"])
        done[record["way"], record["run"]] = record
        on_run(record, len(done), len(tasks))
    records = {way: [done[way, run] for run in range(runs)] for way in (*ways, STATIC)}
    return OperationResult(instance, plan, check(instance, plan).logistic_ratio, settings, records)


def _routine(every: float, look_ahead: float, order_notice: float | None, top_up: bool) -> Routine:
    if not 1 / 60 <= every <= 24 * look_ahead < math.inf:
        raise InputError(
            f"every: {every:g} hours must be a minute or more, "
            f"and within the look-ahead of {look_ahead:g} days"
        )
    if order_notice is not None and not 0 <= order_notice < math.inf:
        raise InputError(f"order_notice: {order_notice} is not a finite number from 0 up")
    notice = None if order_notice is None else round(60 * order_notice)
    return Routine(round(60 * every), round(MINUTES_PER_DAY * look_ahead), notice, top_up)


def _single_plan(
    instance: Instance, planner: SearchPlanner, seed: int, notice: Callable[[str], object]
) -> Program:
    """The planner's answer if it is asked only once."""
    notice("solving one plan for the whole horizon, to compare with")
    at_the_start = Situation(instance, 0, instance.end, instance.end, (), Program(), Program(), {}, seed)
    thorough = replace(planner, iterations=planner.iterations and _PLAN_EFFORT * planner.iterations)
    return thorough.plan(at_the_start, on_notice=notice).program


def _performed(
    tasks: list[Task], workers: int | None, scheduler: str | None, notice: Callable[[str], object]
) -> Iterator[tuple[Record, str]]:
    replanned = [task for task in tasks if task.planner]
    yield from map(perform, (task for task in tasks if not task.planner))  # these take milliseconds
    if not scheduler and any(isinstance(task.planner, SearchPlanner) for task in replanned):
        load_kernel([CORE], notice)  # once, rather than in every process
    if replanned:
        notice(
            f"simulating {len(replanned)} runs of "
            f"{math.ceil(replanned[0].instance.end / replanned[0].routine.every)} re-plans each"
        )
    if not scheduler and (workers == 1 or len(replanned) < 2):
        yield from map(perform, replanned)
        return
    planners = {task.way: task.planner for task in replanned if task.planner}
    packed = {way: PackedPlanner(way, planner) for way, planner in planners.items()}
    replanned = [replace(task, planner=packed[task.way]) for task in replanned]
    with closing(executor_for(scheduler, workers, 1, notice)) as executor:
        for task, outcome in execute(perform, replanned, executor):
            if isinstance(outcome, AuditMismatch | InputError):
                raise outcome
            if isinstance(outcome, BaseException):
                advice = _WORKER_ADVICE if isinstance(outcome, BrokenExecutor) else ""
                raise WorkerLost(
                    f"run {task.run} of {task.way} failed ({type(outcome).__name__}: {outcome}); "
                    f"finished runs are kept{advice}"
                )
            yield outcome
