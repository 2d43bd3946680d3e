"""Instances that are fitted around a random program, so that a valid one is known to exist."""

import random
from collections import defaultdict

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

CLOSED = 9_999  # minutes


def planted(seed):
    """An instance, and a program for it that keeps the strict rules too."""
    draw = random.Random(seed)
    while True:
        instance, program = Planting(draw).fitted()
        if check(instance, program, strict=True).valid and not check(instance, Program()).valid:
            return instance, program


class Planting:
    def __init__(self, draw):
        self.draw = draw
        self.sources, customers = draw.randint(1, 2), draw.randint(2, 6)
        self.customers = range(1 + self.sources, 1 + self.sources + customers)
        points = range(self.customers.stop)
        # No leg says anything of another, so a detour may be quicker than the direct road.
        self.times = np.array([[draw.randint(10, 250) * (a != b) for b in points] for a in points])
        self.setups = [0, *(draw.choice([0, 15, 30, 45]) for _ in points[1:])]
        self.unit = draw.choice([30, 60, 60, 240, 720])
        self.layover, self.rest = draw.choice([300, 600]), draw.choice([0, 300, 600])
        self.capacities = [draw.choice([4_000, 10_000, 20_000]) for _ in range(draw.randint(1, 2))]
        self.initial = [draw.choice([0, 0, capacity // 2, capacity]) for capacity in self.capacities]
        self.drivers = draw.randint(1, 2)
        self.remote, self.legs = set(), set()
        self.duties, self.driving = defaultdict(list), defaultdict(int)
        self.shifts = []

        self.loads, self.trailer_free, self.driver_free = (
            list(self.initial),
            defaultdict(int),
            defaultdict(int),
        )
        for _ in range(draw.randint(1, 5)):
            self.add_shift(draw.randrange(self.drivers), draw.randrange(len(self.capacities)))
        self.horizon = max(self.trailer_free.values()) // self.unit + 1 + draw.randint(0, 1_440) // self.unit

    def add_shift(self, driver, trailer):
        draw = self.draw
        minute = start = max(self.trailer_free[trailer], self.driver_free[driver]) + draw.choice(
            [0, 30, 400, 900]
        )
        load_only, at, driving, stops = draw.random() < 0.2, 0, 0, []
        length = 1 if load_only else draw.randint(1, 4)
        sleeps_before = draw.randint(1, length) if not load_only and draw.random() < 0.25 else None
        for position in range(length):
            if load_only or self.loads[trailer] < 400:
                point, quantity = (
                    draw.randint(1, self.sources),
                    self.loads[trailer] - self.capacities[trailer],
                )
            else:
                point = draw.choice([customer for customer in self.customers if customer != at])
                quantity = draw.randint(2, self.loads[trailer] // 100) * 100
            waiting = self.layover if position == sleeps_before else draw.choice([0, 0, 0, 40])
            minute += self.times[at, point] + waiting
            driving += self.times[at, point]
            stops.append(Stop(point, minute, quantity))
            self.legs.add((at, point))
            self.loads[trailer] -= quantity
            minute, at = minute + self.setups[point], point
        self.legs.add((at, 0))
        minute, driving = minute + self.times[at, 0], driving + self.times[at, 0]
        if sleeps_before is not None:
            self.remote.add(draw.choice([stop.point for stop in stops]))
            minute += self.layover * (sleeps_before == length)
            driving = driving * 2 // 3
        self.driving[driver] = max(self.driving[driver], driving)
        self.duties[driver].append((start, minute, trailer))
        self.trailer_free[trailer], self.driver_free[driver] = minute, minute + self.rest
        self.shifts.append(Shift(driver, trailer, start, stops))

    def around(self, spans):
        """Windows that hold the spans, often with no minute to spare, or else one for the whole horizon."""
        slack = self.draw.choice([0, 10, 120, None])
        if slack is None or not spans:
            return [(0, self.horizon * self.unit)]
        return [(max(0, a - self.draw.randint(0, slack)), b + self.draw.randint(0, slack)) for a, b in spans]

    def customer(self, point):
        draw = self.draw
        visits = [(shift, stop) for shift in self.shifts for stop in shift.stops if stop.point == point]
        drops = [stop for _, stop in visits]
        common = {
            "setup_time": self.setups[point],
            "windows": self.around([(drop.arrival, drop.arrival + self.setups[point]) for drop in drops]),
            "allows_layover": point in self.remote,
            "allowed_trailers": {shift.trailer for shift, _ in visits} if draw.random() < 0.3 else None,
        }
        if draw.random() < 0.2:
            orders = []
            for earliest, latest in (
                self.around([(drop.arrival, drop.arrival) for drop in drops]) if drops else ()
            ):
                quantity = sum(drop.quantity for drop in drops if earliest <= drop.arrival <= latest)
                orders.append(
                    Order(
                        earliest=earliest,
                        latest=latest,
                        quantity=quantity,
                        flexibility=draw.choice([70, 100]),
                    )
                )
            return CallInCustomer(orders=orders, **common)

        inflow = np.bincount(
            [d.arrival // self.unit for d in drops], [d.quantity for d in drops], self.horizon
        )
        use = round(
            inflow.sum() * draw.choice([0.05, 0.7, 1, 1.5]) / self.horizon
        )  # 0.05: a stop for the route's sake
        change = np.cumsum(inflow - use)
        safety = draw.choice([0, 500])
        initial = safety - min(0, change.min()) + draw.choice([0, 100, 600])
        capacity = max(initial + max(0, change.max()), inflow.max()) + draw.choice([0, 500, 5_000])
        return TankCustomer(
            capacity=capacity,
            initial_level=initial,
            safety_level=safety,
            forecast=np.full(self.horizon, use),
            min_drop=min((drop.quantity for drop in drops), default=0) * draw.choice([0, 0.5, 1]),
            **common,
        )

    def driver(self, number):
        return Driver(
            windows=self.around([(start, end) for start, end, _ in self.duties[number]]),
            trailers={trailer for *_, trailer in self.duties[number]} or {0},
            max_driving=self.driving[number] + self.draw.choice([0, 20, 200]),
            min_rest=self.rest,
            time_cost=0.5,
            layover_duration=self.layover,
            layover_cost=100,
        )

    def fitted(self):
        times, closing = self.times.copy(), self.draw.choice([0, 0.3, 0.8])
        for leg in np.ndindex(times.shape):
            if leg not in self.legs and times[leg] and self.draw.random() < closing:
                times[leg] = CLOSED
        instance = Instance(
            unit=self.unit,
            horizon=self.horizon,
            travel_times=times,
            distances=times,
            drivers=[self.driver(number) for number in range(self.drivers)],
            trailers=[
                Trailer(capacity=capacity, initial_quantity=load, distance_cost=1)
                for capacity, load in zip(self.capacities, self.initial, strict=True)
            ],
            sources=[Source(setup_time=setup) for setup in self.setups[1 : 1 + self.sources]],
            customers=[self.customer(point) for point in self.customers],
        )
        return instance, Program(self.shifts)
