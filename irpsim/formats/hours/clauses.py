"""Groups phrases into clauses, each of which opens or closes some days.

A comma may go on with a list or start a clause, and `closed` may stand before or after its days. So every
grouping is tried. The least strained one is taken, and a tie is refused.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby, pairwise
from operator import attrgetter
from typing import NamedTuple

from irpsim.formats.hours.phrases import CLOSING, Joint, Kind, Phrase
from irpsim.formats.hours.scanner import Ambiguous, Unreadable
from irpsim.formats.hours.spans import TypedSpan

# The strain of each shape, in which D is days, T is times, X is `off` and E is `except`.
_SHAPES = {
    **dict.fromkeys(("DT", "TD", "DX", "XD", "ED", "DEDT"), 0),
    **dict.fromkeys(("T", "X"), 1),
    **dict.fromkeys(("DTX", "XDT", "DXT", "XTD", "TX", "XT", "ET", "EDT", "ETD", "EDX"), 2),
    **dict.fromkeys(("D", ""), 40),
}
_LETTERS = {Kind.SPAN: "T", Kind.OFF: "X", Kind.REASON: "X", Kind.EXCEPT: "E"}
_STRAIN_OF_STARTING = {Joint.NONE: 4, Joint.AND: 4}
_STRAIN_OF_GOING_ON = {Joint.COMMA: 4, Joint.AND: 8, Joint.LINE: 12, Joint.BRACKET: 2, Joint.BRACKET_END: 4}
_STRAIN_OF_LISTING = {Joint.NONE: 4, Joint.LINE: 12, Joint.BRACKET: 12, Joint.BRACKET_END: 12}
_GROUPINGS_KEPT = 6
FULL_STOPS = (Joint.SEMICOLON, Joint.LINE, Joint.OTHERWISE)


@dataclass(frozen=True)
class Clause:
    phrases: Sequence[Phrase]

    def __str__(self) -> str:
        marks = {Joint.NONE: " ", Joint.BRACKET: " "}
        rest = (marks.get(phrase.joint, ", ") + phrase.text for phrase in self.phrases[1:])
        return self.phrases[0].text + "".join(rest)

    @property
    def joint(self) -> Joint:
        return self.phrases[0].joint

    @cached_property
    def shape(self) -> str:
        kinds = {phrase.kind for phrase in self.phrases}
        unsaid = (Kind.OPEN, Kind.REASON) if kinds & {Kind.OFF, Kind.EXCEPT} else (Kind.OPEN,)
        letters = (_LETTERS.get(phrase.kind, "D") for phrase in self.phrases if phrase.kind not in unsaid)
        return "".join(letter for letter, _ in groupby(letters))

    @cached_property
    def inner_strain(self) -> int:
        return sum(_strain_between(left, right) for left, right in pairwise(self.phrases))

    @property
    def closes(self) -> bool:
        return "X" in self.shape or self.shape.startswith("E")

    @property
    def days(self) -> str:
        named = [phrase for phrase in self.phrases if phrase.days]
        return str(Clause(named)) if named else ""

    @property
    def spans(self) -> list[TypedSpan]:
        return [phrase.span for phrase in self.phrases if phrase.span]


class _Grouping(NamedTuple):
    strain: int
    clauses: list[Clause]


def clauses(phrases: Sequence[Phrase]) -> list[Clause]:
    groupings = {0: [_Grouping(0, [])]}  # of so many phrases
    for start in range(len(phrases)):
        least = sorted(groupings.get(start, ()), key=attrgetter("strain"))[:_GROUPINGS_KEPT]
        for end, clause in _starting_at(start, phrases) if least else ():
            for strain, before in least:
                if (more := _strain(clause, before)) is not None:
                    groupings.setdefault(end, []).append(_Grouping(strain + more, [*before, clause]))
    if len(phrases) not in groupings:
        raise Unreadable(f"it is not clear what {phrases[max(groupings)].text!r} belongs to")
    best, *others = sorted(groupings[len(phrases)], key=attrgetter("strain"))
    if others and others[0].strain <= best.strain:
        readings = ("; ".join(map(str, grouping.clauses)) for grouping in (best, others[0]))
        raise Ambiguous(str(Clause(phrases)), "can be divided in two ways", *readings)
    return best.clauses


def _starting_at(start: int, phrases: Sequence[Phrase]) -> Iterator[tuple[int, Clause]]:
    """The runs of phrases that have the shape of a clause, each with its end."""
    first_end = start + 1
    while first_end < len(phrases) and _is_one_list(phrases[first_end - 1], phrases[first_end]):
        first_end += 1  # a part of a list is no clause by itself
    for end in range(first_end, len(phrases) + 1):
        clause = Clause(phrases[start:end])
        kinds = [phrase.kind for phrase in clause.phrases]
        if len(clause.shape) > 4 or kinds.count(Kind.OFF) > 1 or (clause.closes and Kind.OPEN in kinds):
            return
        is_last = end == len(phrases) or phrases[end].joint in (Joint.SEMICOLON, Joint.OTHERWISE)
        if not is_last and phrases[end].joint == Joint.LINE and phrases[end].days:
            is_last = phrases[start].kind not in CLOSING  # only `Days off:` heads a list of lines
        if clause.shape in _SHAPES and (is_last or clause.shape != "X"):
            yield end, clause
        if is_last or (phrases[end].kind == Kind.OPEN and not _continues(phrases, end)):
            return


def _is_one_list(left: Phrase, right: Phrase) -> bool:
    return bool(left.days and right.days) and right.joint not in FULL_STOPS


def _continues(phrases: Sequence[Phrase], at: int) -> bool:
    """Whether `open` belongs to what is before it, as in `Mo open 8-17`, and starts no clause."""
    starts_days = at + 1 < len(phrases) and phrases[at + 1].days and phrases[at + 1].joint == Joint.NONE
    return phrases[at].joint == Joint.NONE and not starts_days


def _strain(clause: Clause, before: Sequence[Clause]) -> int | None:
    """None if the clause cannot stand there."""
    shape = clause.shape
    if shape in ("T", "X", "") and clause.joint not in FULL_STOPS and any(not c.closes for c in before):
        return None
    strain = _SHAPES[shape] + _STRAIN_OF_STARTING.get(clause.joint, 0) + clause.inner_strain
    if shape == "X" and before:
        strain += 20  # rather the end of the line above
    if shape in ("DT", "TD") and any(other.shape == shape[::-1] for other in before):
        strain += 9  # people keep to one order
    if clause.closes and "T" in shape:
        strain += _strain_of_pause(clause, before)
    return strain


def _strain_between(left: Phrase, right: Phrase) -> int:
    if _LETTERS.get(left.kind, "D") != _LETTERS.get(right.kind, "D") or Kind.OPEN in (left.kind, right.kind):
        return _STRAIN_OF_GOING_ON.get(right.joint, 0)
    narrows_well = {left.kind, right.kind} & {Kind.MONTHS, Kind.WEEKS, Kind.YEARS} and left.kind != right.kind
    return 0 if narrows_well and right.joint != Joint.LINE else _STRAIN_OF_LISTING.get(right.joint, 0)


def _strain_of_pause(clause: Clause, before: Sequence[Clause]) -> int:
    """Tells `Mo 8-17, 12-13 off`, which has one pause, from `Mo 10-11, 12-13 off`, which has two."""
    spans = [typed.readings[0] for typed in clause.spans]
    if not before or any(one.meets(other) for one, other in pairwise(spans)):
        return 6
    if "D" not in clause.shape and clause.shape.endswith("X") and clause.joint not in FULL_STOPS:
        return 0 if any(typed.readings[0].meets(spans[0]) for typed in before[-1].spans) else 6
    return 0
