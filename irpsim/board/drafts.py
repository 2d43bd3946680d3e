"""One state of the plan, of which undo and redo keep many."""

from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, field

from irpsim import Instance, Program, Shift, Stop
from irpsim.board.ground import Ground
from irpsim.text.names import Names
from irpsim.text.wording import Wording


@dataclass(frozen=True, eq=False)
class Draft:
    ground: Ground
    program: Program
    label: str = ""  # the step that led to it
    pinned: frozenset[int] = frozenset()
    focus: int | None = None  # the shift that the step was about
    notices: tuple[str, ...] = ()
    costs_before: Mapping[int, float] = field(default_factory=dict)  # of the shifts, before the step
    totals_before: Mapping[str, float] | None = None
    is_proposal: bool = False  # a search made it

    @property
    def pins(self) -> list[Shift]:
        return [self.program.shifts[number] for number in self.pinned]


def positions_of(shifts: Collection[Shift], program: Program) -> frozenset[int]:
    """Where the program has those shifts, whatever their quantities."""

    def outline(shift: Shift) -> tuple[int, ...]:
        return shift.driver, shift.trailer, shift.start, *(stop.point for stop in shift.stops)

    wanted = set(map(outline, shifts))
    return frozenset(number for number, shift in enumerate(program.shifts) if outline(shift) in wanted)


def translated(shifts: Collection[Shift], old: Instance, new: Instance) -> list[Shift]:
    """The same names and dates in another instance. A shift that names what is gone is left out."""
    was, now = Wording(old), Wording(new)
    assert old.calendar and new.calendar
    later = new.calendar.minute(old.calendar.moment(0))

    def number(value: int, before: Names, after: Names) -> int:
        return after.find(before.by_number[value], or_number=False)

    found = []
    for shift in shifts:
        with suppress(KeyError, ValueError):
            stops = [
                Stop(number(s.point, was.sites, now.sites), s.arrival + later, s.quantity)
                for s in shift.stops
            ]
            crew = (
                number(shift.driver, was.drivers, now.drivers),
                number(shift.trailer, was.trailers, now.trailers),
            )
            found.append(Shift(*crew, shift.start + later, stops))
    return found
