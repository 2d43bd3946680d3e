"""What the desk has to tell a person about the present, before anything is planned."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass
from datetime import datetime
from typing import Any

import numpy as np

from irpsim.formats.tables.exports import SkippedRow
from solver.desk.facts import DAY
from solver.desk.frame import Frame
from solver.desk.past import Past
from solver.desk.trips import Call
from solver.planning.situation import Situation

_UNCONFIRMED_DAYS = 7  # for so long, an assumed drop at a tank is listed


@dataclass(frozen=True)
class TankState:
    """`gauge` is `ok`, `silent`, `stuck` or `jumping`, and `note` says more unless it is `ok`."""

    name: str
    point: int
    level: float
    daily_use: float
    read_at: datetime | None
    capacity: float
    safety_level: float
    gauge: str
    note: str
    below_safety_at: datetime | None  # with no more drops than are on their way


@dataclass(frozen=True)
class AssumedStop:
    """A planned drop without a ticket. `order` tells whether an order rests on it."""

    site: str
    time: datetime
    quantity: float
    driver: str
    trailer: str
    order: bool
    seen_by_gauge: bool
    doubtful: bool  # its shift may never have left
    note: str


@dataclass(frozen=True, repr=False)
class Briefing:
    tanks: list[TankState]
    unread: list[str]  # tanks without a believed reading in the last 24 hours
    unconfirmed: list[AssumedStop]
    overruled: list[AssumedStop]  # since the last plan was made
    skipped_rows: list[SkippedRow]
    order_notes: list[str]
    sheet_notes: list[str]  # for drivers who are under way
    notes: list[str]

    def as_dict(self) -> dict[str, Any]:
        return {
            "tanks": [_plain(tank) for tank in self.tanks],
            "unread": self.unread,
            "unconfirmed": [_plain(stop) for stop in self.unconfirmed],
            "overruled": [_plain(stop) for stop in self.overruled],
            "skipped_rows": [
                {"file": row.file, "line": row.line, "cause": row.cause} for row in self.skipped_rows
            ],
            "notes": [*self.order_notes, *self.sheet_notes, *self.notes],
        }


def _plain(record: TankState | AssumedStop) -> dict[str, Any]:
    return {
        name: value.isoformat(timespec="minutes") if isinstance(value, datetime) else value
        for name, value in asdict(record).items()
    }


def tank_states(past: Past, frame: Frame, situation: Situation) -> Iterator[TankState]:
    instance, decimals = situation.expected, frame.words.unit.decimals + 2
    first_step, elapsed = divmod(situation.now, instance.unit)
    for name, tank in past.tanks.items():
        site, level = instance.tanks[tank.point], past.levels[name]
        flow = -site.forecast[: instance.horizon]
        flow[first_step] *= 1 - elapsed / instance.unit
        for call in past.calls[name]:
            if not call.overruled and past.now <= call.time < frame.origin + instance.end:
                flow[(call.time - frame.origin) // instance.unit] += call.quantity
        low = np.flatnonzero(level + np.cumsum(flow[first_step:]) < site.safety_level)
        low_at = frame.origin + (first_step + int(low[0]) + 1) * instance.unit if len(low) else None
        low_at = past.now if level < site.safety_level else low_at
        yield TankState(
            name,
            tank.point,
            round(max(0.0, level), decimals),
            round(tank.daily_use(), decimals),
            None if tank.read_at is None else frame.moment(tank.read_at),
            site.capacity,
            site.safety_level,
            *tank.condition(past.now),
            None if low_at is None else frame.moment(low_at),
        )


def unread(past: Past) -> list[str]:
    return [
        name for name, tank in past.tanks.items() if tank.read_at is None or tank.read_at <= past.now - DAY
    ]


def unconfirmed(past: Past, frame: Frame) -> list[AssumedStop]:
    """An order's stop is listed for as long as the order stands in the workbook."""
    for_orders = {call for account in past.orders.standing for call in account.calls}
    since = past.now - _UNCONFIRMED_DAYS * DAY
    return [
        _stop(call, frame, call in for_orders)
        for call in _drops(past)
        if call.is_assumed and call.time < past.now and (call.time >= since or call in for_orders)
        if frame.has("site", call.site)  # no ticket can come for one that has gone
    ]


def overruled(past: Past, frame: Frame, since: int) -> list[AssumedStop]:
    return [
        _stop(call, frame, frame.has("site", call.site) and call.site not in past.tanks)
        for call in _drops(past)
        if call.overruled and call.time >= since and not (call.planned and call.planned.struck)
    ]


def _drops(past: Past) -> list[Call]:
    calls = [call for trip in past.trips for call in trip.drops]
    return sorted(calls, key=lambda call: call.time)


def _stop(call: Call, frame: Frame, for_order: bool) -> AssumedStop:
    trip = call.trip
    assert trip
    doubtful = call.is_assumed and trip.is_doubtful
    note = call.overruled or ""
    if doubtful:
        missed = next(other for other in trip.calls if other.overruled and not other.is_struck)
        note = f"did this shift leave? {missed.site} did not get its {frame.amount(missed.quantity)}"
    elif call.risen:
        note = "the gauge shows it"
    elif call.is_assumed and trip.planned.start >= trip.plan.sheets_until:
        note = "it was on no driver's sheet"
    time, crew = frame.moment(call.time), (trip.driver, trip.trailer)
    return AssumedStop(call.site, time, call.quantity, *crew, for_order, bool(call.risen), doubtful, note)


def _looks_alike(call: Call, other: Call) -> bool:
    is_another_ticket = other is not call and other.ticket is not None
    return is_another_ticket and other.quantity == call.quantity and abs(other.time - call.time) <= DAY / 2


def ticket_notes(past: Past, frame: Frame, run: int) -> Iterator[str]:
    """Of this run's tickets, those that do not fit the plan."""
    for call in past.unplanned:
        is_news = call.ticket and call.ticket.run == run and past.trips and call.time >= past.trips[0].start
        if is_news:
            whose = "" if call.trailer else ", and from no known trailer"
            what = f"{frame.amount(abs(call.quantity))} at {call.site} on {frame.when(call.time)}"
            yield f"the ticket for {what} matches no planned stop; it counts as unplanned{whose}"
            if twin := next((other for other in past.calls[call.site] if _looks_alike(call, other)), None):
                yield (
                    f"it may repeat the ticket of {frame.when(twin.time)}; "
                    f"if so, a ticket of 0 for {frame.when(call.time)} cancels it"
                )
    for ticket in past.idle_tickets:
        if ticket.run == run:
            what = f"{ticket.site} on {frame.when(ticket.time)}"
            yield f"the ticket of 0 for {what} matches no stop that was due"
