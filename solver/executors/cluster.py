"""Tasks on a Dask cluster."""

import sys
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any, TypeVar

from irpsim import InputError, __version__

T = TypeVar("T")


class Cluster:
    """Dask runs a task again by itself if its worker is lost."""

    def __init__(self, address: str, most_runs: int | None, notice: Callable[[str], object]) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise InputError("--scheduler needs Dask: install irpsim with its extra `cluster`") from None
        try:
            self._client = Client(address, timeout=10, set_as_default=False)
        except Exception as error:  # Dask has no one type for an address that it cannot use
            hint = "; tls:// needs certificates in Dask's configuration" if address.startswith("tls:") else ""
            raise InputError(f"{address}: cannot reach a Dask scheduler there ({error}){hint}") from None
        self._notice = notice
        self._known: set[str] | None = None  # the workers at the last look
        self._address, self._most_runs = address, most_runs
        self._executor = self._client.get_executor(pure=False)

    def capacity(self) -> int:
        """Asked again and again, since workers come and go. A few runs wait ready in the scheduler."""
        threads = self._reaching(self._client.nthreads)
        if not threads and self._known != set():
            self._notice(
                f"waiting for workers: the scheduler has none; `dask worker {self._address}` starts one"
            )
        if newcomers := threads.keys() - (self._known or set()):
            self._vet(list(newcomers))
        self._known = set(threads)
        return self._most_runs or 2 + sum(threads.values())

    def _vet(self, workers: list[str]) -> None:
        def versions() -> tuple[str | None, bool]:  # a local function travels whole, and so needs no irpsim
            from importlib import import_module

            version = None
            try:
                version = import_module("irpsim").__version__
                return version, bool(import_module("solver.executors"))
            except (ImportError, AttributeError):
                return version, False

        answers = self._reaching(lambda: self._client.run(versions, workers=workers, on_error="ignore"))
        for worker, (version, can_run) in answers.items():
            if not can_run:
                fault = (
                    "has no irpsim" if version is None else f"cannot run our tasks with its irpsim {version}"
                )
                raise InputError(f"the worker {worker} {fault}; install irpsim {__version__} there")
            if version != __version__:
                self._notice(
                    f"the worker {worker} has another version of irpsim: {version}, not {__version__}"
                )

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


def abandonment_check() -> Callable[..., bool]:
    """For a task to ask whether anybody still waits for it. Dask cannot end a running task by itself."""
    try:
        worker = sys.modules["distributed"].get_worker()
        task = worker.state.tasks[worker.get_current_task()]
    except (KeyError, ValueError):  # not on a cluster, where processes are simply ended
        return lambda *_: False
    return lambda *_: bool(task.state == "cancelled")
