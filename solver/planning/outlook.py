"""How much a tank is expected to use from now on, and how wrong that may be."""

from typing import NamedTuple

import numpy as np

from irpsim.domain.calendar import MINUTES_PER_DAY
from irpsim.domain.present import Present
from solver.planning.situation import Situation
from solver.planning.stated_use import Floats, continued

_FURTHEST_DAYS = 120  # past the look-ahead


class Outlook(NamedTuple):
    """By the end of each step, which go on past the look-ahead: the use since the tank was last read.

    `doubt` is the standard deviation of that.
    """

    used: Floats
    doubt: Floats


def outlooks(situation: Situation, present: Present) -> dict[int, Outlook]:
    instance, found = situation.instance, {}
    until = min(situation.end, instance.end + _FURTHEST_DAYS * MINUTES_PER_DAY)
    steps = np.arange(max(instance.horizon, until // instance.unit))
    last_read = {point: minute for minute, point, _ in present.tanks} | dict(situation.read_at)
    for point, use in situation.learned.items():
        firm, read = situation.firm.get(point, ()), last_read.get(point, 0) // instance.unit
        by_step = continued(use.forecast, instance.unit, firm, steps)
        daily = np.bincount(steps * instance.unit // MINUTES_PER_DAY, by_step)
        typical_day = daily @ daily / daily.sum() if daily.any() else 0.0
        earlier = continued(use.forecast, instance.unit, firm, np.arange(read, 0)).sum()
        used = earlier + np.cumsum(np.where(steps >= read, by_step, 0))
        variance = use.daily_error**2 * typical_day * used + (use.lasting_error * used) ** 2
        found[point] = Outlook(used, np.sqrt(variance))
    return found
