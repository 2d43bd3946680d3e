"""Which column a heading means, and in what unit."""

import re
from collections.abc import Mapping, Sequence

from irpsim.errors import nearest
from irpsim.formats.tables.schema import Column, Kind


def _units(*groups: tuple[float, str]) -> dict[str, float]:
    return {unit: factor for factor, units in groups for unit in units.split()}


_MASS = _units((1, "kg kgs kilo kilos kilogram kilograms"), (1_000, "t tonne tonnes"), (0.45359237, "lb lbs"))
_TIME = _units((1, "min mins minute minutes"), (60, "h hr hrs hour hours"), (1 / 60, "s sec secs seconds"))
_LENGTH = _units((1, "km kilometres kilometers"), (1.609344, "mi mile miles"), (0.001, "m metres meters"))
_DAYS = _units((1, "d day"), (24, "h hour"), (1 / 7, "week"))
_FACTORS: Mapping[Kind, Mapping[str, float]] = {
    "kg": _MASS,
    "kg per day": _MASS | {f"{mass}/{span}": a * b for mass, a in _MASS.items() for span, b in _DAYS.items()},
    "minutes": _TIME,
    "hours": {unit: factor / 60 for unit, factor in _TIME.items()},
    "km": _LENGTH,
    "tonnes": {unit: factor / 1_000 for unit, factor in _MASS.items()},
    "metres": _units((1, "m metres meters"), (0.01, "cm"), (0.3048, "ft feet")),
    "km per hour": {"km/h": 1, "kph": 1, "mph": 1.609344},
    "per hour": {"": 1} | {f"/{unit}": 60 / factor for unit, factor in _TIME.items()},
    "per km": {"": 1} | {f"/{unit}": 1 / factor for unit, factor in _LENGTH.items()},
    "money": {"": 1},
    "percent": _units((1, "% percent")),
    "degrees": _units((1, "° deg degrees wgs84 n e °n °e")),
}
_CURRENCY = re.compile(
    r"^([€$£¥]|eur|euros?|usd|gbp|chf|cad|aud|sek|nok|dkk|pln|czk|jpy|cny|inr|brl|mxn|zar)"
)
_FOREIGN_UNITS = ("l", "litres", "liters", "m3", "nm3", "gal", "gallons", "tons", "%", "percent", "pct")
_ANY_UNIT = {unit for units in _FACTORS.values() for unit in units if unit} | set(_FOREIGN_UNITS)
_SHORT_FORMS = {"lat": "latitude", "lon": "longitude", "lng": "longitude", "long": "longitude"}


def words(text: object) -> str:
    """`daily_use` for ` Daily use `."""
    return re.sub(r"[\s_-]+", "_", str(text).strip(" \t\r\n\u00a0\ufeff\"'*:#").casefold())


def identify(heading: object, columns: Sequence[Column]) -> tuple[Column, str] | None:
    """The column, and the unit that the heading gives it."""
    by_name = {column.name.replace("_", ""): column for column in columns}
    name, unit = words(heading), ""
    if bracketed := re.fullmatch(r"(.*?)_?[([](.*)[])]", name):
        name, unit = bracketed[1], bracketed[2].strip("_")
    if column := by_name.get(_SHORT_FORMS.get(name, name).replace("_", "")):
        return column, unit
    for column in columns:  # `capacity_t`, `level in kg`
        suffix = re.fullmatch(rf"{column.name},?_?/?_(?:in_)?(.+)", name)
        if suffix and _plain_unit(suffix[1]) in _ANY_UNIT:
            return column, suffix[1]
    return None


def _plain_unit(unit: str) -> str:
    return re.sub(r"_?(/|(?<![a-z])per_)_?", "/", unit.removeprefix("in_"))


def unit_in(corner: object) -> str:
    """The unit that the corner cell of a square table names, if any."""
    return next((word for word in re.findall(r"[a-z]+", words(corner))[::-1] if word in _TIME | _LENGTH), "")


def factor(kind: Kind, unit: str) -> float:
    """What turns that unit into ours. Raises ValueError for one that is not known."""
    if not unit or unit in ("optional", "required") or kind in ("text", "flag"):
        return 1.0
    if kind in ("date", "moment"):
        if unit in ("utc", "gmt", "z"):
            raise ValueError("times must be on the wall clock of the network's time zone")
        return 1.0
    plain = _plain_unit(unit)
    if kind in ("per hour", "per km", "money"):
        plain = _CURRENCY.sub("", plain)
    if plain not in _FACTORS.get(kind, {}):
        raise ValueError(
            f"the unit {unit!r} cannot be converted" + ("" if kind == "number" else f" to {kind}")
        )
    return _FACTORS[kind][plain]


def slip_for(heading: object, known: Sequence[str], present: Sequence[str]) -> str | None:
    """The known name that an unknown heading is too close to for it to be passed over."""
    name = re.sub(r"_?[([].*", "", words(heading))
    absent = [other for other in known if other not in present]
    # Beside `address`, an `address_2` is no slip.
    candidates = [other for other in known if other in absent or not name.startswith(other)]
    cut_short = (other for other in absent if len(name) > 3 and other.startswith(f"{name}_"))
    return nearest(name, candidates, likeness=0.8 if len(name) > 4 else 0.75) or next(cut_short, None)
