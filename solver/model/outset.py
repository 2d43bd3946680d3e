"""What the search starts from: the tanks' levels if it brings nothing, and the fleet as it stands.

Shifts that are driven or under way are fixed. They reach the kernel only through this: their drops are in the
levels, their crews are not free until they are back, and their cost and quantity open the totals. All of it
is worked out here and not by the simulator, which audits it.
"""

import math
from collections import Counter, defaultdict

from irpsim import InputError, Instance, Order, Program, Shift, Stop
from irpsim.domain.present import Present
from irpsim.domain.program import GONE
from irpsim.text.wording import Wording
from solver.model.driven import as_driven
from solver.model.quantities import Quanta, quanta, require_within_range, running_total


class Outset:
    """Quantities are in quanta.

    From `first_step` on, `levels[point][h]` is the level at the end of step `h`.
    """

    def __init__(
        self, instance: Instance, present: Present | None = None, start: Program | None = None
    ) -> None:
        require_within_range(instance)
        self.instance, self.present = instance, present
        self.now = present.now if present else 0
        self.first_step = self.now // instance.unit
        self.trailers_free = [self.now] * len(instance.trailers)
        self.drivers_free = [self.now] * len(instance.drivers)
        self.fixed: list[Shift] = []
        self.worked: Counter[tuple[int, int]] = Counter()  # paid minutes, by driver and start of the week
        self.cost = 0.0
        for shift in sorted(start.shifts, key=lambda shift: shift.start) if present and start else ():
            if shift.start < self.now:
                self._fix(shift)

        self.stops: dict[int, list[Stop]] = defaultdict(list)  # of fixed shifts, by point
        for stop in (stop for shift in self.fixed for stop in shift.stops):
            self.stops[stop.point].append(stop)
        drops = [
            stop for point, stops in self.stops.items() if point > len(instance.sources) for stop in stops
        ]
        self.delivered = quanta(math.fsum(drop.quantity for drop in drops))
        self.loads = [self._load(number) for number in range(len(instance.trailers))]
        self.levels: dict[int, Quanta] = {}
        self.levels_now: dict[int, int] = {}
        readings = {point: (time, level) for time, point, level in present.tanks} if present else {}
        for point, tank in instance.tanks.items():
            self._follow_tank(point, *readings.get(point, (0, tank.initial_level)))

    def received(self, point: int, order: Order) -> int:
        return quanta(
            math.fsum(s.quantity for s in self.stops[point] if order.earliest <= s.arrival <= order.latest)
        )

    def _fix(self, shift: Shift) -> None:
        instance = self.instance
        numbers = [(shift.driver, len(instance.drivers)), (shift.trailer, len(instance.trailers))]
        numbers += [(stop.point, instance.point_count) for stop in shift.stops]
        if not all(number == GONE or 0 <= number < count for number, count in numbers):
            if all(stop.arrival < 0 for stop in shift.stops):
                return
            raise InputError(
                f"the shift of {Wording(instance).moment(shift.start)} has begun, but has the number of a "
                f"driver, trailer or site that the instance does not have; write {GONE} for one that is gone"
            )
        end, paid, cost = as_driven(instance, shift)
        binds_until = end
        if shift.trailer != GONE:
            self.trailers_free[shift.trailer] = max(self.trailers_free[shift.trailer], end)
        if shift.driver != GONE:
            driver = instance.drivers[shift.driver]
            binds_until = end + driver.min_rest
            self.drivers_free[shift.driver] = max(self.drivers_free[shift.driver], binds_until)
            self.worked[shift.driver, instance.week_start(shift.start)] += paid
            if driver.max_week is not None and shift.start >= instance.week_start(0):
                binds_until = instance.end
        # One from before the instance's start drops out once no rest, week or open order counts on it.
        if shift.start >= 0 or binds_until > 0 or any(map(self._serves_open_order, shift.stops)):
            self.fixed.append(shift)
            self.cost += cost

    def _serves_open_order(self, stop: Stop) -> bool:
        orders = self.instance.call_ins[stop.point].orders if stop.point in self.instance.call_ins else ()
        return any(order.earliest <= stop.arrival and order.latest >= 0 for order in orders or ())

    def _load(self, trailer: int) -> int:
        since, load = -math.inf, self.instance.trailers[trailer].initial_quantity
        for time, number, level in self.present.trailers if self.present else ():
            if number == trailer:
                since, load = time, level
        stops = [stop for shift in self.fixed if shift.trailer == trailer for stop in shift.stops]
        return quanta(load - math.fsum(stop.quantity for stop in stops if stop.arrival >= since))

    def _follow_tank(self, point: int, since: int, level: float) -> None:
        unit, horizon = self.instance.unit, self.instance.horizon
        use = self.instance.tanks[point].forecast[:horizon].copy()
        use[: since // unit] = 0
        use[since // unit] *= 1 - since % unit / unit
        so_far = use[: self.first_step].sum() + use[self.first_step] * (
            self.now - max(since, self.first_step * unit)
        ) / ((self.first_step + 1) * unit - max(since, self.first_step * unit))
        for stop in self.stops[point]:
            if since <= stop.arrival < self.instance.end:
                use[stop.arrival // unit] -= stop.quantity
                if stop.arrival < self.now:
                    so_far -= stop.quantity
        self.levels[point], self.levels_now[point] = (
            quanta(level) - running_total(use),
            quanta(level - so_far),
        )
