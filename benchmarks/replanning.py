"""Re-planning from the present: after low readings, with few changes, and with tanks that start too low."""

from collections.abc import Iterator
from dataclasses import replace

from measuring import print_markdown

from checker import check
from instances import load
from irpsim import Instance, Program, Shift, TankCustomer
from irpsim.domain.calendar import MINUTES_PER_DAY as DAY
from solver import solve

SECONDS = 10
NOW = 7 * DAY + 6 * 60  # day 8, 06:00


def low_readings(instance: Instance, plan: Program) -> dict[int | str, float]:
    """Three days of stock, in the three largest tanks whose next visit is more than five days off."""
    soon = {
        stop.point for shift in plan.shifts for stop in shift.stops if NOW <= stop.arrival < NOW + 5 * DAY
    }
    steps = slice(NOW // instance.unit, (NOW + 3 * DAY) // instance.unit)
    tanks = sorted(instance.tanks.items(), key=lambda item: -item[1].forecast[steps].sum())
    low = [
        (point, tank.safety_level + tank.forecast[steps].sum()) for point, tank in tanks if point not in soon
    ]
    return dict(low[:3])


def outline(shift: Shift) -> tuple[int, ...]:
    return shift.driver, shift.start // DAY, *(stop.point for stop in shift.stops)


def after_readings() -> Iterator[tuple[object, ...]]:
    instance = load("V2.14")
    plan = solve(instance, time_limit=SECONDS).program
    readings, later = low_readings(instance, plan), [shift for shift in plan.shifts if shift.start >= NOW]
    old = check(instance, plan, now=NOW, readings=readings)
    yield "The plan as it was", old.valid, f"{old.logistic_ratio:.6f}", "", ""
    for label, fewest in (("Re-planned", False), ("With `--fewest-changes`", True)):
        result = solve(
            instance, time_limit=SECONDS, start=plan, now=NOW, readings=readings, fewest_changes=fewest
        )
        fixed = [shift for shift in result.program.shifts if shift.start < NOW] == list(
            plan.shifts[: -len(later)]
        )
        kept = len(set(map(outline, later)) & set(map(outline, result.program.shifts)))
        yield label, result.valid, f"{result.logistic_ratio:.6f}", fixed, f"{kept} of {len(later)}"


def starting_low() -> Iterator[tuple[object, ...]]:
    instance = load("V2.17")
    usual = solve(instance, time_limit=SECONDS).logistic_ratio
    for offset in range(3):
        points = list(instance.tanks)[10 + offset :: 45]
        customers = [
            replace(site, initial_level=0.8 * site.safety_level)
            if point in points and isinstance(site, TankCustomer)
            else site
            for point, site in enumerate(instance.customers, start=1 + len(instance.sources))
        ]
        result = solve(replace(instance, customers=customers), time_limit=SECONDS, best_effort=True)
        yield points, list(result.short_customers), f"{result.logistic_ratio / usual - 1:+.1%}"


if __name__ == "__main__":
    header = (
        "V2.14",
        "Valid",
        "Ratio",
        "Earlier shifts unchanged",
        "Later ones with their driver, day and route",
    )
    print_markdown(header, after_readings())
    print()
    print_markdown(("Tanks of V2.17 that start low", "Short", "Ratio over the ordinary one"), starting_low())
