"""Rules about single stops."""

from checker.findings import Tally, rule
from checker.rules.windows import misfit
from irpsim import Replay, Source
from irpsim.phrases import kg, moment
from irpsim.problem import BASE, Customer
from irpsim.simulation.events import Arrived, Impossible, Served


@rule("REF")
def known_references(replay: Replay, tally: Tally) -> None:
    """Drivers, trailers and points exist, a shift has a stop, and drops fall within the horizon."""
    tally.checked = sum(1 + len(shift.stops) for shift in replay.program.shifts)
    for fault in replay.of(Impossible):
        tally.report(fault, fault.cause)


@rule("SHI02", "min")
def time_to_travel(replay: Replay, tally: Tally) -> None:
    """An arrival is no earlier than the previous departure plus the travel time."""
    for leg in replay.of(Arrived):
        if not leg.home and tally.breaks(leg.time - leg.earliest, leg):
            early = f"{leg.earliest - leg.time:,} min before it can be there"
            tally.report(
                leg, f"arrives at point {leg.point} on {moment(leg.time)}, {early}", leg.time, leg.earliest
            )


@rule("SHI04", "min")
def customer_open(replay: Replay, tally: Tally) -> None:
    """Arrival and departure lie in one of the customer's windows."""
    for drop in replay.drops:
        site = replay.instance.sites[drop.point]
        windows = site.windows if isinstance(site, Customer) else None
        if windows is not None and (miss := misfit(tally, drop, drop.time, drop.until, windows)):
            stay = f"is at customer {drop.point} from {moment(drop.time)} to {moment(drop.until)}"
            tally.report(drop, f"{stay}, outside its windows ({miss[0]})", *miss[1:])


@rule("SHI05")
def trailer_admitted(replay: Replay, tally: Tally) -> None:
    """The customer or source allows the trailer."""
    for stop in replay.of(Served):
        allowed = None if stop.point == BASE else replay.instance.sites[stop.point].allowed_trailers
        if tally.fails(allowed is None or stop.trailer in allowed):
            tally.report(stop, f"brings trailer {stop.trailer} {_to(stop)}, where it is not allowed")


@rule("SHI06", "kg")
def trailer_load(replay: Replay, tally: Tally) -> None:
    """After every stop the trailer holds between nothing and its capacity."""
    for stop in replay.of(Served):
        capacity = replay.instance.trailers[stop.trailer].capacity
        if tally.breaks(slack := min(stop.load, capacity - stop.load), stop):
            limit, fault = (0, "below empty") if stop.load < 0 else (capacity, f"over its {kg(capacity)}")
            message = f"leaves trailer {stop.trailer} {kg(-slack)} {fault} {_at(stop)}"
            tally.report(stop, message, stop.load, limit)


@rule("SHI11", "kg")
def quantity_sign(replay: Replay, tally: Tally) -> None:
    """Nothing is unloaded at a source, and nothing is loaded at a customer."""
    for stop in replay.of(Served):
        at_source = stop.point <= len(replay.instance.sources)
        if stop.point != BASE and tally.breaks(-stop.quantity if at_source else stop.quantity, stop):
            verb, site = ("unloads", "a source") if at_source else ("loads", "a customer")
            tally.report(
                stop, f"{verb} {kg(abs(stop.quantity))} {_at(stop)}, which is {site}", stop.quantity, 0
            )


@rule("SHI16", "kg")
def drop_size(replay: Replay, tally: Tally) -> None:
    """A drop is at least the customer's minimum and at most the capacity of its tank."""
    for drop in replay.drops:
        tank = replay.instance.tanks.get(drop.point)
        if tank is None or tank.min_drop is None:
            continue
        if tally.breaks(slack := min(drop.quantity - tank.min_drop, tank.capacity - drop.quantity), drop):
            small = drop.quantity < tank.min_drop
            limit, fault = (
                (tank.min_drop, "under the minimum") if small else (tank.capacity, "over the capacity")
            )
            message = f"drops {kg(drop.quantity)} {_at(drop)}, {kg(-slack)} {fault} of {kg(limit)}"
            tally.report(drop, message, drop.quantity, limit)


@rule("OVERLAP", "min", strict=True)
def one_shift_at_a_time(replay: Replay, tally: Tally) -> None:
    """Two shifts are not at one customer at the same time."""
    previous: dict[int, Served] = {}
    for drop in sorted(replay.drops, key=lambda drop: drop.time):
        other = previous.get(drop.point)
        if other and other.shift != drop.shift and tally.breaks(drop.time - other.until, drop):
            message = f"comes {_to(drop)}, {other.until - drop.time:,} min before shift {other.shift} leaves"
            tally.report(drop, message, drop.time, other.until)
        previous[drop.point] = drop


@rule("FULL", "kg", strict=True)
def leave_source_full(replay: Replay, tally: Tally) -> None:
    """A trailer leaves a source full."""
    for stop in replay.of(Served):
        capacity = replay.instance.trailers[stop.trailer].capacity
        if isinstance(replay.instance.sites.get(stop.point), Source) and tally.breaks(
            stop.load - capacity, stop
        ):
            message = f"leaves trailer {stop.trailer} {kg(capacity - stop.load)} short of full {_at(stop)}"
            tally.report(stop, message, stop.load, capacity)


@rule("BASE", strict=True)
def no_stop_at_base(replay: Replay, tally: Tally) -> None:
    """The base is not a stop inside a shift."""
    for stop in replay.of(Served):
        if tally.fails(stop.point != BASE):
            tally.report(stop, f"stops at the base on {moment(stop.time)}")


def _at(stop: Served) -> str:
    return f"at point {stop.point} on {moment(stop.time)}"


def _to(stop: Served) -> str:
    return f"to point {stop.point} on {moment(stop.time)}"
