"""The days that a clause is about. A list adds days, and `Jul-Aug Mo-Fr` narrows them."""

from collections.abc import Sequence
from itertools import pairwise

from irpsim.formats.hours.clauses import Clause
from irpsim.formats.hours.days import Days, Rank, Setting
from irpsim.formats.hours.phrases import Joint, Kind, Phrase
from irpsim.formats.hours.scanner import Ambiguous, Unreadable

_ALIKE = {Kind.HOLIDAYS: Kind.WEEKDAYS, Kind.MONTHS: Kind.DATES}
_CLOSE = (Joint.NONE, Joint.BRACKET)


def selection(clause: Clause, setting: Setting) -> list[Days]:
    """One entry for each rank, the most general first."""
    kinds = [phrase.kind for phrase in clause.phrases]
    if clause.shape != "DEDT":
        return _listed(clause.phrases, clause, setting) or [setting.weekly()]
    middle = kinds.index(Kind.EXCEPT)
    chosen = _listed(clause.phrases[:middle], clause, setting)
    for phrase in clause.phrases[middle:]:
        is_weekly = phrase.days and phrase.days.rank == Rank.WEEKLY
        if phrase.days and is_weekly and not any(days.dates & phrase.days.dates for days in chosen):
            raise Unreadable(f"{phrase.text!r} is not among the days that it is taken from")
    left_out = [days.dates for days in _listed(clause.phrases[middle:], clause, setting)]
    return [Days(days.dates.difference(*left_out), days.rank) for days in chosen]


def _listed(phrases: Sequence[Phrase], clause: Clause, setting: Setting) -> list[Days]:
    named = [phrase for phrase in phrases if phrase.days]
    for left, right in pairwise(named):
        _check_neighbours(left, right, clause)
    # Alternatives, each of lists that must all hold.
    alternatives: list[list[list[Days]]] = []
    last = None
    for phrase in named:
        kind = _ALIKE.get(phrase.kind, phrase.kind)
        if last is None or (kind != last and phrase.joint not in _CLOSE):
            alternatives.append([[]])
        elif kind != last:
            alternatives[-1].append([])
        alternatives[-1][-1] += [phrase.days] if phrase.days else []
        last = kind
    by_rank: dict[Rank, Days] = {}
    for chosen, *narrowing in alternatives:
        for others in narrowing:
            chosen = [_both(one, other) for one in chosen for other in others]
        if narrowing and clause.closes and not any(days.dates for days in chosen):
            setting.doubts.append(f"{str(clause)!r} names no day near the plan; is a comma missing?")
        for days in chosen:
            known = by_rank.get(days.rank, days)
            by_rank[days.rank] = Days(known.dates | days.dates, days.rank)
    return [by_rank[rank] for rank in sorted(by_rank)]


def _both(one: Days, other: Days) -> Days:
    return Days(one.dates & other.dates, max(one.rank, other.rank))


def _check_neighbours(left: Phrase, right: Phrase, clause: Clause) -> None:
    """Refuses two that may as well add to each other as narrow each other."""
    if right.joint in _CLOSE:
        is_unclear = right.kind == Kind.DATES and left.kind in (Kind.WEEKDAYS, Kind.HOLIDAYS)
        is_unclear |= (left.kind, right.kind) == (Kind.HOLIDAYS, Kind.WEEKDAYS) and not clause.closes
    else:
        ranks = {phrase.kind: phrase.days.rank for phrase in (left, right) if phrase.days}
        is_mixed = ranks.pop(Kind.WEEKDAYS, None) is not None and Rank.SEASON in ranks.values()
        is_unclear = is_mixed and right.joint != Joint.AND and not clause.closes
    if is_unclear:
        wide, narrow = (right, left) if left.kind == Kind.WEEKDAYS else (left, right)
        readings = [f"{left.text} and {right.text}"]
        if {left.kind, right.kind} != {Kind.HOLIDAYS, Kind.WEEKDAYS}:
            readings.append(f"{wide.text} {narrow.text}")
        raise Ambiguous(str(clause), "may mean each of these days, or only those that are both", *readings)
