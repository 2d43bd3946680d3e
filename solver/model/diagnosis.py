"""Proofs, before any search, that a customer cannot be served.

Travel times break the triangle inequality, so the bounds use quickest paths through other points.
"""

from collections import defaultdict

import numpy as np
from numpy.typing import NDArray

from irpsim import CallInCustomer, Driver, Instance, TankCustomer, Window
from irpsim.phrases import kg, moment
from irpsim.problem import Customer
from solver.model.network import TOLERANCE, Network
from solver.model.orders import plan_slots
from solver.model.windows import arrival_windows, clipped


def hopeless_customers(network: Network) -> dict[int, str]:
    """The reason, by point."""
    instance = network.instance
    out, back = _quickest(instance.travel_times), _quickest(instance.travel_times.T)
    may_sleep = any(customer.allows_layover for customer in instance.customers)
    on_duty, reasons = _on_duty(instance), {}
    for point, customer in instance.sites.items():
        if point in network.overfull:
            reasons[point] = "its tank starts above its capacity"
        elif isinstance(customer, Customer) and _needs_a_visit(instance, customer):
            access = _Access(network, customer, int(out[point]), int(back[point]), may_sleep, on_duty)
            if reason := access.obstacle():
                reasons[point] = reason
    return reasons


def _quickest(times: NDArray[np.int64]) -> NDArray[np.int64]:
    """Dijkstra's algorithm from the base."""
    minutes, settled = times[0].copy(), np.zeros(len(times), bool)
    minutes[0] = 0
    for _ in times:
        nearest = np.where(settled, np.iinfo(np.int64).max, minutes).argmin()
        settled[nearest] = True
        np.minimum(minutes, minutes[nearest] + times[nearest], out=minutes)
    return np.asarray(minutes)


def _on_duty(instance: Instance) -> dict[Window, set[int]]:
    """The drivers of each working window, the earliest window first."""
    drivers = defaultdict(set)
    for number, driver in enumerate(instance.drivers):
        for window in driver.windows:
            drivers[window].add(number)
    return dict(sorted(drivers.items()))


def _first_short_step(instance: Instance, tank: TankCustomer) -> int | None:
    short = np.cumsum(tank.forecast[: instance.horizon]) > tank.initial_level - tank.safety_level + TOLERANCE
    return int(short.argmax()) if short.any() else None


def _needs_a_visit(instance: Instance, customer: Customer) -> bool:
    if isinstance(customer, TankCustomer):
        return _first_short_step(instance, customer) is not None
    orders = customer.orders if isinstance(customer, CallInCustomer) else None
    return any(order.latest <= instance.end and order.least_quantity > TOLERANCE for order in orders or ())


class _Access:
    """Who could come to one customer, and when."""

    def __init__(
        self,
        network: Network,
        customer: Customer,
        out: int,
        back: int,
        may_sleep: bool,
        on_duty: dict[Window, set[int]],
    ) -> None:
        self.on_duty = on_duty
        self.instance, self.customer, self.out, self.back = network.instance, customer, out, back
        allowed = customer.allowed_trailers
        crews = [
            (driver, trailer) for driver, trailer in network.crews if allowed is None or trailer in allowed
        ]
        self.largest_trailer = max(
            (self.instance.trailers[trailer].capacity for _, trailer in crews), default=0
        )
        self.allowed = {driver for driver, _ in crews}
        drivers = self.instance.drivers
        self.in_reach = {n for n in self.allowed if out + back <= self._range(drivers[n], may_sleep)}
        self.open = arrival_windows(self.instance, customer)

    @staticmethod
    def _range(driver: Driver, may_sleep: bool) -> int:
        return driver.max_driving * (2 if may_sleep and driver.layover_duration is not None else 1)

    def obstacle(self) -> str | None:
        if not self.allowed:
            return "it has no allowed trailer that an available driver may drive"
        if not self.in_reach:
            minutes = self.out + self.back
            return f"it is out of reach: there and back is {minutes:,} min, more than any driver may drive"
        if not self.open:
            return "it is never open long enough to unload"
        if (earliest := self._earliest_arrival(self.open)) is None:
            return "it is never open when a driver could come and be back in time"
        if isinstance(self.customer, TankCustomer):
            return self._tank_obstacle(self.customer, earliest)
        return self._order_obstacle(self.customer) if isinstance(self.customer, CallInCustomer) else None

    def _earliest_arrival(self, windows: list[Window]) -> int | None:
        for (start, end), drivers in self.on_duty.items():
            first, last = start + self.out, end - self.back - self.customer.setup_time
            if not drivers.isdisjoint(self.in_reach) and (within := clipped(windows, first, last)):
                return within[0].start
        return None

    def _tank_obstacle(self, tank: TankCustomer, earliest: int) -> str | None:
        unit, step = self.instance.unit, _first_short_step(self.instance, tank) or 0
        if earliest // unit > step:
            runs_out, arrival = moment((step + 1) * unit), moment(earliest)
            return f"it runs out by {runs_out}, before anyone can arrive ({arrival} at the earliest)"
        if tank.safety_level > tank.capacity:
            return "its safety level is above its capacity"
        if (tank.min_drop or 0) > min(tank.capacity, self.largest_trailer) + TOLERANCE:
            return f"its minimum drop of {kg(tank.min_drop or 0)} exceeds its tank or every trailer"
        return None

    def _order_obstacle(self, customer: CallInCustomer) -> str | None:
        for order in customer.orders or ():
            due = order.latest <= self.instance.end and order.least_quantity > TOLERANCE
            if due and self._earliest_arrival(clipped(self.open, order.earliest, order.latest)) is None:
                span = f"{moment(order.earliest)} to {moment(order.latest)}"
                return f"nobody can arrive while it is open during its order of {span}"
        if not plan_slots(customer.orders or (), self.open, self.instance.end)[1]:
            return "its overlapping orders contradict each other"
        return None
