"""The iterated local search: construct, anneal, descend, perturb, accept, repeat."""

from solver.model.snapshot import Routes, Snapshot
from solver.search.shortage import cure_shortages, triage
from solver.search.steps import Search

_CONSTRUCTION_SHARE = 0.01  # of the budget; it also tells the pace, from which rounds are sized


def iterated_local_search(search: Search, start: Routes | None) -> None:
    temperature = construct(search, start)
    current = improve(search, temperature)
    while not search.exhausted:
        temperature = perturb(search, current)
        candidate = improve(search, temperature)
        current = accept(search, candidate)


def construct(search: Search, start: Routes | None) -> float:
    """Cure shortages by cheap insertions, from nothing or a given program. Gives the heat to go on at."""
    temperature = search.parameters.hot
    if start is not None and len(start):
        search.evaluator.load(start)
        temperature, search.reheated = search.parameters.warm, True
    if not cure_shortages(search, temperature):
        triage(search)
    search.hold(_CONSTRUCTION_SHARE, temperature)
    return temperature


def improve(search: Search, temperature: float) -> Snapshot:
    """One round, in an equal part of the budget that is left."""
    left = 1 - search.spent
    share = left / rounds_left(search)
    end = 1 - (left - share)
    search.anneal(end - search.parameters.descent_share * share, temperature)
    return search.descend(end)


def rounds_left(search: Search) -> int:
    """Many for a small program, and one long cooling for a large one."""
    moves_left = (1 - search.spent) * search.moves_in_all
    return max(
        1, int(moves_left / (search.parameters.round_moves_per_stop * max(search.state.stop_count, 5)))
    )


def perturb(search: Search, current: Snapshot) -> float:
    """Either reheat the program, which keeps its outline, or take out half of its days and start hot."""
    search.reheated = True
    search.evaluator.forget_best()
    if search.rounds % 3 == 2 or rounds_left(search) == 1:
        search.evaluator.load(current.routes)
        return search.parameters.warm
    horizon = search.network.instance.end - search.network.outset.now
    since_cut = (current.routes["start"] - search.random.integers(horizon)) % horizon
    search.evaluator.load_part(current.routes, since_cut > horizon / 2)
    return search.parameters.hot


def accept(search: Search, candidate: Snapshot) -> Snapshot:
    """Go on from the candidate if it is nearly as good as the best of all workers, and else from that."""
    best = search.shared.best or candidate
    close = (candidate.harm, round(candidate.fees, 3)) <= (
        best.harm,
        round(best.fees, 3),
    ) and candidate.ratio <= best.ratio * (1 + search.parameters.tolerance)
    return candidate if close else best
