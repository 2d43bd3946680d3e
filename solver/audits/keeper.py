"""Keeps the best program: audits it, writes it, and audits the search's state at intervals."""

import time
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from checker import Verdict, check
from irpsim import Program, write_program
from irpsim.system import files
from solver.audits import comparison
from solver.audits.starting_program import judge_start
from solver.kernel.state import QUANTA_PER_UNIT
from solver.model.network import Network
from solver.model.quantities import TOLERANCE, quanta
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
    def __init__(self, network: Network, settings: Settings) -> None:
        self.instance, self.network, self.output, self._settings = (
            network.instance,
            network,
            settings.output,
            settings,
        )
        self._streams = self.output is not None and files.is_stream(self.output)
        present = settings.present
        self._present: dict[str, Any] = {"now": present.now, "readings": present.readings} if present else {}
        self.started = time.monotonic()
        self.audits: list[comparison.Audit] = []
        self.verdict: Verdict | None = None  # of the program that is kept
        self.holds_start = False  # whether that is the user's own, which only a better one replaces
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
            0.03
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
        if self._settings.audit_every is not None:
            return self.seconds >= self._last_state_audit + self._settings.audit_every
        # With a better program waiting, the state gets one audit in four.
        return (
            self._has_time()
            and self.seconds >= _LEAST_PAUSE
            and all(a.subject != "state" for a in self.audits[-3:])
        )

    def audit_state(self, snapshot: Snapshot) -> None:
        self._audit(snapshot, "state")
        self._last_state_audit = self.seconds

    def consider_start(self, start: Program, notice: Callable[[str], None]) -> None:
        """Keep it if it is all that was asked for. Only the kernel can tell whether it has its buffer."""
        verdict = judge_start(self.network.outset, start, self._judge, notice)
        drops = [drop for drop in verdict.replay.drops if drop.shift >= len(self.network.outset.fixed)]
        rounded = all(quanta(drop.quantity) % self.network.grain.size == 0 for drop in drops)
        if verdict.valid and rounded and not self._settings.buffer and not self.misses_margin(verdict):
            self._keep(verdict)
            self.holds_start = True

    def consider(self, snapshot: Snapshot | None, final: bool = False) -> None:
        """Audit and keep the search's best, if it is new and there is time."""
        if snapshot is None or snapshot is self._considered:
            return
        first_valid = snapshot.valid and not (self._considered and self._considered.valid)
        worth_saving = snapshot.valid or (self._settings.accepts_shortage and not snapshot.shortage)
        if final or first_valid or (worth_saving and self._has_time()):
            self._considered = snapshot
            verdict = self._audit(snapshot, "program")
            if not self.holds_start or self._beats_start(verdict):
                self.holds_start = False
                self._keep(verdict)

    def _beats_start(self, verdict: Verdict) -> bool:
        assert self.verdict
        cheaper = verdict.logistic_ratio <= self.verdict.logistic_ratio
        return verdict.valid and cheaper and not self.misses_margin(verdict)

    def misses_margin(self, verdict: Verdict) -> int:
        """At how many tanks."""
        replay, missed = verdict.replay, 0
        for column, (point, tank) in enumerate(self.instance.tanks.items()):
            if point in self.network.margins:
                lack = (
                    tank.safety_level
                    + self.network.margins[point] / QUANTA_PER_UNIT
                    - replay.levels[1:, column]
                )
                missed += bool(np.any(lack[replay.first_step :] > 2 * TOLERANCE))
        return missed

    def close(self, notice: Callable[[str], None]) -> None:
        """A stream cannot take a program back, so it gets only the last."""
        if self.output and self._streams and self._is_for_output():
            self._write(self.output)
        elif self.output and not self._streams and self.path != self.output and self.output.exists():
            notice(f"{self.output} is left as it was: it holds an older program, not one from this run")

    def _is_for_output(self) -> bool:
        return bool(self.verdict and self.verdict.valid) or self._settings.accepts_shortage

    def _keep(self, verdict: Verdict) -> None:
        self.verdict = verdict
        if self.output and not self._streams:
            self._write(self.output if self._is_for_output() else closest_path(self.output))

    def _write(self, path: Path) -> None:
        assert self.verdict
        began = time.thread_time()
        write_program(self.verdict.replay.program, path, self.instance, **self._present)
        self.path, self._writing_seconds = path, time.thread_time() - began

    def _judge(self, program: Program) -> Verdict:
        if self.output and not self._streams:
            program = Program(program.shifts, files.stem(self.output))
        return check(self.instance, program, strict=self._settings.strict, **self._present)

    def _audit(self, snapshot: Snapshot, subject: str) -> Verdict:
        at, began, network = self.seconds, time.thread_time(), self.network
        verdict, short = self._judge(to_program(network, snapshot.routes)), sorted(snapshot.short_points)
        claims = comparison.Claims(
            snapshot.cost, snapshot.delivered, short, sorted(network.overfull), len(network.outset.fixed)
        )
        differences = comparison.differences(claims, verdict)
        took = time.thread_time() - began
        self.audits.append(
            comparison.Audit(at, took, subject, snapshot.cost, snapshot.delivered, len(short), differences)
        )
        if differences:
            recorded = {name: getattr(self._settings, name) for name in _RECORDED_SETTINGS}
            if self._present:
                recorded |= {
                    "now": self._present["now"],
                    "readings": list(map(asdict, self._present["readings"])),
                }
            raise comparison.AuditMismatch(
                differences, comparison.bundle(self.instance, verdict.replay.program, claims, recorded)
            )
        return verdict
