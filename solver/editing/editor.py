"""The edits that a person can make. Each gives a new program, and leaves the old one as it was."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from irpsim import InputError, Instance, Program, Shift, Source
from irpsim.domain.present import Present
from irpsim.domain.problem import BASE
from irpsim.text.wording import Wording
from solver.editing.quantities import Touched, requantified
from solver.editing.routes import Call, Route
from solver.editing.timing import Timer
from solver.editing.walking import Timing
from solver.kernel.state import QUANTA_PER_UNIT
from solver.model.access import admitted_trailers
from solver.model.outset import Outset


@dataclass(frozen=True, kw_only=True)
class Slot:
    """Where a stop is to go: on `shift`, or else on a new one of `driver` or `trailer`.

    `position` counts the shift's other stops that come before it. Without one, it follows from `arrival`,
    and failing that is the cheapest. An `arrival` is kept whatever it breaks, and a new shift needs one.
    """

    shift: int | None = None
    position: int | None = None
    arrival: int | None = None
    driver: int | None = None
    trailer: int | None = None


class Edited(NamedTuple):
    program: Program  # sorted by start
    origins: tuple[int | None, ...]  # each shift's position before the edit, or None for a new one
    shift: int | None  # the position of the one that was edited, if it is still there


class Editor:
    """Shifts and stops go by their position. Shifts that start before the present cannot be edited."""

    def __init__(self, instance: Instance, program: Program, present: Present | None = None) -> None:
        if present and present.now >= instance.end:
            raise InputError("now: the horizon has ended, so nothing is left to edit")
        self.instance, self.program, self.present = instance, program, present
        self._words = Wording(instance)
        self._outset = Outset(instance, present, program)
        self._timer = Timer(instance, self._outset.now)

    def point_of(self, shift: int, stop: int) -> int:
        return self._route(shift, stop).calls[stop].point

    def add_stop(self, point: int, slot: Slot) -> Edited:
        if point not in self.instance.sites:
            raise InputError(f"there is no source or customer {point}")
        return self._place(Call(point), slot, {})

    def move_stop(self, shift: int, stop: int, slot: Slot) -> Edited:
        route = self._route(shift, stop)
        call = replace(route.calls[stop], arrival=None, moved=True)
        if slot.shift != shift:
            call = replace(call, former_arrival=None)
        if slot.shift == shift and slot.position is None and slot.arrival is not None:
            earlier = [other for other in route.calls if (other.arrival or 0) <= slot.arrival]
            slot = replace(slot, position=sum(other is not route.calls[stop] for other in earlier))
        return self._place(call, slot, {shift: route.without(stop)})

    def remove_stop(self, shift: int, stop: int) -> Edited:
        return self._finish({shift: self._route(shift, stop).without(stop)}, shift)

    def set_quantity(self, shift: int, stop: int, quantity: float) -> Edited:
        """`quantity` is negative for a load. No time changes."""
        route = self._route(shift, stop)
        calls = [replace(call, arrival_is_set=True) for call in route.calls]
        calls[stop] = replace(calls[stop], quantity=quantity, quantity_is_set=True)
        return self._finish({shift: replace(route, calls=tuple(calls), start_is_set=True)}, shift)

    def move_shift(
        self, shift: int, start: int | None = None, driver: int | None = None, trailer: int | None = None
    ) -> Edited:
        """Where only one of a crew is given and may not go with the other, the other changes too."""
        route = self._route(shift)
        if not route.calls:
            raise InputError(f"{self._words.shift(shift)} has no stop; add one, or remove the shift")
        if start is not None and start != route.start:
            self._require_ahead(start)
            route = replace(
                route, start=start, calls=tuple(Call(call.point, call.quantity) for call in route.calls)
            )
        route = self._crewed(replace(route, start_is_set=True), driver, trailer, shift)
        return self._finish({shift: route}, shift)

    def remove_shift(self, shift: int) -> Edited:
        return self._finish({shift: replace(self._route(shift), calls=())}, shift)

    def _place(self, call: Call, slot: Slot, routes: dict[int, Route]) -> Edited:
        if slot.arrival is not None:
            self._require_ahead(slot.arrival)
            call = replace(call, arrival=slot.arrival, arrival_is_set=True)
        if slot.shift is None:
            number = len(self.program.shifts)
            return self._finish({**routes, number: self._new_route(call, slot)}, number)

        route, position = routes.get(slot.shift) or self._route(slot.shift), slot.position
        if position is None and slot.arrival is not None:
            position = sum((other.arrival or 0) <= slot.arrival for other in route.calls)
        if position is None:
            position = self._cheapest_position(route, call, slot.shift)
        if not 0 <= position <= len(route.calls):
            raise InputError(f"{self._words.shift(slot.shift)} has no place {position} for a stop")
        return self._finish({**routes, slot.shift: route.with_call(position, call)}, slot.shift)

    def _cheapest_position(self, route: Route, call: Call, number: int) -> int:
        """A drop goes after the shift's first load, if it begins with one, since it needs the product."""
        loads_first = bool(route.calls) and self._is_source(route.calls[0].point)
        first = 1 if loads_first and not self._is_source(call.point) else 0
        others = self._others(number)
        return min(
            range(first, len(route.calls) + 1),
            key=lambda position: self._timer.best(route.with_call(position, call), others, may_move=False),
        )

    def _new_route(self, call: Call, slot: Slot) -> Route:
        if slot.arrival is None or (slot.driver is None and slot.trailer is None):
            raise InputError("a new shift needs a time, and a driver or a trailer")
        route = self._crewed(Route(-1, -1, slot.arrival, (call,)), slot.driver, slot.trailer, None)
        route = replace(route, calls=self._with_loading(route, call))
        if not self._timer.knows(route):
            return route
        start = self._timer.start_to_reach(route, route.calls.index(call), slot.arrival)
        return replace(route, start=max(self._outset.now, start))

    def _with_loading(self, route: Route, call: Call) -> tuple[Call, ...]:
        """A trailer that is short loads first. One that the next shift counts on loads afterwards."""
        sources = [p for p in self.instance.sites if self._is_source(p) and self._admits(p, route.trailer)]
        if not sources or self._is_source(call.point) or not self._timer.knows(route):
            return (call,)
        times = self.instance.travel_times
        source = Call(min(sources, key=lambda point: times[BASE, point] + times[point, call.point]))
        own = [s for s in self.program.sorted().shifts if s.trailer == route.trailer and self._is_ahead(s)]
        before = [stop for shift in own if shift.start <= route.start for stop in shift.stops]
        after = [stop for shift in own if shift.start > route.start for stop in shift.stops]
        load = self._outset.loads[route.trailer] / QUANTA_PER_UNIT - sum(stop.quantity for stop in before)
        capacity, tank = self.instance.trailers[route.trailer].capacity, self.instance.tanks.get(call.point)
        wanted = call.quantity or (tank.capacity - tank.safety_level if tank else capacity)
        is_counted_on = bool(after) and not self._is_source(after[0].point)
        if load < min(wanted, capacity * 0.9):
            return (source, call, source) if is_counted_on else (source, call)
        return (call, source) if is_counted_on else (call,)

    def _crewed(self, route: Route, driver: int | None, trailer: int | None, number: int | None) -> Route:
        drivers, trailers = self.instance.drivers, self.instance.trailers
        for what, given, fleet in (("driver", driver, drivers), ("trailer", trailer, trailers)):
            if given is not None and not 0 <= given < len(fleet):
                raise InputError(f"there is no {what} {given}")
        asked = replace(
            route,
            driver=route.driver if driver is None else driver,
            trailer=route.trailer if trailer is None else trailer,
        )
        licensed = [(d, t) for d, each in enumerate(drivers) for t in each.trailers if t < len(trailers)]
        if (driver is None) == (trailer is None) or (asked.driver, asked.trailer) in licensed:
            return asked
        others = self._others(number)
        choices = [
            replace(route, driver=d, trailer=t) for d, t in sorted(licensed) if d == driver or t == trailer
        ]

        def rank(choice: Route) -> tuple[int, Timing]:
            refusals = sum(not self._admits(call.point, choice.trailer) for call in choice.calls)
            return refusals, self._timer.best(choice, others, may_move=False)

        unlicensed = replace(asked, driver=max(0, asked.driver), trailer=max(0, asked.trailer))
        return min(choices, key=rank, default=unlicensed)

    def _finish(self, routes: dict[int, Route], edited: int) -> Edited:
        old = dict(enumerate(self.program.shifts))
        shifts = {number: shift for number, shift in old.items() if number not in routes}
        for number, route in routes.items():
            if route.calls:  # a shift goes with its last stop
                timing = self._timer.best(route, list(shifts.values()))
                shifts[number] = route.as_shift(timing.start, timing.arrivals)

        changed = [version[number] for number in routes for version in (old, shifts) if number in version]
        touched = Touched({stop.point for s in changed for stop in s.stops}, {s.trailer for s in changed})
        order = sorted(shifts, key=lambda number: (shifts[number].start, number))
        ahead = [number for number in order if self._is_ahead(shifts[number])]
        calls = [(routes.get(number) or Route.of(shifts[number])).calls for number in ahead]
        balanced = requantified(self._outset, [shifts[number] for number in ahead], calls, touched)
        shifts.update(zip(ahead, balanced, strict=True))
        return Edited(
            Program([shifts[number] for number in order], self.program.name),
            tuple(number if number in old else None for number in order),
            order.index(edited) if edited in shifts else None,
        )

    def _route(self, shift: int, stop: int | None = None) -> Route:
        if not 0 <= shift < len(self.program.shifts):
            raise InputError(f"there is no shift {shift}")
        found = self.program.shifts[shift]
        if not self._is_ahead(found):
            raise InputError(f"{self._words.shift(shift)} has begun, so it cannot be changed")
        if stop is not None and not 0 <= stop < len(found.stops):
            raise InputError(f"{self._words.shift(shift)} has no stop {stop}")
        return Route.of(found)

    def _require_ahead(self, minute: int) -> None:
        if not self._outset.now <= minute < self.instance.end:
            first, last = map(self._words.moment, (self._outset.now, self.instance.end))
            raise InputError(f"{self._words.moment(minute)} is not between {first} and {last}")

    def _others(self, but: int | None) -> list[Shift]:
        return [shift for number, shift in enumerate(self.program.shifts) if number != but]

    def _is_ahead(self, shift: Shift) -> bool:
        return self.present is None or shift.start >= self.present.now

    def _is_source(self, point: int) -> bool:
        return isinstance(self.instance.sites.get(point), Source)

    def _admits(self, point: int, trailer: int) -> bool:
        return point in self.instance.sites and trailer in admitted_trailers(self.instance, point)
