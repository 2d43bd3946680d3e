"""Planning with a margin: how much each tank should hold above its safety level, step by step."""

from collections.abc import Mapping

import numpy as np

from irpsim import Program, TankCustomer, Window
from irpsim.domain.calendar import MINUTES_PER_DAY
from solver.model.outset import Outset
from solver.model.quantities import Quanta, quanta
from solver.model.windows import arrival_windows, clipped

Margins = dict[int, Quanta]  # by point and step


def margins(
    outset: Outset, hours: float, start: Program | None = None, at_least: Mapping[int, Quanta] | None = None
) -> Margins:
    """That many hours of each tank's mean consumption, or `at_least`, as far as the tank allows.

    A tank that is already into its margin must not call for a truck at once. From the start of the horizon,
    it gets a smaller margin. In a re-plan, it may wait for a day, or for a visit that is planned within two.
    """
    instance, found = outset.instance, {}
    shifts = [shift for shift in start.shifts if shift.start >= outset.now] if start else []
    visits = sorted(((stop.arrival, stop.point) for shift in shifts for stop in shift.stops), reverse=True)
    next_visits = {point: arrival for arrival, point in visits}
    hours_of_work = [
        window for driver in instance.drivers for window in clipped(driver.windows, outset.now, instance.end)
    ]
    for point, tank in instance.tanks.items() if (hours or at_least) and hours_of_work else ():
        soonest = min(hours_of_work).start + instance.travel_times.item(0, point)
        if not (windows := clipped(arrival_windows(instance, tank), soonest, instance.end)):
            continue
        hourly = tank.forecast[: instance.horizon].sum() / (instance.end / 60)
        margin = np.full(instance.horizon, quanta(hours * hourly))
        if at_least:
            margin = np.maximum(margin, at_least[point])
        margin = np.minimum(margin, _most_margin(outset, tank, windows))
        deadline = windows[0].start + MINUTES_PER_DAY
        if point in next_visits and next_visits[point] < deadline + MINUTES_PER_DAY:
            deadline = next_visits[point]
        in_hand = np.maximum(0, outset.levels[point] - quanta(tank.safety_level))
        step = min(deadline // instance.unit, instance.horizon - 1)
        if outset.present:
            margin[:step] = np.minimum(margin, in_hand)[:step]
        else:
            margin = np.minimum(
                margin,
                in_hand[min((windows[0].start + MINUTES_PER_DAY) // instance.unit, instance.horizon - 1)],
            )
        found[point] = margin
    return found


def _most_margin(outset: Outset, tank: TankCustomer, windows: list[Window]) -> int:
    """The tank keeps room for its minimum drop, and for its longest closed spell and a day."""
    instance = outset.instance
    consumed = np.concatenate([[0], np.cumsum(tank.forecast[: instance.horizon])])
    any_time = np.arange(outset.now, instance.end, max(instance.unit, MINUTES_PER_DAY // 4))
    closes = np.concatenate([[window.end for window in windows], any_time])
    opens = np.concatenate([[window.start for window in windows[1:]], [instance.end], any_time])
    until = np.minimum((opens.astype(np.int64) + MINUTES_PER_DAY) // instance.unit + 1, instance.horizon)
    between_drops = (consumed[until] - consumed[closes // instance.unit]).max()
    return quanta(max(0.0, tank.capacity - tank.safety_level - max(between_drops, tank.min_drop or 0)))
