"""Campaigns: instances x methods x seeds, run anywhere and saved here as each result arrives.

A task carries its instance with it and brings its program back, so workers need no shared file system.
"""

import platform
from collections.abc import Callable, Iterable, Sequence
from contextlib import closing, suppress
from dataclasses import asdict, dataclass
from datetime import UTC, datetime
from pathlib import Path

from instances import identify
from irpsim import InputError, Instance, __version__
from irpsim.domain.validation import require_type
from irpsim.formats.xml_writer import program_xml
from irpsim.system.files import StrPath
from solver.audits.comparison import AuditMismatch
from solver.campaigns.folder import CampaignFolder, run_key
from solver.executors.cluster import abandonment_check
from solver.executors.scheduling import execute, executor_for
from solver.records import Record
from solver.search import METHODS
from solver.search.compiling import load_kernel
from solver.search.parameters import PARAMETERS
from solver.settings import DEFAULT_SECONDS
from solver.solving import solve

Outcome = tuple[Record, dict[str, str]]  # with files by their path in the folder
_RESULTS = ("valid", "invalid")  # statuses that are never run again
_CURVE_POINTS = 100


@dataclass(frozen=True)
class Task:
    instance: Instance
    method: str
    seed: int
    settings: Record

    @property
    def key(self) -> str:
        return run_key(self.instance, self.method, self.seed)

    def record(self, status: str, **fields: object) -> Record:
        official = identify(self.instance)
        return {
            "key": self.key,
            "instance": self.instance.name,
            "official": official and official.name,
            "method": self.method,
            "seed": self.seed,
            "status": status,
            "valid": status == "valid",
            **self.settings,
            "version": __version__,
            "parameters": asdict(PARAMETERS),
            "finished": datetime.now(UTC).isoformat(timespec="seconds"),
            **fields,
        }


def run_campaign(
    instances: Sequence[Instance],
    folder: StrPath,
    *,
    seeds: Iterable[int] = (1,),
    methods: Sequence[str] = ("ils",),
    time_limit: float | None = None,
    iterations: int | None = None,
    run_workers: int = 1,
    workers: int | None = None,
    scheduler: str | None = None,
    on_run: Callable[[Record, int, int], object] = lambda run, done, total: None,
    on_notice: Callable[[str], object] = lambda text: None,
) -> list[Record]:
    """Do the runs that the folder lacks, and give the records of all that were asked for.

    `workers` runs go at a time, each on `run_workers` cores, in local processes or on a Dask `scheduler`.
    """
    if unknown := set(methods) - METHODS.keys():
        raise InputError(f"method: {unknown.pop()!r} is not one of {', '.join(METHODS)}")
    for instance in instances:
        require_type("each instance", instance, Instance)
    seconds = time_limit or (None if iterations else DEFAULT_SECONDS)
    settings = {"time_limit": seconds, "iterations": iterations, "run_workers": run_workers}
    campaign = CampaignFolder(folder)
    campaign.open(settings, instances)
    wanted = (
        Task(instance, method, seed, settings)
        for seed in seeds
        for instance in instances
        for method in methods
    )
    tasks = {task.key: task for task in wanted}
    runs = {run["key"]: run for run in campaign.runs() if run["key"] in tasks and run["status"] in _RESULTS}
    if runs:
        on_notice(f"resuming: {len(runs)} of {len(tasks)} runs are done")

    if todo := [task for key, task in tasks.items() if key not in runs]:
        for method in () if scheduler else methods:
            load_kernel(METHODS[method].libraries, on_notice)  # once, rather than in every process
        with closing(executor_for(scheduler, workers, run_workers, on_notice)) as executor:
            for task, outcome in execute(perform, todo, executor):
                if isinstance(outcome, BaseException):
                    outcome = task.record("failed", error=f"{type(outcome).__name__}: {outcome}"), {}
                record, attachments = outcome
                campaign.save(record, attachments)
                runs[record["key"]] = record
                on_run(record, len(runs), len(tasks))
    ours = (__version__, asdict(PARAMETERS))
    if any((run["version"], run["parameters"]) != ours for run in runs.values()):
        on_notice("some runs were made by another version of the solver; the table `runs` tells which")
    return [runs[key] for key in tasks]


def perform(task: Task) -> Outcome:
    """One run, in a worker."""
    limits = {name: task.settings[name] for name in ("time_limit", "iterations")}
    try:
        result = solve(
            task.instance,
            method=task.method,
            seed=task.seed,
            workers=task.settings["run_workers"],
            on_progress=abandonment_check(),
            **limits,
        )
    except AuditMismatch as mismatch:
        bundle = {f"mismatches/{task.key}/{name}": content for name, content in mismatch.bundle.items()}
        return task.record("mismatch", error=str(mismatch), hardware=hardware()), bundle
    program = f"programs/{task.key}{'' if result.valid else '.invalid'}.xml"
    totals = ("logistic_ratio", "total_cost", "delivered", "moves", "flow_evaluations", "search_seconds")
    data, thinning = result.as_dict(), len(result.history) // _CURVE_POINTS + 1
    record = task.record(
        "valid" if result.valid else "invalid",
        **{name: data[name] for name in (*totals, "audits", "audit_seconds", "repaired")},
        hardware=hardware(),
        program=program,
        history=[*result.history[:-1:thinning], *result.history[-1:]],
    )
    return record, {program: program_xml(result.program)}


def hardware() -> str:
    processor = platform.processor() or platform.machine()
    with suppress(OSError, StopIteration):
        lines = Path("/proc/cpuinfo").read_text().splitlines()
        processor = next(line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    return f"{processor}, {platform.system()}, Python {platform.python_version()}"
