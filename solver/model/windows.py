"""When a trailer may arrive at a site, and when drivers and trailers may work."""

from collections.abc import Iterable, Sequence
from functools import lru_cache

from irpsim import Driver, Instance, Source, Trailer, Window
from irpsim.domain.sites import Customer
from solver.model.quantities import LAST_MINUTE


def arrival_windows(instance: Instance, site: Customer | Source) -> list[Window]:
    """Sorted and disjoint, and early enough to finish. Only a source may be reached after the horizon."""
    last = LAST_MINUTE if isinstance(site, Source) else instance.end - 1
    hours = (Window(0, last + site.setup_time),) if site.windows is None else tuple(site.windows)
    return list(_arrivals(hours, tuple(site.downtime), site.setup_time, last))


@lru_cache(maxsize=512)  # most customers share their hours with others
def _arrivals(
    hours: tuple[Window, ...], downtime: tuple[Window, ...], setup_time: int, last: int
) -> list[Window]:
    return merged(
        clipped(((opens, closes - setup_time) for opens, closes in outside(hours, downtime)), 0, last)
    )


def outside(windows: Sequence[Window], downtime: Iterable[Window]) -> Sequence[Window]:
    """What is left of the windows. The parts touch the downtime, which the rule allows."""
    for down in downtime:
        before = [Window(start, min(end, down.start)) for start, end in windows if start <= down.start]
        windows = before + [Window(max(start, down.end), end) for start, end in windows if end >= down.end]
    return windows


def service_windows(trailer: Trailer, first_minute: int) -> list[Window]:
    """Sorted and disjoint."""
    return sorted(
        clipped(outside([Window(-LAST_MINUTE, LAST_MINUTE)], trailer.downtime), first_minute, LAST_MINUTE)
    )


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
    hours = clipped(outside(driver.windows, driver.downtime), first_minute, last_minute)
    for window in sorted(hours, key=lambda w: (w.start, -w.end)):
        if not kept or window.end > kept[-1].end:
            kept.append(window)
    return kept


def clipped(spans: Iterable[tuple[int, int]], first: int, last: int) -> list[Window]:
    windows = (Window(max(start, first), min(end, last)) for start, end in spans)
    return [window for window in windows if window.start <= window.end]
