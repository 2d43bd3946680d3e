"""Processes that run `translation` side by side. They only save time, so any of them may fail."""

import os
import subprocess
import sys
from base64 import b64decode
from collections import deque
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from pathlib import Path

from solver.kernel.jit.functions import Function

ANSWER = b"irpsim-bitcode:"  # sets an answer apart from whatever else a process prints
_MOST_PROCESSES = 6  # each takes a second to start
_FUNCTIONS_PER_PROCESS = 8  # fewer are done before another process has started
_HERE = Path(__file__).resolve().parent


def translate_side_by_side(
    functions: list[Function], on_progress: Callable[[int], object]
) -> dict[Function, bytes]:
    """The bitcode of those that could be done. The longest go first, so the processes finish together."""
    waiting = deque(sorted(functions, key=lambda function: -len(function.source.__code__.co_code)))
    translated: dict[Function, bytes] = {}
    if not sys.executable or hasattr(sys, "frozen"):  # there is no interpreter to start
        return translated
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    processes = min(cores, _MOST_PROCESSES, 1 + len(functions) // _FUNCTIONS_PER_PROCESS)
    with ThreadPoolExecutor(processes) as threads:
        try:
            running = [threads.submit(_feed, waiting, translated) for _ in range(processes)]
            while wait(running, 0.25).not_done:
                on_progress(len(translated))
        finally:
            waiting.clear()
    return translated


def _feed(waiting: deque[Function], translated: dict[Function, bytes]) -> None:
    """Keep one process busy. It ends with its input, and so also if this process is killed."""
    with suppress(OSError, EOFError, IndexError), _start() as process:
        assert process.stdin and process.stdout
        while function := waiting.popleft():
            os.write(process.stdin.fileno(), f"{function.symbol}\n".encode())
            translated[function] = _answer(process.stdout)


def _start() -> subprocess.Popen[bytes]:
    """Numba's switches are for the user's other code, whether in variables or in the working folder."""
    variables = {name: text for name, text in os.environ.items() if not name.startswith("NUMBA_")}
    folders = [str(Path(entry).absolute()) for entry in sys.path if isinstance(entry, str) and entry]
    variables |= {
        "PYTHONPATH": os.pathsep.join([*folders, str(_HERE.parents[2])]),
        "OPENBLAS_NUM_THREADS": "1",
        "NUMBA_BOUNDSCHECK": os.environ.get("NUMBA_BOUNDSCHECK") or "0",  # this one is ours too
    }
    return subprocess.Popen(
        [sys.executable, "-P", "-m", "solver.kernel.jit.translation"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        cwd=_HERE,
        env=variables,
    )


def _answer(lines: Iterable[bytes]) -> bytes:
    for line in lines:
        if ANSWER in line and line.endswith(b"\n"):
            return b64decode(line.partition(ANSWER)[2])
    raise EOFError
