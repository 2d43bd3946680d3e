"""Keeps the best program: audits it, writes it, and audits the search's state at intervals."""

import time
from collections.abc import Callable
from pathlib import Path

from checker import Verdict, check
from irpsim import Instance, Program, files, write_program
from solver.audits import comparison
from solver.model.network import Network
from solver.model.snapshot import Snapshot, to_program
from solver.settings import Settings

AUDIT_SHARE = 0.02  # of the time, by default
_RECORDED_SETTINGS = ("method", "seed", "workers", "strict", "iterations")  # in the bundle of a mismatch
_LEAST_PAUSE = 0.5  # seconds between audits that nobody asked for


def closest_path(path: Path) -> Path:
    """`plan.invalid.xml` for `plan.xml`: a name that nobody takes for that of a valid program."""
    ending = path.name[len(files.stem(path)) :]
    return path.with_name(f"{files.stem(path)}.invalid{ending}")


class Keeper:
    """`network` is what the search plans for, and `instance` what is judged; they differ under a margin."""

    def __init__(
        self,
        instance: Instance,
        network: Network,
        settings: Settings,
    ) -> None:
        self.instance, self.network, self.output = instance, network, settings.output
        self._audit_every, self._settings = settings.audit_every, settings
        self._streams = self.output is not None and files.is_stream(self.output)
        self.started = time.monotonic()
        self.audits: list[comparison.Audit] = []
        self.verdict: Verdict | None = None  # of the program that is kept
        self.planned: Verdict | None = None  # the same, by the instance that was planned for
        self.path: Path | None = None
        self._considered: Snapshot | None = None
        self._last_state_audit = self._writing_seconds = 0.0

    @property
    def seconds(self) -> float:
        return time.monotonic() - self.started

    @property
    def closing_seconds(self) -> float:
        """What the last audit and the last writing will take."""
        return (
            0.05
            + self._writing_seconds
            + 1.5 * max((done.took_seconds for done in self.audits[-4:]), default=0)
        )

    def _has_time(self) -> bool:
        if not self.audits:
            return True
        last = self.audits[-1]
        return self.seconds >= last.at_seconds + max(
            _LEAST_PAUSE, (last.took_seconds + self._writing_seconds) / AUDIT_SHARE
        )

    def state_audit_is_due(self) -> bool:
        if self._audit_every is not None:
            return self.seconds >= self._last_state_audit + self._audit_every
        # With a better program waiting, the state gets one audit in four.
        return (
            self._has_time()
            and self.seconds >= _LEAST_PAUSE
            and all(a.subject != "state" for a in self.audits[-3:])
        )

    def audit_state(self, snapshot: Snapshot) -> None:
        self._audit(snapshot, "state")
        self._last_state_audit = self.seconds

    def consider(self, snapshot: Snapshot | None, final: bool = False) -> None:
        """Audit and keep the search's best, if it is new and there is time."""
        if snapshot is None or snapshot is self._considered:
            return
        first_valid = snapshot.valid and not (self.planned and self.planned.valid)
        if final or first_valid or (snapshot.valid and self._has_time()):
            self._considered = snapshot
            self.keep(self._audit(snapshot, "program"))

    def keep(self, planned: Verdict) -> None:
        """Keep a judged program, unless a better one is kept already."""
        program = planned.replay.program
        verdict = planned
        if self.network.instance is not self.instance:
            verdict = check(self.instance, program, strict=planned.strict)
        if self.verdict and self.planned and _rank(self.verdict, self.planned) < _rank(verdict, planned):
            return
        self.verdict, self.planned = verdict, planned
        if self.output and not self._streams:
            self._write(self.output if verdict.valid else closest_path(self.output))

    def close(self, notice: Callable[[str], None]) -> None:
        """A stream cannot take a program back, so it gets only the last."""
        assert self.verdict
        if self.output and self._streams and self.verdict.valid:
            self._write(self.output)
        elif self.output and not self._streams and self.path != self.output and self.output.exists():
            notice(f"{self.output} is left as it was: it holds an older program, not one from this run")

    def _write(self, path: Path) -> None:
        assert self.verdict
        began = time.thread_time()
        write_program(self.verdict.replay.program, path, self.instance)
        self.path, self._writing_seconds = path, time.thread_time() - began

    def _audit(self, snapshot: Snapshot, subject: str) -> Verdict:
        at, began = self.seconds, time.thread_time()
        program = to_program(self.network, snapshot.routes)
        if self.output and not self._streams:
            program = Program(program.shifts, files.stem(self.output))
        verdict = check(self.network.instance, program, strict=self._settings.strict)
        short = sorted(snapshot.short_points)
        claims = comparison.Claims(snapshot.cost, snapshot.delivered, short, sorted(self.network.overfull))
        differences = comparison.differences(claims, verdict)
        took = time.thread_time() - began
        self.audits.append(
            comparison.Audit(at, took, subject, snapshot.cost, snapshot.delivered, len(short), differences)
        )
        if differences:
            recorded = {name: getattr(self._settings, name) for name in _RECORDED_SETTINGS}
            raise comparison.AuditMismatch(
                differences, comparison.bundle(self.network.instance, program, claims, recorded)
            )
        return verdict


def _rank(verdict: Verdict, planned: Verdict) -> tuple[bool, bool, float]:
    """Among programs that miss the plan, the newer is the closer, so they rank alike."""
    return not verdict.valid, not planned.valid, planned.logistic_ratio if planned.valid else 0.0
