"""Dividing a customer's drops among its orders, where each kilogram serves one order.

Say that 2,000 kg are ordered for Monday to Wednesday and 1,500 for Tuesday to Friday, and that 2,500 come on
Tuesday and 1,000 on Thursday. The first order gets 2,000 of Tuesday's drop, and the second all the rest.
If any division meets all orders, this finds one. Otherwise the orders that close first are served first.
"""

import math
from collections import deque
from collections.abc import Sequence
from itertools import pairwise

from irpsim.domain.sites import Order


def divide(orders: Sequence[Order], drops: Sequence[tuple[int, float]], end: int) -> list[float]:
    """What each order receives of the (minute, quantity) drops. Those that close after `end` are not due."""
    division = _Division(orders, drops)
    by_closing = sorted(range(len(orders)), key=lambda number: orders[number].latest)
    for number in by_closing:
        if orders[number].latest <= end:
            division.fill(number, orders[number].least_quantity)
    for number in by_closing:
        division.fill(number, orders[number].quantity)
    # What nobody ordered goes to an order that is not judged, or else counts against the first to close.
    for number in sorted(by_closing, key=lambda number: orders[number].latest <= end):
        division.fill(number, math.inf)
    return [math.fsum(shares.values()) for shares in division.shares]


class _Division:
    """`shares[order][drop]` is what the order has of each drop that came while it was open."""

    def __init__(self, orders: Sequence[Order], drops: Sequence[tuple[int, float]]) -> None:
        drops = sorted(drops)
        self._left = [max(0.0, quantity) for _, quantity in drops]
        self.shares = [
            {drop: 0.0 for drop, (minute, _) in enumerate(drops) if order.earliest <= minute <= order.latest}
            for order in orders
        ]

    def fill(self, order: int, target: float) -> None:
        """Other orders may swap one drop's product for another's, but never end up with less."""
        wanted = target - math.fsum(self.shares[order].values())
        while wanted > 0 and (chain := self._chain_to_spare_product(order)):
            (_, spare), swaps = chain[0], list(pairwise(chain))
            given_up = [self.shares[giver][drop] for (giver, _), (_, drop) in swaps]
            amount = min(wanted, self._left[spare], *given_up)
            self._left[spare] -= amount
            for taker, drop in chain:
                self.shares[taker][drop] += amount
            for (giver, _), (_, drop) in swaps:
                self.shares[giver][drop] -= amount
            wanted -= amount

    def _chain_to_spare_product(self, order: int) -> list[tuple[int, int]]:
        """(order, drop) pairs. The first takes spare product, and each next one takes from the one before."""
        chains: dict[int, list[tuple[int, int]]] = {order: []}
        waiting = deque([order])
        while waiting:
            taker = waiting.popleft()
            for drop in self.shares[taker]:
                chain = [(taker, drop), *chains[taker]]
                if self._left[drop] > 0:
                    return chain
                for giver, shares in enumerate(self.shares):
                    if giver not in chains and shares.get(drop, 0) > 0:
                        chains[giver] = chain
                        waiting.append(giver)
        return []
