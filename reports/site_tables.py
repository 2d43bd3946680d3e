"""The tables of what customers hold, get and order."""

import numpy as np
import polars as pl

from irpsim import Instance, Replay
from irpsim.domain.units import UNITS
from irpsim.simulation.events import OrderClosed
from irpsim.simulation.world import TOLERANCE
from reports.frames import frame


def levels(replay: Replay) -> pl.DataFrame:
    instance = replay.instance
    return pl.DataFrame(
        {
            "point": np.repeat(np.array(list(instance.tanks), np.int64), instance.horizon),
            "step": np.tile(np.arange(instance.horizon), len(instance.tanks)),
            "level": replay.levels[1:].T.ravel(),
        }
    ).select("point", "step", ((pl.col("step") + 1) * instance.unit).alias("time"), "level")


def customers(instance: Instance, stops: pl.DataFrame, levels: pl.DataFrame) -> pl.DataFrame:
    rows = [
        (point, "tank", tank.capacity, tank.safety_level, float(tank.forecast[: instance.horizon].sum()))
        for point, tank in instance.tanks.items()
    ]
    customers = frame(
        [*rows, *((point, "call-in", None, None, None) for point in instance.call_ins)],
        point=int,
        kind=str,
        capacity=float,
        safety_level=float,
        consumption=float,
    )
    margin = pl.col("level") - pl.col("safety_level")
    margins = (
        levels.join(customers.select("point", "safety_level"), on="point", maintain_order="left")
        .group_by("point")
        .agg(
            lowest_margin=margin.min(),
            lowest_margin_kg=margin.min() * pl.lit(_kg_per_unit(instance), pl.Float64),
            lowest_at=pl.col("time").get(margin.arg_min()),
            hours_short=(margin < -TOLERANCE).sum() * instance.unit / 60,
        )
    )
    visits = stops.group_by("point").agg(visits=pl.len().cast(pl.Int64), delivered=pl.col("quantity").sum())
    hourly = pl.col("consumption") / (instance.end / 60)
    return (
        customers.join(visits, on="point", how="left")
        .with_columns(pl.col("visits", "delivered").fill_null(0))
        .join(margins, on="point", how="left")
        .with_columns(lowest_margin_hours=pl.when(hourly > 0).then(pl.col("lowest_margin") / hourly))
        .sort("point")
        .select(pl.exclude("lowest_margin"), "lowest_margin")
    )


def _kg_per_unit(instance: Instance) -> float | None:
    unit = UNITS[instance.quantity_unit]
    if not unit.is_volume:
        return unit.size
    return instance.kg_per_litre and unit.size * instance.kg_per_litre


def orders(replay: Replay) -> pl.DataFrame:
    rows = []
    for closing in replay.of(OrderClosed):
        order = closing.order
        is_met = order.least_quantity - TOLERANCE <= closing.received <= order.quantity + TOLERANCE
        asked = (closing.point, order.earliest, order.latest, order.least_quantity, order.quantity)
        rows.append((*asked, closing.received, closing.due, is_met if replay.is_judged(closing) else None))
    amounts = dict.fromkeys(("least", "quantity", "delivered"), float)
    return frame(rows, point=int, earliest=int, latest=int, **amounts, due=bool, met=bool).sort(
        "point", "earliest"
    )
