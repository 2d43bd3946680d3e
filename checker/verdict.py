"""Judging a program by what its replay shows."""

from dataclasses import dataclass, field
from typing import Any

from checker.findings import Finding, Tally
from checker.hints import closed_legs, rounding
from checker.rules import RULES
from instances.catalogue import comparison
from irpsim import Instance, Program, Replay, replay
from irpsim.domain.calendar import Moment
from irpsim.formats.present import Readings
from irpsim.text.wording import Wording


@dataclass(frozen=True, repr=False)
class Verdict:
    """The totals are given for invalid programs too. `tallies` has one entry for every rule."""

    valid: bool
    logistic_ratio: float
    total_cost: float
    distance_cost: float
    time_cost: float
    layover_cost: float
    delivered: float
    violations: tuple[Finding, ...]
    warnings: tuple[Finding, ...]
    strict: bool
    replay: Replay = field(compare=False)
    tallies: tuple[Tally, ...] = field(compare=False)
    history: tuple[Finding, ...] = ()  # what was broken before the present, and so is no violation

    def __repr__(self) -> str:
        return f"<Verdict on {self.replay.program.name}: {standing(self)}>"

    @property
    def hints(self) -> tuple[str, ...]:
        """Likely causes of the violations, with their cures."""
        if self.valid:
            return ()
        binding = [tally for tally in self.tallies if self.strict or not tally.rule.strict]
        return (*closed_legs(self.replay), *rounding(self.replay, binding))

    def as_dict(self) -> dict[str, Any]:
        """The JSON object of `irpsim check`."""
        totals = (
            "valid",
            "logistic_ratio",
            "total_cost",
            "distance_cost",
            "time_cost",
            "layover_cost",
            "delivered",
        )
        return {
            **{name: getattr(self, name) for name in totals},
            "violations": self._records(self.violations),
            "warnings": self._records(self.warnings),
            "hints": list(self.hints),
            **(
                {}
                if self.replay.now is None
                else {"now": self.replay.now, "history": self._records(self.history)}
            ),
        }

    def _records(self, findings: tuple[Finding, ...]) -> list[dict[str, Any]]:
        return [self.replay.words.named(finding.as_dict()) for finding in findings]


def check(
    instance: Instance,
    program: Program,
    *,
    strict: bool = False,
    now: Moment | None = None,
    readings: Readings | None = None,
) -> Verdict:
    """Replay the program and apply every rule. Strict rules give warnings, or violations with `strict`.

    What is broken before `now` is history. `readings` correct the levels of tanks and trailers.
    """
    run = replay(instance, program, now=now, readings=readings)
    tallies = tuple(Tally(rule, run) for rule in RULES)
    violations: list[Finding] = []
    warnings: list[Finding] = []
    for tally in tallies:
        tally.rule.observe(run, tally)
        (warnings if tally.rule.strict and not strict else violations).extend(tally.findings)
    history = [finding for tally in tallies if strict or not tally.rule.strict for finding in tally.history]
    for findings in (violations, warnings, history):
        findings.sort(key=lambda finding: finding.time or 0)
    return Verdict(
        valid=not violations,
        logistic_ratio=run.logistic_ratio,
        total_cost=run.total_cost,
        distance_cost=run.distance_cost,
        time_cost=run.time_cost,
        layover_cost=run.layover_cost,
        delivered=run.delivered,
        violations=tuple(violations),
        warnings=(*_file_warnings(instance, program, run.words), *warnings),
        strict=strict,
        replay=run,
        tallies=tallies,
        history=tuple(history),
    )


def _file_warnings(instance: Instance, program: Program, words: Wording) -> list[Finding]:
    """What was odd about the files, though the program may be sound."""
    warnings = [Finding("FILE", message) for message in (*instance.file_warnings, *program.file_warnings)]
    latest: dict[str, int] = {}
    for number, shift in enumerate(program.shifts):
        for who in (words.driver(shift.driver), words.trailer(shift.trailer)):
            if shift.start < latest.get(who, shift.start):
                message = (
                    f"{words.shift(number)} is listed after a later shift of {who}, which the official "
                    "checker would stumble on; `irpsim convert` sorts the file"
                )
                return [*warnings, Finding("FILE", message, shift=number)]
            latest[who] = shift.start
    return warnings


def broken_rules(verdict: Verdict) -> str:
    return ", ".join(sorted({finding.rule for finding in verdict.violations}))


def standing(verdict: Verdict) -> str:
    ratio = f"logistic ratio {verdict.logistic_ratio:.6f}"
    return f"valid, {ratio}" if verdict.valid else f"invalid ({broken_rules(verdict)}), {ratio}"


def verdict_json(verdict: Verdict) -> dict[str, Any]:
    ratio = verdict.logistic_ratio if verdict.valid else None
    return verdict.as_dict() | comparison(verdict.replay.instance, ratio)
