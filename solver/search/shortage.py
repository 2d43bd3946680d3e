"""Getting to a program without shortage or, where none is found, to the least harmful one."""

import math

import numpy as np

from solver.kernel import annealing
from solver.model.harm import price_by_harm
from solver.model.tables import price_alike
from solver.search.steps import Search

_STUCK_SLICES = 4  # without fewer shortages, after which the search improvises
_RESTART_SLICES = 60  # after which it throws shifts away
_IMPROVISING, _STILL_IMPROVISING = 0.4, 0.01  # shares of the moves
_MOST_WEIGHT = 1e6  # a needed trip may cost far more than the typical one
_TRIAGE_SHARE = 0.3  # of the budget that is left
_TRIAGE_SLICE = 5_000  # moves
_HOUR_PRICE, _SHORTAGE_FEE = 3.0, 1.0  # in trips: an hour below safety, and being short at all


def cure_shortages(search: Search, temperature: float) -> bool:
    """Search at a steady heat until no tank is short, and say whether that was before patience ran out."""
    state, weights = search.state, search.state.array("sites")["weight"]
    fewest, stuck = math.inf, 0
    while not state.best_delivered and state.short_nodes and search.spent < search.patience:
        moves = 500 + search.parameters.curing_moves_per_site * len(weights)
        search.step(
            annealing.metropolis, temperature * search.trip_cost, most=moves, most_weight=_MOST_WEIGHT
        )
        fewest, stuck = min(fewest, state.short_nodes), 0 if state.short_nodes < fewest else stuck + 1
        if stuck >= _STUCK_SLICES:
            state.improvising = _IMPROVISING / max(1, state.stop_count / 50)
        if stuck >= _RESTART_SLICES:
            _throw_shifts_away(search)
            fewest = math.inf
    state.improvising = min(state.improvising, _STILL_IMPROVISING)
    return bool(state.best_delivered or not state.short_nodes)


def _throw_shifts_away(search: Search) -> None:
    """Tanks that were hard to serve keep some of their weight, and so are served first next time."""
    routes, weights = search.post().routes, search.state.array("sites")["weight"]
    shifts = np.unique(routes["shift"][~routes["pinned"]])
    lost = search.random.permutation(shifts)[: search.random.integers(1, 9)]
    weights **= search.random.random(len(weights))
    search.evaluator.load_part(routes, ~np.isin(routes["shift"], lost))


def triage(search: Search) -> None:
    """Find the least harmful program, and then ask for no more service than that gives."""
    state, evaluator, parameters = search.state, search.evaluator, search.parameters
    weights, prices = state.array("sites")["weight"], (state.shortage_fee, state.shortage_price)
    least = search.post()
    weights[:], state.in_triage = 1, True
    state.shortage_fee, state.shortage_price = (
        _SHORTAGE_FEE * search.trip_cost,
        _HOUR_PRICE * search.trip_cost,
    )
    price_by_harm(evaluator.network, state)
    evaluator.load(least.routes)

    for progress in search.progress(search.spent + _TRIAGE_SHARE * (1 - search.spent)):
        # Weights that follow the shortages find rarer cures. At the end, all hours count alike again.
        if progress > 0.7 and weights.max() > 1:
            weights[:] = 1
            evaluator.load(least.routes)
        temperature = parameters.hot * (parameters.cold / parameters.hot) ** progress * search.trip_cost
        search.step(
            annealing.metropolis,
            temperature,
            most=_TRIAGE_SLICE,
            decay=0.99,
            most_weight=30 if progress <= 0.7 else 1,
        )
        if (found := search.post()).beats(least):
            least = found
        if state.best_delivered:
            break

    weights[:], state.in_triage = 1, False
    state.shortage_fee, state.shortage_price = prices
    price_alike(state)
    evaluator.concede(least.routes)
