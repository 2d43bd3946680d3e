"""What a rule is, and what it finds."""

import math
from collections.abc import Callable
from dataclasses import asdict, dataclass
from typing import Any, Literal

from irpsim import Replay
from irpsim.simulation.events import Event, ShiftEvent
from irpsim.simulation.world import TOLERANCE


@dataclass(frozen=True)
class Finding:
    """One breach: what, where, when and by how much. Fields that do not apply are None."""

    rule: str
    message: str
    time: int | None = None
    shift: int | None = None
    point: int | None = None
    driver: int | None = None
    trailer: int | None = None
    actual: float | None = None
    limit: float | None = None

    def __str__(self) -> str:
        return f"{self.rule} {self.message}"

    def as_dict(self) -> dict[str, Any]:
        return {name: value for name, value in asdict(self).items() if value is not None}


@dataclass(frozen=True)
class Rule:
    """`unit` is that of its slack, and None for a rule that simply holds or not.

    `kg` stands for the instance's unit of quantity.
    """

    code: str
    name: str
    statement: str
    unit: Literal["min", "kg"] | None
    strict: bool
    observe: Callable[[Replay, "Tally"], None]


def rule(
    code: str, unit: Literal["min", "kg"] | None = None, strict: bool = False
) -> Callable[[Callable[[Replay, "Tally"], None]], Rule]:
    """Make a rule of an observer. The function's name names it, and its docstring states it."""

    def make(observe: Callable[[Replay, Tally], None]) -> Rule:
        return Rule(code, observe.__name__.replace("_", "-"), observe.__doc__ or "", unit, strict, observe)

    return make


def place(event: Event) -> dict[str, Any]:
    """The fields of a finding that say where and when."""
    fields = (
        ("time", "point", "shift", "driver", "trailer")
        if isinstance(event, ShiftEvent)
        else ("time", "point")
    )
    return {field: getattr(event, field) for field in fields}


class Tally:
    """What one rule saw in one replay: how often it looked, the tightest spot, and the breaches.

    Breaches before the present go to `history`, and not to `findings`.
    """

    def __init__(self, rule: Rule, replay: Replay) -> None:
        self.rule, self.words, self._is_history = rule, replay.words, replay.is_history
        self._is_judged = replay.is_judged
        self.history: list[Finding] = []
        self.checked = 0
        self.least_slack = math.inf
        self.tightest: Event | None = None
        self.findings: list[Finding] = []

    def breaks(self, slack: float, event: Event, checks: int = 1) -> bool:
        """Count a comparison that leaves `slack`, and say whether that is too little."""
        self.checked += checks
        if slack < self.least_slack and not self._is_history(event) and self._is_judged(event):
            self.least_slack, self.tightest = slack, event
        return slack < -TOLERANCE

    def fails(self, holds: bool) -> bool:
        self.checked += 1
        return not holds

    def report(
        self, event: Event, message: str, actual: float | None = None, limit: float | None = None
    ) -> None:
        if not self._is_judged(event):
            return
        if isinstance(event, ShiftEvent):
            message = f"{self.words.shift(event.shift)} {message}"
        finding = Finding(self.rule.code, message, actual=actual, limit=limit, **place(event))
        (self.history if self._is_history(event) else self.findings).append(finding)
