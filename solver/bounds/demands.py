"""What each customer must get and can take over the horizon, and what one visit can bring.

A *visit* is a stop together with its *repeats*: the trip's later stops at that customer, for as long as the
customer is among the trip's last `MEMORY` visits. Repeats can bring what was used in between, at a cost.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from irpsim import CallInCustomer, Instance, TankCustomer
from solver.bounds.pools import drivers_of, longest_shift, may_sleep

MEMORY = 12
MOST_CORNERS = 7
_MOST_NEGATIVE_DROPS = 20_000  # of a program
_TOLERANCE = 1e-6  # of the rules, for each quantity
_FREE_IDLING = 120  # minutes


class Drop(NamedTuple):
    quantity: float
    credit: float  # towards the customer's least number of visits
    surcharge: float  # for repeats


@dataclass(frozen=True)
class Demand:
    least: float
    most: float  # may be infinite
    smallest_drop: float
    single_drop: float  # the most without a repeat
    repeat_drop: float  # the most with repeats, but no idling
    repeat_cost: float  # the setup of the last
    idling_cost: float  # for each unit past `repeat_drop`; infinite if there is no time to idle

    @property
    def visits(self) -> int:
        """The credits of its visits add up to at least this."""
        return math.ceil(self.least / self.single_drop)

    @property
    def last_drop(self) -> float:
        """What is still needed when all visits but one have brought `single_drop`."""
        return max(self.least - (self.visits - 1) * self.single_drop, self.single_drop * 1e-10)

    def drop(self, quantity: float) -> Drop:
        """Mixed-integer rounding: a visit counts in full once it brings `last_drop`."""
        full, last = self.single_drop, self.last_drop
        if quantity <= full:
            return Drop(quantity, min(quantity / last, 1, self.visits), 0.0)
        credit = 1 + min((quantity - full) / last, (quantity - last) / full)
        idling = self.idling_cost * (quantity - self.repeat_drop) if quantity > self.repeat_drop else 0.0
        return Drop(quantity, min(credit, self.visits), self.repeat_cost + idling)

    def drops(self, capacity: float) -> list[Drop]:
        """The corners of `drop`, by quantity. Any visit is matched or beaten by a mix of two neighbours."""
        top = min(capacity, self.most, self.repeat_drop if math.isinf(self.idling_cost) else math.inf)
        full, last = self.single_drop, self.last_drop
        corners = (0, last, full, full + last, self.repeat_drop, self.least, top)
        return [
            self.drop(q) for q in sorted({min(max(corner, self.smallest_drop), top) for corner in corners})
        ]


def tolerated(instance: Instance) -> float:
    """The most by which the rules' tolerance lets any sum of drops pass a limit: each may be negative."""
    shortest = min((customer.setup_time for customer in instance.customers), default=1)
    stops = len(instance.trailers) * (instance.end // shortest + 1) if shortest else math.inf
    largest = max((trailer.capacity + trailer.initial_quantity for trailer in instance.trailers), default=0)
    rounding = 1e-9 * largest  # in floating point
    return _TOLERANCE * (min(stops, _MOST_NEGATIVE_DROPS) + 2) + rounding


def make_demand(instance: Instance, point: int, capacity: float, slack: float) -> Demand:
    """`capacity` is that of the largest trailer that may come."""
    customer = instance.sites[point]
    intake: Callable[[int], float]  # the most that it can take in stops at most so many minutes apart
    if isinstance(customer, TankCustomer):
        use = np.concatenate([[0], np.cumsum(customer.forecast[: instance.horizon])])
        slack += 1e-9 * (use[-1] + customer.capacity + customer.initial_level)
        least = customer.safety_level - customer.initial_level + use[-1] - slack
        most = customer.capacity - customer.initial_level + use[_steps_in_reach(instance, customer)]
        intake = partial(_tank_intake, customer, use, instance.unit)
        smallest, single = customer.min_drop or 0, min(intake(0), customer.capacity)
    else:
        assert isinstance(customer, CallInCustomer)
        slack *= 1 + len(customer.orders or ())
        least = _least_ordered(customer, instance.end) * (1 - 1e-9) - slack
        intake = partial(_ordered_within, customer, instance.end)
        smallest, single, most = 0, intake(0), intake(instance.end)

    drivers = drivers_of(instance, range(len(instance.trailers)))
    time_cost = min((driver.time_cost for driver in drivers), default=0)
    longest = max(map(longest_shift, drivers), default=0)
    busy = _busy_span(instance)
    spans = [min(busy + _FREE_IDLING, longest)]
    while spans[-1] < min(longest, instance.end):
        spans.append(min(busy + (spans[-1] - busy) * 4 // 3, longest))
    # Each idle minute is paid once, and prolongs at most MEMORY visits.
    rate, base = time_cost / MEMORY, intake(spans[0])
    gains = [(shorter - busy, intake(longer) - base) for shorter, longer in pairwise(spans)]
    return Demand(
        least=max(float(least), 0.0),
        most=max(float(most), 0.0) + slack,
        smallest_drop=max(smallest - slack, 0.0),
        single_drop=min(max(single, 0.0) + slack, max(capacity, slack)),
        repeat_drop=max(base, 0.0) + slack,
        repeat_cost=time_cost * customer.setup_time,
        idling_cost=min((rate * idle / gain for idle, gain in gains if gain > 0), default=math.inf),
    )


def _busy_span(instance: Instance) -> int:
    """The most time from a visit to its last repeat, but for idling.

    Setups that are paid for otherwise are no idling: those of up to MEMORY visits, and of the last repeats of
    as many visits before and after this one. Waits, breaks and the setups of other repeats are.
    """
    on_the_road = [
        2 * driver.max_driving + (driver.layover_duration or 0)
        if may_sleep(instance, driver)
        else driver.max_driving
        for driver in instance.drivers
    ]
    setups = sorted(site.setup_time for site in instance.customers)[-MEMORY:]
    return max(on_the_road, default=0) + 3 * sum(setups)


def _steps_in_reach(instance: Instance, tank: TankCustomer) -> int:
    """No drop comes after these."""
    last = max((window.end for driver in instance.drivers for window in driver.windows), default=0)
    if tank.windows is not None:
        last = min(last, max((window.end for window in tank.windows), default=0))
    return min(max((last - tank.setup_time) // instance.unit + 1, 0), instance.horizon)


def _tank_intake(tank: TankCustomer, use: NDArray[np.float64], unit: int, minutes: int) -> float:
    steps = min(math.ceil(max(minutes, 0) / unit) + 1, len(use) - 1)
    room = tank.capacity - min(tank.safety_level, tank.initial_level)
    return room + float((use[steps:] - use[:-steps]).max())


def _least_ordered(customer: CallInCustomer, end: int) -> float:
    """Unless orders add up, one drop may serve all that overlap, so only some that do not are counted."""
    least, reached = 0.0, -math.inf
    for order in sorted(customer.orders or (), key=lambda order: order.latest):
        if order.latest <= end and (customer.orders_add_up or order.earliest > reached):
            least, reached = least + order.least_quantity, order.latest
    return least


def _ordered_within(customer: CallInCustomer, end: int, minutes: int) -> float:
    """Nothing limits what an order gets that is open in the horizon but due after it."""
    if customer.orders is None or any(order.earliest < end < order.latest for order in customer.orders):
        return math.inf
    orders = [order for order in customer.orders if order.earliest < end]
    touched = (
        sum(other.quantity for other in orders if other.earliest - minutes <= order.latest <= other.latest)
        for order in orders
    )
    return max(touched, default=0.0) * (1 + 1e-9)
