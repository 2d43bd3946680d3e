"""An instance as the search sees it: sites, crews and working hours, in quanta."""

from collections.abc import Mapping
from copy import copy
from dataclasses import replace
from functools import cached_property

import numpy as np

from irpsim import CallInCustomer, Instance, TankCustomer, Window
from irpsim.domain.sites import Customer
from solver.model import scales
from solver.model.margin import Margins
from solver.model.orders import Slot, demands_of, is_overfilled, plan_slots, separate_slots
from solver.model.outset import Outset
from solver.model.quantities import LAST_MINUTE, SLACK, Grain, Quanta, quanta
from solver.model.reach import Reach
from solver.model.sites import Site, order_site, source_site, tank_site
from solver.model.windows import arrival_windows, clipped, service_windows, work_windows


class Network:
    """`round_to` is in the instance's unit. With `strict`, no visit may meet one of a fixed shift."""

    def __init__(
        self,
        instance: Instance,
        outset: Outset | None = None,
        margins: Margins | None = None,
        round_to: float = 0,
        strict: bool = False,
    ) -> None:
        self.instance, self.margins, self._strict = instance, margins or {}, strict
        self.grain = Grain(max(1, quanta(round_to)))
        self.outset = outset = outset or Outset(instance)
        self.work_windows = [
            # A layover of no length lies on every leg, which is always one too many.
            [] if driver.layover_duration == 0 else work_windows(driver, free, LAST_MINUTE)
            for driver, free in zip(instance.drivers, outset.drivers_free, strict=True)
        ]
        self.service_windows = [
            service_windows(trailer, free)
            for trailer, free in zip(instance.trailers, outset.trailers_free, strict=True)
        ]
        self.crews = [
            (number, trailer)
            for number, driver in enumerate(instance.drivers)
            for trailer in range(len(instance.trailers))
            if trailer in driver.trailers and self.work_windows[number] and self.service_windows[trailer]
        ]
        self.reach = Reach(instance, outset)
        self.demands = {point: demands_of(instance, point, outset) for point in instance.call_ins}

        self.sites = [source_site(instance, point) for point in range(1, len(instance.sources) + 1)]
        for point, site in instance.sites.items():
            if isinstance(site, TankCustomer):
                self.sites.append(
                    tank_site(
                        point, self._windows(point, site), outset, self.margins.get(point, 0), self.grain
                    )
                )
            elif isinstance(site, CallInCustomer):
                self.sites += [order_site(instance, point, slot) for slot in self._slots(point, site)]
        self.points = np.array([site.point for site in self.sites], np.int64)

        self.overfull = {
            point
            for point, tank in instance.tanks.items()
            if (outset.levels[point][outset.first_step :] > quanta(tank.capacity) + SLACK).any()
        }
        self.overfull |= {point for point in instance.call_ins if is_overfilled(instance, point, outset)}
        # The tanks that may be short even where the kernel sees no shortage
        self.given_up = {
            site.point for site in self.sites if site.point in instance.tanks and self._lacks_room(site)
        }

    def _lacks_room(self, site: Site) -> bool:
        floor = quanta(self.instance.tanks[site.point].safety_level) + self.margins.get(site.point, 0)
        return bool(
            (self.outset.levels[site.point] + site.need[1:-1] < floor - SLACK)[self.outset.first_step :].any()
        )

    def _windows(self, point: int, customer: Customer) -> list[Window]:
        windows, stay = arrival_windows(self.instance, customer), customer.setup_time
        if self.outset.now:
            windows = clipped(windows, self.outset.now, LAST_MINUTE)
        for stop in self.outset.stops[point] if self._strict and stay else ():
            windows = clipped(windows, 0, stop.arrival - stay) + clipped(
                windows, stop.arrival + stay, LAST_MINUTE
            )
        return windows

    def _slots(self, point: int, customer: CallInCustomer) -> list[Slot]:
        windows = self._windows(point, customer)
        if customer.orders is None:  # it needs nothing, but a route may need it
            return [Slot(windows, 0, 0)] if self.reach.is_way_point(point) else []
        rounded = [
            replace(order, least=self.grain.up(order.least), most=self.grain.down(order.most))
            for order in self.demands[point]
        ]
        arrivals = self.reach.within(point, windows)
        return (
            separate_slots(rounded, arrivals) if customer.orders_add_up else plan_slots(rounded, arrivals)[0]
        )

    def content_with(self, delivered: Mapping[int, Quanta]) -> "Network":
        """The same, but those sites need no more than those running totals."""
        changed = copy(self)
        changed.sites = [
            site.content_with(delivered[number]) if number in delivered else site
            for number, site in enumerate(self.sites)
        ]
        changed.given_up = self.given_up | {self.sites[number].point for number in delivered}
        return changed

    @property
    def customer_sites(self) -> list[Site]:
        return self.sites[len(self.instance.sources) :]

    @property
    def can_deliver(self) -> bool:
        return bool(self.crews and self.customer_sites)

    @cached_property
    def truckload(self) -> int:
        capacities = [quanta(trailer.capacity) for trailer in self.instance.trailers]
        return scales.truckload(capacities, [site.usable for site in self.customer_sites])

    @cached_property
    def trip_cost(self) -> float:
        points = [site.point for site in self.customer_sites]
        return scales.trip_cost(self.instance, points, self.crews) if self.can_deliver else 1.0
