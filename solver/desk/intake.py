"""Finds the facts that are new to the desk, in the workbook, the morning's files and a person's marks."""

import hashlib
import math
from collections import defaultdict
from datetime import date, datetime, timedelta
from functools import cached_property
from pathlib import Path

import numpy as np

from irpsim import InputError
from irpsim.errors import suggestion
from irpsim.formats.tables import exports
from irpsim.formats.tables.exports import Export, SkippedRow
from irpsim.formats.tables.network import Network
from irpsim.system import files
from irpsim.system.files import StrPath
from irpsim.text.dates import DateStyle, as_datetime, near
from irpsim.text.names import name_key
from solver.desk import orders
from solver.desk.facts import (
    HOUR,
    NO_READINGS,
    Downtime,
    Facts,
    Floats,
    Level,
    Minutes,
    Series,
    SourceFile,
    Subject,
    Ticket,
    minute_at,
)
from solver.desk.frame import Frame
from solver.desk.hand_plans import read_hand_plan
from solver.desk.ledger import Ledger
from solver.desk.marks import Mark, NotDelivered
from solver.desk.trips import is_other_truck

File = StrPath | tuple[str, bytes]  # a path, or a name with the content

_OVERFULL = 1.1  # times the capacity; more is a wrong figure, and not a gauge's error
_STALE = 6 * HOUR  # a file that comes again after this long is likely to be a mistake
_SAME = 1e-6  # how far, as a share, two figures for one fact may differ after a change of unit


class Intake:
    """`added` has the new facts. `run` is the number that they will be stored under."""

    def __init__(
        self, network: Network, frame: Frame, ledger: Ledger, known: Facts, run: int, now: int
    ) -> None:
        self._network, self._frame, self._ledger, self._known = network, frame, ledger, known
        self._run, self._now = run, now
        self.added = Facts()
        self.skipped: list[SkippedRow] = []
        self.notes: list[str] = []
        self.plan_files: list[str] = []

    def take_workbook(self) -> None:
        network, frame, roster = self._network, self._frame, self._ledger.roster
        start = self._now if self._ledger.times else min(minute_at(network.start), self._now)
        if not self._ledger.times and minute_at(network.start) > self._now:
            self.notes.append(
                f"the workbook's start, {frame.when(minute_at(network.start))}, is still to come, "
                "so its levels are taken as those of now"
            )
        typed = {Subject("site", name): tank.level for name, tank in network.tanks.items()}
        typed |= {Subject("trailer", name): load for name, load in network.loads.items()}
        last = {level.subject: level.level for level in self._known.levels if level.origin != "carried"}
        retyped = []
        for subject, level in typed.items():
            if subject in last and math.isclose(level, last[subject], rel_tol=1e-3):
                continue
            if subject in last and subject not in roster.joined:
                retyped.append(subject.name)
                self.added.levels.append(Level(subject, self._now, level, "retyped"))
            else:
                self.added.levels.append(Level(subject, start, level, "first"))
        if retyped:
            self.notes.append(
                f"the workbook has a new level or load for {', '.join(retyped)}, which is not used: "
                "those count only the first time, so give it as a reading"
            )
        self.added.orders = orders.new_notes(network.orders, self._known.orders, self._now)

    def take_file(self, file: File) -> None:
        name, data = _content(file)
        digest = hashlib.sha256(data).hexdigest()
        earlier = next((f for f in self._known.files + self.added.files if f.sha256 == digest), None)
        export = exports.read_export((name, data), self._network, now=self._frame.moment(self._now))
        if export.kind == "network":
            raise InputError(
                f"{name}: this is a network; only the first file is one, and the others are news"
            )
        self.added.files.append(SourceFile(Path(name).name, export.kind, digest, self._now))
        self.skipped += export.skipped
        self.notes += export.warnings
        if export.kind == "plan":
            self._take_plan(name, data, earlier)
            return
        # Rows without a time are as old as the file, or yesterday's export would pass for today's.
        read_at = earlier.time if earlier else self._now
        for subject, (seconds, levels, lines) in export.series.items():
            times = np.where(seconds == exports.NO_TIME, read_at, seconds // 60)
            self._take_readings(name, Subject(*subject), times, np.asarray(levels), np.asarray(lines))
        self._take_tickets(name, export)
        if read_at < self._now - _STALE and (export.series or export.tickets):
            self.notes.append(f"{name} is the very file of {self._frame.when(read_at)}, so it has no news")

    def _take_plan(self, name: str, data: bytes, earlier: SourceFile | None) -> None:
        if earlier:
            self.notes.append(f"{name} was taken on {self._frame.when(earlier.time)}, and is not taken again")
            return
        if self.plan_files:
            raise InputError(f"{name}: {self.plan_files[0]} is a plan too; give only one")
        plan, notes = read_hand_plan(
            name, data, self._network, self._frame, self._known, self._run, self._now
        )
        if plan:
            self.plan_files.append(name)
            self.added.plans.append(plan)
        self.notes += notes

    def _take_readings(
        self, file: str, subject: Subject, times: Minutes, levels: Floats, lines: Minutes
    ) -> None:
        frame, number = self._frame, self._frame.members[subject]
        holders = frame.instance.tanks if subject.kind == "site" else frame.instance.trailers
        capacity = holders[number].capacity
        is_ahead, is_overfull = times > self._now, levels > _OVERFULL * capacity
        for row in np.flatnonzero(is_ahead | is_overfull):
            cause = f"{frame.amount(levels[row])} is more than {subject.name} holds, {frame.amount(capacity)}"
            self._skip(file, lines[row], self._after_now(times[row]) if is_ahead[row] else cause)
        series = Series.of(*Series(times, levels).where(~(is_ahead | is_overfull)))
        if len(series.times):
            known = self._ledger.readings(subject, int(series.times[0]), int(series.times[-1]))
            at = np.searchsorted(series.times, known.times)
            is_repeat = (series.times[at] == known.times) & np.isclose(series.levels[at], known.levels, _SAME)
            series = series.where(np.setdiff1d(np.arange(len(series.times)), at[is_repeat]))
        if len(series.times):
            self.added.readings[subject] = self.added.readings.get(subject, NO_READINGS).corrected(series)

    def _take_tickets(self, file: str, export: Export) -> None:
        most = _OVERFULL * max(trailer.capacity for trailer in self._frame.instance.trailers)
        groups: dict[tuple[str, int], list[Ticket]] = defaultdict(list)
        for row in export.tickets:
            time = minute_at(row.time)
            if time > self._now and row.quantity:
                self._skip(file, row.line, self._after_now(time))
            elif row.quantity > most:
                self._skip(
                    file, row.line, f"{self._frame.amount(row.quantity)} is more than any trailer holds"
                )
            else:
                ticket = Ticket(
                    self._run, row.site, time, row.quantity, row.trailer, row.driver, row.whole_day
                )
                groups[row.site, time].append(ticket)
        for group in groups.values():
            self._add_tickets(group)

    def _add_tickets(self, group: list[Ticket]) -> None:
        """Those of one site and time. They replace that time's earlier ones, so all come if one is new."""
        alike = self._tickets[group[0].site, group[0].time]
        if all(any(_repeats(ticket, other) for other in alike) for ticket in group):
            return
        for ticket in group:
            if not any(other.run == self._run and _repeats(ticket, other) for other in alike):
                alike.append(ticket)
                self.added.tickets.append(ticket)

    @cached_property
    def _tickets(self) -> dict[tuple[str, int], list[Ticket]]:
        tickets = defaultdict(list)
        for ticket in self._known.tickets:
            tickets[ticket.site, ticket.time].append(ticket)
        return tickets

    def take_mark(self, mark: Mark) -> None:
        if isinstance(mark, NotDelivered):
            site, day = self._find(mark.site, ("site",)), self._date(mark.time)
            ticket = Ticket(self._run, site.name, self._time(day), 0, whole_day=not isinstance(day, datetime))
            self._add_tickets([ticket])
            return
        last = self._date(mark.end)
        end = self._time(last if isinstance(last, datetime) else last + timedelta(1))
        span = Downtime(
            self._find(mark.name, ("driver", "trailer", "site")), self._time(self._date(mark.start)), end
        )
        if span.end <= span.start:
            raise InputError(f"the downtime of {mark.name} must end after it starts")
        if span not in self._known.downtime + self.added.downtime:
            self.added.downtime.append(span)

    def _find(self, name: str, kinds: tuple[str, ...]) -> Subject:
        members = [member for kind in kinds for member in self._frame.members if member.kind == kind]
        for member in members:
            if name_key(member.name) == name_key(name):
                return member
        hint = suggestion(name, [member.name for member in members])
        raise InputError(f"there is no {' or '.join(kinds)} {name!r}{hint}")

    def _date(self, moment: date | str) -> date:
        try:
            return (
                DateStyle(plausible=near(self._frame.instance)).read(moment)
                if isinstance(moment, str)
                else moment
            )
        except ValueError as error:
            raise InputError(str(error)) from None

    def _time(self, moment: date) -> int:
        return self._frame.origin + self._frame.calendar.minute(as_datetime(moment))

    def _after_now(self, time: int) -> str:
        return f"{self._frame.when(time)} is after the present, {self._frame.when(self._now)}"

    def _skip(self, file: str, line: int, cause: str) -> None:
        self.skipped.append(SkippedRow(file, int(line), cause))


def _content(file: File) -> tuple[str, bytes]:
    if isinstance(file, tuple):
        return file[0], files.unpacked(file[1], file[0])
    return files.label(file), files.read_bytes(file)


def _repeats(ticket: Ticket, other: Ticket) -> bool:
    return math.isclose(ticket.quantity, other.quantity, rel_tol=_SAME) and not is_other_truck(ticket, other)
