"""The plan that the board holds, with its history. The server keeps it, so that a reload loses nothing.

Every change raises `revision`. A request names the revision that its page showed, and is refused if another
page has changed the plan since.
"""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import Any

from checker import Verdict
from irpsim import InputError, Program
from irpsim.board import edits, view
from irpsim.board.drafts import Draft, positions_of
from irpsim.board.edits import Fields
from irpsim.board.ground import Ground, Upload, totals
from irpsim.board.search import Search
from solver.editing import Editor

_LONGEST_SEARCH = 24 * 3600  # seconds
_CLOSING_SECONDS = 10


class Conflict(Exception):
    """The request was made for a plan that is no longer there, or that is being searched on."""


class Session:
    def __init__(self, ground: Ground) -> None:
        self.lock = threading.RLock()
        self.revision = 0
        self.search: Search | None = None
        self.failure: str | None = None  # of the last search
        self.actions: dict[str, Callable[[Fields], None]] = {
            action.__name__: action for action in (self.edit, self.pin, self.undo, self.redo, self.improve)
        }
        self._begin(Draft(ground, ground.opened))

    @property
    def draft(self) -> Draft:
        return self._drafts[self._position]

    @property
    def has_unsaved_work(self) -> bool:
        return self.draft.program not in (self.draft.ground.opened, *self._saved)

    @contextmanager
    def changing(self, revision: int) -> Iterator[None]:
        with self.lock:
            self.require(revision)
            if self.search:
                raise Conflict("A search is running. Stop it, or wait for its end, and try again.")
            yield

    def require(self, revision: int) -> None:
        if revision != self.revision:
            raise Conflict("The plan was changed in another tab, and is now shown as it is. Try again.")

    def state(self) -> dict[str, Any]:
        with self.lock:
            draft, redone = self.draft, self._drafts[self._position + 1 :]
            return {
                **self.pulse(),
                **view.plan(draft, self.verdict),
                "ground": draft.ground.key,
                "opened": draft.ground.opened_totals,
                "undo": draft.label if self._position else None,
                "redo": redone[0].label if redone else None,
                "failure": self.failure,
                "downloads": draft.ground.endings,
                "morning": draft.ground.describe(draft.program),
            }

    def pulse(self) -> dict[str, Any]:
        search = self.search
        return {"revision": self.revision, "search": search and search.progress}

    def download(self, revision: int, ending: str) -> bytes:
        with self.lock:
            self.require(revision)
            draft = self.draft
            if ending not in draft.ground.endings:
                raise InputError(f"this plan can be had as {', '.join(draft.ground.endings)}")
            content = draft.ground.file(draft.program, ending)
            self._saved.append(draft.program)
            return content

    def edit(self, fields: Fields) -> None:
        old = self.draft
        edited, label = edits.apply(Editor(old.ground.instance, old.program, old.ground.present), fields)
        costs = view.shift_costs(self.verdict)
        origins = dict(enumerate(edited.origins))
        self._push(
            Draft(
                old.ground,
                edited.program,
                label,
                pinned=frozenset(number for number, origin in origins.items() if origin in old.pinned),
                focus=edited.shift,
                costs_before={number: costs.get(origin, 0.0) for number, origin in origins.items()},
            )
        )

    def pin(self, fields: Fields) -> None:
        old, shift = self.draft, fields.whole("shift")
        if not 0 <= shift < len(old.program.shifts):
            raise InputError(f"there is no shift {shift}")
        label = f"Unpin shift {shift}" if shift in old.pinned else f"Pin shift {shift}"
        self._push(Draft(old.ground, old.program, label, old.pinned ^ {shift}, shift))

    def undo(self, fields: Fields) -> None:
        self._go_to(max(0, self._position - 1))

    def redo(self, fields: Fields) -> None:
        self._go_to(min(len(self._drafts) - 1, self._position + 1))

    def take(self, upload: Upload) -> None:
        ground = self.draft.ground
        program = ground.read(upload)
        self._push(Draft(ground, program, f"Open {upload[0]}"))
        self._saved.append(program)

    def improve(self, fields: Fields) -> None:
        draft, seconds = self.draft, fields.amount("seconds")
        if not 0 < seconds <= _LONGEST_SEARCH:
            raise InputError(f"seconds: must be above 0 and at most {_LONGEST_SEARCH:,}")
        run = partial(draft.ground.search, draft.program, sorted(draft.pinned), seed=self.revision + 1)
        self.search, self.failure = Search(run, seconds, self._searched), None
        self.revision += 1
        self.search.start()

    def stop(self) -> None:
        if search := self.search:
            search.stop()

    def close(self) -> None:
        """A running search hands in its best program first."""
        if search := self.search:
            search.stop()
            search.wait(_CLOSING_SECONDS)

    def _searched(self, outcome: Program | str, notices: list[str]) -> None:
        with self.lock:
            old = self.draft
            try:
                if isinstance(outcome, str):
                    self.failure = outcome
                    return
                program = old.ground.arranged(outcome)
                pinned = positions_of(old.pins, program)
                self._push(
                    Draft(old.ground, program, "Search", pinned, None, tuple(notices), is_proposal=True)
                )
            finally:
                self.search = None
                self.revision += 1

    def _begin(self, draft: Draft) -> None:
        """A history of its own, from the plan that its ground was opened with."""
        self.verdict: Verdict = draft.ground.judge(draft.program)
        self._drafts, self._position = [draft], 0
        self._saved: list[Program] = []
        self.revision += 1

    def _push(self, draft: Draft) -> None:
        verdict = draft.ground.judge(draft.program)  # first, so that a failure changes nothing
        if draft.ground is self.draft.ground:
            draft = replace(draft, totals_before=totals(self.verdict))
        self._drafts[self._position + 1 :] = [draft]
        self._go_to(self._position + 1, verdict)

    def _go_to(self, position: int, verdict: Verdict | None = None) -> None:
        draft = self._drafts[position]
        self.verdict = verdict or draft.ground.judge(draft.program)
        self._position, self.failure = position, None
        self.revision += 1
