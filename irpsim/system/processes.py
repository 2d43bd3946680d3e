"""Worker processes that do not outlive the one that started them."""

import os
import signal
import sys
import threading
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from concurrent.futures import ProcessPoolExecutor


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def pool_size(workers: int) -> int:
    """Windows cannot wait for more than 61 processes."""
    return min(workers, 61) if sys.platform == "win32" else workers


def process_pool(workers: int) -> "ProcessPoolExecutor":
    # Imported here because `irpsim check` loads this module and has no milliseconds to spare.
    from concurrent.futures import ProcessPoolExecutor
    from multiprocessing import get_context

    return ProcessPoolExecutor(pool_size(workers), get_context("spawn"), initializer=_follow_parent)


def abandon(pool: "ProcessPoolExecutor") -> None:
    """End a pool without waiting for the work that it has begun."""
    workers = list((pool._processes or {}).values())
    pool.shutdown(wait=False, cancel_futures=True)
    for worker in workers:
        worker.kill()


def _follow_parent() -> None:
    from multiprocessing import parent_process

    def end_with_parent() -> None:
        if parent := parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent to handle
    threading.Thread(target=end_with_parent, daemon=True).start()
