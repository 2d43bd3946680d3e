"""Progress on standard error: one live line on a terminal, and a plain line now and then in a log."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from irpsim.cli.terminal import say
from irpsim.text.amounts import count
from solver.result import Progress

_LOG_SECONDS = 5
_LOG_SHARE = 0.25  # of the compiling


def describe(progress: Progress) -> str:
    pace = f"{progress.moves / max(progress.seconds, 1e-3):,.0f} moves/s"
    if progress.best_ratio is None:
        return f"no valid program yet, {count(progress.short_visits, 'shortage')}  {pace}"
    gap = "" if progress.gap is None else f"  gap {progress.gap:+.2f}%"
    return f"best ratio {progress.best_ratio:.6f}{gap}  {pace}"


@contextmanager
def progress_display() -> Iterator["_Log | _Bar"]:
    if not sys.stderr.isatty():
        yield _Log()
        return
    display = _Bar()
    try:
        yield display
    finally:
        display.bar.stop()


class _Bar:
    def __init__(self) -> None:
        from rich.console import Console
        from rich.progress import BarColumn, TextColumn
        from rich.progress import Progress as RichBar

        columns = TextColumn("{task.fields[note]}"), BarColumn(16), TextColumn("{task.description}")
        self.bar = RichBar(
            *columns,
            console=Console(stderr=True),
            transient=True,
            refresh_per_second=4,
            redirect_stdout=False,
        )
        self._task = self.bar.add_task("", total=1, note="")

    def compiling(self, share: float) -> None:
        self._show(share, "compiling", f"{share:4.0%}")

    def searching(self, progress: Progress) -> None:
        self._show(progress.share, describe(progress), f"{progress.seconds:4.0f} s")

    def _show(self, share: float, description: str, note: str) -> None:
        self.bar.update(self._task, completed=share, description=description, note=note)
        self.bar.start()


class _Log:
    def __init__(self) -> None:
        self._next_second, self._next_share = 1.0, _LOG_SHARE

    def compiling(self, share: float) -> None:
        if share >= self._next_share:
            self._next_share = share + _LOG_SHARE
            say(f"{share:7.0%}  compiled")

    def searching(self, progress: Progress) -> None:
        if progress.seconds >= self._next_second:
            self._next_second = progress.seconds + max(_LOG_SECONDS, progress.seconds / 10)
            say(f"{progress.seconds:5.0f} s  {describe(progress)}")
