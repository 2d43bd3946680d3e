"""What can happen in a replay. Each event tells its own line of the story."""

from dataclasses import dataclass
from typing import Literal

from irpsim.domain.sites import Order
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
        return f"leaves {words.place(self.point)} with {words.quantity(self.load)}"


@dataclass(slots=True)
class DoubleBooked(ShiftEvent):
    what: Literal["driver", "trailer"]

    def tell(self, words: Wording) -> str:
        return f"takes a {self.what} that another shift still has"


@dataclass(slots=True)
class Drove(ShiftEvent):
    """Driving towards `point`. A break or a layover splits a leg in several of these."""

    def tell(self, words: Wording) -> str:
        return f"drives {self.until - self.time} min towards {words.place(self.point)}"


@dataclass(slots=True)
class Waited(ShiftEvent):
    def tell(self, words: Wording) -> str:
        return f"waits {self.until - self.time} min at {words.place(self.point)}"


@dataclass(slots=True)
class TookBreak(ShiftEvent):
    """On the way to `point`, or all the wait at its gate. Driving on, the driver had until `due`."""

    due: int
    at_gate: bool

    def tell(self, words: Wording) -> str:
        where = "while waiting at" if self.at_gate else "on the way to"
        return (
            f"takes a break of {self.until - self.time} min {where} {words.place(self.point)}, "
            f"due by {words.moment(self.due)}"
        )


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
        verb, place = "loads" if self.quantity < 0 else "unloads", words.place(self.point)
        moved, left = words.quantity(abs(self.quantity)), words.quantity(self.load)
        return f"{verb} {moved} at {place}, leaving {left} on board"


@dataclass(slots=True)
class CalledAtGone(ShiftEvent):
    """In history, a stop at a site that the network no longer has, with the roads that are gone too."""

    quantity: float

    def tell(self, words: Wording) -> str:
        verb = "loads" if self.quantity < 0 else "unloads"
        return f"{verb} {words.quantity(abs(self.quantity))} at {words.place(self.point)}, which is gone"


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
            f"the gauge of {words.customer(self.point)} reads {words.quantity(self.level)}, "
            f"against {words.quantity(self.expected)} expected"
        )


@dataclass(slots=True)
class TrailerRead(Event):
    trailer: int
    level: float
    expected: float

    def tell(self, words: Wording) -> str:
        return (
            f"{words.trailer(self.trailer)} is found to hold {words.quantity(self.level)}, "
            f"against {words.quantity(self.expected)} expected"
        )


@dataclass(slots=True)
class OrderOpened(Event):
    order: Order

    def tell(self, words: Wording) -> str:
        return (
            f"{words.customer(self.point)} orders {words.quantity(self.order.quantity)} "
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
            f"{words.quantity(self.received)} of {words.quantity(self.order.quantity)}"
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
            f"({'highest' if self.worst > self.limit else 'lowest'} {words.quantity(self.worst)}, "
            f"{words.quantity(abs(self.worst - self.limit))} past the limit of {words.quantity(self.limit)})"
        )
