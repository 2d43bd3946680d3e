"""What the planner keeps in each tank above its safety level."""

from collections.abc import Mapping

import numpy as np

from irpsim import Instance, Program
from irpsim.domain.calendar import MINUTES_PER_DAY
from solver.kernel.state import QUANTA_PER_UNIT
from solver.model.margin import Margins, margins
from solver.model.outset import Outset
from solver.model.quantities import Quanta, quanta
from solver.planning.outlook import Outlook

_DOUBTS, _COVER_DAYS = 1.1, 6  # standard deviations of a tank's use, and days of it
# Shares of the room between safety level and capacity. A tank that is filled often sheds its doubt each time.
_MOST_FOR_DOUBT, _MOST_COVER = 0.2, 0.3


def reserves(outset: Outset, outlooks: Mapping[int, Outlook], hours: float, start: Program) -> Margins:
    """A margin that grows with the doubt from that many hours on, and the cover on top in the last step."""
    instance = outset.instance
    for_doubt = {point: _for_doubt(instance, point, outlook) for point, outlook in outlooks.items()}
    found = margins(outset, hours, start, for_doubt)
    for point, outlook in outlooks.items():
        if stock := quanta(cover(instance, point, outlook)):
            found.setdefault(point, np.zeros(instance.horizon, np.int64))[-1] += stock
    return found


def _for_doubt(instance: Instance, point: int, outlook: Outlook) -> Quanta:
    wanted = np.minimum(_DOUBTS * outlook.doubt[: instance.horizon], _MOST_FOR_DOUBT * _room(instance, point))
    return (wanted * QUANTA_PER_UNIT).astype(np.int64)


def cover(instance: Instance, point: int, outlook: Outlook) -> float:
    """Tanks must end the look-ahead with some days of stock, or the plan would put all dear trips off."""
    beyond = outlook.used[instance.horizon - 1 :][: 1 + _COVER_DAYS * MINUTES_PER_DAY // instance.unit]
    return min(float(beyond[-1] - beyond[0]), _MOST_COVER * _room(instance, point))


def _room(instance: Instance, point: int) -> float:
    return max(0, instance.tanks[point].capacity - instance.tanks[point].safety_level)
