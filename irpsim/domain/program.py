"""A program: the plan of who drives which trailer where, when, and with how much."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from irpsim import limits
from irpsim.domain.validation import amount, store, whole

GONE = -1


class Gone(int):
    """Stands for the number of a driver, trailer or site that a plan names and the network no longer has."""

    name: str

    def __new__(cls, name: str) -> "Gone":
        gone = super().__new__(cls, GONE)
        gone.name = name
        return gone

    def __getnewargs__(self) -> tuple[str]:  # type: ignore[override]
        return (self.name,)


@dataclass(frozen=True, slots=True)
class Stop:
    """A call at a point. `quantity` is positive when unloading and negative when loading."""

    point: int
    arrival: int
    quantity: float

    def __post_init__(self) -> None:
        _numbers(self, "point", "arrival")
        amount(self, "quantity", least=-limits.AMOUNT)


@dataclass(frozen=True, slots=True)
class Shift:
    """One tour from the base. The return to the base is implied."""

    driver: int
    trailer: int
    start: int
    stops: Sequence[Stop]

    def __post_init__(self) -> None:
        _numbers(self, "driver", "trailer", "start")
        store(self, "stops", tuple(self.stops))

    @property
    def names_what_is_gone(self) -> bool:
        return GONE in (self.driver, self.trailer, *(stop.point for stop in self.stops))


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


def _numbers(owner: Stop | Shift, *fields: str) -> None:
    for name in fields:
        if type(getattr(owner, name)) is not Gone:
            whole(owner, name, least=-limits.INTEGER)
