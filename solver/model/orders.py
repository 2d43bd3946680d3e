"""Turns a customer's call-in orders into slots that the evaluator can treat as separate tanks.

In the challenge, a drop counts for every order that is open at its arrival, so orders that overlap are not
independent. Time is cut wherever an order opens or closes. Each piece gets a least and a most quantity, such
that any amounts within those bounds meet all orders. An order that overlaps no other is simply one slot.

Where orders add up, they are independent, and each is a slot. One stop can then serve several slots.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from irpsim import Instance, Order, Window
from solver.model.division import Demand, Division
from solver.model.outset import Outset
from solver.model.quantities import SLACK, quanta
from solver.model.windows import clipped


@dataclass(frozen=True)
class Slot:
    """Quantities are in quanta."""

    windows: list[Window]
    least: int
    most: int
    order: int | None = None  # its position among the demands, where those add up


@dataclass(frozen=True)
class _Bound:
    """A demand, as bounds on the sum over the pieces from `first` up to `after`."""

    first: int
    after: int
    least: int
    most: int


def demands_of(instance: Instance, point: int, outset: Outset) -> list[Demand]:
    """What the fixed shifts leave of the orders that are still open."""
    customer = instance.call_ins[point]
    orders = customer.orders or ()
    if customer.orders_add_up:
        received = _divide(instance, point, outset).received
    else:
        received = [outset.received(point, order) for order in orders]
    return [
        replace(whole, least=max(0, whole.least - got), most=max(0, whole.most - got))
        for whole, got in zip((_whole(instance, order) for order in orders), received, strict=True)
        if whole.latest >= outset.now or not outset.present
    ]


def is_overfilled(instance: Instance, point: int, outset: Outset) -> bool:
    """Whether the fixed shifts bring more than the orders that are still open allow."""
    customer = instance.call_ins[point]
    still_open = [order for order in customer.orders or () if outset.now <= order.latest <= instance.end]
    if customer.orders_add_up:
        return bool(still_open) and _divide(instance, point, outset).surplus > SLACK
    return any(outset.received(point, order) > quanta(order.quantity) + SLACK for order in still_open)


def missed_orders(instance: Instance, point: int, outset: Outset, drops: Sequence[tuple[int, int]]) -> int:
    """How many open orders that add up are short, after the fixed shifts and those drops."""
    orders = instance.call_ins[point].orders or ()
    missed = _divide(instance, point, outset, drops).missed
    return sum(orders[number].latest >= outset.now or not outset.present for number in missed)


def _whole(instance: Instance, order: Order) -> Demand:
    due, most = order.latest <= instance.end, quanta(order.quantity)
    return Demand(
        order.earliest, order.latest, min(most, quanta(order.least_quantity)) if due else 0, most, due
    )


def _divide(instance: Instance, point: int, outset: Outset, more: Sequence[tuple[int, int]] = ()) -> Division:
    demands = [_whole(instance, order) for order in instance.call_ins[point].orders or ()]
    fixed = [(stop.arrival, quanta(stop.quantity)) for stop in outset.stops[point]]
    return Division(demands, [*fixed, *more])


def separate_slots(demands: Sequence[Demand], arrivals: list[Window]) -> list[Slot]:
    """One for each order, for a customer whose orders add up."""
    slots = [
        Slot(windows, demand.least, demand.most, number)
        for number, demand in enumerate(demands)
        if (windows := clipped(arrivals, demand.earliest, demand.latest))
        and demand.most >= max(1, demand.least)
    ]
    return sorted(slots, key=lambda slot: slot.windows[-1].end)


def plan_slots(demands: Sequence[Demand], arrivals: list[Window]) -> tuple[list[Slot], bool]:
    """The slots, and whether the orders can all be met in those windows of arrival."""
    slots, consistent = [], True
    for group in _overlapping(demands):
        cuts = sorted({minute for order in group for minute in (order.earliest, order.latest + 1)})
        pieces = [clipped(arrivals, first, after - 1) for first, after in pairwise(cuts)]
        bounds = [_Bound(cuts.index(o.earliest), cuts.index(o.latest + 1), o.least, o.most) for o in group]
        least = _least_quantities(pieces, bounds)
        if least is None:  # no rule bounds an order that is not due, so it gives way first
            plenty = sum(order.most for order in group)
            bounds = [b if o.due else replace(b, most=plenty) for o, b in zip(group, bounds, strict=True)]
            least = _least_quantities(pieces, bounds)
        if least is None:
            consistent = False
            least = _best_effort(pieces, bounds)
        most = _most_quantities(pieces, bounds, least)
        slots += [Slot(*slot) for slot in zip(pieces, least, most, strict=True) if slot[2] > 0]
    return slots, consistent


def _overlapping(orders: Sequence[Demand]) -> Iterator[list[Demand]]:
    group: list[Demand] = []
    for order in sorted(orders, key=lambda order: order.earliest):
        if group and order.earliest > max(other.latest for other in group):
            yield group
            group = []
        group.append(order)
    if group:
        yield group


def _minutes_open(piece: list[Window]) -> int:
    return sum(end - start + 1 for start, end in piece)


def _least_quantities(pieces: list[list[Window]], demands: list[_Bound]) -> list[int] | None:
    """Does without as many pieces as it can, the briefest first, since each one used takes a visit."""
    closed = {number for number, piece in enumerate(pieces) if not piece}
    quantities = _meet(len(pieces), demands, closed)
    if quantities is None:
        return None
    for number in sorted(range(len(pieces)), key=lambda number: _minutes_open(pieces[number])):
        fewer = quantities if quantities[number] == 0 else _meet(len(pieces), demands, closed | {number})
        if fewer is not None:
            closed.add(number)
            quantities = fewer
    return quantities


def _best_effort(pieces: list[list[Window]], demands: list[_Bound]) -> list[int]:
    """Gives up the orders that stand against earlier ones."""
    kept = [_Bound(demand.first, demand.after, 0, demand.most) for demand in demands]
    quantities = [0] * len(pieces)
    for demand in demands:
        if (more := _least_quantities(pieces, [*kept, demand])) is not None:
            kept.append(demand)
            quantities = more
    return quantities


def _meet(count: int, demands: list[_Bound], closed: set[int]) -> list[int] | None:
    """The bounds are differences between running totals, which Bellman-Ford solves or refutes."""
    # (i, j, d): total[j] >= total[i] + d
    arcs = [(piece, piece + 1, 0) for piece in range(count)] + [(piece + 1, piece, 0) for piece in closed]
    for demand in demands:
        arcs += [(demand.first, demand.after, demand.least), (demand.after, demand.first, -demand.most)]
    total = [0] * (count + 1)
    for _ in range(count + 2):
        settled = True
        for tail, head, difference in arcs:
            if total[head] < total[tail] + difference:
                total[head], settled = total[tail] + difference, False
        if settled:
            return [after - before for before, after in pairwise(total)]
    return None


def _most_quantities(pieces: list[list[Window]], demands: list[_Bound], least: list[int]) -> list[int]:
    """Shares out what the orders allow beyond the least, first to pieces that are visited anyway."""
    most = list(least)
    for piece in sorted(range(len(pieces)), key=lambda n: (least[n] == 0, -_minutes_open(pieces[n]))):
        if pieces[piece]:
            most[piece] += min(
                d.most - sum(most[d.first : d.after]) for d in demands if d.first <= piece < d.after
            )
    return most
