"""When a trailer may arrive at a customer, and when a driver may work."""

from collections.abc import Iterable

from irpsim import Driver, Instance, Window
from irpsim.problem import Customer


def arrival_windows(instance: Instance, customer: Customer) -> list[Window]:
    """Sorted and disjoint, within the horizon, and early enough to finish unloading."""
    if customer.windows is None:
        return [Window(0, instance.end - 1)]
    spans = ((start, end - customer.setup_time) for start, end in customer.windows)
    merged: list[Window] = []
    for window in sorted(clipped(spans, 0, instance.end - 1)):
        if merged and window.start <= merged[-1].end + 1:
            merged[-1] = Window(merged[-1].start, max(merged[-1].end, window.end))
        else:
            merged.append(window)
    return merged


def work_windows(driver: Driver, last_minute: int) -> list[Window]:
    """Sorted, without those that lie inside another. A shift cannot span two, so none are merged."""
    kept: list[Window] = []
    for window in sorted(clipped(driver.windows, 0, last_minute), key=lambda w: (w.start, -w.end)):
        if not kept or window.end > kept[-1].end:
            kept.append(window)
    return kept


def clipped(spans: Iterable[tuple[int, int]], first: int, last: int) -> list[Window]:
    windows = (Window(max(start, first), min(end, last)) for start, end in spans)
    return [window for window in windows if window.start <= window.end]
