"""Properties of the compiled evaluator on generated instances, against three independent references."""

from dataclasses import replace

import highspy
import numpy as np
import pytest
from fleets import with_fleet_rules
from hypothesis import given, settings
from hypothesis import strategies as st

from checker import check
from instances import generate
from solver.kernel import annealing
from solver.kernel.moves import Move
from solver.kernel.state import HEAD, LOAD, NONE, QUANTA_PER_UNIT, VISIT
from solver.model.evaluator import Evaluator
from solver.model.network import Network
from solver.model.snapshot import to_program
from solver.search.parameters import PARAMETERS

pytestmark = pytest.mark.usefixtures("kernel")


@st.composite
def searched(draw, fleet_rules=True):
    """An evaluator after accepted and undone moves. Small trailers and cheap shortage keep tanks short."""
    seed = draw(st.integers(0, 10**6))
    instance = generate(
        draw(st.integers(1, 20)), draw(st.integers(3, 14)), seed, unit=draw(st.sampled_from([30, 60, 240]))
    )
    if draw(st.booleans()):
        trailers = [
            replace(t, capacity=t.capacity / 6, initial_quantity=t.initial_quantity / 6)
            for t in instance.trailers
        ]
        instance = replace(instance, trailers=trailers)
    if fleet_rules and draw(st.booleans()):
        instance = with_fleet_rules(instance, seed)
    network = Network(instance)
    evaluator = Evaluator(network, seed, forbid_overlap=draw(st.booleans()))
    evaluator.use_moves(PARAMETERS.move_weights)
    state, scale = evaluator.state, network.trip_cost
    state.ratio = 4 * scale / network.truckload
    state.shortage_fee = draw(st.sampled_from([0.1, 3, 10])) * scale
    state.shortage_price = 8 * scale / network.truckload
    for temperature in draw(st.lists(st.sampled_from([0.02, 0.3, 1.5]), min_size=1, max_size=6)):
        saturate(evaluator)
        evaluator.run(annealing.metropolis, draw(st.sampled_from([50, 3_000, 10_000])), temperature * scale)
    return evaluator


def saturate(evaluator):
    annealing.review(evaluator.state, 1.0, 1.0, 1.0, evaluator.state.node_top)


def walk(nodes, node, link):
    while node != NONE:
        yield nodes[node]
        node = nodes[node][link]


def structure(evaluator):
    """All that follows from the routes alone, free of node numbers."""
    state = evaluator.state
    nodes, trailers = state.array("nodes"), len(state.array("trailers"))
    chains = []
    for head in range(trailers + state.source_count, state.first_stop):
        fields = (
            "step",
            "demand",
            "structural_shortage",
            "max_stock",
            "lasts_until",
            "min_drop",
            "max_extra",
        )
        chains.append(
            [tuple(int(node[field]) for field in fields) for node in walk(nodes, head, "next_visit")]
        )
    trips = [
        [
            (node["site"], node["arrival"], nodes[node["trip"]]["arrival"], nodes[node["trip"]]["supply"])
            for node in walk(nodes, trailer, "next_stop")
        ]
        for trailer in range(trailers)
    ]
    counts = state.array("booking_counts")
    bookings = state.array("bookings").reshape(len(counts), -1)
    return (
        chains,
        trips,
        [row[:count][["start", "end"]].tolist() for row, count in zip(bookings, counts, strict=True)],
    )


def assert_flow_is_conserved(evaluator):
    state = evaluator.state
    nodes = state.array("nodes")
    visits = nodes[nodes["kind"] == VISIT]
    drops = visits["min_drop"] + visits["extra"]
    inflow = nodes[visits["previous_visit"]]["stock"] + drops + visits["shortage"]
    assert (inflow == visits["demand"] + visits["stock"]).all()
    for field, bound in (("extra", "max_extra"), ("stock", "max_stock")):
        assert ((visits[field] >= 0) & (visits[field] <= visits[bound])).all()
    assert not (visits["stock"] * (visits["shortage"] > 0)).any()
    for load in np.flatnonzero(nodes["kind"] == LOAD):
        assert 0 <= nodes[load]["spare"] == nodes[load]["supply"] - drops[visits["trip"] == load].sum()
    tanks = nodes[nodes["kind"] >= HEAD]
    assert state.delivered == drops.sum()
    assert state.short_nodes == np.count_nonzero(tanks["structural_shortage"] + tanks["shortage"])


@settings(max_examples=80)
@given(searched())
def test_incremental_state_equals_one_rebuilt_from_nothing(evaluator):
    assert_flow_is_conserved(evaluator)
    rebuilt = Evaluator(evaluator.network, 0, evaluator.state.forbid_overlap)
    assert rebuilt.load(evaluator.current().routes) == 0
    assert structure(evaluator) == structure(rebuilt)

    saturate(evaluator)  # maximum flows need not be the same, but their totals must
    ours, fresh = evaluator.current(), rebuilt.current()
    assert (ours.delivered, ours.shortage) == (fresh.delivered, fresh.shortage)
    assert ours.cost == pytest.approx(fresh.cost, abs=1e-7)


@settings(max_examples=80)
@given(searched())
def test_evaluator_agrees_with_the_simulator(evaluator):
    snapshot = evaluator.current()
    verdict = check(evaluator.network.instance, to_program(evaluator.network, snapshot.routes), strict=True)
    assert verdict.total_cost == pytest.approx(snapshot.cost, abs=1e-7)
    assert verdict.delivered == pytest.approx(snapshot.delivered, abs=1e-6)
    assert {f.point for f in verdict.violations if f.rule in ("QS01", "QS02")} == snapshot.short_points
    others = {
        f.rule
        for f in verdict.violations
        if f.rule not in ("QS01", "QS02") and not (f.rule == "DYN01" and f.actual < 0)
    }
    assert others <= (set() if evaluator.state.forbid_overlap else {"OVERLAP"})


def linear_optimum(instance, program):
    """The least shortage for these routes and then the most product, from the instance alone."""
    lp = highspy.Highs()
    lp.silent()
    drops, lost = {}, [lp.addVariable(0, 0)]
    trips = {number: [trailer.initial_quantity] for number, trailer in enumerate(instance.trailers)}
    ended = []
    for shift in program.shifts:
        for stop in shift.stops:
            if stop.point <= len(instance.sources):
                ended.append(trips[shift.trailer])
                trips[shift.trailer] = [instance.trailers[shift.trailer].capacity]
                continue
            tank = instance.tanks.get(stop.point)
            drop = lp.addVariable(tank.min_drop, tank.capacity) if tank else lp.addVariable(0)
            drops.setdefault(stop.point, []).append((stop.arrival, drop))
            trips[shift.trailer].append(drop)
    for supply, *taken in (*ended, *trips.values()):
        if taken:
            lp.addConstr(lp.qsum(taken) <= supply)
    for point, tank in instance.tanks.items():
        level = tank.initial_level
        for step, consumption in enumerate(tank.forecast.tolist()):
            arriving = [drop for arrival, drop in drops.get(point, ()) if arrival // instance.unit == step]
            lost.append(lp.addVariable(0, consumption))
            previous, level = level, lp.addVariable(tank.safety_level, tank.capacity)
            lp.addConstr(level == lp.qsum([lost[-1], *arriving]) + previous - consumption)
    for point, customer in instance.call_ins.items():
        for order in customer.orders:
            within = [
                drop for arrival, drop in drops.get(point, ()) if order.earliest <= arrival <= order.latest
            ]
            lost.append(lp.addVariable(0))
            lp.addConstr(order.least_quantity <= lp.qsum([lost[-1], *within]) <= order.quantity)

    lp.minimize(lp.qsum(lost))
    shortage = lp.getObjectiveValue()
    lp.addConstr(lp.qsum(lost) <= shortage + 1e-5)
    lp.maximize(lp.qsum([lost[0], *(drop for visits in drops.values() for _, drop in visits)]))
    assert lp.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return shortage, lp.getObjectiveValue()


@settings(max_examples=40)
@given(searched(fleet_rules=False))
def test_saturated_flow_equals_the_optimum_of_highs(evaluator):
    saturate(evaluator)
    snapshot = evaluator.current()
    optimum = linear_optimum(evaluator.network.instance, to_program(evaluator.network, snapshot.routes))
    assert (snapshot.shortage, snapshot.delivered) == pytest.approx(optimum, abs=1e-3)


@pytest.mark.parametrize(
    "move", [move.name.lower() for move in Move if move not in (Move.CURE_SHORTAGE, Move.IMPROVISE)]
)
def test_every_move_is_accepted_at_times_and_keeps_the_flow_sound(move):
    network = Network(generate(20, 10))
    evaluator = Evaluator(network, 1)
    state = evaluator.state
    state.ratio, state.shortage_fee = 0.02 / QUANTA_PER_UNIT, 1e4
    evaluator.use_moves(PARAMETERS.move_weights)
    for _ in range(20):
        saturate(evaluator)
        evaluator.run(annealing.metropolis, 2_000, network.trip_cost)
    assert (move in PARAMETERS.move_weights, state.short_nodes) == (True, 0)
    accepted = 0
    for _ in range(10):  # one program may offer the move no chance
        evaluator.use_moves(PARAMETERS.move_weights)
        evaluator.run(annealing.metropolis, 1_000, network.trip_cost)
        evaluator.use_moves({move: 1})
        before = state.accepted
        evaluator.run(annealing.metropolis, 500, network.trip_cost)
        accepted += state.accepted - before
    assert accepted
    assert_flow_is_conserved(evaluator)
