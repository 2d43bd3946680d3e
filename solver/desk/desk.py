"""`Desk`: a network's workbook, and the file that remembers what happened in it."""

import hashlib
import os
import sqlite3
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any, TextIO

from irpsim import InputError
from irpsim.domain.calendar import Moment
from irpsim.formats.tables.network import open_network
from irpsim.formats.tables.schema import NETWORK_SHEETS
from irpsim.output import require_replaceable
from irpsim.system import files as filesystem
from irpsim.system.files import StrPath
from irpsim.text.amounts import count
from irpsim.text.dates import dated
from solver.desk import ledger, store
from solver.desk.deriving import derive
from solver.desk.export import write_facts
from solver.desk.facts import Plan, Run, minute_at
from solver.desk.intake import File
from solver.desk.marks import Mark
from solver.desk.morning import Entry, Morning, Proposal
from solver.desk.store import DeskMovedOn


class Desk:
    """`path` is the network's with the ending `.desk`, unless it is given. The first run makes the file.

    Nothing is held open between calls, so any thread or process may make them.
    """

    def __init__(self, network: StrPath, path: StrPath | None = None) -> None:
        self.network = Path(network)
        beside = self.network.resolve() if self.network.name in ("", "..") else self.network
        name = beside.name if beside.is_dir() else filesystem.stem(beside)
        self.path = beside.with_name(f"{name}.desk") if path is None else Path(path)

    def __repr__(self) -> str:
        return f"<Desk {self.path}>"

    def dispatch(
        self,
        files: Iterable[File] = (),
        *,
        now: Moment | None = None,
        output: StrPath | None = None,
        **search: Any,
    ) -> Proposal:
        """A whole morning, as `irpsim dispatch` does it. `search` has the keywords of `Morning.plan`."""
        morning = self.morning(files, now=now)
        self.require_storable(morning, output)
        proposal = morning.plan(**search)
        self.accept(proposal, output)
        return proposal

    def morning(
        self, files: Iterable[File] = (), now: Moment | None = None, marks: Iterable[Mark] = ()
    ) -> Morning:
        """The situation at `now`, by default the clock's, with the news in `files`. Nothing is stored."""
        digest, network = self._network_sha256(), open_network(self.network)
        files = [files] if isinstance(files, str | os.PathLike) else files
        with store.reading(self.path) as db:
            return derive(network, digest, self.path, db, files, now, marks)

    def accept(self, proposal: Proposal, output: StrPath | None = None) -> Run:
        """Store the morning's facts and the plan in one transaction, and write the plan to `output`."""
        morning, frame = proposal.morning, proposal.morning.frame
        entry, shifts = morning.entry, [frame.planned(shift) for shift in proposal.shifts if shift.stops]
        since, until = (frame.origin + minute for minute in (morning.now, morning.sheets_until))
        plan = Plan(entry.head + 1, False, since, until, (*entry.revised, *shifts))
        verdict = "" if proposal.verdict.valid else ", not valid"
        summary = f"{entry.heading.summary}; planned {count(len(shifts), 'shift')}{verdict}"
        entry = entry._replace(
            heading=entry.heading._replace(kind="dispatch", summary=summary),
            facts=replace(entry.facts, plans=[*entry.facts.plans, plan]),
        )
        if output is None:
            return self._enter(entry)
        self.require_writable(output)
        if filesystem.is_stream(output):
            return self._enter(entry, lambda: proposal.write(output))
        # Drivers must never get sheets that the desk does not know of, so those come last.
        run = self._enter(entry, lambda: _rehearse(proposal, Path(output)))
        try:
            proposal.write(output)
        except InputError as error:
            self._undo(run.number)
            raise InputError(f"{error}; so the run is taken back") from None
        return run

    def record(self, morning: Morning) -> Run:
        """Store the morning's facts without a new plan."""
        return self._enter(morning.entry)

    def log(self) -> list[Run]:
        with store.reading(self._existing()) as db:
            return ledger.runs(db)

    def undo(self) -> Run:
        """Take back the last run that still stands, and return it. Its facts stay, but no longer count."""
        standing = [run for run in self.log() if run.kind != "undo" and not run.undone]
        if not standing:
            raise InputError(f"{self.path}: there is no run left to take back")
        self._undo(standing[-1].number)
        return replace(standing[-1], undone=True)

    def export(self, stream: TextIO, undone: bool = False) -> None:
        """Write every fact as CSV. With `undone`, also those of runs that were taken back."""
        with store.reading(self._existing()) as db:
            write_facts(db, stream, undone)

    def require_storable(self, morning: Morning, output: StrPath | None = None) -> None:
        """Fail before a search, rather than after it, if `accept` would."""
        filesystem.require_writable(self.path)
        if output is not None:
            self.require_writable(output)
        with store.reading(self.path, check=False) as db:
            self._require_current(db, morning.entry)

    def require_writable(self, output: StrPath) -> None:
        """Refuse a place for the plan that cannot be written, or that holds the desk or the network."""
        is_database = Path(output).is_file() and filesystem.opening(output).startswith("SQLite format 3")
        if is_database or Path(output).resolve() == self.path.resolve():
            raise InputError(f"{output}: the plan would replace a desk, so choose another name")
        require_replaceable(output, by="program")

    def _enter(self, entry: Entry, before_commit: Callable[[], None] | None = None) -> Run:
        entry.roster.admit(subject for plan in entry.facts.plans for subject in plan.subjects())
        with store.writing(self.path) as db:
            self._require_current(db, entry)
            ledger.append(db, entry.heading, entry.roster, entry.facts)
            if before_commit:
                before_commit()
            return ledger.runs(db)[-1]

    def _undo(self, run: int) -> None:
        with store.writing(self.path) as db:
            if [other.number for other in ledger.standing_runs(db)[-1:]] != [run]:
                raise DeskMovedOn(
                    f"{self.path}: another run has changed the desk meanwhile, so nothing is undone"
                )
            ledger.append_undo(db, run)

    def _require_current(self, db: sqlite3.Connection, entry: Entry) -> None:
        if ledger.head(db) != entry.head:
            raise DeskMovedOn(
                f"{self.path}: another run has changed it meanwhile, so this one is not stored; run again"
            )
        if self._network_sha256() != entry.network_sha256:
            raise DeskMovedOn(
                f"{self.network}: it has changed meanwhile, so this run is not stored; run again"
            )
        for last in ledger.standing_runs(db)[-1:]:
            if entry.heading.now < minute_at(last.now):
                raise InputError(
                    f"now: the desk is at {dated(last.now)} since run {last.number}, "
                    "and its time does not run back; look at an earlier moment with --preview, "
                    "or take that run back with `irpsim desk undo`"
                )

    def _existing(self) -> Path:
        if not self.path.exists():
            raise InputError(f"{self.path}: there is no such desk; `irpsim dispatch` makes it")
        return self.path

    def _network_sha256(self) -> str:
        """Of a folder, only the sheets count, since exports and plans may lie there too."""
        digest = hashlib.sha256()
        with filesystem.explained(self.network, "read it"):
            paths = sorted(self.network.iterdir()) if self.network.is_dir() else [self.network]
            for path in paths:
                if path == self.network or filesystem.stem(path).lower() in NETWORK_SHEETS:
                    digest.update(path.read_bytes())
        return digest.hexdigest()


def _rehearse(proposal: Proposal, output: Path) -> None:
    """Writes a copy beside the output, so that a full disk fails the run while nothing is stored."""
    copy = output.with_name(f".{os.urandom(4).hex()}.{output.name}")
    try:
        proposal.write(copy)
    except InputError as error:
        raise InputError(str(error).replace(copy.name, output.name)) from None
    finally:
        copy.unlink(missing_ok=True)
