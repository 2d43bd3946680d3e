"""Cuts a text into phrases: days, spans of the clock, and the words and marks between them."""

import re
from copy import copy
from dataclasses import replace
from enum import Enum, auto
from itertools import groupby, pairwise
from typing import NamedTuple

from irpsim.formats.hours import days
from irpsim.formats.hours.dates import take_dates
from irpsim.formats.hours.days import MONTH, WEEKDAY, Days, Setting
from irpsim.formats.hours.scanner import AND, DOTTED_DATE, TO, Ambiguous, Scanner, Unreadable
from irpsim.formats.hours.spans import TypedSpan, take_span


class Kind(Enum):
    WEEKDAYS = auto()
    HOLIDAYS = auto()
    DATES = auto()
    MONTHS = auto()
    WEEKS = auto()
    YEARS = auto()
    SPAN = auto()
    OPEN = auto()
    OFF = auto()
    REASON = auto()  # `lunch`, `on leave`: off, whether or not that is said too
    EXCEPT = auto()


class Joint(Enum):
    """What stands before a phrase. Of several marks, the last in this order counts."""

    NONE = auto()
    BRACKET = auto()
    COMMA = auto()
    BRACKET_END = auto()
    LINE = auto()
    SEMICOLON = auto()
    AND = auto()
    OTHERWISE = auto()


class Phrase(NamedTuple):
    kind: Kind
    text: str
    joint: Joint = Joint.NONE
    days: Days | None = None
    span: TypedSpan | None = None


COMMENT = r'"[^"]*"'
_JOINTS = {
    r"\|\|": Joint.OTHERWISE,
    AND: Joint.AND,
    r"[;|]|\.(?!\d)": Joint.SEMICOLON,
    r"\n(?:[-*\u2022] )?": Joint.LINE,
    r"\)": Joint.BRACKET_END,
    r",|/(?! ?\d\d?(?::\d\d)?(?:$|[;,]))": Joint.COMMA,
    r"\(": Joint.BRACKET,
}
_A_DATE = (
    rf"(?:from )?(?:{WEEKDAY} )?(?:{MONTH}|\d{{4}}[-/. ]\w+[-/. ]|\d\d?[/.]\d\d?[/.]"
    rf"|(?:\d\d?, ?)*\d\d?(?: ?- ?\d\d?)?(?:st|nd|rd|th)? ?{MONTH})"
)
_REASONS = (
    r"lunch(?: ?(?:break|time|hour))?|break|(?:annual |sick )?leave|vacation|sick|training|maintenance"
    r"|shutdown|stocktaking"
)
_WORDS = {
    r"(?:closed?|shut|(?:days? |time )?off(?: days?\b| duty)?|away|absent|unavailable|never"
    r"|not (?:open|working|available)|no (?:deliver(?:y|ies)|work))\b": Kind.OFF,
    rf"(?:for )?(?:{_REASONS})\b|(?:for|on) holiday\b|for holidays\b|(?<=\()holidays?(?=\))": Kind.REASON,
    r"(?:except(?:ing| for)?|excluding|excl|exc|but not|not|no|apart from|other than)\b\.?": Kind.EXCEPT,
    r"(?:open(?:ing hours|s)?|works?|working(?! days?)|available)\b": Kind.OPEN,
}
_FILLER = (
    rf"{COMMENT}|[:=]|(?:on|in|during|the|every|each|all|only|but|with|a|hours|is|are)\b"
    r"|incl(?:uding|\.)? (?:public |bank )?holidays\b"
)
_VAGUE = r"(?:sh|school holidays|sunrise|sunset|dawn|dusk|daylight|unknown|(?:by )?appointment|\d[\d:]*\+)"
_NOT_DATES = (
    r"24 ?/ ?7(?![\d/])|24/7/365",
    r"\A(?:24/[56]|[567]/7)(?![\d/])",  # so many hours or days a week
    rf"(?:mo|tu|we|th|fr|sa|su) ?, ?(?:{MONTH}|\d{{4}})",  # `Su, Dec 25`, as in OpenStreetMap
    rf"{WEEKDAY} ?\d\d? ?{TO} ?\d\d? ?(?:,|{AND}|{MONTH} ?\d)",  # `Sa 8-12, 24 Dec`
    rf"\d\d?-\d\d? {MONTH} ?\d\d?(?!\d|:| ?(?:-|to|[ap]m))",  # `8-17 Dec 25`
    rf"(?:{WEEKDAY},? ?)?(?:from )?(?:{DOTTED_DATE} ?{TO}(?! ?{DOTTED_DATE})"  # `8.10-17`
    rf"|\d\d?(?:\.05|\.10)? ?{TO} ?\d\d?\.(?:05|10)(?![\d]|\.\d))",  # `8.05-12.10`
)
CLOSING = (Kind.OFF, Kind.REASON, Kind.EXCEPT)


def phrases(text: str, setting: Setting) -> list[Phrase]:
    scanner, found, joint = Scanner(text), list[Phrase](), Joint.NONE
    while scanner.rest:
        if marks := next((marks for pattern, marks in _JOINTS.items() if scanner.take(pattern)), None):
            joint = max(joint, marks, key=lambda joint: joint.value)
        elif phrase := _take_phrase(scanner, setting, found[-1] if found else None, joint):
            if phrase.kind == Kind.DATES and (slash := scanner.sees(r"/ ?\d[-\d]*")):
                first, last = phrase.text, slash[0].lstrip("/ ")
                readings = f"{first}, {last}", f"{first} to {last}"
                raise Ambiguous(first + slash[0], "may be a list or a range", *readings)
            found.append(phrase._replace(joint=joint if found else Joint.SEMICOLON))
            joint = Joint.NONE
        elif not scanner.take(_FILLER) and not _take_dash(scanner, found):
            if vague := re.search(rf"\b{_VAGUE}(?![a-z])", scanner.rest, re.IGNORECASE):
                raise Unreadable(f"{vague[0]!r} gives no certain time")
            words = re.split(r"[;,\n)]", scanner.rest)[0].strip()
            raise Unreadable(f"{words[:30]!r} is not understood")
    return _with_seasons_first(found)


def _with_seasons_first(found: list[Phrase]) -> list[Phrase]:
    """`Mo-Fr 6-14 odd weeks`, alone between full stops, is `odd weeks Mo-Fr 6-14`."""
    starts = [number for number, phrase in enumerate(found) if phrase.joint in (Joint.SEMICOLON, Joint.LINE)]
    for start, end in pairwise([*starts, len(found)]):
        first, *others = found[start:end]
        kinds = [kind for kind, _ in groupby(phrase.kind for phrase in (first, *others))]
        is_season_last = kinds[:2] == [Kind.WEEKDAYS, Kind.SPAN] and kinds[2:] in (
            [Kind.WEEKS],
            [Kind.MONTHS],
        )
        if is_season_last and others[-2].span and others[-1].joint in (Joint.NONE, Joint.BRACKET):
            season = others.pop()
            found[start:end] = [season._replace(joint=first.joint), first._replace(joint=Joint.NONE), *others]
    return found


def _take_dash(scanner: Scanner, found: list[Phrase]) -> bool:
    """One that links nothing, as in `Sun - closed` and `Mon-Fri - 8-17`."""
    if found and found[-1].days:
        return bool(
            scanner.take(
                r"- ?(?=closed|off|open|\d[\d:.h ]*(?:[ap]\.?m\.?)? ?(?:-|to)|24|noon|midnight|all day)"
            )
        )
    return bool(scanner.take(r"- ")) if not found or found[-1].kind in CLOSING else False


def _take_phrase(scanner: Scanner, setting: Setting, last: Phrase | None, joint: Joint) -> Phrase | None:
    start = scanner.at
    if _is_leave(scanner, last, joint):
        return Phrase(Kind.REASON, scanner.since(start))
    for pattern, kind in _WORDS.items():
        if scanner.take(pattern):
            return Phrase(kind, scanner.since(start))
    readers = [
        (Kind.DATES, days.take_moving_dates),
        (Kind.DATES, take_dates),
        (Kind.WEEKDAYS, days.take_weekdays),
        (Kind.HOLIDAYS, days.take_holidays),
        (Kind.MONTHS, days.take_months),
        (Kind.WEEKS, days.take_weeks),
        (Kind.YEARS, days.take_years),
    ]
    if _rules_out_dates(scanner, setting, last, joint):
        readers.remove((Kind.DATES, take_dates))
    for kind, take in readers:
        if found := take(scanner, setting):
            return Phrase(kind, scanner.since(start), days=found)
    if span := take_span(scanner):
        if span.readings[0].end > 24 * 60:
            scanner.take(r"\(?(?:overnight|(?:the )?next (?:day|morning)|\+1(?! ?[-\d:]))\)?")
        return Phrase(Kind.SPAN, span.text, span=span)
    return None


def _is_leave(scanner: Scanner, last: Phrase | None, joint: Joint) -> bool:
    """`holiday` next to a date is the driver's own, and no public one."""
    before = last.kind if last and joint == Joint.NONE else None
    if before == Kind.DATES:
        return bool(scanner.take(r"holidays?\b"))
    return before not in CLOSING and bool(scanner.take(rf"holidays?:? ?(?={_A_DATE})"))


def _rules_out_dates(scanner: Scanner, setting: Setting, last: Phrase | None, joint: Joint) -> bool:
    """Whether what could be the start of some dates is rather hours, or a weekday of its own."""
    weekday = scanner.sees(rf"({WEEKDAY}) ?(,|(?<=\.)|(?<=\. ))?")
    in_list = last and last.kind in (Kind.WEEKDAYS, Kind.HOLIDAYS) and joint in (Joint.COMMA, Joint.AND)
    # In `3-8pm Sat and Sun 3 Jan off`, the list has its hours already, and may end with this weekday.
    may_end_list = weekday and last and in_list and last.joint == Joint.NONE
    if not may_end_list and any(map(scanner.sees, _NOT_DATES)):
        return True
    if weekday:
        ends_list = may_end_list or (in_list and weekday[2] is not None)
        follows_hours = last and last.kind == Kind.SPAN and joint == Joint.NONE
        if not ends_list and not follows_hours:
            return False
        if dates := _dates_ahead(scanner, setting):  # as `Sat, Sunday, 3 January`
            rest = dates[len(weekday[0]) :].strip()
            readings = f"{weekday[1]} and {rest}", rest
            raise Ambiguous(dates, f"may be one date, or every {weekday[1]} too", *readings)
        if may_end_list and (dates := _dates_ahead(scanner, setting, skip=weekday[0])) and "." in weekday[0]:
            readings = f"{weekday[1].rstrip('.')}; {dates}", f"{weekday[1].rstrip('.')} {dates.split()[0]};"
            raise Ambiguous(weekday[0] + dates, "may have a full stop or a short name", *readings)
        return True
    if not (span := scanner.sees(rf"((?:from )?\d\d? ?{TO} ?\d\d?) ?(?:,|{AND})")):
        return False
    if last and (last.kind in CLOSING or joint == Joint.SEMICOLON):
        return False
    if last and last.kind != Kind.SPAN and joint == Joint.NONE:  # as in `Mo-Fr 8-17, 24 Dec off`
        return True
    if last and last.kind == Kind.DATES:
        return False
    if dates := _dates_ahead(scanner, setting):
        readings = f"{span[1]}; {dates[len(span[0]) :].strip()}", f"; {dates}"
        raise Ambiguous(dates, "may start with hours or with days of the month", *readings)
    return True


def _dates_ahead(scanner: Scanner, setting: Setting, skip: str = "") -> str | None:
    ahead = copy(scanner)
    ahead.take(re.escape(skip))
    start = ahead.at
    try:
        return ahead.since(start) if take_dates(ahead, replace(setting, doubts=[])) else None
    except Unreadable:
        return None
