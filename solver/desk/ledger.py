"""Reads facts from the desk's tables, in today's names and unit, and appends a run to them."""

import itertools
import sqlite3
from datetime import UTC, datetime
from typing import Any, NamedTuple

import numpy as np

from irpsim import InputError
from irpsim.domain.calendar import find_zone
from irpsim.domain.units import UNITS
from solver.desk.facts import (
    Downtime,
    Facts,
    Level,
    OrderNote,
    Plan,
    PlannedShift,
    PlannedStop,
    Run,
    Series,
    SourceFile,
    Subject,
    Ticket,
    minute_at,
    moment_at,
)
from solver.desk.roster import Naming, Roster

EVER = 2**40  # minutes
STANDS = "run NOT IN (SELECT undoes FROM runs WHERE undoes IS NOT NULL)"


class Heading(NamedTuple):
    """What a run says of itself. Its quantities are stored in its own unit."""

    kind: str
    now: int
    time_zone: str | None
    unit: str
    kg_per_litre: float | None
    summary: str


def head(db: sqlite3.Connection) -> int:
    """The number of the last run, which any change of the desk raises."""
    return int(db.execute("SELECT coalesce(max(number), 0) FROM runs").fetchone()[0])


def runs(db: sqlite3.Connection) -> list[Run]:
    undone = {number for (number,) in db.execute("SELECT undoes FROM runs")}
    names: dict[int, list[str]] = {}
    for run, name in db.execute("SELECT run, name FROM files ORDER BY rowid"):
        names.setdefault(run, []).append(name)
    found = []
    for number, kind, now, made_at, zone, summary in db.execute(
        "SELECT number, kind, now, made_at, time_zone, summary FROM runs ORDER BY number"
    ):
        now, made_at = (moment_at(minute, find_zone(zone) if zone else UTC) for minute in (now, made_at))
        found.append(Run(number, kind, now, made_at, summary, tuple(names.get(number, ())), number in undone))
    return found


def standing_runs(db: sqlite3.Connection) -> list[Run]:
    return [run for run in runs(db) if run.kind != "undo" and not run.undone]


class Ledger:
    """The desk as it stood at `now`. Call `roster.follow` before reading facts, to get them in new names."""

    def __init__(self, db: sqlite3.Connection, now: int, unit: str, kg_per_litre: float | None) -> None:
        self._db = db
        standing = db.execute(
            f"SELECT number AS run, now, unit, kg_per_litre FROM runs "
            f"WHERE kind != 'undo' AND {STANDS} AND now <= ? ORDER BY number",
            (now,),
        ).fetchall()
        self.times: dict[int, int] = {run: time for run, time, *_ in standing}
        self._factors = {
            run: _factor(old, unit, kg_per_litre or density) for run, _, old, density in standing
        }
        highest = db.execute("SELECT coalesce(max(subject), 0) FROM names").fetchone()[0]
        self.roster = Roster([Naming(*row[1:]) for row in self._rows("names")], highest + 1)

    def readings(self, subject: Subject, first: int, last: int) -> Series:
        """All that were ever given, in the order of their runs. A minute that was corrected comes twice."""
        query = "SELECT run, times, levels FROM readings WHERE subject = ? AND last >= ? AND first <= ?"
        numbers = self.roster.numbers(subject)
        rows = sorted(row for number in numbers for row in self._db.execute(query, (number, first, last)))
        rows = [row for row in rows if row[0] in self.times]
        times, levels = unpack(b"".join(row[1] for row in rows), b"".join(row[2] for row in rows))
        factors = np.repeat([self._factors[row[0]] for row in rows], [len(row[1]) // 8 for row in rows])
        return Series(times, (levels * factors).round(9)).where((first <= times) & (times <= last))

    def facts(self, carried_by: int | None, plans_since: int) -> Facts:
        """All but the readings. Only the run `carried_by` gives its estimates."""
        subject = self.roster.subject
        return Facts(
            files=[
                SourceFile(name, kind, sha, self.times[run]) for run, name, kind, sha in self._rows("files")
            ],
            levels=[
                Level(subject(number), time, self._today(run, level), origin)
                for run, number, time, level, origin in self._rows(
                    "levels", "origin != 'carried' OR run = ?", carried_by
                )
                # Of two numbers for one subject, the later one's typed level is a stale copy.
                if number == self.roster.numbers(subject(number))[0]
            ],
            tickets=[
                Ticket(
                    run,
                    subject(site).name,
                    time,
                    self._today(run, quantity),
                    trailer and subject(trailer).name,
                    driver and subject(driver).name,
                    bool(whole_day),
                )
                for run, site, time, quantity, trailer, driver, whole_day in self._rows("tickets")
            ],
            downtime=[Downtime(subject(number), *span) for _, number, *span in self._rows("downtime")],
            orders=[
                OrderNote(self.times[run], bool(stands), subject(site).name, first, last, self._today(run, q))
                for run, stands, site, first, last, q in self._rows("orders")
            ],
            plans=self._plans(plans_since),
        )

    def _plans(self, oldest: int) -> list[Plan]:
        """Without the shifts that a later plan replaced before they were due."""
        plans, until = [], EVER
        for number, run, by_hand, since, sheets_until in self._db.execute(
            "SELECT * FROM plans ORDER BY number DESC"
        ).fetchall():
            if run in self.times and until > oldest:
                plans.append(Plan(run, bool(by_hand), since, sheets_until, self._shifts(number, run, until)))
                until = min(until, since)
        return plans[::-1]

    def _shifts(self, plan: int, run: int, until: int) -> tuple[PlannedShift, ...]:
        rows = self._db.execute(
            "SELECT shift, driver, trailer, start, site, arrival, quantity, struck FROM stops "
            "WHERE plan = ? AND start < ? ORDER BY start, shift, position",
            (plan, until),
        )
        subject, shifts = self.roster.subject, []
        for (_, driver, trailer, start), group in itertools.groupby(rows, lambda row: row[:4]):
            stops = tuple(
                PlannedStop(subject(site).name, arrival, self._today(run, quantity), struck)
                for *_, site, arrival, quantity, struck in group
            )
            shifts.append(PlannedShift(subject(driver).name, subject(trailer).name, start, stops))
        return tuple(shifts)

    def _rows(self, table: str, condition: str = "1", *values: object) -> list[Any]:
        rows = self._db.execute(f"SELECT * FROM {table} WHERE {condition} ORDER BY rowid", values)
        return [row for row in rows if row[0] in self.times]

    def _today(self, run: int, quantity: float) -> float:
        return round(quantity * self._factors[run], 9)


def unpack(times: bytes, levels: bytes) -> Series:
    return Series(np.frombuffer(times, "<i8"), np.frombuffer(levels, "<f8"))


def _factor(old_unit: str, new_unit: str, kg_per_litre: float | None) -> float:
    old, new = UNITS[old_unit], UNITS[new_unit]
    if old.is_volume == new.is_volume:
        return old.size / new.size
    if kg_per_litre is None:
        raise InputError(
            f"the desk has quantities in {old.symbol}, and the network now counts in {new.symbol}; "
            "give the setting kg_per_litre, so that they can be converted"
        )
    return old.size / new.size * (kg_per_litre if old.is_volume else 1 / kg_per_litre)


def append(db: sqlite3.Connection, heading: Heading, roster: Roster, facts: Facts) -> None:
    run, number = head(db) + 1, roster.number

    def insert(table: str, rows: list[tuple[object, ...]]) -> None:
        if rows:
            db.executemany(f"INSERT INTO {table} VALUES ({', '.join('?' * len(rows[0]))})", rows)

    insert("runs", [(run, *heading[:2], _clock(), *heading[2:5], None, heading.summary)])
    insert("files", [(run, file.name, file.kind, file.sha256) for file in facts.files])
    insert("names", [(run, *naming) for naming in roster.added])
    for subject, (times, levels) in facts.readings.items():
        packed = times.astype("<i8").tobytes(), levels.astype("<f8").tobytes()
        insert("readings", [(run, number(*subject), int(times[0]), int(times[-1]), *packed)])
    insert("levels", [(run, number(*level.subject), *level[1:]) for level in facts.levels])
    for ticket in facts.tickets:
        trailer = ticket.trailer and number("trailer", ticket.trailer)
        driver = ticket.driver and number("driver", ticket.driver)
        delivery = (number("site", ticket.site), ticket.time, ticket.quantity)
        insert("tickets", [(run, *delivery, trailer, driver, ticket.whole_day)])
    insert("downtime", [(run, number(*span.subject), span.start, span.end) for span in facts.downtime])
    insert("orders", [(run, note.stands, number("site", note.site), *note[3:]) for note in facts.orders])
    for plan in facts.plans:
        values = (run, plan.by_hand, plan.since, plan.sheets_until)
        plan_number = db.execute("INSERT INTO plans VALUES (NULL, ?, ?, ?, ?)", values).lastrowid
        for shift_number, shift in enumerate(plan.shifts):
            key = (plan_number, shift.start, shift_number)
            crew = (number("driver", shift.driver), number("trailer", shift.trailer))
            stops = enumerate(shift.stops)
            insert("stops", [(*key, n, *crew, number("site", stop.site), *stop[1:]) for n, stop in stops])


def append_undo(db: sqlite3.Connection, run: int) -> None:
    db.execute(
        "INSERT INTO runs SELECT NULL, 'undo', now, ?, time_zone, unit, kg_per_litre, number, ? "
        "FROM runs WHERE number = ?",
        (_clock(), f"takes back run {run}", run),
    )


def _clock() -> int:
    return minute_at(datetime.now(UTC))
