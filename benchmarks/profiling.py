"""Where the search's moves end, and in which functions of the machine code its time goes.

The second table needs Linux's `perf` and `nm`. It compiles the kernel once more, with each `@kernel` function
kept apart, so that samples can be told by function.
"""

import argparse
import os
import re
import shutil
import sys
import tempfile
from collections import Counter
from pathlib import Path
from typing import Any
from unittest.mock import patch

import numpy as np
from llvmlite import binding as llvm
from measuring import print_markdown, succeed
from move_gains import lone_search
from numpy.typing import NDArray

from solver.kernel.jit import cache
from solver.kernel.jit.functions import with_callees
from solver.kernel.libraries import CORE
from solver.kernel.moves import Move
from solver.kernel.state import Stage
from solver.search.ils import iterated_local_search

INSTANCES = ["V_1.7", "V2.12", "V2.17", "V2.25"]
LEAST_SHARE = 0.02  # of the time, for a function to be listed


def fates(names: list[str], moves: int) -> NDArray[np.int64]:
    """The number of moves, by kind and by the stage at which they ended."""
    counts = np.zeros((len(Move), len(Stage)), np.int64)
    for name in names:
        search = lone_search(name, 1, moves)
        iterated_local_search(search, None)
        counts += search.state.array("fates").reshape(counts.shape)
    return counts


def print_fates(counts: NDArray[np.int64], by_move: bool) -> None:
    rows = [(f"`{move.name.lower()}`", counts[move]) for move in Move if by_move and counts[move].any()]
    print_markdown(
        ("Moves that end at", *(stage.name.replace("_", " ").capitalize() for stage in Stage)),
        (
            (label, *(f"{share:.1%}" for share in row / row.sum()))
            for label, row in [*rows, ("All", counts.sum(axis=0))]
        ),
    )


def load_with_symbols() -> Path:
    """Compile without merging functions, and tell `perf` where each lies, in the file that it looks for."""
    entries, parse = CORE._entries, llvm.parse_bitcode
    apart = {function.symbol for function in with_callees(entries) if not function.inlined}

    def parse_and_mark(bitcode: bytes) -> Any:
        module = parse(bitcode)
        for function in module.functions:
            if function.name in apart and not function.is_declaration:
                function.add_function_attribute("noinline")
        return module

    with patch.object(llvm, "parse_bitcode", parse_and_mark):
        CORE.load()
    code = CORE.path.with_suffix(".o")
    code.write_bytes(cache.read(CORE.path) or b"")
    found = re.findall(r"^(\w+) (\w+) [tT] (\S+)$", succeed("nm", "-S", code).output, re.M)
    offsets = {name: int(offset, 16) for offset, _, name in found}
    engine: Any = entries[0].owner_of_code
    base = engine.get_function_address(entries[0].symbol) - offsets[entries[0].symbol]
    symbols = Path(f"/tmp/perf-{os.getpid()}.map")
    symbols.write_text("".join(f"{base + offsets[name]:x} {size} {name}\n" for _, size, name in found))
    return symbols


def print_functions(names: list[str], moves: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        samples, environment = Path(folder, "perf.data"), {**os.environ, "IRPSIM_CACHE": folder}
        command = (sys.executable, __file__, "--under-perf", "--moves", moves, *names)
        symbols = succeed("perf", "record", "-q", "-F", 2000, "-o", samples, *command, env=environment).output
        report = succeed("perf", "report", "-i", samples, "--stdio", "-n", "--sort", "sym").output
        Path(symbols.strip()).unlink()
    counts = Counter(
        {name: int(count) for count, name in re.findall(r"(\d+) +\[\.\] solver\.kernel\.(\S+)", report)}
    )
    by_module: dict[str, list[str]] = {}
    totals: Counter[str] = Counter()
    for name, count in counts.most_common():
        module, function = name.split(".")[0], name.split(".")[-1]
        totals[module] += count
        if count >= LEAST_SHARE * counts.total():
            by_module.setdefault(module, []).append(f"`{function}` {count / counts.total():.0%}")
    print_markdown(
        ("Module of the kernel", "Time", "Of which"),
        (
            (f"`{module}`", f"{count / counts.total():.0%}", ", ".join(by_module.get(module, [])))
            for module, count in totals.most_common()
            if count >= LEAST_SHARE / 2 * counts.total()
        ),
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instances", nargs="*", default=INSTANCES)
    parser.add_argument("--moves", type=int, default=4_000_000)
    parser.add_argument("--by-move", action="store_true", help="a row for each kind of move")
    parser.add_argument("--under-perf", action="store_true", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.under_perf:
        print(load_with_symbols())
        fates(options.instances, options.moves)
        return
    CORE.load()
    print_fates(fates(options.instances, options.moves), options.by_move)
    if not (shutil.which("perf") and shutil.which("nm")):
        sys.exit("the time by function needs `perf` and `nm`")
    print()
    print_functions(options.instances, options.moves)


if __name__ == "__main__":
    main()
