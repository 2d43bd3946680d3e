"""Makes machine code: processes translate the functions side by side, and LLVM optimises them as a whole."""

import os
import pickle
import subprocess
import sys
from collections import deque
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from pathlib import Path

from llvmlite import binding as llvm

from solver.kernel.jit.functions import Function, with_callees
from solver.kernel.jit.machine import target_machine

_MOST_PROCESSES = 6  # each takes a second to start
_TRANSLATION_SHARE = 0.6  # of the time, for the progress that is shown


def build(entries: list[Function], on_progress: Callable[[float], object]) -> bytes:
    on_progress(0.0)
    module, *others = map(llvm.parse_bitcode, _translate(with_callees(entries), on_progress))
    for other in others:
        module.link_in(other)
    exported = {function.symbol for function in entries}
    for value in (*module.functions, *module.global_variables):
        if not value.is_declaration and value.name not in exported:
            value.linkage = "internal"

    machine = target_machine()
    options = llvm.create_pipeline_tuning_options(speed_level=3)
    options.loop_vectorization = options.slp_vectorization = options.loop_unrolling = False  # loops are short
    passes = llvm.create_pass_builder(machine, options)
    passes.getModulePassManager().run(module, passes)
    code: bytes = machine.emit_object(module)
    on_progress(1.0)
    return code


def _translate(functions: list[Function], on_progress: Callable[[float], object]) -> list[bytes]:
    """The longest go first, so that the processes finish together."""
    waiting = deque(sorted(functions, key=lambda function: -len(function.source.__code__.co_code)))
    translated: dict[Function, bytes] = {}
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    with ThreadPoolExecutor(_MOST_PROCESSES) as threads:
        running = [threads.submit(_feed, waiting, translated) for _ in range(min(cores, _MOST_PROCESSES))]
        try:
            while wait(running, 0.25).not_done:
                on_progress(_TRANSLATION_SHARE * len(translated) / len(functions))
        finally:
            waiting.clear()
        for finished in running:
            finished.result()
    return [translated[function] for function in functions]


def _feed(waiting: deque[Function], translated: dict[Function, bytes]) -> None:
    """Keep one process busy. It ends with its input, and so also if this process is killed."""
    # Numba's own switches are for the user's other code. Only the one for bounds is ours too.
    variables = {name: text for name, text in os.environ.items() if name[:6] != "NUMBA_" or "BOUNDS" in name}
    folders = [*filter(None, sys.path), str(Path(__file__).parents[3])]
    variables |= {"PYTHONPATH": os.pathsep.join(folders), "OPENBLAS_NUM_THREADS": "1"}
    command = [sys.executable, "-P", "-m", "solver.kernel.jit.translation"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=variables) as process:
        assert process.stdin and process.stdout
        with suppress(IndexError):
            while function := waiting.popleft():
                try:
                    os.write(process.stdin.fileno(), f"{function.symbol}\n".encode())
                    translated[function] = pickle.load(process.stdout)
                except (EOFError, BrokenPipeError):
                    waiting.clear()
                    raise RuntimeError(f"the process that compiles {function.symbol} ended") from None
