"""The orders that a customer still waits for."""

from collections.abc import Sequence
from dataclasses import replace

from irpsim import Order, Stop
from irpsim.simulation.orders import divide
from irpsim.simulation.world import TOLERANCE
from solver.planning.situation import Situation


def open_orders(situation: Situation, point: int, drops: Sequence[Stop]) -> list[Order]:
    """Those that the drops leave. Where orders add up: the rest of each, the first to close first."""
    customer = situation.instance.call_ins[point]
    orders = customer.orders or ()
    if not customer.orders_add_up:
        return [order for order in orders if order.latest >= situation.now and not _is_served(order, drops)]
    shares = divide(orders, [(drop.arrival, drop.quantity) for drop in drops], situation.end)
    left = [
        _rest_of(order, received)
        for order, received in zip(orders, shares, strict=True)
        if order.latest >= situation.now and received < order.least_quantity - TOLERANCE
    ]
    return sorted(left, key=lambda order: order.latest)


def _is_served(order: Order, drops: Sequence[Stop]) -> bool:
    return any(order.earliest <= drop.arrival <= order.latest and drop.quantity for drop in drops)


def _rest_of(order: Order, received: float) -> Order:
    least, most = order.least_quantity - received, order.quantity - received
    return replace(order, quantity=most, flexibility=min(100, 100 * least / most))
