"""The units in which a network may count its product."""

from typing import NamedTuple

from irpsim.errors import FieldError, suggestion


class Unit(NamedTuple):
    symbol: str  # as it is printed
    size: float  # in kg, or in litres for a volume
    is_volume: bool
    decimals: int  # to which drops are planned and printed

    @property
    def grain(self) -> float:
        """The least amount that matters to a driver."""
        return float(10**-self.decimals)


UNITS = {
    "kg": Unit("kg", 1, False, 0),
    "t": Unit("t", 1_000, False, 3),
    "lb": Unit("lb", 0.45359237, False, 0),
    "l": Unit("l", 1, True, 0),
    "m3": Unit("m3", 1_000, True, 3),
    "us_gal": Unit("US gal", 3.785411784, True, 0),
    "uk_gal": Unit("UK gal", 4.54609, True, 0),
}


def find_unit(name: str) -> Unit:
    if name not in UNITS:
        hint = suggestion(name, UNITS) or f"; write one of {', '.join(UNITS)}"
        raise FieldError("quantity_unit", f"{name!r} is not a unit{hint}")
    return UNITS[name]
