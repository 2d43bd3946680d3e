"""One state of the plan, of which undo and redo keep many."""

from collections.abc import Collection, Mapping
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


def translated(
    shifts: Collection[Shift], old: Instance, new: Instance, now: int
) -> tuple[list[Shift], list[str]]:
    """The same names and dates in another instance, from `now` on, and what could not stay as it was."""
    was, words = Wording(old), Wording(new)
    assert old.calendar and new.calendar
    later = new.calendar.minute(old.calendar.moment(0))

    def number(value: int, before: Names, after: Names) -> int | None:
        name = before.by_number.get(value, "")
        return after.find(name, or_number=False) if name in after else None

    found, remarks = [], []
    for shift in shifts:
        title = f"the shift of {was.driver(shift.driver)} on {was.moment(shift.start)}"
        driver = number(shift.driver, was.drivers, words.drivers)
        trailer = number(shift.trailer, was.trailers, words.trailers)
        moved, stops = max(later, now - shift.start), []
        for stop in shift.stops:
            if (point := number(stop.point, was.sites, words.sites)) is None:
                remarks.append(f"{was.place(stop.point)} is gone, and leaves {title}")
            else:
                stops.append(Stop(point, stop.arrival + moved, stop.quantity))
        if driver is None or trailer is None or not stops:
            remarks.append(f"{title} is left out, since its driver, its trailer or its sites are gone")
            continue
        if moved > later:
            remarks.append(f"{title} now starts at the present")
        found.append(Shift(driver, trailer, shift.start + moved, stops))
    return found, remarks
