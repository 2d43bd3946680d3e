"""Audits: the simulator replays what the evaluator holds, and the two must agree."""

import json
import math
import tempfile
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, NamedTuple

from checker import Finding, Verdict, check
from irpsim import InputError, Instance, Program, Reading, __version__, read_instance, read_program
from irpsim.formats import json_format
from irpsim.system import files
from irpsim.system.files import StrPath

BUNDLE_VERSION = 1
ALWAYS_KEPT = ("FULL", "BASE", "DRIVE")


class Claims(NamedTuple):
    """What the evaluator says of a program. It claims too that no other rule is broken."""

    total_cost: float
    delivered: float
    short_customers: list[int]
    overfull_customers: list[int]  # from the start, whatever is delivered
    fixed_shifts: int = 0  # the first ones; what they break is not the search's doing


@dataclass(frozen=True)
class Audit:
    """`subject` is "state" for the search's current program and "program" for one that is kept."""

    at_seconds: float
    took_seconds: float
    subject: str
    total_cost: float
    delivered: float
    short_customers: int
    differences: tuple[str, ...]

    @property
    def agrees(self) -> bool:
        return not self.differences

    def as_dict(self) -> dict[str, Any]:
        return {**asdict(self), "agrees": self.agrees}


class AuditMismatch(RuntimeError):
    """Evaluator and simulator disagree, which is a fault in irpsim. `bundle` holds files that show it."""

    def __init__(self, differences: tuple[str, ...], bundle: dict[str, str]) -> None:
        super().__init__(differences, bundle)
        self.differences, self.bundle = differences, bundle

    def __str__(self) -> str:
        return "the evaluator and the simulator disagree: " + "; ".join(self.differences)

    def save(self, folder: StrPath | None = None) -> Path:
        """Write the bundle, by default to a new temporary folder."""
        target = Path(folder or tempfile.mkdtemp(prefix="irpsim-mismatch-"))
        for name, content in self.bundle.items():
            files.write_atomically(target / name, content)
        return target


def differences(claims: Claims, verdict: Verdict) -> tuple[str, ...]:
    found = [
        f"{name} is {ours!r} by the evaluator and {theirs!r} by the simulator"
        for name, ours, theirs in (
            ("the cost", claims.total_cost, verdict.total_cost),
            ("the delivered quantity", claims.delivered, verdict.delivered),
        )
        if not math.isclose(ours, theirs, rel_tol=1e-9, abs_tol=1e-5)
    ]
    short = sorted({finding.point or 0 for finding in verdict.violations if is_shortage(finding)})
    if short != claims.short_customers:
        found.append(
            f"the short customers are {claims.short_customers} by the evaluator and {short} by the simulator"
        )
    kept = [warning for warning in verdict.warnings if warning.rule in ALWAYS_KEPT]
    unforeseen = [
        finding
        for finding in (*verdict.violations, *kept)
        if not is_shortage(finding)
        and not (finding.rule in ("DYN01", "QS01") and finding.point in claims.overfull_customers)
        and (finding.shift is None or finding.shift >= claims.fixed_shifts)
    ]
    now, shifts = verdict.replay.now, verdict.replay.program.shifts
    if now is not None and (early := sum(shift.start < now for shift in shifts)) != claims.fixed_shifts:
        found.append(f"{early} shifts start before the present, but {claims.fixed_shifts} are fixed")
    return (*found, *(f"the simulator finds {finding}" for finding in unforeseen[:5]))


def is_shortage(finding: Finding) -> bool:
    about_service = finding.rule in ("QS01", "QS02", "DYN01") and finding.shift is None
    return about_service and (finding.actual or 0) < (finding.limit or 0)


def bundle(instance: Instance, program: Program, claims: Claims, settings: dict[str, Any]) -> dict[str, str]:
    header = {"format": "irpsim-mismatch", "version": BUNDLE_VERSION, "irpsim": __version__}
    return {
        "instance.json": json_format.instance_json(instance),
        "program.json": json_format.program_json(program),
        "mismatch.json": json.dumps({**header, "claims": claims._asdict(), "settings": settings}, indent=2),
    }


def reproduce(folder: StrPath) -> tuple[str, ...]:
    """Replay a saved bundle, and give the differences from the claims in it."""
    path = Path(folder, "mismatch.json")
    try:
        saved = json.loads(files.read_bytes(path))
        claims, strict = Claims(**saved["claims"]), saved["settings"]["strict"]
        now, readings = saved["settings"].get("now"), saved["settings"].get("readings")
        readings = readings and [Reading(**reading) for reading in readings]
    except (json.JSONDecodeError, UnicodeError, KeyError, TypeError) as error:
        raise InputError(f"{path}: this is not the record of a mismatch ({error})") from None
    instance, program = (
        read_instance(Path(folder, "instance.json")),
        read_program(Path(folder, "program.json")),
    )
    return differences(claims, check(instance, program, strict=strict, now=now, readings=readings))
