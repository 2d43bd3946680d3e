"""The spells between a tank's believed readings, from which its use is learned."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from solver.desk.facts import HOUR, Floats, Minutes, Series
from solver.desk.gauges import EMPTY, OFF_TIME, usual_pace
from solver.desk.trips import Call
from solver.planning.use import Spells

_SPELL = 6 * HOUR  # the learner needs no shorter ones
_BEFORE_DROP, _AFTER_DROP = HOUR, 2 * HOUR  # a reading so close to a drop may show any part of it
_ODD_USE, _ODD_LEVEL = 1.5, 0.05  # of the usual use and of the capacity: a spell so far off is a mishap


def spells_of(
    series: Series, stated_use: Floats, calls: Sequence[Call], capacity: float, origin: int, midnight: int
) -> Spells:
    """`stated_use` is the total up to each reading, and `calls` are by time. Minutes count from `origin`."""
    drop_times = np.array([call.time for call in calls], np.int64)
    picked = _picked(series.times, drop_times, midnight)
    times, levels = series.where(picked)
    starts, ends, stated = times[:-1], times[1:], np.diff(stated_use[picked])

    dropped_by = np.cumsum([0.0, *(call.quantity for call in calls)])[np.searchsorted(drop_times, times)]
    dropped = np.diff(dropped_by)
    used = dropped - np.diff(levels)

    assumed = np.array([call.time for call in calls if call.is_assumed], np.int64)
    is_unsure = _holds_any(starts, ends, assumed)
    is_unsure |= (used < 0) & _holds_any(starts - OFF_TIME, ends + OFF_TIME, assumed)
    is_dry = np.minimum(levels[:-1], levels[1:]) <= EMPTY * capacity

    minutes = ends - starts
    usual = np.maximum(stated, usual_pace(used[~is_unsure], minutes[~is_unsure]) * minutes)
    is_odd = np.abs(used - usual) > _ODD_USE * usual + _ODD_LEVEL * capacity
    is_odd |= (used < -_ODD_LEVEL * capacity) & (dropped == 0)

    keep = ~(is_unsure | is_dry | is_odd)
    return Spells(starts[keep] - origin, ends[keep] - origin, used[keep], stated[keep])


def _picked(times: Minutes, drop_times: Minutes, midnight: int) -> Minutes:
    """The first reading in each quarter of a day, and the last of all, of those away from any drop."""
    calm = np.flatnonzero(~_holds_any(times - _AFTER_DROP, times + _BEFORE_DROP, drop_times))
    opens_spell = np.diff((times[calm] - midnight) // _SPELL, prepend=-np.inf) > 0
    return np.union1d(calm[opens_spell], calm[-1:])


def _holds_any(starts: Minutes, ends: Minutes, times: Minutes) -> NDArray[np.bool_]:
    return np.searchsorted(times, ends) > np.searchsorted(times, starts)
