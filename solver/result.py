"""What a search tells while it runs, and what it leaves."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from checker import Verdict
from checker.verdict import standing, verdict_json
from irpsim import Changes, Program
from solver.audits.comparison import Audit
from solver.audits.shortfalls import Shortfall


class Progress(NamedTuple):
    """`best_ratio` is None until there is a valid program, and `gap` also on unofficial instances."""

    seconds: float
    share: float  # of the budget
    best_ratio: float | None
    gap: float | None  # percent over the best published ratio
    moves: int
    short_visits: int


@dataclass(frozen=True, repr=False)
class Result:
    """The best program that was found or, if none is valid, the closest."""

    program: Program
    verdict: Verdict
    path: Path | None  # where it was written
    method: str
    seed: int
    workers: int
    moves: int
    flow_evaluations: int
    rounds: int
    search_seconds: float
    compile_seconds: float
    interrupted: bool
    repaired: bool  # whether the paper's construction failed and its best attempt was repaired
    audits: tuple[Audit, ...]
    history: tuple[tuple[float, float], ...]  # (seconds, best valid ratio)
    short_customers: dict[int, str]  # the reason, by point
    notices: tuple[str, ...]
    shortfalls: dict[int, Shortfall] = field(default_factory=dict)  # the same, with the kind of cause
    changes: Changes | None = None  # against the start, from the present on
    overfull_customers: frozenset[int] = frozenset()  # those of `short_customers` that have too much instead

    def __repr__(self) -> str:
        effort = f"{len(self.program.shifts):,} shifts, {self.moves:,} moves in {self.search_seconds:.1f} s"
        return f"<Result: {standing(self.verdict)}, {effort}>"

    @property
    def valid(self) -> bool:
        return self.verdict.valid

    @property
    def logistic_ratio(self) -> float:
        return self.verdict.logistic_ratio

    @property
    def audit_seconds(self) -> float:
        return sum(audit.took_seconds for audit in self.audits)

    def as_dict(self) -> dict[str, Any]:
        """The JSON object of `irpsim solve`."""
        plain = ("method", "seed", "workers", "moves", "flow_evaluations", "rounds", "search_seconds")
        more = ("compile_seconds", "audit_seconds", "interrupted", "repaired", "notices")
        return {
            **verdict_json(self.verdict),
            "program": self.path and str(self.path),
            **{name: getattr(self, name) for name in (*plain, *more)},
            **({"changes": self.changes.as_dict()} if self.changes else {}),
            "audits": len(self.audits),
            "audit_log": [audit.as_dict() for audit in self.audits],
            "short_customers": [
                self.verdict.replay.words.named({"point": point, **shortfall._asdict()})
                for point, shortfall in self.shortfalls.items()
            ],
        }
