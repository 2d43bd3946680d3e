"""Every fact of a desk as one CSV table, with the names that it had last and the unit that it came in."""

import csv
import sqlite3
from collections.abc import Iterator
from datetime import UTC
from functools import lru_cache
from typing import Any, TextIO

from irpsim.domain.calendar import find_zone
from solver.desk.facts import moment_at
from solver.desk.ledger import STANDS, unpack

COLUMNS = ("run", "fact", "site", "driver", "trailer", "time", "until", "quantity", "unit", "note")

# Each gives: run, fact, three subjects in any order, time, until, quantity, note.
_QUERIES = (
    "SELECT run, 'file', NULL, NULL, NULL, NULL, NULL, NULL, name || ' (' || kind || ')' FROM files",
    "SELECT run, CASE WHEN present THEN 'name' ELSE 'gone' END, subject, NULL, NULL, NULL, NULL, NULL, name "
    "FROM names",
    "SELECT run, origin || ' level', subject, NULL, NULL, time, NULL, level, NULL "
    "FROM levels WHERE origin != 'carried'",
    "SELECT run, 'ticket', site, driver, trailer, time, NULL, quantity, "
    "CASE WHEN whole_day THEN 'without a time of day' END FROM tickets",
    "SELECT run, 'downtime', subject, NULL, NULL, start, until, NULL, NULL FROM downtime",
    "SELECT run, CASE WHEN stands THEN 'order' ELSE 'order gone' END, site, NULL, NULL, earliest, latest, "
    "quantity, NULL FROM orders",
    "SELECT run, CASE WHEN by_hand THEN 'edited stop' ELSE 'planned stop' END, site, driver, trailer, "
    "arrival, start, quantity, struck FROM stops JOIN plans ON plan = number",
)


def write_facts(db: sqlite3.Connection, stream: TextIO, undone: bool) -> None:
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow((*COLUMNS, "undone") if undone else COLUMNS)
    writer.writerows(_rows(db, undone))


def _rows(db: sqlite3.Connection, with_undone: bool) -> Iterator[tuple[Any, ...]]:
    units = dict(db.execute("SELECT number, unit FROM runs"))
    undone = {run for (run,) in db.execute("SELECT undoes FROM runs")}
    names = db.execute(f"SELECT subject, kind, name FROM names ORDER BY {STANDS}, rowid")
    subjects = {number: (COLUMNS.index(kind), _text(name)) for number, kind, name in names}
    (zone_name,) = db.execute("SELECT time_zone FROM runs ORDER BY number DESC").fetchone() or (None,)
    zone = find_zone(zone_name) if zone_name else UTC

    @lru_cache(2**16)
    def when(time: int | None) -> str:
        return "" if time is None else moment_at(time, zone).isoformat(" ", "minutes")

    for facts in (*map(db.execute, _QUERIES), _readings(db)):
        for run, fact, *numbers, time, until, quantity, note in facts:
            if run in undone and not with_undone:
                continue
            if fact.endswith("stop"):
                note, until = "; ".join(filter(None, (f"shift of {when(until)}", note))), None
            amount = ("", "") if quantity is None else (f"{quantity:.12g}", units[run])
            row = [run, fact, "", "", "", when(time), when(until), *amount, _text(note or "")]
            for column, name in (subjects[number] for number in numbers if number):
                row[column] = name
            yield (*row, "yes" if run in undone else "no") if with_undone else tuple(row)


def _readings(db: sqlite3.Connection) -> Iterator[tuple[Any, ...]]:
    for run, subject, *packed in db.execute("SELECT run, subject, times, levels FROM readings"):
        times, levels = unpack(*packed)
        for time, level in zip(times.tolist(), levels.tolist(), strict=True):
            yield run, "reading", subject, None, None, time, None, level, None


def _text(text: str) -> str:
    """A spreadsheet would take these for the start of a formula."""
    return f"'{text}" if text.startswith(("=", "+", "-", "@", "\t", "\r")) else text
