"""Instances that are fitted around a random program, so that a valid one is known to exist."""

import random
from collections import Counter, defaultdict
from dataclasses import replace
from datetime import datetime

import numpy as np

from checker import check
from irpsim import (
    Calendar,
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
from irpsim.simulation.events import Ended, Slept

CLOSED = 9_999  # minutes


def planted(seed, fleet_rules=False):
    """An instance, and a program for it that keeps the strict rules too."""
    draw = random.Random(seed)
    while True:
        instance, program = (FleetPlanting if fleet_rules else Planting)(draw).fitted()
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
            minute += self.times[at, point] + self.spare_time(at, point, position == sleeps_before)
            driving += self.times[at, point]
            stops.append(Stop(point, minute, quantity))
            self.legs.add((at, point))
            self.loads[trailer] -= quantity
            minute, at = minute + self.setups[point], point
        self.legs.add((at, 0))
        minute, driving = minute + self.time_home(at), driving + self.times[at, 0]
        if sleeps_before is not None:
            self.remote.add(draw.choice([stop.point for stop in stops]))
            minute += self.layover * (sleeps_before == length)
            driving = driving * 2 // 3
        self.driving[driver] = max(self.driving[driver], driving)
        self.duties[driver].append((start, minute, trailer))
        self.trailer_free[trailer], self.driver_free[driver] = minute, minute + self.rest
        self.shifts.append(Shift(driver, trailer, start, stops))

    def spare_time(self, at, point, sleeps):
        return self.layover if sleeps else self.draw.choice([0, 0, 0, 40])

    def time_home(self, at):
        return self.times[at, 0]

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


class FleetPlanting(Planting):
    """With breaks, and with limits, downtime, products and orders that often leave nothing to spare."""

    def __init__(self, draw):
        self.pause = draw.choice([None, 30, 45, 45])
        self.after, self.after_duty = draw.choice(
            [(120, None), (270, None), (None, 200), (270, 360), (200, 240)]
        )
        self.wheel = self.duty = 0
        super().__init__(draw)

    def breaks_for(self, minutes):
        breaks = 0
        for _ in range(minutes if self.pause else 0):
            if self.wheel == self.after or self.duty == self.after_duty:
                breaks, self.wheel, self.duty = breaks + self.pause, 0, 0
            self.wheel, self.duty = self.wheel + 1, self.duty + 1
        return breaks

    def spare_time(self, at, point, sleeps):
        """Where a layover falls is not known yet, so its leg gets a break too many."""
        breaks, waiting = self.breaks_for(self.times[at, point]), self.draw.choice([0, 0, 0, 20, 50])
        overruns = self.duty + waiting + self.setups[point] > (self.after_duty or CLOSED)
        if self.pause and (sleeps or overruns or waiting >= self.pause):
            waiting, self.wheel, self.duty = max(waiting, self.pause), 0, 0
        else:
            self.duty += waiting
        self.duty += self.setups[point]
        return breaks + waiting + (self.layover if sleeps else 0)

    def time_home(self, at):
        minutes = self.times[at, 0] + self.breaks_for(self.times[at, 0])
        self.wheel = self.duty = 0
        return minutes

    def driver(self, number):
        if not self.pause:
            return super().driver(number)
        breaks = {
            "break_duration": self.pause,
            "break_after": self.after,
            "break_after_duty": self.after_duty,
        }
        return replace(super().driver(number), **breaks)

    def downtime(self, busy):
        """Some of the gaps between those spans, whole or in part."""
        gaps, free = [], 0
        for start, end in [*sorted(busy), (self.horizon * self.unit, 0)]:
            first, last = free + self.draw.choice([0, 0, 60]), start - self.draw.choice([0, 0, 60])
            if first < last and self.draw.random() < 0.25:
                gaps.append((first, last))
            free = max(free, end)
        return gaps

    def with_limits(self, instance, number, replay):
        """As much as the driver works in the program, or a little more."""
        longest, weeks = 1, Counter()
        for ended in (ended for ended in replay.of(Ended) if ended.driver == number):
            paid = ended.time - ended.start - ended.layovers * self.layover
            before = sum(slept.time - ended.start for slept in replay.of(Slept) if slept.shift == ended.shift)
            longest = max(longest, before, paid - before)
            weeks[instance.week_start(ended.start)] += paid
        return replace(
            instance.drivers[number],
            max_shift=self.draw.choice([None, longest, longest + 30]),
            max_week=self.draw.choice([None, *(max(weeks.values(), default=0) + more for more in (0, 60))]),
            downtime=self.downtime([(start, end) for start, end, _ in self.duties[number]]),
        )

    def with_rules(self, site, point, products):
        visits = [(shift, stop) for shift in self.shifts for stop in shift.stops if stop.point == point]
        stays = [(stop.arrival, stop.arrival + site.setup_time) for _, stop in visits]
        site = replace(site, downtime=self.downtime(stays))
        if self.draw.random() < 0.5:
            site = replace(site, products={products[shift.trailer] for shift, _ in visits})
        if isinstance(site, Source) and self.draw.random() < 0.5:
            return replace(site, windows=self.around(stays))
        if not isinstance(site, Source) and self.draw.random() < 0.25:
            common = ("setup_time", "windows", "allows_layover", "allowed_trailers", "products", "downtime")
            orders = [order for _, stop in visits for order in self.orders_for(stop)]
            return CallInCustomer(
                orders=orders, orders_add_up=True, **{name: getattr(site, name) for name in common}
            )
        return site

    def orders_for(self, drop):
        part = self.draw.choice([0, drop.quantity // 2, drop.quantity // 4])
        for quantity in filter(None, (part, drop.quantity - part)):
            [(earliest, latest)] = self.around([(drop.arrival, drop.arrival)])
            yield Order(
                earliest=earliest, latest=latest, quantity=quantity, flexibility=self.draw.choice([70, 100])
            )

    def fitted(self):
        instance, program = super().fitted()
        instance = replace(instance, calendar=Calendar(datetime(2027, 3, self.draw.choice([1, 6, 7]))))
        replay = check(instance, program).replay
        products = [self.draw.choice(["argon", "oxygen"]) for _ in instance.trailers]
        duties = [duty for duties in self.duties.values() for duty in duties]
        trailers = [
            replace(
                trailer,
                product=product,
                downtime=self.downtime([duty[:2] for duty in duties if duty[2] == number]),
            )
            for number, (trailer, product) in enumerate(zip(instance.trailers, products, strict=True))
        ]
        sites = [self.with_rules(site, point, products) for point, site in instance.sites.items()]
        drivers = [self.with_limits(instance, number, replay) for number in range(self.drivers)]
        changes = {"sources": sites[: self.sources], "customers": sites[self.sources :]}
        return replace(instance, drivers=drivers, trailers=trailers, **changes), program
