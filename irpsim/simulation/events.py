"""What can happen in a replay. Each event tells its own line of the story."""

from dataclasses import dataclass
from typing import Literal

from irpsim.domain.sites import Order
from irpsim.text.amounts import kg
from irpsim.text.wording import NUMBERED, Wording


@dataclass(slots=True)
class Event:
    time: int
    point: int

    def tell(self, words: Wording) -> str:
        return f"{words.place(self.point)} on {words.moment(self.time)}"

    def __str__(self) -> str:
        return self.tell(NUMBERED)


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

    def tell(self, words: Wording) -> str:
        return f"leaves {words.place(self.point)} with {kg(self.load)}"


@dataclass(slots=True)
class DoubleBooked(ShiftEvent):
    what: Literal["driver", "trailer"]

    def tell(self, words: Wording) -> str:
        return f"takes a {self.what} that another shift still has"


@dataclass(slots=True)
class Drove(ShiftEvent):
    """Driving towards `point`. A layover splits a leg in two of these."""

    def tell(self, words: Wording) -> str:
        return f"drives {self.until - self.time} min towards {words.place(self.point)}"


@dataclass(slots=True)
class Waited(ShiftEvent):
    def tell(self, words: Wording) -> str:
        return f"waits {self.until - self.time} min at {words.place(self.point)}"


@dataclass(slots=True)
class Slept(ShiftEvent):
    def tell(self, words: Wording) -> str:
        return f"takes a layover of {self.until - self.time} min on the way to {words.place(self.point)}"


@dataclass(slots=True)
class Arrived(ShiftEvent):
    """The end of a leg. `driving` counts from the start of the shift or from its last layover."""

    earliest: int
    driving: int
    after_layover: bool
    home: bool

    def tell(self, words: Wording) -> str:
        early = self.earliest - self.time
        return f"reaches {words.place(self.point)}" + (
            f", {early} min sooner than it can" if early > 0 else ""
        )


@dataclass(slots=True)
class Served(ShiftEvent):
    """Loading (a negative `quantity`) or unloading. `load` is what the trailer holds afterwards."""

    stop: int
    quantity: float
    load: float

    def tell(self, words: Wording) -> str:
        verb = "loads" if self.quantity < 0 else "unloads"
        return (
            f"{verb} {kg(abs(self.quantity))} at {words.place(self.point)}, leaving {kg(self.load)} on board"
        )


@dataclass(slots=True)
class Skipped(ShiftEvent):
    stop: int = 0

    def tell(self, words: Wording) -> str:
        return f"finds {words.place(self.point)} closed and drives on"


@dataclass(slots=True)
class Ended(ShiftEvent):
    start: int
    distance: float
    layovers: int
    distance_cost: float
    time_cost: float
    layover_cost: float

    def tell(self, words: Wording) -> str:
        return f"ends, at a cost of {self.distance_cost + self.time_cost + self.layover_cost:,.2f}"


@dataclass(slots=True)
class Impossible(ShiftEvent):
    """The program names something that the world does not have."""

    cause: str

    def tell(self, words: Wording) -> str:
        return self.cause


@dataclass(slots=True)
class TankRead(Event):
    """From here on the tank counts from `level`. `expected` is what it held by the count so far."""

    level: float
    expected: float

    def tell(self, words: Wording) -> str:
        return (
            f"the gauge of {words.customer(self.point)} reads {kg(self.level)}, "
            f"against {kg(self.expected)} expected"
        )


@dataclass(slots=True)
class TrailerRead(Event):
    trailer: int
    level: float
    expected: float

    def tell(self, words: Wording) -> str:
        return (
            f"{words.trailer(self.trailer)} is found to hold {kg(self.level)}, "
            f"against {kg(self.expected)} expected"
        )


@dataclass(slots=True)
class OrderOpened(Event):
    order: Order

    def tell(self, words: Wording) -> str:
        return (
            f"{words.customer(self.point)} orders {kg(self.order.quantity)} "
            f"by {words.moment(self.order.latest)}"
        )


@dataclass(slots=True)
class OrderClosed(Event):
    """`due` is false for an order that may still be met after the horizon."""

    order: Order
    received: float
    due: bool

    def tell(self, words: Wording) -> str:
        return (
            f"{words.customer(self.point)}'s order closes with "
            f"{kg(self.received)} of {kg(self.order.quantity)}"
        )


@dataclass(slots=True)
class TankAlarm(Event):
    """Consecutive steps, from `time` to `until`, at whose ends a tank is beyond `limit`."""

    until: int
    state: Literal["below its safety level", "below zero", "above its capacity"]
    worst: float
    limit: float

    def tell(self, words: Wording) -> str:
        return (
            f"{words.customer(self.point)} is {self.state} from {words.moment(self.time)} "
            f"to {words.moment(self.until)} "
            f"({'highest' if self.worst > self.limit else 'lowest'} {kg(self.worst)}, "
            f"{kg(abs(self.worst - self.limit))} past the limit of {kg(self.limit)})"
        )
