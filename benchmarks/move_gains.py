"""What each move costs and gains, measured in short turns during the middle of a cooling."""

import argparse
import math
import threading
import time

import numpy as np
from measuring import print_markdown
from numpy.typing import NDArray

from instances import load
from solver.kernel.annealing import metropolis
from solver.kernel.libraries import CORE
from solver.model.network import Network
from solver.search.budget import Budget
from solver.search.parameters import PARAMETERS
from solver.search.shared_best import SharedBest
from solver.search.steps import Search

WEIGHTS = PARAMETERS.move_weights
TURN_MOVES = 320


def lone_search(name: str, seed: int, moves: int) -> Search:
    """One worker, without audits."""
    budget = Budget(0, math.inf, moves, threading.Event())
    return Search(Network(load(name)), [seed], False, budget, SharedBest(), print)


def profile(name: str, seed: int) -> NDArray[np.float64]:
    """By move: tried, flow evaluations, accepted, gain in trip costs, and seconds of CPU time."""
    search = lone_search(name, seed, 10**9)
    network = search.network
    state, totals = search.state, np.zeros((len(WEIGHTS), 5))

    def counters() -> NDArray[np.float64]:
        gain = state.gain / network.trip_cost
        return np.array([state.moves, state.flow_evaluations, state.accepted, gain, time.thread_time()])

    for temperature in np.geomspace(PARAMETERS.hot, PARAMETERS.cold, 300) * network.trip_cost:
        search.evaluator.use_moves(WEIGHTS)
        search.step(metropolis, temperature, decay=PARAMETERS.weight_decay)
        for row, move in enumerate(WEIGHTS if temperature < PARAMETERS.warm * network.trip_cost else ()):
            search.evaluator.use_moves({move: 1})
            before = counters()
            search.evaluator.run(metropolis, TURN_MOVES, temperature)
            totals[row] += counters() - before
    return totals


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instances", nargs="*", default=["V_1.7", "V2.12", "V2.17", "V2.25"])
    parser.add_argument("--seeds", type=int, default=2)
    options = parser.parse_args()
    CORE.load()
    totals = np.sum(
        [profile(name, seed) for name in options.instances for seed in range(options.seeds)], axis=0
    )
    print_markdown(
        ("Move", "Weight", "µs per try", "Reach the flow", "Accepted", "Gain per µs (millionths of a trip)"),
        (
            (
                f"`{move}`",
                weight,
                f"{1e6 * seconds / tried:.1f}",
                f"{flows / tried:.0%}",
                f"{accepted / tried:.2%}",
                f"{gain / seconds:,.0f}",
            )
            for (move, weight), (tried, flows, accepted, gain, seconds) in zip(
                WEIGHTS.items(), totals, strict=True
            )
        ),
    )


if __name__ == "__main__":
    main()
