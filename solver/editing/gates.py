"""When a trailer may arrive at each site."""

from bisect import bisect_left

from irpsim import CallInCustomer, Instance, Source, Window
from irpsim.domain.problem import BASE
from irpsim.domain.sites import Customer
from solver.model.quantities import LAST_MINUTE
from solver.model.windows import arrival_windows, common, merged


class Gates:
    """A stop must fit the opening hours, keep clear of downtime and, at a call-in customer, meet an order."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._windows: dict[int, list[Window]] = {BASE: [Window(0, LAST_MINUTE)]}

    def windows(self, point: int) -> list[Window]:
        if point not in self._windows:
            self._windows[point] = self._work_out(point)
        return self._windows[point]

    def next_open(self, point: int, minute: int) -> int | None:
        windows = self.windows(point)
        index = bisect_left(windows, minute, key=lambda window: window.end)
        return max(minute, windows[index].start) if index < len(windows) else None

    def order_span(self, point: int, minute: int | None) -> Window | None:
        """When all the orders are open that a drop at that minute serves."""
        customer = self._instance.call_ins.get(point)
        if customer is None or minute is None:
            return None
        served = [order for order in customer.orders or () if order.earliest <= minute <= order.latest]
        if not served:
            return None
        return Window(max(order.earliest for order in served), min(order.latest for order in served))

    def _work_out(self, point: int) -> list[Window]:
        site = self._instance.sites[point]
        assert isinstance(site, Customer | Source)
        windows = arrival_windows(self._instance, site)
        if isinstance(site, CallInCustomer) and site.orders is not None:
            return common(windows, merged((order.earliest, order.latest) for order in site.orders))
        return windows
