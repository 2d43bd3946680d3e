"""What one leg does to a driver's hours."""

import math
from typing import NamedTuple

from irpsim import Driver


class Hours(NamedTuple):
    """Minutes since the start or the layover (`driving`), and since the last break as well (the others)."""

    driving: int = 0
    unbroken_driving: int = 0
    duty: int = 0

    def after_break(self) -> "Hours":
        return Hours(self.driving)

    def after_work(self, minutes: int) -> "Hours":
        return Hours(self.driving, self.unbroken_driving, self.duty + minutes)


class Leg(NamedTuple):
    minutes: int  # with the breaks that fall due, and the layover
    hours: Hours  # at the gate
    until_layover: int | None  # minutes into the leg


def drive(driver: Driver, hours: Hours, travel: int, layover: bool) -> Leg:
    if not layover:
        return Leg(*_stretch(driver, hours, travel), None)
    before = max(0, min(driver.max_driving - hours.driving, travel))
    first, _ = _stretch(driver, hours, before)
    second, hours = _stretch(driver, Hours(), travel - before)
    return Leg(first + (driver.layover_duration or 0) + second, hours, first)


def wait(driver: Driver, hours: Hours, minutes: int) -> Hours:
    is_break = driver.break_duration is not None and minutes >= driver.break_duration
    return hours.after_break() if is_break else hours.after_work(minutes)


def is_overworked(driver: Driver, hours: Hours) -> bool:
    return driver.break_after_duty is not None and hours.duty > driver.break_after_duty


def _stretch(driver: Driver, hours: Hours, travel: int) -> tuple[int, Hours]:
    """The minutes that driving takes if each break comes as late as it may."""
    minutes = 0
    while travel:
        allowed = min(
            (driver.break_after or math.inf) - hours.unbroken_driving,
            (driver.break_after_duty or math.inf) - hours.duty,
        )
        if allowed <= 0:
            minutes, hours = minutes + (driver.break_duration or 0), hours.after_break()
            continue
        driven = int(min(travel, allowed))
        hours = Hours(hours.driving + driven, hours.unbroken_driving + driven, hours.duty + driven)
        minutes, travel = minutes + driven, travel - driven
    return minutes, hours
