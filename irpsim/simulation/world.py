"""What shifts act on: tanks that a clock drains, orders that open and close, drivers and trailers.

A drop at minute 130, with steps of 60 minutes, joins the inflow of step 2. Just before minute 180 the clock
settles that step for all tanks at once.
"""

from collections.abc import Generator, Iterator
from functools import cached_property
from typing import Any, Protocol

import numpy as np
import simpy
from numpy.typing import NDArray

from irpsim.domain.present import Present
from irpsim.domain.problem import BASE, Instance
from irpsim.domain.sites import Order
from irpsim.simulation.events import Event, OrderClosed, OrderOpened, TankAlarm, TankRead, TrailerRead
from irpsim.simulation.orders import divide
from irpsim.text.wording import Wording

Process = Generator[simpy.Event, Any, None]

TOLERANCE = 1e-6  # kg
# Shifts act on whole minutes. The clock and the orders act between two, so no tie needs breaking.
_BETWEEN_MINUTES = 0.5
JUST_BEFORE = 0.25  # a minute: after the clock and the orders, and before the shifts


class Carrier(Protocol):
    load: float


def forecast(instance: Instance) -> NDArray[np.float64]:
    """Consumption by step and tank."""
    columns = [tank.forecast[: instance.horizon] for tank in instance.tanks.values()]
    return np.array(columns).reshape(-1, instance.horizon).T


class World:
    """With `physical`, a driver or trailer serves one shift at a time and demand at a dry tank is lost.

    A level below zero is then the demand that one step did not meet. Without `physical` the world takes
    whatever the program does to it, as the rules of the challenge do.
    """

    def __init__(
        self,
        instance: Instance,
        consumption: NDArray[np.float64],
        first_minute: int,
        physical: bool,
        present: Present | None = None,
    ) -> None:
        self.instance, self.physical = instance, physical
        self.now = present.now if present else None  # what comes before it is history
        self.consumption = consumption
        self.env = simpy.Environment(first_minute - 1)
        self.log: list[Event] = []

        shifts_at_once: Any = 1 if physical else np.inf
        self.drivers = [simpy.Resource(self.env, shifts_at_once) for _ in instance.drivers]
        self.trailers = [simpy.Resource(self.env, shifts_at_once) for _ in instance.trailers]
        self.loads = [trailer.initial_quantity for trailer in instance.trailers]
        self.carriers: dict[int, Carrier] = {}  # by trailer, the shift that is out with it

        self._columns = {point: column for column, point in enumerate(instance.tanks)}
        self._inflow = np.negative(consumption, order="C")
        self.levels = np.empty((instance.horizon + 1, len(self._columns)))
        self.levels[0] = [tank.initial_level for tank in instance.tanks.values()]
        self._step = 0
        self.env.process(self._clock())

        self._open_orders: dict[int, dict[int, float]] = {point: {} for point in instance.call_ins}
        self._drops_to_divide: dict[int, list[tuple[int, float]]] = {
            point: [] for point, customer in instance.call_ins.items() if customer.orders_add_up
        }
        for point, customer in instance.call_ins.items():
            for number, order in enumerate(customer.orders or ()):
                self.env.process(self._order(point, number, order))
        if present:
            for reading in present.tanks:
                self.env.process(self._read_tank(*reading))
            for reading in present.trailers:
                self.env.process(self._read_trailer(*reading))

    @cached_property
    def words(self) -> Wording:
        return Wording(self.instance)

    def until(self, minute: float) -> tuple[simpy.Event, ...]:
        """`yield from` this to let time pass. A minute in the past takes none."""
        return (self.env.timeout(minute - self.env.now),) if minute > self.env.now else ()

    def pour(self, point: int, quantity: float) -> None:
        """Hand product to a customer now."""
        if point in self._drops_to_divide:
            self._drops_to_divide[point].append((int(self.env.now), quantity))
        elif point in self._open_orders:
            received = self._open_orders[point]
            for number in received:
                received[number] += quantity
        elif point in self._columns and 0 <= self.env.now < self.instance.end:
            self._inflow[self._step, self._columns[point]] += quantity

    def room(self, point: int) -> float:
        """How much more a tank can take in this step without ending it above capacity."""
        column = self._columns[point]
        level = self._content(self._step)[column] + self._inflow[self._step, column]
        return float(self.instance.tanks[point].capacity - level)

    def gauge(self, point: int, minute: int) -> float:
        """What a tank holds at that minute of the present step, in which it is drained evenly."""
        column = self._columns[point]
        return float(
            self._content(self._step)[column]
            + self._inflow[self._step, column]
            + self._still_to_use(column, minute)
        )

    def on_board(self, trailer: int) -> float:
        return self.carriers[trailer].load if trailer in self.carriers else self.loads[trailer]

    def _still_to_use(self, column: int, minute: int) -> float:
        return float(self.consumption[self._step, column] * (self._step + 1 - minute / self.instance.unit))

    def _read_tank(self, minute: int, point: int, level: float) -> Process:
        yield from self.until(minute - JUST_BEFORE)
        if minute < self.instance.end:
            self.log.append(TankRead(minute, point, level, expected := self.gauge(point, minute)))
            self._inflow[self._step, self._columns[point]] += level - expected

    def _read_trailer(self, minute: int, trailer: int, level: float) -> Process:
        yield from self.until(minute - JUST_BEFORE)
        self.log.append(TrailerRead(minute, BASE, trailer, level, expected := self.on_board(trailer)))
        self.loads[trailer] += level - expected
        if trailer in self.carriers:
            self.carriers[trailer].load = level

    def _clock(self) -> Process:
        for step in range(self.instance.horizon):
            self._step = step
            yield from self.until((step + 1) * self.instance.unit - _BETWEEN_MINUTES)
            np.add(self._content(step), self._inflow[step], out=self.levels[step + 1])

    def _content(self, step: int) -> NDArray[np.float64]:
        level: NDArray[np.float64] = self.levels[step]
        return np.maximum(level, 0) if self.physical else level

    def _order(self, point: int, number: int, order: Order) -> Process:
        yield from self.until(order.earliest - _BETWEEN_MINUTES)
        self._open_orders[point][number] = 0.0
        self.log.append(OrderOpened(order.earliest, point, order))
        yield from self.until(order.latest + _BETWEEN_MINUTES)
        received = self._open_orders[point].pop(number)
        if point not in self._drops_to_divide:
            self.log.append(self._closing(point, order, received))

    def _closing(self, point: int, order: Order, received: float) -> OrderClosed:
        return OrderClosed(order.latest, point, order, received, order.latest <= self.instance.end)

    def divided_orders(self) -> Iterator[OrderClosed]:
        """The closings of orders that add up. Which drop served which is known once all have come."""
        for point, drops in self._drops_to_divide.items():
            orders = self.instance.call_ins[point].orders or ()
            for order, received in zip(orders, divide(orders, drops, self.instance.end), strict=True):
                yield self._closing(point, order, received)

    def alarms(self) -> Iterator[TankAlarm]:
        """The spells in which the gauges read beyond a limit, once the clock has stopped.

        A spell that goes on past the present is cut there.
        """
        present = (self.now or 0) // self.instance.unit
        for first, after, since in ((0, present, 0), (present, self.instance.horizon, self.now or 0)):
            if first < after:
                yield from self._alarms(first, self.levels[first + 1 : after + 1], since)

    def _alarms(self, step: int, readings: NDArray[np.float64], since: int) -> Iterator[TankAlarm]:
        unit = self.instance.unit
        lowest, highest = readings.min(axis=0).tolist(), readings.max(axis=0).tolist()
        for column, (point, tank) in enumerate(self.instance.tanks.items()):
            for state, limit, sign, extreme in (
                ("below its safety level", tank.safety_level, -1, lowest[column]),
                ("below zero", 0.0, -1, lowest[column]),
                ("above its capacity", tank.capacity, 1, highest[column]),
            ):
                if sign * (extreme - limit) <= TOLERANCE:
                    continue
                excess = sign * (readings[:, column] - limit)
                edges = np.flatnonzero(np.diff(excess > TOLERANCE, prepend=False, append=False))
                for first, after in edges.reshape(-1, 2).tolist():
                    worst = float(readings[first + excess[first:after].argmax(), column])
                    start, end = max(since, (step + first) * unit), (step + after) * unit
                    yield TankAlarm(start, point, end, state, worst, limit)  # type: ignore[arg-type]
