"""What the planner keeps in each tank above its safety level."""

import numpy as np

from irpsim import Program
from irpsim.domain.calendar import MINUTES_PER_DAY
from solver.model.margin import Margins, margins
from solver.model.outset import Outset
from solver.model.quantities import quanta
from solver.planning.situation import Situation
from solver.planning.stated_use import continued

_COVER_DAYS, _MOST_COVER = 6, 0.3  # the latter is a share of the room between safety level and capacity


def reserves(situation: Situation, outset: Outset, hours: float, start: Program) -> Margins:
    """The margin of that many hours, and the cover on top of it in the last step."""
    found = margins(outset, hours, start)
    for point in outset.instance.tanks:
        if stock := quanta(cover(situation, point)):
            found.setdefault(point, np.zeros(outset.instance.horizon, np.int64))[-1] += stock
    return found


def cover(situation: Situation, point: int) -> float:
    """Tanks must end the look-ahead with some days of stock, or the plan would put all dear trips off."""
    instance, tank = situation.instance, situation.expected.tanks[point]
    until = min(situation.end, instance.end + _COVER_DAYS * MINUTES_PER_DAY)
    beyond = np.arange(instance.horizon, until // instance.unit)
    use = continued(tank.forecast, instance.unit, situation.firm.get(point, ()), beyond)
    return min(float(use.sum()), _MOST_COVER * max(0, tank.capacity - tank.safety_level))
