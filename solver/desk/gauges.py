"""Which of a gauge's readings are believed.

A gauge *jumps* if the tank cannot have risen or fallen so far. It is *stuck* if it shows one level while the
tank should have moved. All limits are shares of the capacity.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.desk.facts import DAY, HOUR, Floats, Minutes, Series

_JUMP = 0.1
_MOST_USE = 2.5  # times what is expected
_PLUNGE, _PLUNGE_MINUTES = 0.25, 3 * HOUR  # a fall that needs a second reading to be believed
EMPTY = 0.005
_FLAT, _COARSEST = 0.03, 0.05  # use that a gauge must show, and the largest steps in which one counts
OFF_TIME = 12 * HOUR  # how far a delivery may be from the rise that it causes
_SPIKE_READINGS, _SPIKE_MINUTES = 2, 12 * HOUR  # a spike lasts at most the longer of the two
_ERRATIC_SPIKES = 3  # within a day


class Screening(NamedTuple):
    """Positions in the series. `flat_from` starts a last run of equal levels, of which one is believed."""

    believed: NDArray[np.bool_]
    jumps: list[int]
    flat_from: int | None
    surprises: list[int]  # jumps that are believed


class Gauge:
    """`used` is the stated use up to each reading. `drops` are the (time, quantity) that may have come."""

    def __init__(
        self, series: Series, used: Floats, capacity: float, drops: Sequence[tuple[int, float]]
    ) -> None:
        self.times, self.levels, self.capacity = series.times, series.levels, capacity
        self._used, self._drops = used, drops
        self._drop_times = np.array([time for time, _ in drops], np.int64)
        self._dropped = np.cumsum([0.0, *(quantity for _, quantity in drops)])
        falls, minutes = -np.diff(self.levels), np.diff(self.times)
        self._pace = usual_pace(falls, minutes)
        steps = np.abs(falls[falls != 0])
        step = min(steps.min(), _COARSEST * capacity) if len(steps) else 0.0
        self.least_shown = max(_FLAT * capacity, 1.5 * step)  # use that cannot hide between two levels

    def screen(self) -> Screening:
        """Stuck readings go first, or a true one among them would pass for a jump."""
        believed = np.ones(len(self.times), bool)
        flat_from = self._screen_flats(believed)
        kept = np.flatnonzero(believed)
        rest = Gauge(
            Series(self.times, self.levels).where(kept), self._used[kept], self.capacity, self._drops
        )
        is_steady = np.ones(len(kept), bool)
        jumps, surprises = rest._screen_jumps(is_steady)
        believed[kept] = is_steady
        return Screening(believed, kept[jumps].tolist(), flat_from, kept[surprises].tolist())

    def _is_jump(self, before: Minutes | int, after: Minutes | int) -> NDArray[np.bool_]:
        first = np.searchsorted(self._drop_times, self.times[before] - OFF_TIME)
        last = np.searchsorted(self._drop_times, self.times[after] + OFF_TIME)
        minutes = self.times[after] - self.times[before]
        use = np.maximum(self._used[after] - self._used[before], self._pace * minutes)
        change, slack = self.levels[after] - self.levels[before], _JUMP * self.capacity
        # A driver may drop more than was planned.
        most = 1.5 * (self._dropped[last] - self._dropped[first])
        return np.asarray((change > most + slack) | (change < -_MOST_USE * use - slack))

    def _screen_jumps(self, believed: NDArray[np.bool_]) -> tuple[list[int], list[int]]:
        count, jumps, surprises = len(self.times), list[int](), list[int]()
        positions = np.arange(count)
        is_sudden = np.append(False, self._is_jump(positions[:-1], positions[1:]))
        before, settled = 0, 0
        for at in np.flatnonzero(is_sudden).tolist():
            if at <= settled:
                continue
            before = at - 1 if believed[at - 1] else before
            if not self._is_jump(before, at):
                continue
            after = self._end_of_fault(before, at, is_sudden)
            believed[at:after] = False
            if after > at:
                jumps.append(at)
                settled = after if after < count and not self._is_jump(before, after) else after - 1
            else:
                surprises.append(at)
        recent = [at for at in jumps if self.times[at] > self.times[-1] - DAY]
        if len(recent) >= _ERRATIC_SPIKES:
            believed[recent[0] :] = False
        return jumps, surprises

    def _end_of_fault(self, before: int, at: int, is_sudden: NDArray[np.bool_]) -> int:
        """The first reading from `at` on that may be true."""
        times, levels, count = self.times, self.levels, len(self.times)
        fall = levels[before] - levels[at]
        expected = levels[before] - (self._used[at] - self._used[before])
        if levels[at] <= EMPTY * self.capacity and expected > _PLUNGE * self.capacity:  # as a dead one reads
            alive = np.flatnonzero(levels[at:] > EMPTY * self.capacity)
            return at + int(alive[0]) if len(alive) else count
        reach = max(at + _SPIKE_READINGS + 1, int(np.searchsorted(times, times[at] + _SPIKE_MINUTES)))
        for back in range(at + 1, min(reach, count)):
            is_return = is_sudden[back] or (fall > 0 and self._rises_without_drop(back))
            if is_return and not self._is_jump(before, back):
                return back
        if fall < 0 and (levels[at:] == levels[at]).all():  # a rise is borne out once the level moves on
            return count
        if at + 1 < count:
            return at + 1 if is_sudden[at + 1] else at
        # The last reading has no other to bear it out. To believe a fall is the safer mistake.
        is_plunge = fall > _PLUNGE * self.capacity and times[at] - times[before] <= _PLUNGE_MINUTES
        return count if is_plunge else at

    def _rises_without_drop(self, at: int) -> bool:
        rise = self.levels[at] - self.levels[at - 1]
        return bool(rise > _JUMP * self.capacity) and not self._has_drop(at - 1, at, _PLUNGE_MINUTES)

    def _has_drop(self, before: int, after: int, slack: int = 0) -> bool:
        first, last = np.searchsorted(
            self._drop_times, (self.times[before] - slack, self.times[after] + slack)
        )
        return bool(last > first)

    def _screen_flats(self, believed: NDArray[np.bool_]) -> int | None:
        """Leaves only the first reading of each stuck run. Gives that of a run which still lasts."""
        if len(self.times) < 2:
            return None
        times, levels, used = self.times, self.levels, self._used
        firsts = np.flatnonzero(np.diff(levels, prepend=np.inf))
        lasts = np.append(firsts[1:], len(times)) - 1
        has_drop = np.searchsorted(self._drop_times, times[lasts]) > np.searchsorted(
            self._drop_times, times[firsts]
        )
        is_long = (lasts - firsts >= 2) | (times[lasts] - times[firsts] > 1.5 * DAY) | has_drop
        is_flat = is_long & (used[lasts] - used[firsts] > self.least_shown)
        for run in np.flatnonzero(is_flat & (levels[firsts] > EMPTY * self.capacity)).tolist():
            first, last = int(firsts[run]), int(lasts[run])
            if not believed[first] or (not has_drop[run] and self._was_idle(first, last)):
                continue
            believed[first + 1 : last + 1] = False
            # A level that someone read on site interrupts the run, and does not end it.
            while run + 2 < len(firsts) and levels[firsts[run + 2]] == levels[first]:
                run += 2
                believed[firsts[run] : lasts[run] + 1] = False
            if run + 1 == len(firsts):
                return first
        return None

    def _was_idle(self, first: int, last: int) -> bool:
        """A tank goes on from the level at which it rested, while a gauge that comes free catches up."""
        if last + 1 == len(self.times):
            return False
        missed, usual = np.diff(self._used[[first, last, last + 1]])
        return bool(0 <= self.levels[last] - self.levels[last + 1] <= usual + missed / 2)


def usual_pace(falls: Floats, minutes: Minutes) -> float:
    """Use per minute by the gauge alone, so that a wrong stated figure does not make it all look false."""
    falling = falls >= 0
    return float(np.median(falls[falling] / minutes[falling])) if falling.sum() >= 3 else 0.0
