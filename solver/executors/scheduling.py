"""Hands tasks to an executor, and sees each through to an outcome."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from typing import TypeVar

from irpsim import InputError
from irpsim.system.processes import available_cores
from solver.executors.cluster import Cluster
from solver.executors.local import LocalProcesses

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")


def executor_for(
    scheduler: str | None, workers: int | None, cores_per_run: int, notice: Callable[[str], object]
) -> Cluster | LocalProcesses:
    if scheduler:
        return Cluster(scheduler, workers, notice)
    return LocalProcesses(workers or max(1, available_cores() // cores_per_run))


def execute(
    perform: Callable[[Task], Outcome], tasks: Iterable[Task], executor: Cluster | LocalProcesses
) -> Iterator[tuple[Task, Outcome | BaseException]]:
    """A process that dies takes the others' runs with it, so each of those is tried again, alone."""
    waiting, suspects = deque(tasks), deque[Task]()
    running: dict[Future[Outcome], tuple[Task, bool]] = {}
    while waiting or suspects or running:
        capacity = executor.capacity()
        if suspects and not running:
            task = suspects.popleft()
            running[executor.submit(perform, task)] = task, True
        alone = suspects or any(retried for _, retried in running.values())
        while waiting and not alone and len(running) < capacity:
            task = waiting.popleft()
            running[executor.submit(perform, task)] = task, False
        done = wait(running, timeout=2, return_when=FIRST_COMPLETED).done
        if any(future.cancelled() or future.exception() for future in done):
            executor.capacity()  # a worker that has just joined may be unfit
        for future in done:
            task, retried = running.pop(future)
            if future.cancelled():
                raise InputError(
                    "the scheduler was lost; finished runs are saved, and the same command resumes"
                )
            if isinstance(error := future.exception(), BrokenExecutor) and not retried:
                suspects.append(task)
            else:
                yield task, error or future.result()
