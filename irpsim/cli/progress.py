"""Progress on standard error: one live line on a terminal, and a plain line now and then in a log."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from irpsim.cli.terminal import say
from irpsim.phrases import count
from solver.result import Progress

_LOG_SECONDS = 5


def describe(progress: Progress) -> str:
    pace = f"{progress.moves / max(progress.seconds, 1e-3):,.0f} moves/s"
    if progress.best_ratio is None:
        return f"no valid program yet, {count(progress.short_visits, 'shortage')}  {pace}"
    gap = "" if progress.gap is None else f"  gap {progress.gap:+.2f}%"
    return f"best ratio {progress.best_ratio:.6f}{gap}  {pace}"


@contextmanager
def progress_display() -> Iterator[Callable[[Progress], None]]:
    if not sys.stderr.isatty():
        yield _Log()
        return
    from rich.console import Console
    from rich.progress import BarColumn, TextColumn
    from rich.progress import Progress as Bar

    columns = TextColumn("{task.fields[seconds]:4.0f} s"), BarColumn(16), TextColumn("{task.description}")
    bar = Bar(*columns, console=Console(stderr=True), transient=True, refresh_per_second=4)
    task = bar.add_task("", total=1, seconds=0)

    def show(progress: Progress) -> None:
        bar.update(task, completed=progress.share, description=describe(progress), seconds=progress.seconds)
        bar.start()

    try:
        yield show
    finally:
        bar.stop()


class _Log:
    def __init__(self) -> None:
        self._next = 1.0

    def __call__(self, progress: Progress) -> None:
        if progress.seconds >= self._next:
            self._next = progress.seconds + max(_LOG_SECONDS, progress.seconds / 10)
            say(f"{progress.seconds:5.0f} s  {describe(progress)}")
