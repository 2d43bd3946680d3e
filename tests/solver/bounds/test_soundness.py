"""Tries to find a valid program below the bound, or one that breaks a step of the argument."""

import random
from collections import Counter
from dataclasses import replace
from itertools import permutations, product

import numpy as np
import pytest
from opponents import opponent
from planting import planted
from support import GOOD, MICRO, ODD, cases, driver, shift, small, tank

from checker import check
from instances import load
from irpsim import Program
from solver import solve
from solver.bounds.audit import reduced_costs, trips_of, visits_of
from solver.bounds.bounding import lower_bound
from solver.bounds.demands import MEMORY
from solver.bounds.labels import LABELS, NONE
from solver.bounds.prices import PoolPrices, Prices, proven_ratio
from solver.bounds.pricing import Outcome, Pricer
from solver.bounds.proving import Proof
from solver.bounds.relaxation import relax
from solver.bounds.tables import Tables
from solver.bounds.trips import best_trip, make_offer

slow = pytest.mark.slow


def share_proven(instance, program):
    """`lower_bound` also audits each of the program's trips."""
    result = lower_bound(instance, program, iterations=25)
    assert result.broken_rules == ()
    assert 0 <= result.lower_bound <= max(result.verdict.logistic_ratio, 0)  # negative drops may outweigh
    return 1 - result.gap_percent / 100 if result.lower_bound else 0


@pytest.mark.parametrize("seeds", [range(2, 22), pytest.param(range(22, 90), marks=slow)])
def test_no_opponent_gets_below_the_bound(seeds):
    shares = [share_proven(*opponent(seed)) for seed in seeds]
    assert sum(share > 0 for share in shares) > len(shares) / 2


@pytest.mark.parametrize("seeds", [range(8), pytest.param(range(8, 48), marks=slow)])
def test_neither_does_the_solver_under_a_fleets_rules(kernel, seeds):
    for seed in seeds:
        instance, program = planted(seed, fleet_rules=seed % 4 > 0)
        best = solve(instance, start=program, iterations=10_000).program
        assert share_proven(instance, best) >= share_proven(instance, program) - 1e-9


@slow
def test_neither_does_a_program_that_the_official_checker_accepts():
    judged = [(case, check(case.instance, case.program)) for case in (*cases(MICRO), *cases(ODD))]
    covered = [
        case
        for case, verdict in judged
        if case.row["valid"] == "true"
        and not {"BASE", "DRIVE"} & {finding.rule for finding in verdict.warnings}
    ]
    assert sum(share_proven(case.instance, case.program) > 0 for case in covered[::4]) > 40


def test_every_program_is_a_solution_of_the_relaxation():
    for seed in range(300):
        instance, program = opponent(seed)
        relaxation, quantities, credits = relax(instance), Counter(), Counter()
        for story in check(instance, program).replay.stories.values():
            for point, drop in relaxed_drops(relaxation, story):
                quantities[point] += drop.quantity
                credits[point] += drop.credit
        for point, demand in relaxation.demands.items():
            assert demand.least <= quantities[point] <= demand.most, seed
            assert credits[point] >= demand.visits, seed


def test_a_repeat_without_waiting_is_charged_just_its_setup():
    """A tank of 1,000 kg that uses 1,000 kg a step takes 2,000 kg in two stops that follow at once."""
    thirsty = tank(capacity=1_000, initial_level=0, safety_level=0, forecast=[0, 1_000] + [0] * 46)
    instance, program = small(thirsty), Program([shift((2, 60, 1_000), (2, 90, 1_000))])
    verdict = check(instance, program)
    [(_, drop)] = relaxed_drops(relax(instance), verdict.replay.stories[0])
    assert verdict.valid and (drop.quantity, drop.surcharge) == (2_000, 15)


def test_no_customer_is_remembered_for_longer_than_its_repeats_last():
    """To come back, a trip makes MEMORY other visits, and one of those must forget the customer."""
    search = Tables(relax(load("region")), 0).search
    remembered_at = (search.array("slot_of").reshape(search.points, -1) != NONE).sum(axis=0)
    assert remembered_at.max() == MEMORY  # itself included


def relaxed_drops(relaxation, story):
    """Asserts that the shift's visits are allowed, and cost no more than it did."""
    end = story[-1]
    [(pool, legs)] = [
        pair
        for pair in zip(relaxation.pools, relaxation.legs, strict=True)
        if end.trailer in pair[0].trailers
    ]
    route, drops = [0], []
    for trip in trips_of(relaxation, story):
        visits = visits_of(relaxation, trip)
        route += [*(point for point, _ in visits), trip[-1].point]
        drops += [(point, relaxation.demands[point].drop(quantity)) for point, quantity in visits]
        assert sum(quantity for _, quantity in visits) <= pool.capacity
    for point, drop in drops:
        quantities, credits, surcharges = np.transpose(relaxation.demands[point].drops(pool.capacity))
        assert quantities[0] <= drop.quantity <= quantities[-1]
        assert np.interp(drop.quantity, quantities, credits) >= drop.credit - 1e-6
        assert np.interp(drop.quantity, quantities, surcharges) <= drop.surcharge + 1e-6
    path = np.searchsorted(pool.points, route)
    cost = legs.cost[path[:-1], path[1:]].sum() + sum(drop.surcharge for _, drop in drops)
    assert cost <= end.distance_cost + end.time_cost + 1e-9
    limits = 1 if pool.layover_cost is None else 1 + end.layovers
    assert legs.clock[path[:-1], path[1:]].sum() <= limits * pool.clock_limit
    return drops


def any_prices(relaxation, draw):
    """Not those of the linear program, which leave most of the argument idle."""
    truck = max(pool.capacity for pool in relaxation.pools)

    def price(most):
        return draw.choice([0, draw.uniform(0, most)])

    return Prices(
        per_unit={point: price(2_000 / truck) for point in relaxation.demands},
        per_visit={point: price(300) for point in relaxation.demands},
        pools=[
            PoolPrices([price(200) for _ in range(pool.terminals)], price(500 / truck), price(1), price(0.3))
            for pool in relaxation.pools
        ],
    )


@pytest.mark.parametrize("seeds", [range(150), pytest.param(range(150, 900), marks=slow)])
def test_at_any_prices_no_real_trip_earns_more_than_pricing_allows(seeds):
    LABELS.load()
    complete = 0
    for seed in seeds:
        (instance, program), draw = opponent(seed), random.Random(seed)
        relaxation, verdict = relax(instance), check(instance, program)
        prices, tolerance, outcomes = any_prices(relaxation, draw), draw.choice([0, 0.2]), []
        for number in range(len(relaxation.pools)):
            pricer = Pricer(relaxation, number, lambda: None, most_labels=3_000)
            pricer.set_prices(prices)
            outcomes.append(pricer.search(1, tolerance))
        if all(outcome.complete for outcome in outcomes):
            complete += 1
            excess = max(outcome.excess for outcome in outcomes)
            proof = Proof(0, prices, 1 + tolerance, excess, {})
            costs = [cost for _, cost in reduced_costs(relaxation, proof, verdict.replay)]
            assert min(costs) >= 0, seed
            # Summed over the program, the prices of pools cancel or are covered.
            spare = (sum(costs) - excess * len(costs)) / max(verdict.delivered, 1e-9)
            promised = proven_ratio(relaxation, prices)
            assert not promised or promised <= verdict.logistic_ratio * proof.factor - spare + 1e-6 * promised
    assert complete > len(seeds) * 0.7


def test_pricing_misses_no_trip_that_enumeration_finds():
    LABELS.load()
    for seed in range(25):
        draw = random.Random(seed)
        legs = np.array([[draw.randint(0, 150) for _ in range(7)] for _ in range(7)])
        tanks = [tank(capacity=draw.choice([5_000, 6_000]), initial_level=3_000) for _ in range(5)]
        tanks[0] = replace(tanks[0], allows_layover=True)
        crews = [driver(max_driving=draw.choice([100, 200]))]
        relaxation = relax(small(*tanks, travel_times=legs, distances=legs.T, drivers=crews))
        prices, tolerance = any_prices(relaxation, draw), draw.choice([0, 0.1])
        pricer = Pricer(relaxation, 0, lambda: None)
        pricer.set_prices(prices)
        outcome = pricer.search(1, tolerance)
        best = max(0, *profits_of_all_trips(relaxation, prices, 1 + tolerance))
        assert outcome.complete and outcome.excess >= best - 1e-9, seed
        assert tolerance or outcome.excess <= best + 1e-3, seed


def profits_of_all_trips(relaxation, prices, factor):
    """With so few customers none is visited twice."""
    [pool], [legs], [own] = relaxation.pools, relaxation.legs, prices.pools
    offers = {
        point: make_offer(demand.drops(pool.capacity), prices.per_unit[point], prices.per_visit[point])
        for point, demand in relaxation.demands.items()
    }
    orders = [visits for length in range(6) for visits in permutations(offers, length)]
    for start, visits, end in product((0, 1), orders, (0, 1)):
        homeward = legs.clock[end, 0] if end else 0
        path = [start, *visits, end]
        if (visits or start != end) and legs.clock[
            path[:-1], path[1:]
        ].sum() + homeward <= 2 * pool.clock_limit:
            trip = best_trip(pool, legs, own, offers, path)
            earned = sum(
                prices.per_unit[p] * d.quantity + prices.per_visit[p] * d.credit for p, d in trip.drops
            )
            earned += own.terminals[end] - own.terminals[start] + own.carried * trip.carried
            yield earned + own.clock * trip.spare_clock - own.minute * trip.minutes - factor * trip.cost


def test_the_audit_refuses_a_false_proof(monkeypatch):
    monkeypatch.setattr(Pricer, "search", lambda *_: Outcome([], complete=True))
    with pytest.raises(RuntimeError, match="exceeds the valid ratio"):
        lower_bound(small(), GOOD)


def test_a_search_that_runs_out_of_room_proves_nothing_and_the_next_remembers_less():
    LABELS.load()
    relaxation = relax(small(*[tank()] * 10, travel=1))
    dear = Prices(
        dict.fromkeys(relaxation.demands, 0.0),
        dict.fromkeys(relaxation.demands, 500.0),
        [PoolPrices([0, 0], 0, 0, 0)],
    )
    pricer = Pricer(relaxation, 0, lambda: None, most_labels=500)
    pricer.set_prices(dear)
    outcomes = [pricer.search(1, 0) for _ in range(5)]
    assert not outcomes[0].complete and outcomes[-1].complete
