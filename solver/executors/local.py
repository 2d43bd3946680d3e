"""Tasks in processes on this machine."""

from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Future
from typing import Any, TypeVar

from irpsim.system.processes import abandon, pool_size, process_pool

T = TypeVar("T")


class LocalProcesses:
    def __init__(self, workers: int) -> None:
        self._workers, self._pool = pool_size(workers), process_pool(workers)

    def capacity(self) -> int:
        return self._workers

    def submit(self, function: Callable[[Any], T], argument: object) -> Future[T]:
        try:
            return self._pool.submit(function, argument)
        except BrokenExecutor:  # a worker died
            self._pool = process_pool(self._workers)
            return self._pool.submit(function, argument)

    def close(self) -> None:
        abandon(self._pool)
