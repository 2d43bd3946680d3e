"""The iterated local search: construct, anneal, descend, perturb, accept, repeat."""

from solver.search import Search
from solver.snapshot import Routes, Snapshot


def iterated_local_search(search: Search, start: Routes | None) -> None:
    parameters = search.parameters
    construct(search, start)
    current = local_search(search, parameters.hot if start is None else parameters.warm)
    while not search.exhausted:
        temperature = perturb(search, current)
        candidate = local_search(search, temperature)
        current = accept(search, current, candidate)


def construct(search: Search, start: Routes | None) -> None:
    if start is not None:
        search.evaluator.load(start)
    search.repair(until=0.02)


def local_search(search: Search, temperature: float) -> Snapshot:
    end = round_end(search)
    search.anneal(end - search.parameters.descent_share * (end - search.spent), temperature)
    return search.descend(end)


def round_end(search: Search) -> float:
    """The share of the budget at which this round ends. What is left is split into equal rounds."""
    left = 1 - search.spent
    moves_left = left * search.budget.moves_in_all(search.state.moves)
    rounds = moves_left // (search.parameters.round_moves_a_stop * max(search.state.stop_count, 10))
    return 1 - left + left / max(1, rounds)


def perturb(search: Search, current: Snapshot) -> float:
    search.evaluator.load(current.routes)
    search.evaluator.forget_best()
    return search.parameters.warm


def accept(search: Search, current: Snapshot, candidate: Snapshot) -> Snapshot:
    best = search.board.best or current
    if candidate.valid and candidate.ratio <= best.ratio * (1 + search.parameters.tolerance):
        return candidate
    return best
