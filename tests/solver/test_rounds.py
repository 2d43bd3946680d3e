"""The rounds of the iterated local search."""

from dataclasses import replace

from checker import check
from instances import load
from solver import solve
from solver.search import ils
from solver.search.parameters import PARAMETERS
from solver.search.steps import Search
from solver.settings import Settings
from solver.solving import run


def test_a_reheated_round_ends_with_its_own_program_and_the_best_is_kept(kernel, monkeypatch):
    rounds, perturb, accept = [], ils.perturb, ils.accept

    def noting_perturb(search, current):
        temperature = perturb(search, current)
        rounds.append([temperature, current.ratio])
        return temperature

    def noting_accept(search, candidate):
        rounds[-1].append(candidate.ratio)
        return accept(search, candidate)

    monkeypatch.setattr(ils, "perturb", noting_perturb)
    monkeypatch.setattr(ils, "accept", noting_accept)
    parameters = replace(PARAMETERS, round_moves_per_stop=300)
    result = run(load("region"), Settings(iterations=600_000, parameters=parameters))

    reheated = [(before, after) for temperature, before, after in rounds if temperature == PARAMETERS.warm]
    assert any(after > before * 1.0001 for before, after in reheated)
    assert result.valid and result.logistic_ratio <= min(before for before, _ in reheated) * (1 + 1e-9)


def test_the_first_descent_from_a_good_start_takes_the_program_as_annealing_left_it(kernel, monkeypatch):
    instance, costs, descend, step = load("region"), [], Search.descend, Search.step
    start = solve(instance, iterations=400_000).program

    def noting_descend(search, until):
        assert not search.state.short_nodes and search.evaluator.best_ratio < search.evaluator.current().ratio
        costs.append(search.state.cost)
        return descend(search, until)

    def noting_step(search, *arguments, **options):
        if len(costs) == 1:
            costs.append(search.state.cost)
        return step(search, *arguments, **options)

    monkeypatch.setattr(Search, "descend", noting_descend)
    monkeypatch.setattr(Search, "step", noting_step)
    result = solve(instance, start=start, iterations=100_000)
    assert costs[0] == costs[1]
    assert result.logistic_ratio <= check(instance, start).logistic_ratio
