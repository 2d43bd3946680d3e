"""Compiled: finds the trips of one pool that earn more than they cost, or shows that there are none.

A label is the beginning of a trip. How best to share a load is a knapsack problem, which a label leaves open.
For each of a few *rents* on a unit of capacity it holds the profit if visits could take all that they like
at that rent, and the whole capacity were let. Each of these is at least the true profit, so their least is
too. All amounts are whole numbers.

Labels are made in the order of their clocks. One is dropped if an earlier one at its point has as much at
every rent, and forbids no more. It is judged by `asked` costs, which may be higher than the `charged` ones
that it keeps: then far fewer labels survive, and what is shown is that no trip pays at the asked costs.
"""

from solver.kernel.jit import Int16, Int32, Library, Row, Struct, Table, entry, inline, kernel

RENTS = 32
NONE = -1
MOST_VISITS = 200  # a longer trip ends the search without a proof
FRONT = 2048  # labels at a point with which new ones are compared


class Leg(Row):
    """A point's legs to the customers, in the order of their clocks."""

    charged: int
    asked: int
    to: Int32
    clock: Int32
    slot: Int32  # of `to` in the memory at the leg's start, or NONE


class Finish(Row):
    """From a point to a terminal."""

    gain: int
    clock: Int32
    latest: Int32  # clock on arrival


class Label(Row):
    memory: int  # a bit for each of the point's slots, set if that customer may not come next
    parent: Int32
    clock: Int32
    next_leg: Int32
    next_waiting: Int32
    point: Int16
    visits: Int16


class Rival(Row):
    memory: int
    lowest: int  # copies of three of its profits, which settle most comparisons
    middle: int
    highest: int
    label: int


class Best(Row):
    """The trip that pays best of those with one last point and terminal."""

    profit: int
    label: int


class Search(Struct):
    points: int
    terminals: int
    slots: int
    carried_rent: int  # the position of the price of carried product among the rents
    clock_limit: int  # past it a trip holds a layover
    layover_gain: int
    heeds_memory: bool  # in comparisons; without it the search proves nothing
    breadth: int  # how many legs are tried from a customer; with fewer than all it proves nothing
    clock: int
    count: int  # of labels
    overflowed: bool

    legs: Table[Leg]  # [point, rank]
    finishes: Table[Finish]  # [point, terminal]
    latest: Table[Int32]  # [point]: the clock after which no terminal can be reached
    prizes: Table[int]  # [point, rent]
    remembered: Table[Int16]  # [point, slot]: a customer; the first is the point itself
    slot_of: Table[Int16]  # [point, customer], or NONE
    labels: Table[Label]  # the first are the terminals'
    profits: Table[int]  # [label, rent]
    waiting: Table[Int32]  # [clock]: the first label whose next leg ends then
    rivals: Table[Rival]  # [point, FRONT]
    rival_counts: Table[int]
    best: Table[Best]  # [point, terminal]


@entry
def begin(s: Search) -> bool:
    for terminal in range(s.terminals):
        _admit(s, terminal)
    return True


@entry
def advance(s: Search, steps: int) -> bool:
    """Try so many legs, and say whether the search has ended."""
    while s.clock < len(s.waiting) and not s.overflowed:
        number = s.waiting[s.clock]
        if number == NONE:
            s.clock += 1
        elif steps == 0:
            return False
        else:
            steps -= 1
            label = s.labels[number]
            s.waiting[s.clock] = label.next_waiting
            _extend(s, number, s.legs[label.point * s.points + label.next_leg])
            label.next_leg += 1
            _queue(s, number)
    return True


@kernel
def _admit(s: Search, number: int) -> None:
    label = s.labels[number]
    for terminal in range(s.terminals):
        at = label.point * s.terminals + terminal
        clock = label.clock + s.finishes[at].clock
        if terminal != label.point and clock <= s.finishes[at].latest:
            profit = s.profits[number * RENTS + (s.carried_rent if terminal == 0 else 0)]
            profit += s.finishes[at].gain + (
                s.layover_gain if clock > s.clock_limit else max(s.layover_gain, 0)
            )
            if profit > s.best[at].profit:
                s.best[at].profit, s.best[at].label = profit, number
    label.next_leg = 0
    _queue(s, number)


@inline
def _queue(s: Search, number: int) -> None:
    """Let the label wait for its next leg that is allowed."""
    label = s.labels[number]
    while label.next_leg < (s.breadth if label.visits else s.points - s.terminals):
        leg = s.legs[label.point * s.points + label.next_leg]
        clock = label.clock + leg.clock
        if clock <= s.latest[leg.to] and (leg.slot == NONE or not label.memory >> leg.slot & 1):
            label.next_waiting, s.waiting[clock] = s.waiting[clock], number
            return
        label.next_leg += 1


@inline
def _extend(s: Search, parent: int, leg: Leg) -> None:
    number, old = s.count, s.labels[parent]
    least = 2**62
    for rent in range(RENTS - 1, -1, -1):  # what bounds the profit at a higher rent does so at a lower one
        least = min(least, s.profits[parent * RENTS + rent] + s.prizes[leg.to * RENTS + rent])
        s.profits[number * RENTS + rent] = least - leg.asked
    memory = _memory_at(s, old, leg.to)
    if _is_beaten(s, number, leg.to, memory):
        return
    if number + 1 == len(s.labels) or old.visits == MOST_VISITS:
        s.overflowed = True
        return
    for rent in range(RENTS):
        s.profits[number * RENTS + rent] += leg.asked - leg.charged
    label = s.labels[number]
    label.memory, label.parent, label.clock = memory, parent, s.clock
    label.point, label.visits = leg.to, old.visits + 1
    s.count += 1
    _add_rival(s, number)
    _admit(s, number)


@inline
def _memory_at(s: Search, old: Label, point: int) -> int:
    memory, slot = 1, 0
    while old.memory >> slot:
        kept = s.slot_of[point * s.points + s.remembered[old.point * s.slots + slot]]
        if old.memory >> slot & 1 and kept != NONE:
            memory |= 1 << kept
        slot += 1
    return memory


@inline
def _is_beaten(s: Search, number: int, point: int, memory: int) -> bool:
    first, own = point * FRONT, number * RENTS
    lowest, middle, highest = s.profits[own], s.profits[own + RENTS // 2], s.profits[own + RENTS - 1]
    allowed = ~memory if s.heeds_memory else 0
    for at in range(first, first + s.rival_counts[point]):
        rival = s.rivals[at]
        close = (rival.lowest >= lowest) & (rival.middle >= middle) & (rival.highest >= highest)
        if close & (rival.memory & allowed == 0) and _has_as_much(s, rival.label, number):
            _swap(s, at, (first + at) // 2)  # it may well beat the next one too
            return True
    return False


@inline
def _add_rival(s: Search, number: int) -> None:
    """Those that it beats need not be compared again, since all later labels have later clocks."""
    label, own = s.labels[number], number * RENTS
    first = end = label.point * FRONT
    for at in range(first, first + s.rival_counts[label.point]):
        rival = s.rivals[at]
        forbids_more = s.heeds_memory and label.memory & ~rival.memory != 0
        if forbids_more or s.profits[own] < rival.lowest or not _has_as_much(s, number, rival.label):
            if end != at:
                s.rivals[end] = rival
            end += 1
    end = min(end, first + FRONT - 1)
    rival = s.rivals[end]
    rival.memory, rival.label = label.memory, number
    rival.lowest, rival.middle = s.profits[own], s.profits[own + RENTS // 2]
    rival.highest = s.profits[own + RENTS - 1]
    s.rival_counts[label.point] = end + 1 - first


@inline
def _has_as_much(s: Search, one: int, other: int) -> bool:
    rent = RENTS - 1
    while rent >= 0 and s.profits[one * RENTS + rent] >= s.profits[other * RENTS + rent]:
        rent -= 1
    return rent < 0


@inline
def _swap(s: Search, one: int, other: int) -> None:
    if one != other:
        spare = 0  # the base has no rivals
        s.rivals[spare] = s.rivals[one]
        s.rivals[one] = s.rivals[other]
        s.rivals[other] = s.rivals[spare]


LABELS = Library("labels", begin, advance)
