"""What the dispatcher knows on waking."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from checker import Verdict, check
from irpsim import Instance, Program, Reading, limits
from irpsim.domain.units import UNITS
from solver.planning.use import Firm, Spells, Use, learn, with_use

NO_END = limits.INTEGER  # as the `end` of a real fleet's business


@dataclass(frozen=True, repr=False)
class Situation:
    """A planner answers with a program from `now` on. Its shifts that start before `until` are driven."""

    instance: Instance  # up to the end of the look-ahead, with the orders that are placed by now
    now: int
    until: int
    end: int  # after which no tank needs stock. In an experiment, the forecasts reach that far.
    readings: tuple[Reading, ...]  # of every tank and trailer
    fixed: Program  # what has been driven, and shifts under way with the delays that are known
    last_plan: Program  # the shifts of the last answer that have not begun
    used: Mapping[int, float]  # by tank since minute 0, as gauges and deliveries show it
    seed: int  # for a planner's own random choices
    spells: Mapping[int, Spells] = field(default_factory=dict)  # by tank, its use from reading to reading
    firm: Firm = field(default_factory=dict)  # by tank, the days whose forecast wins over what is learned
    keep_until: int | None = None  # shifts of the last plan that start before it were handed out
    read_at: Mapping[int, int] = field(default_factory=dict)  # by tank, where `readings` has only an estimate
    uses: Mapping[int, Use] = field(default_factory=dict)  # by tank, what is learned from its spells already

    def __repr__(self) -> str:
        return f"<Situation of {self.instance.name} at minute {self.now:,}>"

    @cached_property
    def learned(self) -> dict[int, Use]:
        """By tank. For one without spells, `used` is a single spell."""
        so_far = {
            point: Spells(np.array([0]), np.array([self.now]), np.array([used]))
            for point, used in self.used.items()
        }
        spells = {
            point: found for point, found in {**so_far, **self.spells}.items() if point not in self.uses
        }
        return learn(self.instance, spells, self.firm) | dict(self.uses)

    @cached_property
    def expected(self) -> Instance:
        """The instance with each tank's use as it is learned."""
        return with_use(self.instance, self.learned)

    def with_fixed(self, program: Program) -> Program:
        """The fixed shifts, and then the program's from now on."""
        return Program(
            [*self.fixed.shifts, *(shift for shift in program.sorted().shifts if shift.start >= self.now)]
        )

    def check(self, program: Program) -> Verdict:
        return check(self.instance, self.with_fixed(program), now=self.now, readings=self.readings)

    def check_as_learned(self, program: Program) -> Verdict:
        """The same under `expected`."""
        return check(self.expected, self.with_fixed(program), now=self.now, readings=self.readings)


def grain_of(instance: Instance) -> float:
    """The least quantity that is worth planning with."""
    return instance.round_to or UNITS[instance.quantity_unit].grain


Planner = Callable[[Situation], Program]
