"""A plan as the page shows it. Every time, load, cost and finding comes from the replay."""

from typing import Any

import numpy as np

from checker import Finding, Verdict
from checker.rules import RULES
from irpsim import Replay, Shift
from irpsim.board.drafts import Draft
from irpsim.board.ground import totals
from irpsim.domain.changes import KINDS, compare
from irpsim.simulation import events

_SPANS = {events.Drove: "drive", events.Waited: "wait", events.TookBreak: "break", events.Slept: "layover"}
_RULE_NAMES = {rule.code: rule.name.replace("-", " ") for rule in RULES}


def plan(draft: Draft, verdict: Verdict) -> dict[str, Any]:
    replay, ground = verdict.replay, draft.ground
    changes = compare(ground.instance, ground.opened, draft.program, replay.now)
    kinds = {number: kind for kind in KINDS if kind != "dropped" for number in getattr(changes, kind)}
    shifts = [_shift(replay, number, shift) for number, shift in enumerate(draft.program.shifts)]
    for number, shift in enumerate(shifts):
        shift["pinned"], shift["change"] = number in draft.pinned, kinds.get(number, "kept")
        shift["costChange"] = shift["cost"] - draft.costs_before.get(number, shift["cost"])
    return {
        "name": draft.program.name,
        "valid": verdict.valid,
        "totals": totals(verdict),
        "step": {
            "label": draft.label,
            "focus": draft.focus,
            "before": draft.totals_before,
            "notices": draft.notices,
            "isProposal": draft.is_proposal,
        },
        "shifts": shifts,
        "findings": _findings(verdict),
        "hints": verdict.hints,
        "changes": {
            "dropped": [_outline(ground.opened.shifts[number]) for number in changes.dropped],
            "customers": changes.customers,
            "quantitiesOnly": changes.customers_with_other_quantities,
        },
    }


def shift_costs(verdict: Verdict) -> dict[int | None, float]:
    return {end.shift: _cost(end) for end in verdict.replay.of(events.Ended)}


def levels(verdict: Verdict) -> bytes:
    """By step and tank, as 32-bit floats. They are most of the data, so they follow the verdict."""
    return verdict.replay.levels.astype(np.dtype("<f4")).tobytes()


def _shift(replay: Replay, number: int, shift: Shift) -> dict[str, Any]:
    """A stop or a shift that the simulator could not make is shown as it was written."""
    stops: list[dict[str, Any]] = [
        {"point": stop.point, "arrival": stop.arrival, "until": stop.arrival, "quantity": stop.quantity}
        for stop in shift.stops
    ]
    shown: dict[str, Any] = {**_outline(shift), "end": shift.start, "cost": 0.0, "stops": stops, "spans": []}
    for event in replay.stories.get(number, ()):
        if isinstance(event, events.Served):
            stops[event.stop] |= {"until": event.until, "load": _load(replay, event)}
        elif isinstance(event, events.Started):
            shown["load"] = _load(replay, event)
        elif isinstance(event, events.Ended):
            shown |= {"end": event.time, "cost": _cost(event), "distance": event.distance}
        elif type(event) in _SPANS:
            due = [event.due] if isinstance(event, events.TookBreak) else []
            shown["spans"].append((_SPANS[type(event)], event.time, event.until, event.point, *due))
    shown["begun"] = replay.now is not None and shift.start < replay.now
    return shown


def _load(replay: Replay, event: events.Started | events.Served) -> float | None:
    return event.load if replay.knows_load(event) else None


def _outline(shift: Shift) -> dict[str, Any]:
    points = [stop.point for stop in shift.stops]
    return {"driver": shift.driver, "trailer": shift.trailer, "start": shift.start, "points": points}


def _cost(end: events.Ended) -> float:
    return end.distance_cost + end.time_cost + end.layover_cost


def _findings(verdict: Verdict) -> list[dict[str, Any]]:
    alarms = {(alarm.point, alarm.time): alarm.until for alarm in verdict.replay.of(events.TankAlarm)}

    def shown(finding: Finding, kind: str) -> dict[str, Any]:
        until = alarms.get((finding.point or 0, finding.time or 0)) if finding.shift is None else None
        return {
            **finding.as_dict(),
            "kind": kind,
            "name": _RULE_NAMES.get(finding.rule, "file"),
            "until": until,
        }

    kinds = {"violation": verdict.violations, "warning": verdict.warnings, "history": verdict.history}
    return [shown(finding, kind) for kind, findings in kinds.items() for finding in findings]
