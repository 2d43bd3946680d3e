"""What the dispatcher knows on waking."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from checker import Verdict, check
from irpsim import Instance, Program, Reading


@dataclass(frozen=True, repr=False)
class Situation:
    """A planner answers with a program from `now` on. Its shifts that start before `until` are driven."""

    instance: Instance  # up to the end of the look-ahead, with the orders that are placed by now
    now: int
    until: int
    end: int  # of the experiment; the tanks' forecasts reach that far
    readings: tuple[Reading, ...]  # of every tank and trailer
    fixed: Program  # what has been driven, and shifts under way with the delays that are known
    last_plan: Program  # the shifts of the last answer that have not begun
    used: Mapping[int, float]  # kg by tank since minute 0, as gauges and deliveries show it
    seed: int  # for a planner's own random choices

    def __repr__(self) -> str:
        return f"<Situation of {self.instance.name} at minute {self.now:,}>"

    def with_fixed(self, program: Program) -> Program:
        """The fixed shifts, and then the program's from now on."""
        return Program(
            [*self.fixed.shifts, *(shift for shift in program.sorted().shifts if shift.start >= self.now)]
        )

    def check(self, program: Program) -> Verdict:
        return check(self.instance, self.with_fixed(program), now=self.now, readings=self.readings)


Planner = Callable[[Situation], Program]
