"""What became of the planned shifts.

A shift that was due to leave is a `Trip`, and its stops are `Call`s. A call in the past is assumed, until a
ticket replaces it or something overrules it: a ticket of 0, downtime, or a gauge (see `tanks`).
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from solver.desk.facts import DAY, HOUR, Plan, PlannedShift, PlannedStop, Ticket

_FARTHEST_TICKET = DAY  # from its planned stop
_EARLIEST_TICKET = 6 * HOUR  # before the shift's start
_OTHER_CREW, _STRUCK = 6 * HOUR, DAY  # count like so many minutes between a ticket and a stop


@dataclass(eq=False)
class Call:
    """A stop as far as it is known. One that was not planned has only its ticket."""

    site: str
    time: int
    quantity: float  # negative at a source
    planned: PlannedStop | None = None
    trip: "Trip | None" = field(default=None, repr=False)
    ticket: Ticket | None = None
    overruled: str | None = None  # why it did not happen, or will not
    is_struck: bool = False  # for a reason that the workbook may not give tomorrow, so the desk must keep it
    risen: bool | None = None  # whether the tank's gauge shows it, if it can tell

    @property
    def is_assumed(self) -> bool:
        return not (self.ticket or self.overruled)

    @property
    def trailer(self) -> str | None:
        named = self.ticket.trailer if self.ticket else None
        return named or (self.trip.trailer if self.trip else None)

    def strike(self, cause: str) -> None:
        self.overruled, self.is_struck = cause, True


@dataclass(eq=False)
class Trip:
    planned: PlannedShift
    plan: Plan = field(repr=False)  # which first had it
    driver: str
    trailer: str
    start: int
    calls: list[Call] = field(default_factory=list)

    @property
    def made(self) -> list[Call]:
        """The calls that happened or still will, by time."""
        return sorted((call for call in self.calls if not call.overruled), key=lambda call: call.time)

    @property
    def is_doubtful(self) -> bool:
        """Some of it did not happen, and nothing shows that it left the base."""
        shown = any(call.ticket or call.risen for call in self.made)
        is_denied = any(call.overruled and not call.is_struck for call in self.calls)
        is_in_vain = bool(self.drops) and all(call.overruled for call in self.drops)
        return not shown and (is_denied or is_in_vain)

    @property
    def drops(self) -> list[Call]:
        return [call for call in self.calls if call.quantity > 0]

    def as_revised(self, now: int) -> PlannedShift:
        """The plan with what was struck from it, and with the quantities that are still to come."""
        stops = []
        for stop, call in zip(self.planned.stops, self.calls, strict=True):
            if call.is_struck:
                stops.append(stop._replace(struck=call.overruled))
            elif call.is_assumed and call.time >= now:
                stops.append(stop._replace(quantity=call.quantity))
            else:
                stops.append(stop)
        return self.planned._replace(stops=tuple(stops))


def follow_plans(plans: Sequence[Plan], now: int) -> tuple[list[Trip], list[PlannedShift]]:
    """The shifts that were due before now under the plan of their day, and the last plan's others."""
    due: dict[tuple[str, int], tuple[PlannedShift, Plan]] = {}
    for plan in plans:
        due = {key: found for key, found in due.items() if found[0].start < plan.since}
        for shift in plan.shifts:
            key = shift.driver, shift.start
            due[key] = shift, due[key][1] if key in due else plan
    shifts = sorted(due.values(), key=lambda found: found[0].start)
    trips = [_trip(shift, plan) for shift, plan in shifts if shift.start < now]
    return trips, [shift for shift, _ in shifts if shift.start >= now]


def _trip(shift: PlannedShift, plan: Plan) -> Trip:
    trip = Trip(shift, plan, shift.driver, shift.trailer, shift.start)
    trip.calls = [
        Call(stop.site, stop.arrival, stop.quantity, stop, trip, None, stop.struck, bool(stop.struck))
        for stop in shift.stops
    ]
    return trip


def standing_tickets(tickets: Iterable[Ticket]) -> list[Ticket]:
    """A later run's tickets for the same site and time correct the earlier, unless of another trailer."""
    standing: dict[tuple[str, int], list[Ticket]] = defaultdict(list)
    for ticket in tickets:
        alike = standing[ticket.site, ticket.time]
        alike[:] = [other for other in alike if other.run == ticket.run or is_other_truck(ticket, other)]
        alike.append(ticket)
    return [ticket for alike in standing.values() for ticket in alike]


def is_other_truck(one: Ticket, other: Ticket) -> bool:
    return bool(one.trailer and other.trailer) and one.trailer != other.trailer


def match_tickets(trips: Sequence[Trip], tickets: Sequence[Ticket]) -> list[Ticket]:
    """Gives each ticket to the nearest stop at its site that has none, and returns those that are left."""
    calls: dict[str, list[Call]] = defaultdict(list)
    for call in sorted((call for trip in trips for call in trip.calls), key=lambda call: call.time):
        calls[call.site].append(call)
    pairs = [
        (distance, number, call)
        for number, ticket in enumerate(tickets)
        for distance, call in _candidates(ticket, calls[ticket.site])
    ]
    matched: set[int] = set()
    # A delivery replaces a ticket of 0 only if no other stop is near: the truck came after all.
    for _, number, call in sorted(pairs, key=lambda pair: (tickets[pair[1]].quantity > 0, pair[0])):
        if number not in matched and call.ticket is None:
            call.ticket = tickets[number]
            matched.add(number)
    for _, number, call in sorted(pairs, key=lambda pair: pair[0]):
        if number not in matched and tickets[number].quantity and call.ticket and not call.ticket.quantity:
            call.ticket = tickets[number]
            matched.add(number)
    return [ticket for number, ticket in enumerate(tickets) if number not in matched]


def _candidates(ticket: Ticket, calls: Sequence[Call]) -> Iterator[tuple[int, Call]]:
    first, last = ticket.time, ticket.time + (DAY if ticket.whole_day else 0)
    reach = 0 if ticket.whole_day else _FARTHEST_TICKET
    low = bisect_left(calls, first - reach, key=lambda call: call.time)
    high = bisect_right(calls, last + reach, key=lambda call: call.time)
    for call in calls[low:high]:
        assert call.trip
        trip, plan = call.trip, call.trip.plan
        was_known_to_plan = ticket.run <= plan.run and not plan.by_hand
        if not was_known_to_plan and last >= trip.start - _EARLIEST_TICKET:
            others = (ticket.driver not in (None, trip.driver)) + (ticket.trailer not in (None, trip.trailer))
            is_unlikely = bool(call.overruled and ticket.quantity)
            yield abs(call.time - first) + _OTHER_CREW * others + (_STRUCK if is_unlikely else 0), call


def apply_tickets(trip: Trip, sources: Collection[str], now: int) -> None:
    """Ticketed calls get their real times and quantities, and the rest of the trip their delay."""
    delay = 0
    for call in trip.calls:
        ticket = call.ticket
        if ticket is None:
            call.time += delay
        elif not ticket.quantity:
            call.overruled = call.overruled or "a ticket says that nothing was delivered"
        else:
            time = min(call.time + delay if ticket.whole_day else ticket.time, now - 1)
            delay = max(0, time - call.time)
            trip.start = min(trip.start, time - 1)
            is_load = call.site in sources or call.quantity < 0
            call.time, call.quantity = time, -ticket.quantity if is_load else ticket.quantity
            call.overruled, call.is_struck = None, False

    tickets = [call.ticket for call in trip.made if call.ticket]
    drivers = {ticket.driver for ticket in tickets if ticket.driver}
    trailers = {ticket.trailer for ticket in tickets if ticket.trailer}
    trip.driver = drivers.pop() if len(drivers) == 1 else trip.driver
    trip.trailer = trailers.pop() if len(trailers) == 1 else trip.trailer


def unplanned_call(ticket: Ticket, sources: Collection[str], now: int) -> Call:
    time = ticket.time + (DAY // 2 if ticket.whole_day else 0)
    quantity = -ticket.quantity if ticket.site in sources else ticket.quantity
    return Call(ticket.site, min(time, now - 1), quantity, ticket=ticket)


def drop_idle_loads(trip: Trip) -> None:
    """A trip whose drops are all denied by tickets or gauges never left, so it loaded nothing either."""
    if trip.drops and all(call.overruled and not call.is_struck for call in trip.drops):
        for call in trip.made:
            if call.is_assumed:
                call.overruled = "none of its shift's drops happened"
