"""Valid programs that do all that the rules allow, on instances fitted so tightly that little beats them."""

import random
from collections import defaultdict
from itertools import pairwise

import numpy as np

from checker import check
from irpsim import (
    CallInCustomer,
    Driver,
    Instance,
    Order,
    Program,
    Shift,
    Source,
    Stop,
    TankCustomer,
    Trailer,
)

NEARLY = 0.9e-6  # within the rules' tolerance


def opponent(seed):
    draw = random.Random(seed)
    while True:
        instance, program = Opponent(draw).fitted()
        verdict = check(instance, program)
        if verdict.valid and not any(finding.rule == "DRIVE" for finding in verdict.warnings):
            return instance, program


class Opponent:
    def __init__(self, draw):
        self.draw, self.sources = draw, draw.randint(1, 2)
        self.customers = range(1 + self.sources, 1 + self.sources + draw.choice([1, 2, 3, 4, 15]))
        points = range(self.customers.stop)
        longest = draw.choice([3, 60, 200])
        self.times = np.array(
            [[draw.choice([0, draw.randint(0, longest), longest]) for _ in points] for _ in points]
        )
        self.setups = [0, *(draw.choice([0, 1, 30, 90]) for _ in points[1:])]
        self.unit, self.layover = draw.choice([15, 60, 600]), draw.choice([None, 200, 900])
        self.size = draw.choice([0.001, 1, 1])  # tonnes or kg
        self.capacities = [draw.choice([5_000, 20_000]) * self.size for _ in range(draw.randint(1, 2))]
        self.initial = [capacity * draw.choice([0, 0.5, 1, 1.1]) for capacity in self.capacities]
        self.loads, self.minute = list(self.initial), 0
        self.legs, self.duties, self.driving = set(), defaultdict(list), defaultdict(int)
        self.shifts = [self.shift(draw.randrange(len(self.loads))) for _ in range(draw.randint(1, 3))]
        self.drops = {
            point: [stop for shift in self.shifts for stop in shift.stops if stop.point == point]
            for point in self.customers
        }
        last = max(stop.arrival for shift in self.shifts for stop in shift.stops)
        self.horizon = last // self.unit + draw.choice([1, 1, 5])  # the last shift may end after it

    def shift(self, trailer):
        """Each trailer has a driver of the same number."""
        draw, start, at, stops, driving = self.draw, self.minute, 0, [], 0
        length = draw.choice([1, 3, 6, 20])
        sleeps_before = draw.randrange(length) if self.layover and draw.random() < 0.4 else None
        for position in range(length):
            point, quantity = self.stop(trailer)
            wait = draw.choice([0, 0, 0, (self.layover or 1_500) - 1])
            self.minute += self.times[at, point] + (self.layover if position == sleeps_before else wait)
            stops.append(Stop(point, self.minute, quantity))
            self.legs.add((at, point))
            self.loads[trailer] -= quantity
            self.minute, driving, at = (
                self.minute + self.setups[point],
                driving + self.times[at, point],
                point,
            )
        self.legs.add((at, 0))
        self.minute, driving = self.minute + self.times[at, 0], driving + self.times[at, 0]
        if sleeps_before is not None:
            driving = int(driving * draw.choice([0.5, 0.6, 0.8])) + 1
        self.driving[trailer] = max(self.driving[trailer], driving)
        self.duties[trailer].append((start, self.minute))
        self.minute += draw.choice([0, 500])
        return Shift(trailer, trailer, start, stops)

    def stop(self, trailer):
        draw, load, capacity = self.draw, self.loads[trailer], self.capacities[trailer]
        if load < capacity / 100 or (load <= capacity and draw.random() < 0.1):
            return draw.randint(1, self.sources), (load - capacity) * draw.choice([1, 1, 0.5])
        quantity = load * draw.choice([0, 0.1, 0.2, 0.2, 0.5, 1]) + draw.choice([0, 0, NEARLY, -NEARLY])
        return draw.choice(self.customers), max(quantity, load - capacity)

    def tank(self, point, **common):
        """Often it uses each drop as it comes, and is no larger than it must be."""
        draw, drops = self.draw, self.drops[point]
        inflow = np.bincount(
            [d.arrival // self.unit for d in drops], [d.quantity for d in drops], self.horizon
        )
        use = draw.choice(
            [inflow, np.roll(inflow, 1), np.full(self.horizon, inflow.mean()), inflow / 2]
        ).clip(0)
        change = np.cumsum(inflow - use)
        safety = draw.choice([0, 500]) * self.size
        initial = max(safety - change.min() - draw.choice([0, NEARLY]), 0)  # perhaps outside the limits
        capacity = max(initial + change.max(), safety, *(drop.quantity for drop in drops))
        return TankCustomer(
            capacity=max(capacity - draw.choice([0, NEARLY]), 0),
            initial_level=initial,
            safety_level=safety,
            forecast=use,
            min_drop=draw.choice([None, max(min((drop.quantity for drop in drops), default=0), 0)]),
            **common,
        )

    def call_in(self, point, **common):
        """Orders overlap, and one that is due after the horizon asks for next to nothing."""
        draw, drops, orders = self.draw, self.drops[point], []
        add_up = draw.random() < 0.3
        for drop in drops * (1 if add_up else draw.randint(1, 2)):
            earliest, latest = drop.arrival - draw.choice([0, 300]), drop.arrival + draw.choice([0, 0, 300])
            within = [drop] if add_up else [other for other in drops if earliest <= other.arrival <= latest]
            quantity = max(sum(other.quantity for other in within), 0)
            if latest > self.horizon * self.unit:
                quantity *= draw.choice([0.01, 100])
            orders.append(Order(earliest=earliest, latest=latest, quantity=quantity))
        return CallInCustomer(orders=draw.choice([orders] * 5 + [None]), orders_add_up=add_up, **common)

    def driver(self, number):
        duties = self.duties[number]
        whole = [(start, end) for (start, _), (_, end) in pairwise([*duties[:1], *duties[-1:]])]
        return Driver(
            windows=self.draw.choice([duties, whole]),
            trailers=self.draw.choice([{number}, range(len(self.loads))]),
            max_driving=self.driving[number],
            min_rest=0,
            time_cost=self.draw.choice([0, 0.01, 0.5, 0.5]),
            layover_duration=self.layover,
            layover_cost=self.draw.choice([0, 100]),
        )

    def fitted(self):
        draw, times = self.draw, self.times.copy()
        distances = np.array([[draw.choice([0, 5, 80]) for _ in row] for row in times], float)
        closing = draw.choice([0, 1, 1])
        for leg in np.ndindex(times.shape):
            if leg not in self.legs and closing:
                times[leg], distances[leg] = times[leg] + 500, 2_000
        customers = [
            draw.choice([self.tank, self.tank, self.call_in])(
                point, setup_time=self.setups[point], allows_layover=draw.random() < 0.6
            )
            for point in self.customers
        ]
        instance = Instance(
            unit=self.unit,
            horizon=self.horizon,
            travel_times=times,
            distances=distances,
            drivers=[self.driver(number) for number in range(len(self.loads))],
            trailers=[
                Trailer(capacity=capacity, initial_quantity=initial, distance_cost=draw.choice([0.3, 1]))
                for capacity, initial in zip(self.capacities, self.initial, strict=True)
            ],
            sources=[Source(setup_time=setup) for setup in self.setups[1 : self.customers.start]],
            customers=customers,
        )
        return instance, Program(self.shifts)
