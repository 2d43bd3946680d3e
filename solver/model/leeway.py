"""Time to spare before a site closes. A driver who comes later is turned away."""

from collections.abc import Mapping
from copy import copy
from dataclasses import replace

from irpsim import Window
from solver.model.diagnosis import Diagnosis
from solver.model.network import Network

_MOST_SHARE = 1 / 3  # of a window


def with_leeway(network: Network, minutes: Mapping[int, int] | None) -> Network:
    """Each point's windows close that much sooner, unless it can be seen that its needs are then not met."""
    if not minutes:
        return network
    narrowed = _narrowed(network, minutes)
    if in_trouble := Diagnosis(narrowed).obstacles:
        return _narrowed(network, {point: minutes[point] for point in minutes.keys() - in_trouble.keys()})
    return narrowed


def _narrowed(network: Network, minutes: Mapping[int, int]) -> Network:
    def sooner(window: Window, spare: int) -> Window:
        if window.end >= network.instance.end - 1:  # the horizon ends there, and no gate closes
            return window
        return Window(window.start, window.end - min(spare, int(_MOST_SHARE * (window.end - window.start))))

    changed = copy(network)
    changed.sites = [
        replace(site, windows=[sooner(window, minutes.get(site.point, 0)) for window in site.windows])
        for site in network.sites
    ]
    return changed
