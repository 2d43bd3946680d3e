"""A session at the desk. Exports, marks, edits and searches stay on the board until `accept` stores them."""

import time
from collections.abc import Sequence
from typing import Any, NoReturn

from irpsim import Program
from irpsim.board.drafts import Draft, positions_of, translated
from irpsim.board.edits import Fields
from irpsim.board.ground import Upload
from irpsim.board.morning import Mark, MorningGround, told
from irpsim.board.session import Conflict, Session
from solver.desk import Desk, DeskMovedOn, NotDelivered, Off

_STALE_SECONDS = 30 * 60  # after which a morning is derived anew before it is stored


class MorningSession(Session):
    """Without `now`, each piece of news is taken in by the clock."""

    def __init__(self, desk: Desk, now: str | None = None, **planning: Any) -> None:
        self._desk, self._now, self._planning = desk, now, planning
        super().__init__(self._derive())
        own = (self.off, self.undelivered, self.reread, self.accept, self.discard)
        self.actions |= {action.__name__: action for action in own}

    @property
    def ground(self) -> MorningGround:
        assert isinstance(self.draft.ground, MorningGround)
        return self.draft.ground

    def take(self, upload: Upload) -> None:
        self._take_in(f"Add {upload[0]}", uploads=[] if upload in self.ground.uploads else [upload])

    def off(self, fields: Fields) -> None:
        mark = Off(fields.text("name"), fields.text("start"), fields.text("end"))
        self._take_in(told(mark), marks=[mark])

    def undelivered(self, fields: Fields) -> None:
        site, minute = fields.text("site"), fields.whole("minute")
        mark = NotDelivered(site, self.ground.morning.frame.calendar.moment(minute))
        self._take_in(told(mark), marks=[mark])

    def reread(self, fields: Fields) -> None:
        self._take_in("Read the workbook and the desk again")

    def improve(self, fields: Fields) -> None:
        if self._age() > 60:  # or the search would send out shifts in the past
            self.reread(fields)
        super().improve(fields)

    def accept(self, fields: Fields) -> None:
        if self._age() > _STALE_SECONDS:
            self._ask_again(fields, "Time has moved on")
        try:
            run = self._desk.accept(self.ground.morning.propose(self.draft.program))
        except DeskMovedOn:
            self._ask_again(fields, "The desk or the workbook has changed")
        ground = self._derive()
        self._begin(Draft(ground, ground.opened, f"Stored as run {run.number}: {run.summary}"))

    def discard(self, fields: Fields) -> None:
        ground = self._derive()
        self._push(Draft(ground, ground.opened, "Discard what was not accepted"))

    def _ask_again(self, fields: Fields, cause: str) -> NoReturn:
        self.reread(fields)
        raise Conflict(
            f"{cause}, so nothing was stored. The morning is now up to date: look, and accept again."
        )

    def _age(self) -> float:
        """Seconds by which the clock is past the present of the morning that is shown."""
        morning = self.ground.morning
        return 0 if self._now else time.time() - morning.frame.calendar.moment(morning.now).timestamp()

    def _take_in(self, label: str, uploads: Sequence[Upload] = (), marks: Sequence[Mark] = ()) -> None:
        """Edits carry over, unless the news is itself a plan."""
        old, draft = self.ground, self.draft
        ground = self._derive((*old.uploads, *uploads), (*old.marks, *marks))
        brings_plan = len(ground.morning.entry.facts.plans) > len(old.morning.entry.facts.plans)
        program, notices, now = ground.opened, list[str](), ground.morning.now
        if brings_plan:
            label += ", a plan that takes the place of the desk's"
        elif draft.program != old.opened:
            # What the desk had planned is assumed to have left meanwhile, but not what only the board has.
            left = _due_meanwhile(old, ground)
            ahead = [
                s
                for s in draft.program.shifts
                if s.start >= old.morning.now and (s.driver, s.start) not in left
            ]
            moved, notices = translated(ahead, old.instance, ground.instance, now)
            program = ground.arranged(Program(moved))
        pinned = positions_of(translated(draft.pins, old.instance, ground.instance, now)[0], program)
        label = "; ".join([label, *notices[:1]])
        self._push(Draft(ground, program, label, pinned, notices=tuple(notices)))

    def _derive(self, uploads: Sequence[Upload] = (), marks: Sequence[Mark] = ()) -> MorningGround:
        return MorningGround.derive(self._desk, self._now, self._planning, uploads, marks)


def _due_meanwhile(old: MorningGround, new: MorningGround) -> set[tuple[int, int]]:
    """The drivers and starts of the desk's shifts between the two presents."""
    now = new.morning.frame.origin + new.morning.now - old.morning.frame.origin
    return {
        (shift.driver, shift.start) for shift in old.opened.shifts if old.morning.now <= shift.start < now
    }
