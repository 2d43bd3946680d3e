"""A shift while it is being edited: who goes where, and what is settled about when and how much."""

from dataclasses import dataclass, replace

from irpsim import Shift, Stop


@dataclass(frozen=True)
class Call:
    point: int
    quantity: float | None = None  # as it was; None for a new stop, which gets what there is room for
    arrival: int | None = None  # as it was, and is kept where that is lawful
    arrival_is_set: bool = False  # by hand, so that it stays even if it breaks a rule
    quantity_is_set: bool = False
    former_arrival: int | None = None  # while it stays on its shift, even if it may come earlier now
    moved: bool = False


@dataclass(frozen=True)
class Route:
    driver: int
    trailer: int
    start: int
    calls: tuple[Call, ...]
    start_is_set: bool = False

    @classmethod
    def of(cls, shift: Shift) -> "Route":
        calls = tuple(
            Call(stop.point, stop.quantity, stop.arrival, former_arrival=stop.arrival) for stop in shift.stops
        )
        return cls(shift.driver, shift.trailer, shift.start, calls)

    def without(self, position: int) -> "Route":
        return replace(self, calls=(*self.calls[:position], *untimed(self.calls[position + 1 :])))

    def with_call(self, position: int, call: Call) -> "Route":
        return replace(self, calls=(*self.calls[:position], call, *untimed(self.calls[position:])))

    def as_shift(self, start: int, arrivals: list[int]) -> Shift:
        stops = [
            Stop(call.point, arrival, call.quantity or 0.0)
            for call, arrival in zip(self.calls, arrivals, strict=True)
        ]
        return Shift(self.driver, self.trailer, start, stops)


def as_before(calls: tuple[Call, ...]) -> tuple[Call, ...]:
    """No earlier than they were."""
    return tuple(
        call if call.arrival_is_set else replace(call, arrival=call.former_arrival) for call in calls
    )


def untimed(calls: tuple[Call, ...]) -> tuple[Call, ...]:
    """Free to come as early as they can, but for those whose time was set by hand."""
    return tuple(call if call.arrival_is_set else replace(call, arrival=None) for call in calls)
