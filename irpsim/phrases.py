"""Times, amounts and counts as people read them."""

from datetime import datetime

MINUTES_PER_DAY = 1440
WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")


def moment(minute: int) -> str:
    """Minute 0 is `day 1 00:00`."""
    day, rest = divmod(minute, MINUTES_PER_DAY)
    return f"day {day + 1} {rest // 60:02}:{rest % 60:02}"


def dated(moment: datetime) -> str:
    """`Fri 2026-12-25 08:00`, in English whatever the locale."""
    return f"{WEEKDAYS[moment.weekday()]} {moment:%Y-%m-%d %H:%M}"


def kg(quantity: float) -> str:
    """Small amounts keep their digits, so that a miss by a gram does not read as 0 kg."""
    if 0 < abs(quantity) < 1:
        return f"{quantity:.2g} kg"
    return f"{quantity + 0.0:,.2f}".rstrip("0").rstrip(".") + " kg"


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}" + ("" if number == 1 else "s")
