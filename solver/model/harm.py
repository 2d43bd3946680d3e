"""How much harm a program with shortage does, and the prices under which the search lessens it."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.kernel.state import DEEPER, State
from solver.model.network import Network
from solver.model.orders import missed_orders
from solver.model.quantities import SLACK, Quanta, quanta


class Harm(NamedTuple):
    """Less is better, in this order. Hours are summed over tanks."""

    dry_hours_and_missed_orders: float = 0.0
    hours_below_safety: float = 0.0
    hours_within_margin: float = 0.0


def running_deliveries(network: Network, routes: NDArray[Any], sites: NDArray[np.intp]) -> Quanta:
    """For those sites, in rising order, what has come by the end of each step."""
    drops = routes[np.isin(routes["site"], sites)]
    by_step = np.zeros((len(sites), network.instance.horizon), np.int64)
    np.add.at(
        by_step,
        (sites.searchsorted(drops["site"]), drops["arrival"] // network.instance.unit),
        drops["quantity"],
    )
    return by_step.cumsum(axis=1)


def assess(network: Network, routes: NDArray[Any], lacking: set[int]) -> tuple[Harm, set[int]]:
    """The harm and the short customers, given the tanks in which the kernel sees a shortage."""
    instance, outset, short = network.instance, network.outset, lacking - network.margins.keys()
    dry = below = in_margin = 0
    if tanks := sorted((lacking | network.given_up) & instance.tanks.keys()):
        levels = np.array([outset.levels[point] for point in tanks])
        levels = (levels + running_deliveries(network, routes, network.points.searchsorted(tanks)))[
            :, outset.first_step :
        ]
        safe = np.array([[quanta(instance.tanks[point].safety_level) - SLACK] for point in tanks])
        no_margin = np.zeros(instance.horizon, np.int64)
        wanted = safe + np.array(
            [network.margins.get(point, no_margin)[outset.first_step :] for point in tanks]
        )
        short.update(np.compress((levels < safe).any(axis=1), tanks).tolist())
        dry, below, in_margin = (int((levels < limit).sum()) for limit in (-SLACK, safe, wanted))

    missed, points = 0, network.points[routes["site"]]
    for point, demands in network.demands.items():
        drops = routes[points == point][["arrival", "quantity"]].tolist() if demands else []
        if count := _missed_orders(network, point, drops):
            short.add(point)
            missed += count
    hours = instance.unit / 60
    return Harm(dry * hours + missed, below * hours, in_margin * hours), short


def _missed_orders(network: Network, point: int, drops: list[tuple[int, int]]) -> int:
    if network.instance.call_ins[point].orders_add_up:
        return missed_orders(network.instance, point, network.outset, drops)
    return sum(
        sum(quantity for arrival, quantity in drops if order.earliest <= arrival <= order.latest)
        < order.least - SLACK
        for order in network.demands[point]
    )


def price_by_harm(network: Network, state: State) -> None:
    """Price shortage by the hour below safety, so that a small tank counts as much as a large one."""
    instance, outset, rows = network.instance, network.outset, state.array("sites")
    for site, row in zip(network.sites, rows, strict=True):
        if tank := instance.tanks.get(site.point):
            hourly = quanta(float(tank.forecast[: instance.horizon].sum())) / (instance.end / 60)
            margin = (
                int(network.margins[site.point][outset.first_step]) if site.point in network.margins else 0
            )
            depths = margin, margin + quanta(tank.safety_level)
        else:
            hourly, depths = site.need[-1] / DEEPER, (0, 0)
        row["urgency"] = 1 / DEEPER / max(hourly, network.truckload / 1e5)
        row["unsafe_depth"], row["dry_depth"] = map(network.grain.up, depths)
