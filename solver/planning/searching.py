"""Our own planner: the iterated local search, from the last plan and with what the gauges have taught.

It plans for a forecast that will be wrong and for roads that will be slow. Tanks get `reserves`, `gates` get
leeway, and `sharing` then puts each trip's product where it is most likely to save a visit.
"""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from functools import partial

from checker import check
from irpsim import Instance, Program
from irpsim.domain.changes import compare
from irpsim.domain.present import Present
from irpsim.formats.present import present_of
from solver.model.outset import Outset
from solver.planning.gates import search_with_leeway
from solver.planning.outlook import outlooks
from solver.planning.reserves import reserves
from solver.planning.sharing import shared_out
from solver.planning.situation import Situation
from solver.result import Progress, Result
from solver.search.parameters import PARAMETERS
from solver.settings import Settings
from solver.solving import run

ITERATIONS, MARGIN, BUFFER = 1_200_000, 2.0, 0
# A gentle reheating keeps what earlier days have found, so that their work adds up.
_PARAMETERS = replace(PARAMETERS, warm=0.08)


@dataclass(frozen=True)
class SearchPlanner:
    """The fields are those of `solve`, with `iterations` for each re-plan."""

    iterations: int | None = ITERATIONS
    margin: float = MARGIN
    buffer: int = BUFFER
    name: str = "ils"

    def __post_init__(self) -> None:
        Settings(iterations=self.iterations, margin=self.margin, buffer=self.buffer)

    def cautious(self) -> "SearchPlanner":
        return replace(self, margin=12.0, buffer=60, name="cautious")

    def __call__(self, situation: Situation) -> Program:
        return self.plan(situation).program

    def plan(
        self,
        situation: Situation,
        *,
        time_limit: float | None = None,
        workers: int = 1,
        fewest_changes: bool = False,
        pinned: Collection[int] = (),
        on_progress: Callable[[Progress], object] | None = None,
        on_notice: Callable[[str], object] | None = None,
        on_compile: Callable[[float], object] | None = None,
        stop_on_signals: bool = False,
    ) -> Result:
        """The whole result, judged on `situation.expected`.

        The keywords are those of `solve`, but `pinned` has positions in the last plan.
        """
        instance, start = situation.expected, situation.with_fixed(situation.last_plan)
        present = present_of(instance, situation.now, situation.readings, start)
        assert present
        ahead = outlooks(situation, present)
        margins = reserves(Outset(instance, present, start), ahead, self.margin, start)
        pins = [situation.last_plan.shifts[position] for position in pinned]
        settings = Settings(
            time_limit=time_limit,
            iterations=self.iterations,
            seed=situation.seed,
            workers=workers,
            start=start if start.shifts else None,
            present=present,
            keep_until=situation.keep_until if start.shifts else None,
            pinned=[position for position, shift in enumerate(start.shifts) if shift in pins],
            fewest_changes=fewest_changes and bool(start.shifts),
            fills_up=True,
            margins=margins,
            buffer=self.buffer,
            round_to=instance.round_to or 0.0,
            parameters=_PARAMETERS if situation.last_plan.shifts else PARAMETERS,
        )
        search = partial(
            run,
            instance,
            on_progress=on_progress,
            on_notice=on_notice,
            on_compile=on_compile,
            stop_on_signals=stop_on_signals,
        )
        if settings.fewest_changes:
            return search(settings)
        result = search_with_leeway(instance, settings, search)
        shared = shared_out(result.verdict.replay, ahead, margins)
        result = _with_quantities(result, instance, shared, present)
        return replace(result, changes=compare(instance, start, result.program, situation.now))


def _with_quantities(result: Result, instance: Instance, program: Program, present: Present) -> Result:
    """The simulator has the last word on these too."""
    verdict = check(instance, program, now=present.now, readings=present.readings)
    if len(verdict.violations) > len(result.verdict.violations):
        return result
    return replace(result, program=program, verdict=verdict)
