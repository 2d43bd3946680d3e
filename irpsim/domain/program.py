"""A program: the plan of who drives which trailer where, when, and with how much."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from irpsim import limits
from irpsim.domain.validation import amount, store, whole


@dataclass(frozen=True, slots=True)
class Stop:
    """A call at a point. `quantity` is positive when unloading and negative when loading."""

    point: int
    arrival: int
    quantity: float

    def __post_init__(self) -> None:
        whole(self, "point", "arrival", least=-limits.INTEGER)
        amount(self, "quantity", least=-limits.AMOUNT)


@dataclass(frozen=True, slots=True)
class Shift:
    """One tour from the base. The return to the base is implied."""

    driver: int
    trailer: int
    start: int
    stops: Sequence[Stop]

    def __post_init__(self) -> None:
        whole(self, "driver", "trailer", "start", least=-limits.INTEGER)
        store(self, "stops", tuple(self.stops))


@dataclass(frozen=True)
class Program:
    """Shifts in any order. Events and findings number a shift by its position here."""

    shifts: Sequence[Shift] = ()
    name: str = field(default="program", compare=False)
    # What was odd about the file that this was read from.
    file_warnings: tuple[str, ...] = field(default=(), init=False, compare=False, repr=False)
    # What that file calls each shift, where that is not its position.
    file_labels: Mapping[int, str] = field(default_factory=dict, init=False, compare=False, repr=False)

    def __post_init__(self) -> None:
        store(self, "shifts", tuple(self.shifts))

    def sorted(self) -> "Program":
        """The same shifts by start, as every file is written."""
        return Program(sorted(self.shifts, key=lambda shift: shift.start), self.name)
