"""Opening and working hours: from text as people type it, through OpenStreetMap's syntax, to windows."""

import re
from datetime import datetime

import opening_hours

from irpsim.domain.calendar import Calendar
from irpsim.domain.windows import Window
from irpsim.text.dates import MONTHS

_EXAMPLE = "write them like Mo-Fr 08:00-17:00; PH off"
_WORDS = {
    r"[\u2010-\u2015\u2212]|\b(to|until|till|through|thru)\b": "-",
    r"\s*-\s*": "-",
    r"[;\s]*\n[;\s]*": "; ",
    r"\s*(&|\+|\band\b)\s*": ",",
    r"^(always( open)?|24 ?(h|hrs|hours)|24 ?[/x-] ?7)(?=$|;)": "24/7",
    r"\b(24 ?(h|hrs|hours)|all day)(?=$|;)": "00:00-24:00",
    r"\b(daily|every ?day)\b": "Mo-Su",
    r"\bweekdays?\b": "Mo-Fr",
    r"\bweekends?\b": "Sa-Su",
    r"\b((public |bank )?holidays?|ph)\b": "PH",
    r"\bnoon\b": "12:00",
    r"\bmidnight\b": "24:00",
    r"\b(closed|off)\b": "off",
    **{
        rf"\b{pattern}\b\.?:?": pattern[:2].title()
        for pattern in (
            "mo(n|ndays?)?",
            "tu(es?|esdays?)?",
            "we(ds?|dnesdays?)?",
            "th(u|urs?|ursdays?)?",
            "fr(i|idays?)?",
            "sa(t|turdays?)?",
            "su(n|ndays?)?",
        )
    },
    **{rf"\b{month}[a-z]*\b": month.title() for month in MONTHS},
    r"(?<=[a-zH]), +(?=[A-Z][a-zH]\b)": ",",
    r"[;.\s]+$": "",
}
_TIME = r"(\d{1,2})(?:[:.h]?(\d\d)|h)? ?(?:([ap])\.?m\b\.?)?"
# Days of a month and numbers of weeks come first, so that `Dec 24-26` is not taken for hours.
_DAYS = rf"(?:\d{{4}} )?(?:{'|'.join(MONTHS)}|week) \d\d?(?:-\d\d?(?![\d:]))?(?![\d:])"
_SPAN = re.compile(rf"({_DAYS})|(?<![\d:]){_TIME}-{_TIME}(?![\d:])", re.I)


def tidy(text: str) -> str:
    """`Mo-Fr 08:00-17:00` for `Mon - Fri 8am-5pm`. Raises ValueError if it cannot be made sense of."""
    if opening_hours.validate(text):
        return text
    tidied = re.sub(
        r"\b(\d{4})-(0[1-9]|1[0-2])-(\d\d)\b",
        lambda day: f"{day[1]} {MONTHS[int(day[2]) - 1]} {day[3]}",
        text.strip(),
    )
    for pattern, replacement in _WORDS.items():
        tidied = re.sub(pattern, replacement, tidied, flags=re.I if pattern[:3] != "(?<" else 0)
    tidied = " ".join(_SPAN.sub(lambda span: span[1] or _clock_span(span), tidied).split())
    tidied = re.sub(r", (?=\d\d:)", ",", re.sub(r" (?=[,;])", "", tidied))
    if not opening_hours.validate(tidied):
        raise ValueError(f"{text[:80]!r} cannot be read as hours; {_EXAMPLE}")
    return tidied


def _clock_span(span: re.Match[str]) -> str:
    (first, first_minute, first_half), (last, last_minute, last_half) = (
        span.group(2, 3, 4),
        span.group(5, 6, 7),
    )
    opens, closes = int(first), int(last)
    if not last_half and closes < opens <= 12 and not last.startswith("0"):
        raise ValueError(f"{span[0].strip()!r} may end in the afternoon or on the next morning; {_EXAMPLE}")
    if last_half:
        closes = closes % 12 + 12 * (last_half.lower() == "p")
    if first_half:
        opens = opens % 12 + 12 * (first_half.lower() == "p")
    elif last_half and opens + 12 < closes:  # 1-5pm
        opens += 12
    return f"{opens:02}:{first_minute or '00'}-{closes or 24:02}:{last_minute or '00'} "


def require_country(code: str) -> str:
    code = {"UK": "GB"}.get(code.upper(), code.upper())
    try:
        opening_hours.OpeningHours("24/7", country=code)
    except opening_hours.UnknownCountryError:  # type: ignore[attr-defined]
        raise ValueError(
            f"no public holidays are known for {code!r}; write two letters, such as FR"
        ) from None
    return code


class Hours:
    """Reads the hours of one network. Most texts come many times."""

    def __init__(self, calendar: Calendar, end: int, country: str | None) -> None:
        self._calendar, self._end, self._country = calendar, end, country
        self._known: dict[str, tuple[Window, ...]] = {}

    def windows(self, text: str) -> tuple[Window, ...]:
        """Raises ValueError with the cause."""
        if text not in self._known:
            self._known[text] = self._read(tidy(text))
        return self._known[text]

    def _read(self, text: str) -> tuple[Window, ...]:
        rules = re.sub(r'"[^"]*"', "", text)
        if vague := re.search(r"\b(SH|sunrise|sunset|dawn|dusk|unknown)\b|\d\+", rules):
            raise ValueError(f"{vague[0]!r} gives no certain time; {_EXAMPLE}")
        if "PH" in rules and not self._country:
            raise ValueError("PH needs the setting country, to know the public holidays")
        days = [
            re.sub(r"\d\d?:\d\d.*", "", rule).strip()
            for rule in rules.split(";")
            if re.search(r"\d:\d\d", rule) and "off" not in rule
        ]
        if len(set(days)) < len(days):
            raise ValueError(
                "a later rule replaces an earlier one for the same days; put a comma between their times"
            )
        calendar, windows = self._calendar, list[Window]()
        parsed = opening_hours.OpeningHours(
            text, country=self._country, auto_country=False, auto_timezone=False
        )
        for opens, closes, state, _ in parsed.intervals(calendar.start, calendar.wall_clock(self._end + 60)):
            if state == opening_hours.State.OPEN:
                start, end = (
                    max(0, calendar.minute(opens)),
                    min(self._end, calendar.minute(closes or datetime.max)),
                )
                if windows and start <= windows[-1].end:
                    start = windows.pop().start
                if start < end:
                    windows.append(Window(start, end))
        return tuple(windows)
