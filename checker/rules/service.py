"""Rules about what customers get: tank levels and call-in orders."""

from collections import defaultdict

import numpy as np
from numpy.typing import NDArray

from checker.findings import Tally, rule
from checker.rules.windows import misfit
from irpsim import Replay
from irpsim.simulation.events import Event, OrderClosed, TankAlarm
from irpsim.simulation.world import TOLERANCE

_BELOW_SAFETY = "below its safety level"


@rule("DYN01", "kg")
def tank_bounds(replay: Replay, tally: Tally) -> None:
    """A tank ends every step between empty and full, and gives nothing back within a step."""
    words = tally.words
    levels, capacities = replay.levels[1:], [tank.capacity for tank in replay.instance.tanks.values()]
    _count_readings(replay, tally, np.minimum(levels, np.array(capacities) - levels))
    for alarm in replay.of(TankAlarm):
        if alarm.state != _BELOW_SAFETY:
            tally.report(alarm, alarm.tell(words), alarm.worst, alarm.limit)

    received: dict[tuple[int, int], float] = defaultdict(float)
    for drop in sorted(replay.drops, key=lambda drop: drop.time):
        step = drop.point, drop.time // replay.instance.unit
        received[step] += drop.quantity
        if received[step] < -TOLERANCE and tally.breaks(received[step], drop):
            message = (
                f"takes {words.quantity(-received[step])} back from {words.customer(drop.point)} "
                f"on {words.moment(drop.time)}"
            )
            tally.report(drop, message, received[step], 0)


@rule("QS02", "kg")
def safety_level(replay: Replay, tally: Tally) -> None:
    """A tank ends every step at or above its safety level."""
    safety = [tank.safety_level for tank in replay.instance.tanks.values()]
    _count_readings(replay, tally, replay.levels[1:] - np.array(safety))
    for alarm in replay.of(TankAlarm):
        if alarm.state == _BELOW_SAFETY:
            tally.report(alarm, alarm.tell(tally.words), alarm.worst, alarm.limit)


@rule("QS01", "kg")
def order_met(replay: Replay, tally: Tally) -> None:
    """An order that is due within the horizon gets its quantity, less at most its flexibility."""
    words = tally.words
    for closing in replay.of(OrderClosed):
        order, received = closing.order, closing.received
        slack = min(received - order.least_quantity, order.quantity - received)
        if closing.due and tally.breaks(slack, closing):
            over = received > order.quantity
            limit, fault = (
                (order.quantity, "over the") if over else (order.least_quantity, "short of the least of")
            )
            message = (
                f"{words.customer(closing.point)} gets {words.quantity(received)} for its "
                f"order of {words.moment(order.earliest)} "
                f"to {words.moment(order.latest)}, {words.quantity(-slack)} {fault} {words.quantity(limit)}"
            )
            tally.report(closing, message, received, limit)


@rule("QS03", "min")
def visit_ordered(replay: Replay, tally: Tally) -> None:
    """A call-in customer is visited only while one of its orders is open."""
    words = tally.words
    for drop in replay.drops:
        customer = replay.instance.call_ins.get(drop.point)
        if customer is None or customer.orders is None:
            continue
        spans = [(order.earliest, order.latest) for order in customer.orders]
        if miss := misfit(tally, drop, drop.time, drop.time, spans):
            visit = f"visits {words.customer(drop.point)} on {words.moment(drop.time)}"
            tally.report(drop, f"{visit} with no order open ({miss[0]})", *miss[1:])


def _count_readings(replay: Replay, tally: Tally, slack: NDArray[np.float64]) -> None:
    if (slack := slack[replay.first_step :]).size:
        step, column = divmod(int(slack.argmin()), slack.shape[1])
        time = max(replay.now or 0, (replay.first_step + step) * replay.instance.unit)
        reading = Event(time, list(replay.instance.tanks)[column])
        tally.breaks(float(slack[step, column]), reading, checks=slack.size)
