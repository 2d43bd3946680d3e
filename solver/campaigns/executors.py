"""The two places where a campaign's runs can go. Both hand out standard futures."""

from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Future
from typing import Any, TypeVar

from irpsim import InputError
from irpsim.processes import abandon, process_pool

T = TypeVar("T")


class LocalProcesses:
    def __init__(self, workers: int) -> None:
        self._workers, self._pool = workers, process_pool(workers)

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


class Cluster:
    """Dask runs a task again by itself if its worker is lost."""

    def __init__(self, address: str, most_runs: int | None) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise InputError("--scheduler needs Dask: install irpsim with its extra `cluster`") from None
        try:
            self._client = Client(address, timeout=10, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"{address}: cannot reach a Dask scheduler there ({error})") from None
        self._address, self._most_runs = address, most_runs
        self._executor = self._client.get_executor(pure=False)

    def capacity(self) -> int:
        """Asked again and again, since workers come and go. A few runs wait ready in the scheduler."""
        return self._most_runs or 2 + sum(self._reaching(self._client.nthreads).values())

    def submit(self, function: Callable[[Any], T], argument: object) -> Future[T]:
        future: Future[T] = self._reaching(lambda: self._executor.submit(function, argument))
        return future

    def close(self) -> None:
        self._client.close()

    def _reaching(self, call: Callable[[], Any]) -> Any:
        try:
            return call()
        except Exception as error:  # Dask has no one type for a connection that is gone
            raise InputError(
                f"{self._address}: the scheduler was lost ({error}); the same command resumes"
            ) from None
