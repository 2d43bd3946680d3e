"""What a text comes to: rules in order, and the stretches that they give each day."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from enum import Enum, auto

from irpsim.domain.calendar import MINUTES_PER_DAY
from irpsim.formats.hours.days import Rank
from irpsim.formats.hours.spans import Span, merged, without


class Effect(Enum):
    SET = auto()  # these are the day's hours; none is a day off
    ADD = auto()
    FILL = auto()  # only on a day that has no hours yet
    PAUSE = auto()  # closed at these times of the clock, whichever day's stretch runs then


@dataclass(frozen=True)
class Rule:
    effect: Effect
    dates: frozenset[date]
    rank: Rank
    spans: tuple[Span, ...]
    text: str
    exempt: frozenset[date] = frozenset()  # holidays and dates that an earlier rule keeps for itself

    @property
    def opens(self) -> bool:
        return bool(self.spans) and self.effect != Effect.PAUSE


@dataclass(frozen=True)
class Roster:
    rules: Sequence[Rule]
    doubts: tuple[str, ...] = ()

    def on(self, day: date) -> tuple[Span, ...]:
        """The stretches that start on that day."""
        spans: tuple[Span, ...] = ()
        for rule in self.rules:
            if rule.effect == Effect.PAUSE:
                for shift in (-1, 0, 1):
                    for pause in rule.spans if day + timedelta(shift) in rule.dates else ():
                        spans = without(spans, pause.later(shift * MINUTES_PER_DAY))
            elif day in rule.dates and day not in rule.exempt and not (rule.effect == Effect.FILL and spans):
                spans = merged(spans + rule.spans) if rule.effect == Effect.ADD else rule.spans
        return spans

    def usual_week(self, days: Sequence[date]) -> list[tuple[Span, ...]]:
        """From Monday: what most of such days have, holidays and dates apart. `days` covers a week."""
        usual = Roster([replace(rule, exempt=frozenset()) for rule in self.rules if rule.rank <= Rank.SEASON])
        counts = (Counter(usual.on(day) for day in days if day.weekday() == number) for number in range(7))
        return [count.most_common(1)[0][0] for count in counts]
