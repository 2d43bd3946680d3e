"""A morning as the ground of a plan: the desk, with the exports and marks that it has not been given yet."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

from checker import Verdict
from irpsim import Program
from irpsim.board.ground import Ground, Upload
from irpsim.formats.present import present_of
from irpsim.text.dates import dated
from solver.desk import Desk, Morning, NotDelivered, Off

Mark = NotDelivered | Off


@dataclass(frozen=True, eq=False, kw_only=True)
class MorningGround(Ground):
    """`opened` is the desk's plan, as the news leaves it."""

    morning: Morning
    uploads: tuple[Upload, ...]
    marks: tuple[Mark, ...]

    endings = ("xlsx",)  # its minutes count from this morning, so only dates mean anything elsewhere

    @classmethod
    def derive(
        cls,
        desk: Desk,
        now: str | None,
        planning: dict[str, Any],
        uploads: Sequence[Upload] = (),
        marks: Sequence[Mark] = (),
    ) -> "MorningGround":
        morning = desk.morning(uploads, now, marks)
        situation = replace(morning.situation, fixed=morning.situation.fixed.sorted())  # as edits leave it
        morning = replace(morning, situation=situation)
        standing = situation.with_fixed(situation.last_plan)
        present = present_of(morning.instance, morning.now, situation.readings, standing)
        return cls(
            morning.instance,
            standing,
            present,
            morning=morning,
            uploads=tuple(uploads),
            marks=tuple(marks),
            planning=planning,
        )

    @property
    def news(self) -> list[str]:
        return [*(name for name, _ in self.uploads), *map(told, self.marks)]

    def is_pending(self, program: Program) -> bool:
        """Whether the board holds anything that the desk does not."""
        return bool(self.news) or program != self.opened

    def arranged(self, program: Program) -> Program:
        """The past is the desk's, whatever the program says of it."""
        return self.morning.situation.with_fixed(program)

    def judge(self, program: Program) -> Verdict:
        return self.morning.propose(program).verdict

    def search(self, start: Program, pinned: Collection[int], **options: Any) -> Program:
        return self.morning.plan(start=start, pinned=pinned, **self.planning, **options).program

    def file(self, program: Program, ending: str) -> bytes:
        """Drivers get no sheet that the desk does not know of."""
        until = self.morning.now if self.is_pending(program) else self._handed_out_until
        return self.morning.propose(program).workbook_until(until)

    def describe(self, program: Program) -> dict[str, Any]:
        morning = self.morning
        attention = morning.propose(program).attention()
        attention.pop("Unconfirmed stops", None)  # the page lists them itself, each with a button
        return {
            "isPending": self.is_pending(program),
            "sheetsUntil": morning.sheets_until,
            "handedOutUntil": self._handed_out_until,
            "inputs": self.news,
            "attention": attention,
            "unconfirmed": [
                {
                    "site": stop.site,
                    "minute": self._minute(stop.time),
                    "quantity": stop.quantity,
                    "driver": stop.driver,
                    "note": stop.note,
                    "isSeen": stop.seen_by_gauge,
                }
                for stop in morning.unconfirmed
            ],
            "tanks": [
                {
                    "point": tank.point,
                    "level": tank.level,
                    "dailyUse": tank.daily_use,
                    "readAt": tank.read_at and self._minute(tank.read_at),
                    "gauge": tank.gauge,
                }
                for tank in morning.tanks
            ],
        }

    @property
    def _handed_out_until(self) -> int:
        return max(self.morning.now, self.morning.keep_until or 0)

    def _minute(self, moment: datetime) -> int:
        return self.morning.frame.calendar.minute(moment)


def told(mark: Mark) -> str:
    def when(moment: object) -> str:
        return dated(moment) if isinstance(moment, datetime) else str(moment)

    if isinstance(mark, NotDelivered):
        return f"Not delivered: {mark.site}, {when(mark.time)}"
    return f"{mark.name} is off from {when(mark.start)} until {when(mark.end)}"
