"""The rounds of the iterated local search."""

from dataclasses import replace

from instances import load
from solver.search import ils
from solver.search.parameters import PARAMETERS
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
