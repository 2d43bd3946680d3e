"""A search that runs beside the server, so that the page can watch it and stop it."""

import threading
from collections.abc import Callable
from typing import Any

from irpsim import InputError, Program
from irpsim.system.processes import available_cores
from solver import AuditMismatch, Progress


class Search:
    """`run` takes the options of `solve`. `finish` gets the program or the cause of failure, and notices."""

    def __init__(
        self, run: Callable[..., Program], seconds: float, finish: Callable[[Program | str, list[str]], None]
    ) -> None:
        self.progress: dict[str, Any] = {"stage": "starting", "share": 0.0}
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._work, args=(run, seconds, finish), daemon=True)

    def start(self) -> None:
        self._thread.start()

    def stop(self) -> None:
        """The best program so far becomes the result."""
        self._stopping.set()

    def wait(self, seconds: float) -> None:
        self._thread.join(seconds)

    def _work(
        self, run: Callable[..., Program], seconds: float, finish: Callable[[Program | str, list[str]], None]
    ) -> None:
        notices: list[str] = []
        outcome: Program | str
        try:
            outcome = run(
                time_limit=seconds,
                workers=available_cores(),
                on_progress=self._searching,
                on_compile=self._compiling,
                on_notice=notices.append,
            )
        except InputError as error:
            outcome = str(error)
        except AuditMismatch as mismatch:
            outcome = (
                f"{mismatch}\nThis is a fault in irpsim. `irpsim audit {mismatch.save(None)}` reproduces it."
            )
        except Exception as error:  # the page must not wait for ever
            outcome = f"{type(error).__name__}: {error}. This is a fault in irpsim."
        finish(outcome, notices)

    def _compiling(self, share: float) -> None:
        self.progress = {"stage": "compiling", "share": share}

    def _searching(self, progress: Progress) -> bool:
        self.progress = {"stage": "searching", "share": progress.share, "ratio": progress.best_ratio}
        return self._stopping.is_set()
