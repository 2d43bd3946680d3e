"""What the planner keeps in each tank above its safety level."""

from collections.abc import Mapping

import numpy as np

from irpsim import Instance, Program
from irpsim.domain.calendar import MINUTES_PER_DAY
from solver.model.margin import Margins, margins
from solver.model.outset import Outset
from solver.model.quantities import quanta
from solver.planning.outlook import Outlook

_DOUBTS = 1.1  # standard deviations of a tank's use
_COVER_DAYS, _MOST_COVER = 6, 0.3  # the latter is a share of the room between safety level and capacity


def reserves(outset: Outset, outlooks: Mapping[int, Outlook], hours: float, start: Program) -> Margins:
    """A margin that grows with the doubt from that many hours on, and the cover on top in the last step."""
    instance = outset.instance
    for_doubt = {
        point: (outlook.doubt[: instance.horizon] * quanta(_DOUBTS)).astype(np.int64)
        for point, outlook in outlooks.items()
    }
    found = margins(outset, hours, start, for_doubt)
    for point, outlook in outlooks.items():
        if stock := quanta(cover(instance, point, outlook)):
            found.setdefault(point, np.zeros(instance.horizon, np.int64))[-1] += stock
    return found


def cover(instance: Instance, point: int, outlook: Outlook) -> float:
    """Tanks must end the look-ahead with some days of stock, or the plan would put all dear trips off."""
    tank = instance.tanks[point]
    beyond = outlook.used[instance.horizon - 1 :][: 1 + _COVER_DAYS * MINUTES_PER_DAY // instance.unit]
    return min(float(beyond[-1] - beyond[0]), _MOST_COVER * max(0, tank.capacity - tank.safety_level))
