"""What can happen in a replay. Each event tells its own line of the story."""

from dataclasses import dataclass
from typing import Literal

from irpsim.phrases import kg, moment
from irpsim.problem import BASE, Order


def _place(point: int) -> str:
    return "the base" if point == BASE else f"point {point}"


@dataclass(slots=True)
class Event:
    time: int
    point: int


@dataclass(slots=True)
class ShiftEvent(Event):
    """Something that a shift does from `time` until `until`. `shift` is its position in the program."""

    until: int
    shift: int
    driver: int
    trailer: int


@dataclass(slots=True)
class Started(ShiftEvent):
    load: float

    def __str__(self) -> str:
        return f"leaves the base with {kg(self.load)}"


@dataclass(slots=True)
class DoubleBooked(ShiftEvent):
    what: Literal["driver", "trailer"]

    def __str__(self) -> str:
        return f"takes a {self.what} that another shift still has"


@dataclass(slots=True)
class Drove(ShiftEvent):
    """Driving towards `point`. A layover splits a leg in two of these."""

    def __str__(self) -> str:
        return f"drives {self.until - self.time} min towards {_place(self.point)}"


@dataclass(slots=True)
class Waited(ShiftEvent):
    def __str__(self) -> str:
        return f"waits {self.until - self.time} min at {_place(self.point)}"


@dataclass(slots=True)
class Slept(ShiftEvent):
    def __str__(self) -> str:
        return f"takes a layover of {self.until - self.time} min on the way to {_place(self.point)}"


@dataclass(slots=True)
class Arrived(ShiftEvent):
    """The end of a leg. `driving` counts from the start of the shift or from its last layover."""

    earliest: int
    driving: int
    after_layover: bool
    home: bool

    def __str__(self) -> str:
        early = self.earliest - self.time
        return f"reaches {_place(self.point)}" + (f", {early} min sooner than it can" if early > 0 else "")


@dataclass(slots=True)
class Served(ShiftEvent):
    """Loading (a negative `quantity`) or unloading. `load` is what the trailer holds afterwards."""

    stop: int
    quantity: float
    load: float

    def __str__(self) -> str:
        verb = "loads" if self.quantity < 0 else "unloads"
        return f"{verb} {kg(abs(self.quantity))} at {_place(self.point)}, leaving {kg(self.load)} on board"


@dataclass(slots=True)
class Skipped(ShiftEvent):
    def __str__(self) -> str:
        return f"finds {_place(self.point)} closed and drives on"


@dataclass(slots=True)
class Ended(ShiftEvent):
    start: int
    distance: float
    layovers: int
    distance_cost: float
    time_cost: float
    layover_cost: float

    def __str__(self) -> str:
        return f"ends, at a cost of {self.distance_cost + self.time_cost + self.layover_cost:,.2f}"


@dataclass(slots=True)
class Impossible(ShiftEvent):
    """The program names something that the world does not have."""

    cause: str

    def __str__(self) -> str:
        return self.cause


@dataclass(slots=True)
class OrderOpened(Event):
    order: Order

    def __str__(self) -> str:
        return f"customer {self.point} orders {kg(self.order.quantity)} by {moment(self.order.latest)}"


@dataclass(slots=True)
class OrderClosed(Event):
    """`due` is false for an order that may still be met after the horizon."""

    order: Order
    received: float
    due: bool

    def __str__(self) -> str:
        return f"customer {self.point}'s order closes with {kg(self.received)} of {kg(self.order.quantity)}"


@dataclass(slots=True)
class TankAlarm(Event):
    """Consecutive steps, from `time` to `until`, at whose ends a tank is beyond `limit`."""

    until: int
    state: Literal["below its safety level", "below zero", "above its capacity"]
    worst: float
    limit: float

    def __str__(self) -> str:
        return (
            f"customer {self.point} is {self.state} from {moment(self.time)} to {moment(self.until)} "
            f"({'highest' if self.worst > self.limit else 'lowest'} {kg(self.worst)}, "
            f"{kg(abs(self.worst - self.limit))} past the limit of {kg(self.limit)})"
        )
