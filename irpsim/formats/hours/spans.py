"""Spans of the clock: `08:00-17:00`, `8h30-12h`, `1pm-5`, `noon to midnight`."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from irpsim.domain.calendar import MINUTES_PER_DAY
from irpsim.formats.hours.scanner import DOTTED_DATE, TO, Ambiguous, Scanner, Unreadable

_NOON = MINUTES_PER_DAY // 2
_TIME = (
    r"(?:(?:12(?::00)? ?)?(?:noon|midday|midnight)"
    r"|\d{1,2}(?::\d\d(?::00)?|\.\d\d|h\d\d|\d\d)?(?![\d:]\d|\d)"
    r"(?: ?(?:[ap]m\b(?:\.(?= ?-))?|[ap]\. ?m\b\.?|[ap]\b|h(?:rs?|ours)?\b|uhr\b|o'clock\b))?)"
)
_ALL_DAY = (
    r"(?:24 ?[/x-] ?7(?:/365)?(?![\d:/.]\d|\d)|24 ?h(?:rs?|ours?)?(?: a day|/24)?(?! ?-)|all day(?: long)?"
    r"|any ?time|at all times|always|(?:a?round) the clock|non-?stop)\b"
)


class Span(NamedTuple):
    """Minutes from the midnight that begins the day on which it starts."""

    start: int
    end: int

    def __str__(self) -> str:
        is_next_day = self.start < MINUTES_PER_DAY < self.end <= self.start + MINUTES_PER_DAY
        end = self.end - MINUTES_PER_DAY if is_next_day else self.end
        return f"{self.start // 60:02}:{self.start % 60:02}-{end // 60:02}:{end % 60:02}"

    def meets(self, other: "Span") -> bool:
        return self.start < other.end and other.start < self.end

    def holds(self, other: "Span") -> bool:
        return self.start <= other.start and other.end <= self.end

    def later(self, minutes: int) -> "Span":
        return Span(self.start + minutes, self.end + minutes)


WHOLE_DAY = Span(0, MINUTES_PER_DAY)


def merged(spans: Iterable[Span]) -> tuple[Span, ...]:
    result: list[Span] = []
    for span in sorted(spans):
        if result and span.start <= result[-1].end:
            result[-1] = Span(result[-1].start, max(result[-1].end, span.end))
        else:
            result.append(span)
    return tuple(result)


def without(spans: Iterable[Span], cut: Span) -> tuple[Span, ...]:
    before = [Span(start, min(end, cut.start)) for start, end in spans]
    after = [Span(max(start, cut.end), end) for start, end in spans]
    return merged(span for span in before + after if span.start < span.end)


def spelt(spans: Iterable[Span]) -> str:
    return ",".join(map(str, spans)) or "off"


@dataclass(frozen=True)
class TypedSpan:
    """`readings` has several where am and pm are in doubt. What stands beside it may still settle that."""

    text: str
    readings: tuple[Span, ...]
    may_be_pm: bool = False  # as `6-9`, which is in the morning unless it follows a later span

    def settled(self, fitting: Sequence[Span] = ()) -> Span:
        for readings in (self.readings, fitting):
            if len(readings) == 1:
                return readings[0]
        doubt = "may be in the morning or after noon"
        if self.readings[0].start == self.readings[1].start:
            doubt = "may end in the afternoon or on the next morning"
        raise Ambiguous(self.text, doubt, *map(str, self.readings))


def open_spans(typed: Iterable[TypedSpan]) -> tuple[Span, ...]:
    """Those of one list, which runs through the day: in `8-12, 1-5`, the second is in the afternoon."""
    spans: list[Span] = []
    for item in typed:
        last = spans[-1].end if spans else MINUTES_PER_DAY
        span = item.settled([span for span in item.readings if Span(last, MINUTES_PER_DAY).holds(span)])
        if item.may_be_pm and spans and span.start < spans[-1].start and last <= _NOON + 60:
            raise Ambiguous(
                item.text, "may be in the morning or after noon", str(span), str(span.later(_NOON))
            )
        if outer := next((other for other in spans if other.holds(span) and other != span), None):
            raise Ambiguous(item.text, f"lies within {outer}", str(outer), spelt(without([outer], span)))
        spans.append(span)
    return merged(spans)


def closed_span(typed: TypedSpan, opened: Sequence[Span]) -> Span:
    """A pause lies within the hours that it interrupts."""
    if re.fullmatch(rf"(from )?{DOTTED_DATE} ?{TO} ?{DOTTED_DATE}", typed.text, re.IGNORECASE):
        raise Ambiguous(typed.text, "may be dates or times", "dates like 2027-01-05", "times like 08:00")
    readings = [*typed.readings, typed.readings[0].later(_NOON)] if typed.may_be_pm else typed.readings
    fitting = [
        span
        for span in readings
        if any(outer.holds(span) or outer.holds(span.later(MINUTES_PER_DAY)) for outer in opened)
    ]
    return fitting[0] if len(fitting) == 1 else typed.settled()


def take_span(scanner: Scanner) -> TypedSpan | None:
    if match := scanner.take(_ALL_DAY):
        return TypedSpan(match[0], (WHOLE_DAY,))
    match = scanner.take(rf"(?:from )?({_TIME}) ?{TO} ?({_TIME})(?![a-z\d])") or scanner.take(
        rf"between ({_TIME}) and ({_TIME})(?![a-z\d])"
    )
    if not match:
        return None
    text, first, last = match[0], _time(match[1]), _time(match[2])
    runs_on = ":" in text and first.minute < last.minute  # `27:00-30:00` is 3 to 6 on the next morning
    if (first.minute >= MINUTES_PER_DAY and not runs_on) or last.minute > 2 * MINUTES_PER_DAY:
        raise Unreadable(f"{text!r} is no time of day, where a day starts at 00:00")
    if last.has_half and match[2].startswith("0") and not (first.has_half or first.is_named):
        first = first._replace(is_loose=60 <= first.minute < _NOON + 60)  # `01:00-05:00 pm`
    if first.is_loose and last.is_loose:
        return _loose_span(text, first.minute, last.minute)
    if first.is_loose and last.has_half:
        if last.minute == 0:
            readings = (_span(first.minute, _NOON), _span(first.minute, 0), _span(first.minute + _NOON, 0))
            raise Ambiguous(text, "may end at noon or at midnight", *map(str, readings))
        return TypedSpan(text, (_shortest(_span(start, last.minute) for start in first.either_half),))
    if last.is_loose and (first.has_half or first.is_named):
        return TypedSpan(text, (_shortest(_span(first.minute, end) for end in last.either_half),))
    if last.is_loose and last.minute <= first.minute < _NOON + 60 and first.minute >= 60:
        return _loose_span(text, first.minute, last.minute)
    return TypedSpan(text, (_span(first.minute, last.minute),))


class _Time(NamedTuple):
    minute: int
    is_loose: bool = False  # from 1 to 12, without am, pm or a leading zero
    has_half: bool = False
    is_named: bool = False

    @property
    def either_half(self) -> tuple[int, int]:
        return self.minute % _NOON, self.minute % _NOON + _NOON


def _time(text: str) -> _Time:
    text = text.lower()
    if named := re.search("noon|midday|midnight", text):
        return _Time(0 if named[0] == "midnight" else _NOON, is_named=True)
    numbers = re.findall(r"\d+", text)
    if len(numbers[0]) > 2:
        numbers = [numbers[0][:-2], numbers[0][-2:]]
    hour, minute = int(numbers[0]), int(numbers[1]) if numbers[1:] else 0
    half = re.search(r"[ap]", text)
    if minute > 59 or (half and hour > (12 if half[0] == "a" else 23)):
        raise Unreadable(f"{text!r} is no time of day")
    if half:
        return _Time((hour % 12) * 60 + minute + (_NOON if half[0] == "p" else 0), has_half=True)
    return _Time(hour * 60 + minute, is_loose=hour <= 12 and not text.startswith("0"))


def _loose_span(text: str, start: int, end: int) -> TypedSpan:
    literal = _span(start, end)
    if end <= start:
        return TypedSpan(text, (_span(start, end + _NOON), literal))
    # Few work from 1 to 5 at night, but many from 6 to 11 in the morning.
    is_small_hours = end < _NOON and (start < 4 * 60 or (start < 6 * 60 and end < 9 * 60))
    if is_small_hours and not re.search(r"\d ?(h|uhr)", text, re.IGNORECASE):
        return TypedSpan(text, (literal, literal.later(_NOON)))
    return TypedSpan(text, (literal,), may_be_pm=end < _NOON)


def _span(start: int, end: int) -> Span:
    return Span(start, end if end > start else end + MINUTES_PER_DAY)


def _shortest(spans: Iterable[Span]) -> Span:
    return min(spans, key=lambda span: span.end - span.start)
