"""Running the model, and what a run leaves behind."""

import math
from collections import defaultdict
from collections.abc import Callable
from functools import cached_property
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from irpsim.domain.calendar import Moment
from irpsim.domain.present import Present
from irpsim.domain.problem import Instance
from irpsim.domain.program import GONE, Program, Shift
from irpsim.domain.validation import require_type
from irpsim.formats.present import Readings, present_of
from irpsim.simulation.events import Ended, Event, Served, ShiftEvent, Started, TrailerRead
from irpsim.simulation.history import with_stand_ins
from irpsim.simulation.shift import ShiftProcess
from irpsim.simulation.world import World, forecast
from irpsim.text.wording import Wording

E = TypeVar("E", bound=Event)


class Replay:
    """The record of one run.

    `levels[h, i]` is what the i-th of `instance.tanks` holds after `h` steps, so row 0 is the initial stock.
    `instance` has a stand-in for each driver or trailer that history names and the network has lost.
    """

    def __init__(self, world: World, program: Program) -> None:
        self.now = world.now
        self.first_step = (world.now or 0) // world.instance.unit  # the first that is not history
        self.instance, self.program = world.instance, program
        self.words = Wording(self.instance, program)
        self.levels: NDArray[np.float64] = world.levels
        self.levels.flags.writeable = False
        self._log = [*world.log, *world.divided_orders(), *world.alarms()]
        self._by_kind: dict[type, list[Event]] = defaultdict(list)
        for event in self._log:
            self._by_kind[type(event)].append(event)

    def __repr__(self) -> str:
        return f"<Replay of {self.program.name} on {self.instance.name}: {len(self._log):,} events>"

    @cached_property
    def events(self) -> tuple[Event, ...]:
        """The whole log, by time."""
        return tuple(sorted(self._log, key=lambda event: event.time))

    def is_history(self, event: Event) -> bool:
        return self.now is not None and event.time < self.now

    def is_judged(self, event: Event) -> bool:
        """The instance says nothing of the time before its start, nor of what it no longer has."""
        if self.now is None:
            return True
        return event.time >= 0 and getattr(event, "shift", None) not in self._with_stand_ins

    def knows_load(self, event: Started | Served | Ended) -> bool:
        """What was on board before the start, or on a trailer that is gone, is only a guess."""
        before_start = self.now is not None and event.time < 0
        return not before_start and self.program.shifts[event.shift].trailer != GONE

    @cached_property
    def _with_stand_ins(self) -> set[int]:
        shifts, now = self.program.shifts, self.now or 0
        return {
            number for number, shift in enumerate(shifts) if shift.start < now and shift.names_what_is_gone
        }

    def open_part(self, end: Ended) -> int:
        """The minute from which a shift is held to hours. Of one under way, only the rest can be helped."""
        if self.now is None:
            return end.start
        return self.now if end.start < self.now <= end.time else max(end.start, min(0, end.time))

    def of(self, kind: type[E]) -> list[E]:
        """The events of one kind, in the order in which they happened."""
        return self._by_kind[kind]  # type: ignore[return-value]

    @cached_property
    def drops(self) -> list[Served]:
        """The stops at customers."""
        return [stop for stop in self.of(Served) if stop.point > len(self.instance.sources)]

    @cached_property
    def stories(self) -> dict[int, list[ShiftEvent]]:
        """By shift, its events in the order in which its driver met them."""
        stories = defaultdict(list)
        for event in self._log:
            if isinstance(event, ShiftEvent):
                stories[event.shift].append(event)
        return dict(stories)

    def trailer_loads(self, trailer: int) -> list[tuple[int, float]]:
        """(minute, kg on board) as each shift starts, after each of its stops, and at each reading."""
        changes: list[TrailerRead | Started | Served] = [
            *self.of(TrailerRead),
            *self.of(Started),
            *self.of(Served),
        ]
        changes.sort(key=lambda event: event.time)
        return [
            (event.time, event.level if isinstance(event, TrailerRead) else event.load)
            for event in changes
            if event.trailer == trailer and (isinstance(event, TrailerRead) or self.knows_load(event))
        ]

    @cached_property
    def delivered(self) -> float:
        return math.fsum(drop.quantity for drop in self.drops)

    @cached_property
    def distance_cost(self) -> float:
        return math.fsum(shift.distance_cost for shift in self.of(Ended))

    @cached_property
    def time_cost(self) -> float:
        return math.fsum(shift.time_cost for shift in self.of(Ended))

    @cached_property
    def layover_cost(self) -> float:
        return math.fsum(shift.layover_cost for shift in self.of(Ended))

    @property
    def total_cost(self) -> float:
        return self.distance_cost + self.time_cost + self.layover_cost

    @property
    def logistic_ratio(self) -> float:
        ratio = self.total_cost / self.delivered if self.delivered else 0.0
        return ratio if math.isfinite(ratio) else 0.0


def replay(
    instance: Instance, program: Program, *, now: Moment | None = None, readings: Readings | None = None
) -> Replay:
    """Replay a program exactly as it is written. No fault in it stops the run.

    What happens before `now` is history. `readings` correct the levels of tanks and trailers.
    """
    require_type("instance", instance, Instance)
    require_type("program", program, Program)
    present = present_of(instance, now, readings, program)
    return simulate(instance, program, ShiftProcess, forecast(instance), False, present)


def simulate(
    instance: Instance,
    program: Program,
    process: Callable[[World, int, Shift], ShiftProcess],
    consumption: NDArray[np.float64],
    physical: bool,
    present: Present | None,
) -> Replay:
    shifts = program.shifts
    if present:
        instance, shifts = with_stand_ins(instance, program, present.now)
    world = World(instance, consumption, first_minute(instance, program), physical, present)
    for number, shift in enumerate(shifts):
        world.env.process(process(world, number, shift).run())
    world.env.run()
    return Replay(world, program)


def first_minute(instance: Instance, program: Program) -> int:
    minutes = [0, *(shift.start for shift in program.shifts)]
    minutes += [stop.arrival for shift in program.shifts for stop in shift.stops]
    minutes += [order.earliest for customer in instance.call_ins.values() for order in customer.orders or ()]
    return min(minutes)
