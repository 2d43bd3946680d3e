"""Section 5: the outer loop (Algorithm 3) and simulated annealing (Algorithm 4)."""

import math

from solver.kernel import neighbourhoods
from solver.model.snapshot import Routes, Snapshot
from solver.search.paper.construction import find_feasible_solution
from solver.search.shortage import triage
from solver.search.steps import Search

MAX_TRIES = 100
COOLING = 0.95
FINAL_TEMPERATURE = 1.0
CYCLE_MOVES_PER_STOP = 50
_UNAFFORDABLE = 1e200  # as the fee for a shortage
_DOUBLE_TRIES = 10_000


def paper_search(search: Search, start: Routes | None) -> None:
    """Algorithm 3."""
    search.evaluator.load(find_feasible_solution(search) if start is None else start)  # (1)
    if search.state.short_nodes:
        if start is None:
            search.repaired = True
            search.notice(
                "the paper's construction found no feasible program, so its best attempt is repaired"
            )
        search.repair()
    if search.state.short_nodes:
        triage(search)
    if search.state.short_nodes:
        return
    search.state.shortage_fee = _UNAFFORDABLE
    best, tries = search.finish_round(), 0  # (2)

    while tries <= MAX_TRIES and not search.exhausted:  # (3)
        _simulated_annealing(search)  # (4)
        solution = _local_search(search)  # (5)
        if solution.beats(best):  # (6)
            best, tries = solution, 0
        else:
            tries += 1
        _double(search)  # (13)


def _simulated_annealing(search: Search) -> None:
    """Algorithm 4. Leaves the search at the best program that it met."""
    instance, evaluator = search.network.instance, search.evaluator
    hours = instance.end / 60
    temperature = len(instance.drivers) + len(instance.customers) + hours + len(instance.trailers)  # (1)
    cycle = CYCLE_MOVES_PER_STOP * search.state.stop_count
    while temperature >= FINAL_TEMPERATURE and not search.exhausted:  # (3)
        tried = 0
        while tried <= cycle and not search.exhausted:  # (5)
            best = evaluator.best_ratio
            tried += search.step(
                neighbourhoods.walk, temperature, neighbourhoods.ANNEALING, most=cycle + 1
            )  # (6-11)
            if evaluator.best_ratio < best:  # (12)
                tried = 0
        temperature *= COOLING  # (16)
    if found := evaluator.best():
        search.shared.post(found)
        evaluator.load(found.routes)


def _local_search(search: Search) -> Snapshot:
    """Take the first improving neighbour in all seven neighbourhoods, until there is none."""
    search.state.unimproved = 0.0
    while search.state.unimproved < 1 and not search.exhausted:
        search.step(neighbourhoods.scan, 1e-6 * search.network.trip_cost)
    return search.finish_round()


def _double(search: Search) -> None:
    """Two random feasible neighbours, one after the other, whatever they cost."""
    state = search.state
    for kinds in (neighbourhoods.DOUBLE_FIRST, neighbourhoods.DOUBLE_SECOND):
        accepted = state.accepted
        for _ in range(_DOUBLE_TRIES):
            if state.accepted > accepted or search.exhausted:
                break
            search.evaluator.run(neighbourhoods.walk, 1, math.sqrt(_UNAFFORDABLE), kinds)
