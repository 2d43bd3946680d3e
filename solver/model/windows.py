"""When a trailer may arrive at a customer, and when a driver may work."""

from collections.abc import Iterable
from functools import lru_cache

from irpsim import Driver, Instance, Window
from irpsim.domain.sites import Customer


def arrival_windows(instance: Instance, customer: Customer) -> list[Window]:
    """Sorted and disjoint, within the horizon, and early enough to finish unloading."""
    if customer.windows is None:
        return [Window(0, instance.end - 1)]
    return list(_arrivals(tuple(customer.windows), customer.setup_time, instance.end))


@lru_cache(maxsize=512)  # most customers share their hours with others
def _arrivals(windows: tuple[Window, ...], setup_time: int, end: int) -> list[Window]:
    return merged(clipped(((opens, closes - setup_time) for opens, closes in windows), 0, end - 1))


def merged(spans: Iterable[tuple[int, int]]) -> list[Window]:
    """The same minutes, as sorted and disjoint windows."""
    joined: list[list[int]] = []
    for start, end in sorted(spans):
        if joined and start <= joined[-1][1] + 1:
            joined[-1][1] = max(joined[-1][1], end)
        else:
            joined.append([start, end])
    return list(map(Window._make, joined))


def common(ours: list[Window], theirs: list[Window]) -> list[Window]:
    """The minutes in both of two sorted, disjoint lists."""
    shared, one, other = [], 0, 0
    while one < len(ours) and other < len(theirs):
        start, end = max(ours[one].start, theirs[other].start), min(ours[one].end, theirs[other].end)
        if start <= end:
            shared.append(Window(start, end))
        if ours[one].end == end:
            one += 1
        else:
            other += 1
    return shared


def work_windows(driver: Driver, first_minute: int, last_minute: int) -> list[Window]:
    """Sorted, without those that lie inside another. A shift cannot span two, so none are merged."""
    kept: list[Window] = []
    for window in sorted(clipped(driver.windows, first_minute, last_minute), key=lambda w: (w.start, -w.end)):
        if not kept or window.end > kept[-1].end:
            kept.append(window)
    return kept


def clipped(spans: Iterable[tuple[int, int]], first: int, last: int) -> list[Window]:
    windows = (Window(max(start, first), min(end, last)) for start, end in spans)
    return [window for window in windows if window.start <= window.end]
