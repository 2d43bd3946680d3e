"""The search for `--fewest-changes`: cure what the news broke, again and again from the plan as it was."""

import numpy as np

from solver.model.snapshot import Routes, Snapshot
from solver.search.shortage import cure_shortages, triage
from solver.search.steps import Search

_ROUNDS = 10  # each finds another cure, and the one that changes least is kept


def mend(search: Search, start: Routes | None) -> None:
    assert start is not None
    evaluator, warm = search.evaluator, search.parameters.warm
    evaluator.favour(start)
    while not search.exhausted:
        if not cure_shortages(search, warm):
            triage(search)
        end = min(1.0, search.spent + 1 / _ROUNDS)
        search.anneal(end - 0.02, warm)
        search.descend(end)
        search.patience = 1.0
        search.state.array("sites")["weight"] = 1
        evaluator.forget_best()
        evaluator.load(start)


def with_former_quantities(search: Search, found: Snapshot, start: Routes) -> Snapshot:
    """The search lets quantities drift. This starts the flow again from those that were planned."""
    routes, planned = (
        found.routes.copy(),
        {(site, arrival): drop for site, arrival, drop in start[["site", "arrival", "quantity"]].tolist()},
    )
    routes["quantity"] = np.array(
        [planned.get(stop, 0) for stop in routes[["site", "arrival"]].tolist()], np.int64
    )
    search.evaluator.load(routes)
    restored = search.evaluator.current()
    return restored if (not restored.valid, restored.harm) <= (not found.valid, found.harm) else found
