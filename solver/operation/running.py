"""`operate`: the same weeks for each way of working, run anywhere and saved as they finish."""

import hashlib
import math
import pickle
from collections.abc import Callable, Iterator, Mapping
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
from solver.audits.comparison import AuditMismatch
from solver.executors.scheduling import execute, executor_for
from solver.kernel.libraries import CORE
from solver.operation.dispatcher import Routine
from solver.operation.folder import OperationFolder
from solver.operation.outcome import STATIC, OperationResult
from solver.operation.tasks import Task, perform
from solver.planning import searching
from solver.planning.planner_file import PlannerFile
from solver.planning.reorder_point import reorder_point
from solver.planning.searching import SearchPlanner
from solver.planning.situation import Planner
from solver.records import Record
from solver.search.compiling import load_kernel
from solver.solving import solve

_PLAN_EFFORT = 7  # the single plan gets the moves of this many re-plans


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
    `margin` and `buffer`. The planners in `compare`, and one plan that is never changed, meet the same weeks.
    With a `folder`, runs are saved as they finish, and the same call resumes.
    """
    require_type("instance", instance, Instance)
    require_type("start", start or Program(), Program)
    routine, noise = _routine(every, look_ahead, order_notice, top_up), Noise(demand_noise, travel_noise)
    if runs < 1 or seed < 0 or (workers is not None and workers < 1):
        raise InputError("runs and workers must be positive, and the seed must not be negative")
    ways = _ways(planner or SearchPlanner(iterations, margin, buffer), compare or {})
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
        "start": start and hashlib.sha256(program_json(start).encode()).hexdigest(),
    }
    store = OperationFolder(folder) if folder else None
    if store:
        store.open(
            settings, {f"the way {way} as": _described(its_planner) for way, its_planner in ways.items()}
        )

    plan = start or (store and store.plan()) or _single_plan(instance, iterations, seed, on_notice)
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


def _ways(planner: Planner, compare: Mapping[str, Planner]) -> dict[str, Planner]:
    if not all(map(callable, (planner, *compare.values()))):
        raise TypeError("a planner must be a function from a Situation to a Program")
    name = name_of(planner)
    if len({name, STATIC, *compare}) < 2 + len(compare):
        raise InputError(f"compare: the names {name} and {STATIC} are taken")
    return {name: planner, **compare}


def name_of(planner: Planner) -> str:
    if planner is reorder_point:
        return "reorder-point"
    if isinstance(planner, SearchPlanner):
        return planner.name
    if isinstance(planner, PlannerFile):
        return planner.function
    return str(getattr(planner, "__name__", type(planner).__name__))


def _described(planner: Planner) -> str:
    """The same from one call to the next, so that a folder can be resumed."""
    if planner is reorder_point:
        return "solver.operation.reorder_point.reorder_point"  # as stored folders know it
    if hasattr(planner, "__dataclass_fields__"):
        return repr(planner)
    named = planner if hasattr(planner, "__qualname__") else type(planner)
    return f"{named.__module__}.{named.__qualname__}"


def _single_plan(instance: Instance, iterations: int, seed: int, notice: Callable[[str], object]) -> Program:
    notice("solving one plan for the whole horizon, to compare with")
    return solve(
        instance, iterations=_PLAN_EFFORT * iterations, seed=seed, best_effort=True, on_notice=notice
    ).program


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
    for task in () if scheduler else replanned:
        try:
            pickle.dumps(task.planner)
        except (pickle.PicklingError, AttributeError, TypeError):
            raise InputError(
                f"the planner {task.way} cannot go to other processes; "
                "define it at the top of a module, or use one worker"
            ) from None
    with closing(executor_for(scheduler, workers, 1, notice)) as executor:
        for task, outcome in execute(perform, replanned, executor):
            if isinstance(outcome, AuditMismatch | InputError):
                raise outcome
            if isinstance(outcome, BaseException):
                raise WorkerLost(
                    f"run {task.run} of {task.way} failed ({type(outcome).__name__}: {outcome}); "
                    "finished runs are kept"
                )
            yield outcome
