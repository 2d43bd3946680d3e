"""The methods, and the steps from which they are written.

Start at `ils`, the outer loop. `steps.Search` is one worker, and `parameters` has the tuned numbers.
"""

from collections.abc import Callable

from solver.model.snapshot import Routes
from solver.search.ils import iterated_local_search
from solver.search.paper import paper_search
from solver.search.steps import Search

METHODS: dict[str, Callable[[Search, Routes | None], None]] = {
    "ils": iterated_local_search,
    "paper": paper_search,
}
