"""What a trailer holds."""

from collections.abc import Sequence

from solver.desk.trips import Call, Trip


def load_now(capacity: float, since: int, load: float, calls: Sequence[Call], now: int) -> float:
    """From a known load. Where a trip may never have left, the emptier outcome is the safer to plan on."""
    before: dict[Trip, float] = {}
    for call in sorted(calls, key=lambda call: call.time):
        if since <= call.time < now and not call.overruled:
            if call.trip:
                before.setdefault(call.trip, load)
            load = min(capacity, max(0.0, load - call.quantity))
            if call.trip and call is call.trip.made[-1] and call.trip.is_doubtful:
                load = min(load, before[call.trip])
    return min(capacity, load)
