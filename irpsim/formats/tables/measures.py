"""The units of quantity that people write, and how they turn into the network's."""

from dataclasses import dataclass

from irpsim.domain.problem import Instance
from irpsim.domain.units import UNITS, Unit
from irpsim.errors import suggestion
from irpsim.text import amounts

PERCENT = ("%", "percent", "pct", "percentage", "%_full", "percent_full")
_SPELLINGS = {
    "kg": "kg kgs kilo kilos kilogram kilograms",
    "t": "t tonne tonnes metric_ton metric_tons",
    "lb": "lb lbs pound pounds",
    "l": "l lt ltr ltrs litre litres liter liters",
    "m3": "m3 m^3 cbm cu_m cubic_metres cubic_meters",
    "us_gal": "us_gal us_gallon us_gallons gal_us usg",
    "uk_gal": "uk_gal uk_gallon uk_gallons gal_uk imp_gal imperial_gallons",
}
_NAMES = {spelling: name for name, spellings in _SPELLINGS.items() for spelling in spellings.split()}
_GALLONS = ("gal", "gals", "gallon", "gallons")
_UNCLEAR = dict.fromkeys(_GALLONS, "us_gal or uk_gal") | dict.fromkeys(("ton", "tons"), "t or lb")
_OF_GAS = ("nm3", "sm3", "scf")  # known, so that a heading with one of them is refused and not passed over
_DAYS = {
    "": 1,
    "d": 1,
    "day": 1,
    "h": 24,
    "hr": 24,
    "hour": 24,
    "wk": 1 / 7,
    "week": 1 / 7,
}  # how many of each a day has

QUANTITY_UNITS = frozenset((*_NAMES, *_UNCLEAR, *_OF_GAS, *PERCENT))
RATE_UNITS = frozenset(f"{unit}/{span}" for unit in ("", *QUANTITY_UNITS) for span in _DAYS if span)


def unit_name(written: str) -> str:
    """`l` for `litres`. Raises ValueError with the cause."""
    if written in _UNCLEAR:
        raise ValueError(f"the unit {written!r} is ambiguous: write {_UNCLEAR[written]}")
    if written not in _NAMES:
        hint = suggestion(written, _NAMES) if len(written) > 3 else ""
        raise ValueError(
            f"the unit {written!r} is not known" + (hint or f"; write one of {', '.join(UNITS)}")
        )
    return _NAMES[written]


def is_daily(written: str) -> bool:
    return _DAYS.get(written.partition("/")[2]) == 1


@dataclass(frozen=True)
class Measure:
    """How one network counts its product, and whether `2,000` is two thousand in its country."""

    name: str = "kg"
    kg_per_litre: float | None = None
    country: str | None = None

    @classmethod
    def of(cls, instance: Instance) -> "Measure":
        return cls(instance.quantity_unit, instance.kg_per_litre, instance.country)

    @property
    def unit(self) -> Unit:
        return UNITS[self.name]

    @property
    def groups_by_commas(self) -> bool:
        return (self.country or "")[:2] in ("GB", "IE", "US", "AU", "NZ")

    def text(self, amount: float) -> str:
        return amounts.quantity(amount, self.unit)

    def unit_of(self, written: str) -> Unit:
        """A gallon needs no country where the network counts in gallons."""
        if not written or (written in _GALLONS and self.name.endswith("gal")):
            return self.unit
        if written in PERCENT:
            raise ValueError(f"a percentage is no quantity here; write it in {self.unit.symbol}")
        return UNITS[unit_name(written)]

    def factor(self, written: str, per_day: bool = False) -> float:
        """What turns that unit into the network's. Raises ValueError with the cause."""
        amount, _, span = written.partition("/") if per_day else (written, "", "")
        if span not in _DAYS:
            raise ValueError(f"the unit {written!r} cannot be converted to {self.unit.symbol} per day")
        theirs, ours = self.unit_of(amount), self.unit
        factor = theirs.size / ours.size * _DAYS[span]
        if theirs.is_volume == ours.is_volume:
            return factor
        if self.kg_per_litre is None:
            raise ValueError(
                f"the unit {written!r} cannot be converted to {ours.symbol} without the setting kg_per_litre"
            )
        return factor * self.kg_per_litre if theirs.is_volume else factor / self.kg_per_litre
