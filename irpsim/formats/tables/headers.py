"""Which column a heading means, and in what unit."""

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from datetime import UTC, timedelta, timezone, tzinfo
from functools import cache
from typing import NamedTuple

from irpsim.domain.calendar import find_zone
from irpsim.errors import nearest
from irpsim.formats.tables.measures import PERCENT, QUANTITY_UNITS, RATE_UNITS
from irpsim.formats.tables.schema import Column, Kind


def _units(*groups: tuple[float, str]) -> dict[str, float]:
    return {unit: factor for factor, units in groups for unit in units.split()}


_TIME = _units((1, "min mins minute minutes"), (60, "h hr hrs hour hours"), (1 / 60, "s sec secs seconds"))
_LENGTH = _units((1, "km kilometres kilometers"), (1.609344, "mi mile miles"), (0.001, "m metres meters"))
_FACTORS: Mapping[Kind, Mapping[str, float]] = {
    "minutes": _TIME,
    "hours": {unit: factor / 60 for unit, factor in _TIME.items()},
    "km": _LENGTH,
    "tonnes": _units((1, "t tonne tonnes"), (0.001, "kg"), (0.00045359237, "lb lbs")),
    "metres": _units((1, "m metres meters"), (0.01, "cm"), (0.3048, "ft feet")),
    "kg per litre": _units((1, "kg/l kg/litre kg/liter g/ml t/m3"), (0.001, "kg/m3 g/l")),
    "km per hour": {"km/h": 1, "kph": 1, "mph": 1.609344},
    "per hour": {"": 1} | {f"/{unit}": 60 / factor for unit, factor in _TIME.items()},
    "per km": {"": 1} | {f"/{unit}": 1 / factor for unit, factor in _LENGTH.items()},
    "money": {"": 1},
    "number": {"%": 0.01},
    "percent": dict.fromkeys(PERCENT, 1),
    "degrees": _units((1, "° deg degrees wgs84 n e °n °e")),
}
_CURRENCY = re.compile(
    r"^([€$£¥]|eur|euros?|usd|gbp|chf|cad|aud|sek|nok|dkk|pln|czk|jpy|cny|inr|brl|mxn|zar)"
)
_ANY_UNIT = {unit for units in _FACTORS.values() for unit in units if unit} | QUANTITY_UNITS | RATE_UNITS
_NAME_WITH_UNIT = re.compile(r"(.+?)_(per_km|per_hour|minutes|hours|kmh|t|m)")
_CLOCKS = ("utc", "gmt", "z", "local")
_OFFSET = re.compile(r"(?:utc|gmt|z)?(?:([+-])(\d\d?)(?::?(\d\d))?)?")


class Match(NamedTuple):
    column: Column
    unit: str  # as the heading gives it, in plain form; for a time, its zone
    rank: int  # 0 for the column's own name; the further down its other names, the higher


def words(text: object) -> str:
    """`daily_use` for ` Daily use `."""
    plain = unicodedata.normalize("NFKC", str(text)).strip(" \t\r\n\ufeff\"'*:#").casefold()
    return re.sub(r"(?:[\s_]|(?<!utc)(?<!gmt)-)+", "_", plain)  # but `UTC-5` keeps its sign


def plain_unit(unit: str) -> str:
    """`kg/day` for `in kg per day`."""
    plain = re.sub(r"_?(/|(?<![a-z])per_(?!cent))_?", "/", words(unit).removeprefix("in_").strip("_."))
    return "" if plain in ("optional", "required") else plain.replace("per_cent", "percent")


def is_unit(unit: str) -> bool:
    return unit in _ANY_UNIT


def identify(heading: object, columns: Sequence[Column]) -> Match | None:
    alone, with_unit = _spellings(tuple(columns))
    for name, unit in splits(words(heading)):
        if found := (with_unit if unit else alone).get(_key(name)):
            return Match(found[0], unit, found[1])
    return None


def splits(heading: str) -> Iterator[tuple[str, str]]:
    """The ways in which a heading may be a name and a unit: `level_(t)`, `level_in_kg`, `%_full`."""
    if bracketed := re.fullmatch(r"(.*?)_?[([](.*)[])]", heading):
        yield bracketed[1], plain_unit(bracketed[2])
        if _CURRENCY.fullmatch(bracketed[2]):  # `cost_per_mile_(£)`
            yield from splits(bracketed[1])
        return
    yield heading, ""
    for gap in re.finditer(r",?_?/?_|(?=[%/])|^", heading):
        if (unit := plain_unit(heading[gap.end() :])) in _ANY_UNIT or unit in _CLOCKS:
            yield heading[: gap.start()], unit
    first, _, rest = heading.partition("_")
    if first in QUANTITY_UNITS or first in _CLOCKS:
        yield rest, first


def _key(name: str) -> str:
    return re.sub(r"[_/.&']", "", name)


@cache
def _spellings(columns: tuple[Column, ...]) -> tuple[dict[str, tuple[Column, int]], ...]:
    """Of headings without a unit, and of those with one: `setup (h)` is `setup_minutes`."""
    names = [(name, column, rank) for column in columns for rank, name in enumerate(column.names)]
    alone = {_key(name): (column, rank) for name, column, rank in sorted(names, key=lambda n: -n[2])}
    stems = {
        _key(parts[1]): (column, 1)
        for column in columns
        if column.kind != "text" and (parts := _NAME_WITH_UNIT.fullmatch(column.name))
    }
    return alone, stems | alone


def unit_in(corner: object) -> str:
    """The unit that the corner cell of a square table names, if any."""
    return next((word for word in re.findall(r"[a-z]+", words(corner))[::-1] if word in _TIME | _LENGTH), "")


def factor(kind: Kind, unit: str) -> float:
    """What turns that unit into ours, for all but quantities. Raises ValueError for an unknown one."""
    if not unit or kind in ("text", "flag"):
        return 1.0
    if kind in ("date", "moment"):
        if zone_in(unit):
            raise ValueError("times must be on the wall clock of the network's time zone")
        return 1.0
    plain = _CURRENCY.sub("", unit) if kind in ("per hour", "per km", "money") else unit
    if plain not in _FACTORS.get(kind, {}):
        raise ValueError(
            f"the unit {unit!r} cannot be converted" + ("" if kind == "number" else f" to {kind}")
        )
    return _FACTORS[kind][plain]


def zone_in(remark: str) -> tzinfo | None:
    """The time zone that a heading names. None for the wall clock, and for a remark such as `dd/mm/yyyy`."""
    if remark and (offset := _OFFSET.fullmatch(remark.replace("_", ""))):
        shift = timedelta(hours=int(offset[2] or 0), minutes=int(offset[3] or 0))
        return timezone(-shift if offset[1] == "-" else shift)
    if "utc" in remark.split("_"):
        return UTC
    if re.fullmatch(r"[a-z]{2,3}t|[a-z]{5,}/[a-z_/]{4,}", remark) and remark not in ("text", "last"):
        return find_zone(remark)
    return None


def slip_for(heading: object, known: Sequence[str], present: Sequence[str]) -> str | None:
    """The known name that an unknown heading is too close to for it to be passed over."""
    name = re.sub(r"_?[([].*", "", words(heading))
    absent = [other for other in known if other not in present]
    # Beside `address`, an `address_2` is no slip.
    candidates = [other for other in known if other in absent or not name.startswith(other)]
    cut_short = (other for other in absent if len(name) > 3 and other.startswith(f"{name}_"))
    return nearest(name, candidates, likeness=0.8 if len(name) > 4 else 0.75) or next(cut_short, None)


def did_you_mean(name: str) -> str:
    """A heading that is only renamed keeps its values, so this says what their unit must be."""
    parts = _NAME_WITH_UNIT.fullmatch(name)
    if not parts or name in ("opening_hours", "working_hours", "use_hours"):
        return f"did you mean {name!r}?"
    advice = f"If its values are in another unit, write {parts[1]!r} and that unit in brackets"
    return f"did you mean {name!r}? {advice}"


def unit_shown(text: str) -> str:
    """Of the text that a number format adds, without any currency. Empty if that says nothing."""
    unit = _CURRENCY.sub("", plain_unit(text)).strip("_()")
    return unit if is_unit(unit) or (re.search(r"[^\W\d_]{2}", unit) and unit != "days") else ""


def is_private(name: object) -> bool:
    """Whether the user has marked a column, a sheet or a line as nothing for us to read."""
    return isinstance(name, str) and name.lstrip().startswith("#")
