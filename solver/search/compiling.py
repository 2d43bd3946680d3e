"""Loading what a method needs of the kernel, and telling the user while it compiles."""

import time
from collections.abc import Callable, Sequence
from functools import partial

from solver.kernel.jit import Library

_COMPILING = "compiling the search for this machine, which takes some seconds; later runs use the cache"


def load_kernel(
    libraries: Sequence[Library],
    notice: Callable[[str], object],
    on_compile: Callable[[float], object] | None = None,
) -> float:
    """Gives the seconds that compiling took, which do not count against a time limit."""
    began, announced = time.monotonic(), False

    def tell(finished: int, share: float) -> None:
        nonlocal announced
        if not announced:
            announced = True
            notice(_COMPILING)
        if on_compile:
            on_compile((finished + share) / len(libraries))

    compiled = [library.load(partial(tell, number), notice) for number, library in enumerate(libraries)]
    return time.monotonic() - began if any(compiled) else 0.0
