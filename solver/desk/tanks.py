"""One tank's past: what its gauge says of the planned drops, how much it uses, and what it holds now."""

from collections.abc import Sequence
from datetime import date, timedelta
from statistics import fmean

import numpy as np
from numpy.typing import ArrayLike

from irpsim import Window
from irpsim.formats.tables.network import Network
from irpsim.text.dates import as_datetime
from solver.desk.facts import DAY, HOUR, Floats, Level, Series
from solver.desk.frame import Frame
from solver.desk.gauges import Gauge
from solver.desk.spells import spells_of
from solver.desk.trips import Call
from solver.planning.use import learn_tank

_GRACE = 2 * HOUR  # a truck may be this late, and still pumping, before a gauge can overrule its stop
_EARLY, _LATE = 6 * HOUR, 12 * HOUR  # how far from its time a drop's rise is looked for
_USE_ERROR, _GAUGE_ERROR = 0.3, 0.01  # shares of the use and of the capacity that a rise must stand out from


class Tank:
    """`anchor` is a typed or carried level. It serves until the gauge has something to say."""

    def __init__(
        self, name: str, network: Network, frame: Frame, series: Series, anchor: Level, calls: Sequence[Call]
    ) -> None:
        self.name, self.point, self.stated = name, frame.number("site", name), network.tanks[name]
        self._network, self._frame, self._series, self._anchor = network, frame, series, anchor
        self._calls = sorted((call for call in calls if not call.overruled), key=lambda call: call.time)
        self._week: list[float] | None = None  # the learned use by weekday
        self._used = self._use_until(np.append(anchor.time, series.times))[1:]
        drops = [(call.time, call.quantity) for call in self._calls]
        self._gauge = Gauge(series, self._used, self.stated.capacity, drops)
        self._screening = self._gauge.screen()
        self._believe()

    def _believe(self) -> None:
        """Sets the levels that count, with the stated use up to each."""
        anchor, believed = self._anchor, self._screening.believed
        (times, levels), used = self._series.where(believed), self._used[believed]
        self.read_at = int(times[-1]) if len(times) else None
        is_superseded = ((times > anchor.time - DAY) & (times < anchor.time + _LATE)).any()
        if not (is_superseded or (len(times) and anchor.origin == "carried")):
            at = np.searchsorted(times, anchor.time)
            times, levels = np.insert(times, at, anchor.time), np.insert(levels, at, anchor.level)
            used = np.insert(used, at, 0)
        self._times, self._levels, self._stated_use = times, levels, used
        self.known_at = int(times[-1])

    def _use_until(self, times: ArrayLike) -> Floats:
        """From the first of the times, which need not be the earliest. It is as learned, once that is."""
        edges, positions = np.unique(times, return_inverse=True)
        if len(edges) < 2:
            return np.zeros(len(positions))
        totals = np.append(0, np.cumsum(self._network.expected_use(self.name, 60 * edges, self._week)))
        return np.asarray(totals[positions] - totals[positions[0]])

    # Drops

    def weigh_calls(self, now: int) -> None:
        """Marks the calls that the gauge shows, and overrules assumed ones that it does not."""
        for call in self._calls:
            if call.is_assumed and self._shows(call, 0, _GRACE):
                call.risen = True
        last = int(self._times[-1])
        for call in self._calls:
            if call.risen or (call.ticket and call.time < last - _GRACE):
                continue
            if self._shows(call, _EARLY, _LATE):
                call.risen = True
                if call.time >= now:  # the truck is ahead of its sheet
                    call.time = last - 1
            elif call.is_assumed and call.time <= last - _GRACE and self._denies(call):
                call.risen, call.overruled = False, f"the gauge shows no rise by {self._frame.when(last)}"
        self._calls = [call for call in self._calls if not call.overruled]

    def _shows(self, call: Call, early: int, late: int) -> bool:
        gain, noise = self._gain(call, early, late)
        return gain > max(call.quantity / 2, noise)

    def _denies(self, call: Call) -> bool:
        gain, noise = self._gain(call, _EARLY, _LATE)
        return call.quantity > noise and gain < min(call.quantity / 2, max(call.quantity / 4, noise))

    def _gain(self, call: Call, early: int, late: int) -> tuple[float, float]:
        """What came into the tank around the call and is not known to be another's, and the doubt in that."""
        times = self._times
        before = max(0, int(np.searchsorted(times, call.time - early, "right")) - 1)
        after = min(len(times) - 1, int(np.searchsorted(times, call.time + late)))
        if times[before] > call.time or after <= before:
            return 0.0, np.inf
        others = sum(
            other.quantity
            for other in self._calls
            if other is not call
            and (other.ticket or other.risen)
            and times[before] <= other.time < times[after]
        )
        used = min(
            self._stated_use[after] - self._stated_use[before], self._levels[before] + others + call.quantity
        )
        gain = self._levels[after] - self._levels[before] + used - others
        return float(gain), float(_USE_ERROR * used + _GAUGE_ERROR * self.stated.capacity)

    # Use

    def learn(self) -> None:
        self.firm = [self._day(day) for day in sorted(self.stated.forecast)]
        series, origin = Series(self._times, self._levels), self._frame.origin
        midnight = origin + self._day(self._frame.calendar.start.date()).start
        self.spells = spells_of(series, self._stated_use, self._calls, self.stated.capacity, origin, midnight)
        self.use = use = learn_tank(self._frame.instance, self.point, self.spells, self.firm)
        self._week = (self.stated.daily_use * use.factors + use.unstated).tolist()
        self._excuse_flat_gauge()

    def _excuse_flat_gauge(self) -> None:
        """It is not stuck if the tank is known to rest at such times."""
        flat_from = self._screening.flat_from
        if flat_from is not None:
            missed = self._use_until(self._series.times[[flat_from, -1]])[1]
            has_drop = any(self._series.times[flat_from] <= call.time for call in self._calls if call.ticket)
            if missed <= self._gauge.least_shown and not has_drop:
                self._screening.believed[flat_from:] = self._series.levels[flat_from:] == self._levels[-1]
                self._screening = self._screening._replace(flat_from=None)
                self._believe()

    def _day(self, day: date) -> Window:
        minute = self._frame.calendar.minute
        return Window(minute(as_datetime(day)), minute(as_datetime(day + timedelta(1))))

    # Now

    def level(self, now: int) -> float:
        """The last level that counts, and what has happened since."""
        last, level = int(self._times[-1]), float(self._levels[-1])
        unseen = [call for call in self._calls if last - _GRACE < call.time < now and not call.risen]
        # A drop that is too small to stand out is taken to be in a reading that came after it.
        unseen = [call for call in unseen if call.time >= last or self._denies(call)]
        uses = np.diff(self._use_until([last, *(max(last, call.time) for call in unseen), max(last, now)]))
        for used, quantity in zip(uses, [*(call.quantity for call in unseen), 0], strict=True):
            level = min(self.stated.capacity, max(0.0, level - used) + quantity)
        return float(level)

    def daily_use(self) -> float:
        """The mean over the weekdays, or with `use_hours` over the working days."""
        assert self._week is not None
        if not self.stated.use_hours:
            return fmean(self._week)
        days = [self._frame.calendar.start.date() + timedelta(number) for number in range(15)]
        midnights = self._frame.origin + np.array([self._day(day).start for day in days])
        uses = self._network.expected_use(self.name, 60 * midnights, 1.0)
        weekdays = {day.weekday() for day, use in zip(days, uses, strict=False) if use > uses.max() / 2}
        return fmean(self._week[day] for day in weekdays) if weekdays else 0.0

    def condition(self, now: int) -> tuple[str, str]:
        """The gauge's state, and what a person should know of it."""
        (times, levels), frame = self._series, self._frame
        if (flat := self._screening.flat_from) is not None:
            return "stuck", f"has shown {frame.amount(levels[flat])} since {frame.when(times[flat])}"
        is_mute = len(times) and not self._screening.believed[-1]
        jumps = [at for at in self._screening.jumps if is_mute or times[at] > now - DAY]
        if jumps:
            return "jumping", f"jumped to {frame.amount(levels[jumps[-1]])} on {frame.when(times[jumps[-1]])}"
        if self.read_at is None:
            return "silent", "has no recent reading" if self._anchor.origin == "carried" else "was never read"
        if self.read_at <= now - DAY:
            return "silent", f"was last read on {frame.when(self.read_at)}"
        return "ok", ""

    def surprises(self, since: int) -> list[str]:
        """Readings that are believed, though they go against what else the desk knows."""
        (times, levels), frame = self._series, self._frame
        lines = []
        for at in (at for at in self._screening.surprises if times[at] > since):
            verb = "rose" if levels[at] > levels[at - 1] else "fell"
            lines.append(
                f"{self.name} {verb} from {frame.amount(levels[at - 1])} to {frame.amount(levels[at])} "
                f"by {frame.when(times[at])}, which no ticket, plan or usual use explains"
            )
        for call in self._calls:
            if call.ticket and since - _GRACE < call.time <= self.known_at - _GRACE and self._denies(call):
                lines.append(
                    f"{self.name}'s gauge does not show the {frame.amount(call.quantity)} of the ticket "
                    f"of {frame.when(call.time)}; the level follows the gauge"
                )
        return lines
