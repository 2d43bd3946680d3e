"""What needs a person, in words and by urgency."""

from collections.abc import Iterator

from checker import Verdict
from irpsim import Program, Shift
from irpsim.formats.tables.exports import SkippedRow
from irpsim.simulation.events import TankAlarm
from irpsim.text.amounts import count
from irpsim.text.dates import dated
from solver.desk.briefing import AssumedStop, Briefing
from solver.desk.frame import Frame
from solver.desk.under_way import NOTABLE
from solver.planning.situation import Situation


def attention(
    briefing: Briefing, frame: Frame, situation: Situation, verdict: Verdict
) -> dict[str, list[str]]:
    """Lines by heading. A heading with nothing under it is left out."""
    sections = {
        "Tanks at risk": list(_risks(briefing, frame, verdict)),
        "Silent gauges": list(_gauges(briefing, frame)),
        "Orders": [*_missed_orders(frame, verdict), *briefing.order_notes],
        "Unconfirmed stops": list(_unconfirmed(briefing.unconfirmed, frame)),
        "Stops that did not happen": [_stop(stop, frame) for stop in briefing.overruled],
        "Skipped rows": list(_skipped(briefing.skipped_rows)),
        "Changes to sheets": [*briefing.sheet_notes, *_changes(frame, situation, verdict.replay.program)],
        "Notes": briefing.notes,
    }
    is_held = any(shift.start < (situation.keep_until or 0) for shift in situation.last_plan.shifts)
    if is_held and any(finding.rule in ("QS01", "DYN01") for finding in verdict.violations):
        sections["Changes to sheets"].append(
            "shifts that drivers hold keep their routes; to see whether changing them would help, "
            f"run again with --keep-until '{frame.words.moment(situation.now)}'"
        )
    return {heading: lines for heading, lines in sections.items() if lines}


def _risks(briefing: Briefing, frame: Frame, verdict: Verdict) -> Iterator[str]:
    run = verdict.replay
    alarms: dict[int, dict[str, int]] = {}
    for alarm in sorted(run.of(TankAlarm), key=lambda alarm: alarm.time):
        if not run.is_history(alarm) and alarm.state != "above its capacity":
            alarms.setdefault(alarm.point, {}).setdefault(alarm.state, alarm.time)
    at_risk = [tank for tank in briefing.tanks if tank.point in alarms or tank.level < tank.safety_level]
    for tank in sorted(at_risk, key=lambda tank: min(alarms.get(tank.point, {}).values(), default=0)):
        times = {state: frame.words.moment(time) for state, time in alarms.get(tank.point, {}).items()}
        fates = [f"holds {frame.amount(tank.level)}"]
        if tank.level < tank.safety_level:
            fates.append(f"is below its safety level of {frame.amount(tank.safety_level)}")
        elif "below its safety level" in times:
            fates.append(f"falls below its safety level on {times['below its safety level']}")
        if "below zero" in times:
            fates.append(f"runs dry on {times['below zero']}")
        drops = [drop.time for drop in run.drops if drop.point == tank.point and not run.is_history(drop)]
        relief = f"the next drop is on {frame.words.moment(min(drops))}" if drops else "no drop is planned"
        yield f"{tank.name} {', '.join(fates)}; {relief}"


def _missed_orders(frame: Frame, verdict: Verdict) -> Iterator[str]:
    for finding in verdict.violations:
        if finding.rule == "QS01" and (finding.actual or 0) < (finding.limit or 0):
            customer, due = frame.words.customer(finding.point or 0), frame.words.moment(finding.time or 0)
            brought, least = frame.amount(finding.actual or 0), frame.amount(finding.limit or 0)
            yield f"{customer}'s order by {due} is not met: the plan brings {brought} of {least}"


def _gauges(briefing: Briefing, frame: Frame) -> Iterator[str]:
    verdicts = {
        "stuck": ", so it is stuck and not believed",
        "jumping": ", which is not believed",
        "silent": "",
    }
    for state, verdict in verdicts.items():
        for tank in briefing.tanks:
            if tank.gauge == state:
                yield f"{tank.name} {tank.note}{verdict}; it should hold {frame.amount(tank.level)}"


def _unconfirmed(stops: list[AssumedStop], frame: Frame) -> Iterator[str]:
    unseen = [stop for stop in stops if not stop.seen_by_gauge]
    for stop in sorted(unseen, key=lambda stop: (not stop.doubtful, not stop.order)):
        yield _stop(stop, frame)
    if seen := len(stops) - len(unseen):
        yield f"{count(seen, 'drop')} that the gauges show, but no ticket"


def _skipped(rows: list[SkippedRow]) -> Iterator[str]:
    """A dead gauge has a blank row every hour, which must not crowd out the others."""
    lines: dict[tuple[str, str], list[int]] = {}
    for row in rows:
        lines.setdefault((row.file, row.cause), []).append(row.line)
    for (file, cause), (first, *others) in lines.items():
        more = f" and {len(others):,} more" if others else ""
        yield f"{file}, line {first}{more}: {cause}"


def _stop(stop: AssumedStop, frame: Frame) -> str:
    what = f"{frame.amount(stop.quantity)}{' for an order' if stop.order else ''}"
    return f"{stop.site}, {dated(stop.time)}, {what}, by {stop.driver}" + (
        f": {stop.note}" if stop.note else ""
    )


def _changes(frame: Frame, situation: Situation, program: Program) -> Iterator[str]:
    """Against the sheets that drivers hold."""
    if situation.keep_until is None:
        return
    olds, news = (
        [shift for shift in plan.shifts if situation.now <= shift.start < situation.keep_until]
        for plan in (situation.last_plan, program)
    )
    for old in olds:
        own = [shift for shift in news if shift.driver == old.driver]
        title = f"{frame.name('driver', old.driver)}'s shift of {frame.words.moment(old.start)}"
        if not own:
            yield f"{title} is called off"
            continue
        new = min(own, key=lambda shift: abs(shift.start - old.start))
        news.remove(new)
        if _course(new) != _course(old):
            yield f"{title} is now: {_route(new, frame)}"
            continue
        for was, stop in zip(old.stops, new.stops, strict=True):
            if was.quantity > 0 and abs(stop.quantity - was.quantity) > NOTABLE * was.quantity:
                amounts = f"{frame.amount(stop.quantity)} at {frame.name('site', stop.point)}"
                yield f"{title} drops {amounts}, not {frame.amount(was.quantity)}"
    for new in news:
        yield f"{frame.name('driver', new.driver)} has a new shift: {_route(new, frame)}"


def _course(shift: Shift) -> object:
    return shift.trailer, shift.start, [(stop.point, stop.arrival) for stop in shift.stops]


def _route(shift: Shift, frame: Frame) -> str:
    sites = ", ".join(frame.name("site", stop.point) for stop in shift.stops)
    return f"{frame.words.moment(shift.start)} with {frame.name('trailer', shift.trailer)} to {sites}"
