"""The methods, and the steps from which they are written.

Start at `ils`, the outer loop. `steps.Search` is one worker, and `parameters` has the tuned numbers.
"""

from collections.abc import Callable
from typing import NamedTuple

from solver.kernel.jit import Library
from solver.kernel.libraries import CORE, PAPER
from solver.model.snapshot import Routes
from solver.search.ils import iterated_local_search
from solver.search.paper import paper_search
from solver.search.steps import Search


class Method(NamedTuple):
    run: Callable[[Search, Routes | None], None]
    libraries: tuple[Library, ...]
    works_in_squads: bool


METHODS = {
    "ils": Method(iterated_local_search, (CORE,), True),
    "paper": Method(paper_search, (CORE, PAPER), False),
}
