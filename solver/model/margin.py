"""Planning with a margin: the same instance with higher safety levels."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from irpsim import Instance, TankCustomer, Window
from irpsim.phrases import MINUTES_PER_DAY
from solver.model.windows import arrival_windows, clipped


def with_margin(instance: Instance, hours: float) -> Instance:
    """Raise each safety level by that many hours of the tank's mean consumption, as far as it allows."""
    if not hours:
        return instance
    at_work = sorted(window for driver in instance.drivers for window in driver.windows)
    customers = [
        replace(site, safety_level=site.safety_level + _margin(instance, point, site, hours, at_work))
        if isinstance(site, TankCustomer)
        else site
        for point, site in enumerate(instance.customers, start=1 + len(instance.sources))
    ]
    return replace(instance, customers=customers)


def _margin(instance: Instance, point: int, tank: TankCustomer, hours: float, at_work: list[Window]) -> float:
    """The fleet keeps a day's leeway for the first drop, and for the next after each closed spell."""
    consumed = np.concatenate([[0], np.cumsum(tank.forecast[: instance.horizon])])

    def consumption(first: int, last: int) -> float:
        return float(
            consumed[min(last // instance.unit + 1, instance.horizon)] - consumed[first // instance.unit]
        )

    out = instance.travel_times.item(0, point)
    first_possible = at_work[0].start + out if at_work else instance.end
    windows = clipped(arrival_windows(instance, tank), first_possible, instance.end)
    if not windows:
        return 0.0
    closed = [(before.end, after.start) for before, after in pairwise([*windows, Window(instance.end, 0)])]
    days = [(minute, minute) for minute in range(0, instance.end, max(instance.unit, MINUTES_PER_DAY // 4))]
    between_drops = max(consumption(first, last + MINUTES_PER_DAY) for first, last in (*closed, *days))

    wanted = hours * consumed[-1] / (instance.end / 60)
    by_tank = tank.capacity - tank.safety_level - max(between_drops, tank.min_drop or 0)
    by_stock = tank.initial_level - tank.safety_level - consumption(0, windows[0].start + MINUTES_PER_DAY)
    return max(0.0, float(min(wanted, by_tank, by_stock)))
