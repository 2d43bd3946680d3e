"""Sources, tanks and orders in the one form that the kernel knows: a place with a need and with room."""

from dataclasses import dataclass, replace

import numpy as np

from irpsim import Instance, Window
from solver.model.orders import Slot
from solver.model.outset import Outset
from solver.model.quantities import Grain, Quanta, quanta
from solver.model.windows import arrival_windows


@dataclass(frozen=True)
class Site:
    """Both curves are running totals of deliveries, and never fall.

    `need[h]` must have come before step `h`, and `room[h]` may have come by its end. Orders fall due in one
    more step after the horizon.
    """

    point: int
    windows: list[Window]
    need: Quanta
    room: Quanta
    usable: int = 0
    min_drop: int = 0
    max_drop: int = 0
    order: int | None = None  # its position among the customer's demands, where those add up

    def content_with(self, delivered: Quanta) -> "Site":
        """The same, needing no more than those totals by the end of each step."""
        return replace(self, need=np.minimum(self.need, np.concatenate([[0], delivered, delivered[-1:]])))


def source_site(instance: Instance, point: int) -> Site:
    nothing = np.zeros(instance.horizon + 2, np.int64)
    return Site(point, arrival_windows(instance, instance.sources[point - 1]), nothing, nothing)


def tank_site(point: int, windows: list[Window], outset: Outset, margin: Quanta | int, grain: Grain) -> Site:
    tank = outset.instance.tanks[point]
    capacity, safety, min_drop = (
        quanta(tank.capacity),
        quanta(tank.safety_level),
        grain.up(quanta(tank.min_drop or 0)),
    )
    levels = outset.levels[point]
    lacking, free = grain.up(safety + margin - levels), grain.down(capacity - levels)
    lacking[: outset.first_step] = free[: outset.first_step] = 0
    room = np.minimum.accumulate(np.maximum(free, 0)[::-1])[::-1]
    need = np.minimum(np.maximum.accumulate(np.maximum(lacking, 0)), room)
    return Site(
        point,
        windows if min_drop <= grain.down(capacity) else [],
        need=np.concatenate([[0], need, need[-1:]]),
        room=np.concatenate([room, room[-1:], room[-1:]]),
        usable=max(0, capacity - safety),
        min_drop=min_drop,
        max_drop=grain.down(capacity),
    )


def order_site(instance: Instance, point: int, slot: Slot) -> Site:
    need = np.zeros(instance.horizon + 2, np.int64)
    need[-1] = slot.least
    return Site(
        point,
        slot.windows,
        need,
        np.full_like(need, slot.most),
        usable=slot.most,
        max_drop=slot.most,
        order=slot.order,
    )
