"""Holds a proof against the trips of a real program, as the simulator replayed them."""

from collections.abc import Iterator

from irpsim import Replay
from irpsim.domain.problem import BASE
from irpsim.simulation.events import Arrived, Drove, Served, ShiftEvent, Slept, TookBreak, Waited
from solver.bounds.demands import MEMORY
from solver.bounds.proving import Proof
from solver.bounds.relaxation import Relaxation


def reduced_costs(relaxation: Relaxation, proof: Proof, replay: Replay) -> Iterator[tuple[int, float]]:
    """For each trip its shift, and what the proof allows it to earn less what it does. None is negative."""
    for shift, story in replay.stories.items():
        trips = trips_of(relaxation, story)
        longest = max(trips, key=lambda trip: _minutes(trip, Drove))
        slept, start = any(isinstance(event, Slept) for event in story), BASE
        for trip in trips:
            yield shift, _reduced_cost(relaxation, proof, replay, start, trip, slept and trip is longest)
            start = trip[-1].point


def _reduced_cost(
    relaxation: Relaxation, proof: Proof, replay: Replay, start: int, trip: list[ShiftEvent], layover: bool
) -> float:
    instance, prices, last = replay.instance, proof.prices, trip[-1]
    number = next(number for number, pool in enumerate(relaxation.pools) if last.trailer in pool.trailers)
    pool, own, driver = relaxation.pools[number], prices.pools[number], instance.drivers[last.driver]

    route = [start, *(event.point for event in trip if isinstance(event, Arrived))]
    cost = instance.distances[route[:-1], route[1:]].sum() * instance.trailers[last.trailer].distance_cost
    cost += _minutes(trip, Drove, Served, Waited, TookBreak) * driver.time_cost
    cost += driver.layover_cost if layover else 0

    visits = visits_of(relaxation, trip)
    earned = sum(
        prices.per_unit[point] * quantity
        + prices.per_visit[point] * relaxation.demands[point].drop(quantity).credit
        for point, quantity in visits
    )
    terminals = dict(zip(pool.points.tolist(), own.terminals, strict=False))
    earned += terminals[last.point] - terminals[start]
    if BASE in (start, last.point):
        loaded = 0 if start == BASE else pool.capacity
        earned += own.carried * (loaded - sum(quantity for _, quantity in visits))
    minutes = _minutes(trip, Drove, Served)
    limits = [start == BASE, layover and pool.layover_cost is not None].count(True)
    clock = minutes if pool.clock_counts_setups else _minutes(trip, Drove)
    earned += own.clock * (limits * pool.clock_limit - clock) - own.minute * minutes
    rounding = 1e-9 * (cost + abs(earned) + own.carried * pool.capacity)
    return float(cost * proof.factor + proof.excess + rounding - earned)


def trips_of(relaxation: Relaxation, story: list[ShiftEvent]) -> list[list[ShiftEvent]]:
    """A shift's events, cut after each stop at a source."""
    trips: list[list[ShiftEvent]] = [[]]
    for event in story:
        trips[-1].append(event)
        if isinstance(event, Served) and event.point not in relaxation.demands:
            trips.append([])
    return trips


def visits_of(relaxation: Relaxation, trip: list[ShiftEvent]) -> list[tuple[int, float]]:
    """Each with its point, and what it and its repeats bring."""
    stops = [event for event in trip if isinstance(event, Served) and event.point in relaxation.demands]
    points: list[int] = []
    quantities: list[float] = []
    for stop in stops:
        if stop.point not in points[-MEMORY:]:
            points.append(stop.point)
            quantities.append(0.0)
        quantities[-1 - points[::-1].index(stop.point)] += max(stop.quantity, 0)
    return list(zip(points, quantities, strict=True))


def _minutes(trip: list[ShiftEvent], *kinds: type[ShiftEvent]) -> int:
    return sum(event.until - event.time for event in trip if isinstance(event, kinds))
