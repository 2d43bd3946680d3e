"""Amounts and counts as people read them."""

from irpsim.domain.units import UNITS, Unit


def quantity(amount: float, unit: Unit = UNITS["kg"]) -> str:
    """Small amounts keep their digits, so that a miss by a gram does not read as 0 kg."""
    if 0 < abs(amount) < unit.grain:
        return f"{amount:.2g} {unit.symbol}"
    return f"{amount + 0.0:,.{unit.decimals + 2}f}".rstrip("0").rstrip(".") + f" {unit.symbol}"


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}" + ("" if number == 1 else "s")
