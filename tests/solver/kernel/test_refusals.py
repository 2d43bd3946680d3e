"""Moves that are refused again and again are drafted less often, and every move is counted once."""

import numpy as np

from instances import load
from solver.kernel import annealing
from solver.kernel.moves import Move
from solver.kernel.state import Stage
from solver.model.evaluator import Evaluator
from solver.model.given_routes import to_routes
from solver.model.network import Network
from solver.solving import solve


def test_a_hopeless_move_is_seldom_drafted_until_the_program_is_loaded_anew(kernel):
    network = Network(load("region"))
    routes = to_routes(network, solve(network.instance, iterations=30_000).program)
    evaluator = Evaluator(network, 1)
    evaluator.use_moves({"remove_stop": 1})
    evaluator.state.ratio = evaluator.state.shortage_fee = 1e9  # so no visit can go
    fates = evaluator.state.array("fates").reshape(len(Move), len(Stage))

    def share_drafted(moves):
        fates[:] = 0
        evaluator.run(annealing.metropolis, moves, 0.0)
        assert fates.sum() == moves
        return 1 - fates[Move.REMOVE_STOP, Stage.CHOOSING] / moves

    evaluator.load(routes)
    share_drafted(60_000)
    assert np.isclose(share_drafted(20_000), 1 / 16, atol=0.02)
    evaluator.load(routes)
    assert share_drafted(4) == 1


def test_a_refusal_for_the_quantities_counts_twice(kernel):
    network = Network(load("region"))
    routes = to_routes(network, solve(network.instance, iterations=30_000).program)
    evaluator = Evaluator(network, 1)
    evaluator.use_moves({"swap_visits": 1})
    evaluator.state.shortage_fee = 1e9
    fates = evaluator.state.array("fates").reshape(len(Move), len(Stage))
    counts, counted = evaluator.state.array("refusals")["count"], {}
    for _ in range(2_000):
        evaluator.load(routes)
        fates[:] = counts[:] = 0
        evaluator.run(annealing.metropolis, 1, 0.0)
        counted[Stage(fates.sum(axis=0).argmax())] = counts.sum()
    assert (counted[Stage.TIMING], counted[Stage.FLOW], counted[Stage.ACCEPTED]) == (1, 2, 0)
