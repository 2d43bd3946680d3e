"""`derive`: the steps from the workbook, the desk and the morning's files to a `Morning`."""

import sqlite3
from collections.abc import Iterable, Iterator
from datetime import UTC, datetime
from pathlib import Path

from irpsim import InputError, Instance
from irpsim.domain.calendar import Moment
from irpsim.formats.tables.network import Network
from irpsim.text.amounts import count
from irpsim.text.dates import minute_of
from solver.desk import briefing, ledger
from solver.desk.facts import DAY, Facts, Level, Series, Subject, minute_at
from solver.desk.frame import Frame
from solver.desk.intake import File, Intake
from solver.desk.ledger import EVER, Heading, Ledger
from solver.desk.marks import Mark
from solver.desk.morning import Entry, Morning
from solver.desk.past import Past
from solver.desk.roster import Roster
from solver.desk.situating import situate
from solver.planning.situation import Situation

MEMORY = 56 * DAY  # older facts are kept but not read: the levels that a run carried forward stand for them
_LONGEST_SHIFT = 4 * DAY
_MOST_FAULTS = 3
_LEAST_SHARED = 1 / 3  # of the customers, for a desk to be this network's


def derive(
    network: Network,
    network_sha256: str,
    path: Path,
    db: sqlite3.Connection,
    files: Iterable[File],
    moment: Moment | None,
    marks: Iterable[Mark],
) -> Morning:
    stated = network.instance(days=1)
    now = _now(stated, moment)
    frame = _frame(network, stated, now)
    head, book = ledger.head(db), Ledger(db, now, stated.quantity_unit, stated.kg_per_litre)
    book.roster.follow(list(frame.members), network.formerly)
    _require_same_network(path, book.roster, frame)

    known, readings_since, since = _remembered(book, network, now)
    intake = Intake(network, frame, book, known, head + 1, now)
    intake.take_workbook()
    for file in files:
        intake.take_file(file)
    for mark in marks:
        intake.take_mark(mark)
    facts = known + intake.added
    facts.readings = {subject: s.where(s.times >= readings_since) for subject, s in facts.readings.items()}

    planned_at = known.plans[-1].since if known.plans else -EVER
    past = Past(network, frame, facts, since, planned_at, now)
    keep_until = facts.plans[-1].sheets_until if facts.plans else None
    situation, sheet_notes = situate(network, frame, past, keep_until)

    intake.added.levels += _carried(past)
    revised = [shift for trip in past.trips if (shift := trip.as_revised(now)) != trip.planned]
    time_zone, unit = frame.calendar.time_zone, (stated.quantity_unit, stated.kg_per_litre)
    heading = Heading("record", now, time_zone, *unit, _summary(intake.added))
    last_run = max(book.times.values(), default=now - DAY)
    opened = min([now, *(level.time for level in facts.levels)])
    return Morning(
        tanks=list(briefing.tank_states(past, frame, situation)),
        unread=briefing.unread(past),
        unconfirmed=briefing.unconfirmed(past, frame),
        overruled=briefing.overruled(past, frame, min(planned_at, now - DAY)),
        skipped_rows=intake.skipped,
        order_notes=past.orders.remarks(frame, opened, last_run),
        sheet_notes=sheet_notes,
        notes=[
            *_roster_notes(book),
            *intake.notes,
            *_faults_of_edits(intake.plan_files, situation),
            *briefing.ticket_notes(past, frame, head + 1),
            *(note for tank in past.tanks.values() for note in tank.surprises(last_run)),
            *(doubt for doubt in frame.instance.file_warnings if doubt not in network.warnings),
        ],
        situation=situation,
        frame=frame,
        entry=Entry(heading, book.roster, intake.added, revised, head, network_sha256),
        stated=stated,
    )


def _now(stated: Instance, moment: Moment | None) -> int:
    assert stated.calendar
    if moment is None:
        return minute_at(datetime.now(UTC))
    return minute_at(stated.calendar.moment(minute_of(stated, moment, "now")))


def _frame(network: Network, stated: Instance, now: int) -> Frame:
    """Steps count from midnight, so that two runs on one day judge a tank at the same moments.

    Its trailers are empty, so that "fill up" in a plan is read as all that can go in.
    """
    own = Frame(stated)
    midnight = minute_at(own.moment(now).replace(hour=0, minute=0, fold=0))
    start = own.moment(now - (now - midnight) % stated.unit)
    return Frame(network.instance(start, loads=dict.fromkeys(network.loads, 0.0)))


def _require_same_network(path: Path, roster: Roster, frame: Frame) -> None:
    shared = sum(Subject("site", name) in roster.stayed for name in frame.customers)
    gone = [subject.name for subject in roster.left if subject.kind == "site"]
    if gone and shared < _LEAST_SHARED * min(len(frame.customers), shared + len(gone)):
        raise InputError(
            f"{path}: this desk is another network's: it knows {shared:,} of the "
            f"{count(len(frame.customers), 'customer')}, and has others, such as {gone[-1]}; "
            "name another desk or, if they were renamed, give the old names in the column `formerly`"
        )


def _remembered(book: Ledger, network: Network, now: int) -> tuple[Facts, int, int]:
    """The facts, and from when on they have readings, and plans and tickets."""
    carried_by = max((run for run, time in book.times.items() if time <= now - MEMORY), default=None)
    readings_since, since = now - MEMORY, -EVER
    if carried_by is not None:
        readings_since = book.times[carried_by]
        windows = [minute_at(o.earliest) for o in network.orders if minute_at(o.latest) >= now - MEMORY]
        since = min([readings_since, *windows]) - _LONGEST_SHIFT
    facts = book.facts(carried_by, since)
    gauges = [Subject("site", name) for name in network.tanks] + [
        Subject("trailer", n) for n in network.loads
    ]
    facts.readings = {gauge: Series.of(*book.readings(gauge, readings_since, now)) for gauge in gauges}
    return facts, readings_since, since


def _faults_of_edits(files: list[str], situation: Situation) -> Iterator[str]:
    """They tell why the planner does not leave an edit as it is."""
    for name in files:
        verdict = situation.check_as_learned(situation.last_plan)
        for finding in verdict.violations[:_MOST_FAULTS]:
            yield f"{name} needs mending: {finding.message}"


def _carried(past: Past) -> Iterator[Level]:
    for kind, levels in (("site", past.levels), ("trailer", past.loads)):
        for name, level in levels.items():
            yield Level(Subject(kind, name), past.now, level, "carried")


def _summary(added: Facts) -> str:
    parts = [count(sum(len(series.times) for series in added.readings.values()), "new reading")]
    parts.append(count(len(added.tickets), "new ticket"))
    parts += [f"{span.subject.name} off" for span in added.downtime]
    return ", ".join(parts + ["a plan edited by hand" for _ in added.plans])


def _roster_notes(book: Ledger) -> Iterator[str]:
    roster = book.roster
    for old, subject in roster.renamed:
        yield f"{subject.name} has the history of {old}"
    for kind in ("site", "driver", "trailer") if book.times else ():
        joined, left = (
            sorted(s.name for s in group if s.kind == kind) for group in (roster.joined, roster.left)
        )
        if joined:
            yield f"new in the network: {', '.join(joined)}"
        if left:
            hint = "; if that is a new name, put the old one in the column `formerly`" if joined else ""
            yield f"no longer in the network: {', '.join(left)}{hint}"
