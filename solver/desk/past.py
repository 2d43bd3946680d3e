"""What has happened up to now, as it follows from the facts. `Past.__init__` reads as the steps."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from irpsim.formats.tables.network import Network
from solver.desk import absences, trailers, trips, under_way
from solver.desk.facts import DAY, HOUR, NO_READINGS, Downtime, Facts, Level, Subject, Ticket, minute_at
from solver.desk.frame import Frame
from solver.desk.orders import OrderBook
from solver.desk.tanks import Tank
from solver.desk.trips import Call, Trip

_ONE_OUTING = 6 * HOUR  # a driver's unplanned deliveries that are this close belong to one shift


class Past:
    """`facts.plans` reach back to `since`. `planned_at` is the present of the last run that made a plan."""

    def __init__(
        self, network: Network, frame: Frame, facts: Facts, since: int, planned_at: int, now: int
    ) -> None:
        self._network, self._frame, self._facts, self.now = network, frame, facts, now
        stated = [
            Downtime(Subject(span.kind, span.name), minute_at(span.start), minute_at(span.end))
            for span in network.downtime
        ]
        self.downtime = absences.by_subject([*stated, *facts.downtime])
        self.trips, self.upcoming = trips.follow_plans(facts.plans, now)

        left = self._enter_tickets([ticket for ticket in facts.tickets if ticket.time >= since])
        self.idle_tickets = [ticket for ticket in left if not ticket.quantity]
        self.unplanned = [
            trips.unplanned_call(ticket, frame.sources, now) for ticket in left if ticket.quantity
        ]
        self._strike_absences(planned_at)
        self.calls: dict[str, list[Call]] = defaultdict(list)
        for call in (*(call for trip in self.trips for call in trip.calls), *self.unplanned):
            self.calls[call.site].append(call)

        self._anchors = _anchors(facts.levels)
        self.tanks = {name: self._tank(name) for name in network.tanks}
        for trip in self.trips:
            trips.drop_idle_loads(trip)
            under_way.time_ahead(trip, frame, now)
        self.levels = {name: tank.level(now) for name, tank in self.tanks.items()}
        self.loads = self._loads()
        self.orders = OrderBook(network.orders, facts.orders, self.calls, now)

    def _enter_tickets(self, tickets: Sequence[Ticket]) -> list[Ticket]:
        left = trips.match_tickets(self.trips, trips.standing_tickets(tickets))
        for trip in self.trips:
            trips.apply_tickets(trip, self._frame.sources, self.now)
        return left

    def _strike_absences(self, planned_at: int) -> None:
        for trip in self.trips:
            absences.strike_downtime(trip, self.downtime, self._frame, self.now)
            absences.strike_leavers(trip, self._frame, self.now)
        recent = [trip for trip in self.trips if trip.made and trip.made[-1].time >= planned_at]
        recent = [trip for trip in recent if not any(call.ticket for call in trip.made)]
        if recent:
            first = min(trip.start for trip in recent) - DAY
            hours = Frame(self._network.instance(self._frame.moment(first), (self.now - first) // DAY + 2))
            for trip in recent:
                absences.strike_day_off(trip, hours, self.now)

    def _tank(self, name: str) -> Tank:
        subject = Subject("site", name)
        series = self._facts.readings.get(subject, NO_READINGS)
        tank = Tank(name, self._network, self._frame, series, self._anchors[subject], self.calls[name])
        tank.weigh_calls(self.now)
        tank.learn()
        return tank

    def _loads(self) -> dict[str, float]:
        calls = defaultdict(list)
        for call in (call for own in self.calls.values() for call in own):
            calls[call.trailer].append(call)
        loads = {}
        for name in self._network.loads:
            subject = Subject("trailer", name)
            _, since, load, origin = self._anchors[subject]
            times, levels = self._facts.readings.get(subject, NO_READINGS)
            if len(times) and (times[-1] > since - DAY or origin == "carried"):
                since, load = int(times[-1]), float(levels[-1])
            capacity = self._frame.instance.trailers[self._frame.members[subject]].capacity
            loads[name] = trailers.load_now(capacity, since, load, calls[name], self.now)
        return loads

    def outings(self, since: int) -> Iterator[tuple[str, list[Call]]]:
        """The unplanned shifts that tickets tell of, each with its driver. They count for hours and rest."""
        by_driver: dict[str, list[list[Call]]] = defaultdict(list)
        for call in sorted(self.unplanned, key=lambda call: call.time):
            driver = call.ticket.driver if call.ticket else None
            if driver is None or call.time < since or any(_is_on(trip, driver, call) for trip in self.trips):
                continue
            if not by_driver[driver] or call.time - by_driver[driver][-1][-1].time > _ONE_OUTING:
                by_driver[driver].append([])
            by_driver[driver][-1].append(call)
        return ((driver, calls) for driver, outings in by_driver.items() for calls in outings)


def _is_on(trip: Trip, driver: str, call: Call) -> bool:
    return trip.driver == driver and bool(trip.made) and trip.start <= call.time <= trip.made[-1].time


def _anchors(levels: Sequence[Level]) -> dict[Subject, Level]:
    """The latest first or carried level of each tank and trailer."""
    counting = [level for level in levels if level.origin != "retyped"]
    return {level.subject: level for level in sorted(counting, key=lambda level: level.time)}
