"""One run of one way of working, as a task that any worker can do."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from checker.risks.experiment import Mishap, summarise
from irpsim import Instance, Program, Replay, Shift
from irpsim.domain.calendar import MINUTES_PER_DAY
from irpsim.formats.xml_writer import program_xml
from irpsim.simulation.events import Drove, Served, Slept, TookBreak, Waited
from irpsim.simulation.uncertainty import Noise
from solver.executors.cluster import abandonment_check
from solver.operation.dispatcher import Dispatcher, Routine, Weeks
from solver.planning.situation import Planner
from solver.records import Record


def weeks_of(instance: Instance, noise: Noise, seed: int, run: int) -> Weeks:
    """Consumption is that of the same run of `stress`. A driver meets the same roads on the same day."""

    def slowness(shift: Shift) -> list[float]:
        random = np.random.default_rng([seed, run, 1 + shift.driver, shift.start // MINUTES_PER_DAY])
        return noise.slowness(random, len(shift.stops) + 1)

    consumption = noise.consumption(instance, np.random.default_rng([seed, run]))
    return Weeks(consumption, slowness, int(np.random.default_rng([seed, run, 0, 1]).integers(2**31)))


@dataclass(frozen=True)
class Task:
    """Without a planner, `plan` is driven as it stands. With one, it is the plan that the first day finds."""

    instance: Instance
    way: str
    planner: Planner | None
    plan: Program
    routine: Routine
    noise: Noise
    seed: int
    run: int


def perform(task: Task) -> tuple[Record, str]:
    """The run's record, and what was driven as XML."""
    weeks = weeks_of(task.instance, task.noise, task.seed, task.run)
    dispatcher = Dispatcher(task.instance, weeks, task.routine, task.planner, task.plan)
    replay, driven = dispatcher.simulate(_end_if_abandoned)
    summary, mishaps = summarise(replay)
    outcome = {name: np.asarray(value).tolist() for name, value in summary._asdict().items()}
    record = {
        "way": task.way,
        "run": task.run,
        **outcome,
        "final_stock": float(np.maximum(replay.levels[-1], 0).sum()),
        "mishaps": list(_counted(mishaps, replay, task)),
        "bad_answers": [{"time": minute, "fault": fault} for minute, fault in dispatcher.bad_answers],
    }
    if task.run == 0:
        record["trace"] = _trace(replay)
    return record, program_xml(driven) if task.planner else ""


def _counted(mishaps: list[Mishap], replay: Replay, task: Task) -> Iterator[list[object]]:
    """Re-planned shifts differ from run to run, so only their orders can be counted together."""
    for kind, subject in mishaps:
        if kind == "miss":
            yield [kind, *subject]
        elif task.planner is None:
            yield [kind, task.plan.shifts.index(replay.program.shifts[subject[0]]), *subject[1:]]


def _end_if_abandoned(now: int) -> None:
    if abandonment_check()():
        raise RuntimeError("nobody waits for this run any more")


def _trace(replay: Replay) -> dict[str, Any]:
    """Enough to draw the run: levels by tank and step, and what each driver did."""
    doing = {Drove: "driving", Waited: "waiting", Slept: "layover", TookBreak: "break", Served: "unloading"}
    activities = [
        (
            event.driver,
            event.time,
            event.until,
            "loading" if isinstance(event, Served) and event.quantity < 0 else doing[type(event)],
            event.point,
        )
        for event in replay.events
        if isinstance(event, Drove | Waited | Slept | TookBreak | Served)
    ]
    decimals = replay.words.unit.decimals
    levels = np.maximum(replay.levels.T, 0).round(decimals)
    return {
        "levels": (levels if decimals else levels.astype(np.int64)).tolist(),
        "activities": [list(row) for row in activities],
    }
