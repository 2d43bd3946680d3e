"""A morning that is derived and not yet stored, and a plan that is proposed for it."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

from checker import Verdict
from checker.verdict import verdict_json
from irpsim import Instance, Program, Shift, write_program
from irpsim.domain.calendar import Moment
from irpsim.domain.program import GONE
from irpsim.output.plan_sheet import plan_workbook
from irpsim.system import files
from irpsim.system.files import StrPath
from irpsim.text.dates import minute_of
from solver.desk.attention import attention
from solver.desk.briefing import Briefing
from solver.desk.facts import Facts, PlannedShift
from solver.desk.frame import Frame
from solver.desk.ledger import Heading
from solver.desk.roster import Roster
from solver.planning.searching import BUFFER, MARGIN, SearchPlanner
from solver.planning.situation import Situation
from solver.result import Progress, Result


class Entry(NamedTuple):
    """What a morning adds to the desk, and the state of the desk and the network that it rests on."""

    heading: Heading
    roster: Roster
    facts: Facts
    revised: list[PlannedShift]  # shifts that were due, with what has been struck from them
    head: int
    network_sha256: str


@dataclass(frozen=True, repr=False)
class Morning(Briefing):
    """The instance's minute 0 is the start of the step that holds the present."""

    situation: Situation
    frame: Frame
    entry: Entry
    stated: Instance  # the workbook's first day, whose minutes count from its own `start`

    def __repr__(self) -> str:
        return f"<Morning of {self.instance.name} on {self.frame.words.moment(self.now)}>"

    @property
    def instance(self) -> Instance:
        """With the use that is learned, and the orders that are still open."""
        return self.situation.expected

    @property
    def now(self) -> int:
        return self.situation.now

    @property
    def sheets_until(self) -> int:
        return self.situation.until

    @property
    def keep_until(self) -> int | None:
        """Shifts that start before it are on sheets that were handed out."""
        return self.situation.keep_until

    def as_dict(self) -> dict[str, Any]:
        dates = {"now_date": self.now, "start_date": 0}
        moment = self.frame.calendar.moment
        return {
            name: moment(at).isoformat(timespec="minutes") for name, at in dates.items()
        } | super().as_dict()

    def plan(
        self,
        *,
        time_limit: float | None = None,
        iterations: int | None = None,
        seed: int = 1,
        workers: int = 1,
        margin: float = MARGIN,
        buffer: int = BUFFER,
        keep_until: Moment | None = None,
        fewest_changes: bool = False,
        start: Program | None = None,
        pinned: Collection[int] = (),
        on_progress: Callable[[Progress], object] | None = None,
        on_notice: Callable[[str], object] | None = None,
        on_compile: Callable[[float], object] | None = None,
        stop_on_signals: bool = False,
    ) -> "Proposal":
        """Search, with the keywords of `solve`. Without `start`, it goes on from the desk's last plan."""
        situation, shifts = replace(self.situation, seed=seed), (start or self.situation.last_plan).shifts
        ahead = [number for number, shift in enumerate(shifts) if shift.start >= self.now]
        situation = replace(situation, last_plan=Program([shifts[number] for number in ahead]))
        if keep_until is not None:
            situation = replace(situation, keep_until=minute_of(self.instance, keep_until, "keep_until"))
        result = SearchPlanner(iterations, margin, buffer).plan(
            situation,
            time_limit=time_limit,
            workers=workers,
            fewest_changes=fewest_changes,
            pinned=[position for position, number in enumerate(ahead) if number in pinned],
            on_progress=on_progress,
            on_notice=on_notice,
            on_compile=on_compile,
            stop_on_signals=stop_on_signals,
        )
        verdict = _from_now_on(result.verdict)
        return Proposal(self, verdict, replace(result, verdict=verdict))

    def propose(self, program: Program) -> "Proposal":
        """Any program on `instance`. Its shifts before the present give way to what the desk knows."""
        verdict = self.situation.check_as_learned(program)
        return Proposal(self, _from_now_on(verdict), None)


def _from_now_on(verdict: Verdict) -> Verdict:
    """The past is made of tickets, which break no rule. Nor does a plan decide on a shift's way home."""
    run = verdict.replay
    now = run.now or 0
    homeward = {
        number
        for number, shift in enumerate(run.program.shifts)
        if shift.start < now and all(stop.arrival < now for stop in shift.stops)
    }
    violations = tuple(finding for finding in verdict.violations if finding.shift not in homeward)
    history = tuple(finding for finding in verdict.violations if finding.shift in homeward)
    return replace(verdict, valid=not violations, violations=violations, history=history)


@dataclass(frozen=True, repr=False)
class Proposal:
    morning: Morning
    verdict: Verdict
    result: Result | None  # if it was searched for

    def __repr__(self) -> str:
        return f"<Proposal of {len(self.shifts):,} shifts, {'valid' if self.verdict.valid else 'invalid'}>"

    @property
    def program(self) -> Program:
        """The past shifts that still bind a driver or trailer come first."""
        return self.verdict.replay.program

    @property
    def shifts(self) -> list[Shift]:
        """Those from the present on."""
        return [shift for shift in self.program.shifts if shift.start >= self.morning.now]

    def attention(self) -> dict[str, list[str]]:
        """What needs a person, by heading."""
        return attention(self.morning, self.morning.frame, self.morning.situation, self.verdict)

    def as_dict(self) -> dict[str, Any]:
        """The JSON object of `irpsim dispatch`."""
        solved = self.result.as_dict() if self.result else verdict_json(self.verdict)
        return {**solved, **self.morning.as_dict(), "attention": self.attention()}

    def workbook(self) -> bytes:
        """The sheet `plan` from now on, and drivers' sheets for 24 hours."""
        return self._workbook

    @cached_property
    def _workbook(self) -> bytes:
        return self.workbook_until(self.morning.sheets_until)

    def workbook_until(self, minute: int) -> bytes:
        """With sheets for the shifts that start before then. One that breaks a rule says so."""
        faults = [(finding.shift, finding.message) for finding in self.verdict.violations]
        return plan_workbook(self.verdict.replay, self.morning.now, minute, faults)

    def write(self, path: StrPath) -> None:
        """The workbook, or by the name's ending a program in minutes from the network's own `start`."""
        if files.ending(path) == ".xlsx":
            files.write_atomically(path, self.workbook())
            return
        frame, stated = self.morning.frame, Frame(self.morning.stated)
        planned = [frame.planned(shift) for shift in self.shifts if GONE not in (shift.driver, shift.trailer)]
        write_program(Program([stated.shift(*s[:3], (stop[:3] for stop in s.stops)) for s in planned]), path)
