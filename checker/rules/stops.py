"""Rules about single stops."""

import math

from checker.findings import Tally, rule
from checker.rules.windows import misfit
from irpsim import Replay, Source
from irpsim.domain.problem import BASE, CLOSED
from irpsim.domain.sites import Customer
from irpsim.simulation.events import Arrived, Impossible, Served


@rule("REF")
def known_references(replay: Replay, tally: Tally) -> None:
    """Drivers, trailers and points exist, a shift has a stop, and starts and drops are within the horizon."""
    tally.checked = sum(1 + len(shift.stops) for shift in replay.program.shifts)
    for fault in replay.of(Impossible):
        tally.report(fault, fault.cause)


@rule("SHI02", "min")
def time_to_travel(replay: Replay, tally: Tally) -> None:
    """An arrival is no earlier than the previous departure plus the travel time."""
    words = tally.words
    for leg in replay.of(Arrived):
        if not leg.home and tally.breaks(leg.time - leg.earliest, leg):
            early = f"{leg.earliest - leg.time:,} min before it can be there"
            if leg.earliest - leg.time > CLOSED / 2 and leg.driving >= CLOSED:
                early = "by a leg that is closed"
            tally.report(
                leg,
                f"arrives at {words.point(leg.point)} on {words.moment(leg.time)}, {early}",
                leg.time,
                leg.earliest,
            )


@rule("SHI04", "min")
def customer_open(replay: Replay, tally: Tally) -> None:
    """Arrival and departure lie in one of the windows of the customer or source."""
    words = tally.words
    for drop in replay.of(Served):
        site = replay.instance.sites.get(drop.point)
        windows = site.windows if isinstance(site, Customer | Source) else None
        if windows is not None and (miss := misfit(tally, drop, drop.time, drop.until, windows)):
            name = words.point(drop.point) if isinstance(site, Source) else words.customer(drop.point)
            stay = f"is at {name} from {words.moment(drop.time)} to {words.moment(drop.until)}"
            tally.report(drop, f"{stay}, outside its windows ({miss[0]})", *miss[1:])


@rule("SHI05")
def trailer_admitted(replay: Replay, tally: Tally) -> None:
    """The customer or source allows the trailer, and has its product."""
    for stop in replay.of(Served):
        site, product = replay.instance.sites.get(stop.point), replay.instance.trailers[stop.trailer].product
        fault = None
        if site and site.products is not None and product not in site.products:
            theirs = " and ".join(sorted(site.products)) or "none"
            fault = f"but it carries {product or 'no named product'}, and the site has {theirs}"
        elif site and site.allowed_trailers is not None and stop.trailer not in site.allowed_trailers:
            fault = "where it is not allowed"
        if tally.fails(fault is None):
            tally.report(stop, f"brings {tally.words.trailer(stop.trailer)} {_to(tally, stop)}, {fault}")


@rule("SHI06", "kg")
def trailer_load(replay: Replay, tally: Tally) -> None:
    """After every stop the trailer holds between nothing and its capacity."""
    words = tally.words
    for stop in replay.of(Served):
        capacity = replay.instance.trailers[stop.trailer].capacity
        if tally.breaks(slack := min(stop.load, capacity - stop.load), stop):
            limit = 0 if stop.load < 0 else capacity
            fault = "below empty" if stop.load < 0 else f"over its capacity of {words.quantity(capacity)}"
            message = (
                f"leaves {words.trailer(stop.trailer)} {fault} by {words.quantity(-slack)} {_at(tally, stop)}"
            )
            tally.report(stop, message, stop.load, limit)


@rule("SHI11", "kg")
def quantity_sign(replay: Replay, tally: Tally) -> None:
    """Nothing is unloaded at a source, and nothing is loaded at a customer."""
    words = tally.words
    for stop in replay.of(Served):
        at_source = stop.point <= len(replay.instance.sources)
        if stop.point != BASE and tally.breaks(-stop.quantity if at_source else stop.quantity, stop):
            verb, site = ("unloads", "a source") if at_source else ("loads", "a customer")
            message = f"{verb} {words.quantity(abs(stop.quantity))} {_at(tally, stop)}, which is {site}"
            tally.report(stop, message, stop.quantity, 0)


@rule("SHI16", "kg")
def drop_size(replay: Replay, tally: Tally) -> None:
    """A drop is at least the customer's minimum and at most the capacity of its tank."""
    words = tally.words
    for drop in replay.drops:
        tank = replay.instance.tanks.get(drop.point)
        if tank is None:
            continue
        least = -math.inf if tank.min_drop is None else tank.min_drop
        if tally.breaks(slack := min(drop.quantity - least, tank.capacity - drop.quantity), drop):
            small = drop.quantity < least
            limit, fault = (least, "under the minimum") if small else (tank.capacity, "over the capacity")
            message = (
                f"drops {words.quantity(drop.quantity)} {_at(tally, drop)}, "
                f"{words.quantity(-slack)} {fault} of {words.quantity(limit)}"
            )
            tally.report(drop, message, drop.quantity, limit)


@rule("OVERLAP", "min", strict=True)
def one_shift_at_a_time(replay: Replay, tally: Tally) -> None:
    """Two shifts are not at one customer at the same time."""
    previous: dict[int, Served] = {}
    for drop in sorted(replay.drops, key=lambda drop: drop.time):
        other = previous.get(drop.point)
        if other and other.shift != drop.shift and tally.breaks(drop.time - other.until, drop):
            message = (
                f"comes {_to(tally, drop)}, "
                f"{other.until - drop.time:,} min before {tally.words.shift(other.shift)} leaves"
            )
            tally.report(drop, message, drop.time, other.until)
        previous[drop.point] = drop


@rule("FULL", "kg", strict=True)
def leave_source_full(replay: Replay, tally: Tally) -> None:
    """A trailer leaves a source full."""
    words = tally.words
    for stop in replay.of(Served):
        capacity = replay.instance.trailers[stop.trailer].capacity
        if isinstance(replay.instance.sites.get(stop.point), Source) and tally.breaks(
            stop.load - capacity, stop
        ):
            message = (
                f"leaves {words.trailer(stop.trailer)} short of full by "
                f"{words.quantity(capacity - stop.load)} {_at(tally, stop)}"
            )
            tally.report(stop, message, stop.load, capacity)


@rule("BASE", strict=True)
def no_stop_at_base(replay: Replay, tally: Tally) -> None:
    """The base is not a stop inside a shift."""
    for stop in replay.of(Served):
        if tally.fails(stop.point != BASE):
            tally.report(stop, f"stops at the base on {tally.words.moment(stop.time)}")


def _at(tally: Tally, stop: Served) -> str:
    words = tally.words
    return f"at {words.point(stop.point)} on {words.moment(stop.time)}"


def _to(tally: Tally, stop: Served) -> str:
    words = tally.words
    return f"to {words.point(stop.point)} on {words.moment(stop.time)}"
