"""Amounts and counts as people read them."""


def kg(quantity: float) -> str:
    """Small amounts keep their digits, so that a miss by a gram does not read as 0 kg."""
    if 0 < abs(quantity) < 1:
        return f"{quantity:.2g} kg"
    return f"{quantity + 0.0:,.2f}".rstrip("0").rstrip(".") + " kg"


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}" + ("" if number == 1 else "s")
