"""The tables of what shifts, drivers and trailers do, all from a replay's events."""

from collections.abc import Sequence

import polars as pl

from irpsim import Instance, Replay, Window
from irpsim.domain.program import GONE
from irpsim.simulation.events import CalledAtGone, Ended, Served, TookBreak
from reports.frames import activities, events, frame

_COSTS = ("distance_cost", "time_cost", "layover_cost")
_MINUTES = ("driving", "waiting", "loading", "unloading", "layover")
_SUMS = (
    "drops",
    "delivered",
    "distance",
    *(f"{name}_minutes" for name in _MINUTES),
    "layovers",
    *_COSTS,
    "total_cost",
)
_BREAKS = ("breaks", "break_minutes")
_STOP = dict.fromkeys(("shift", "stop", "driver", "trailer", "point"), int) | {
    "kind": str,
    "arrival": int,
    "departure": int,
    "quantity": float,
    "load": float,
    "gone_site": str,  # `with_names` moves it to `site`
}


def stops(replay: Replay) -> pl.DataFrame:
    rows: list[tuple[object, ...]] = []
    for stop in replay.of(Served):
        load = stop.load if replay.knows_load(stop) else None
        where = (stop.shift, stop.stop, stop.driver, stop.trailer, stop.point, _kind(replay, stop.point))
        rows.append((*where, stop.time, stop.until, stop.quantity, load, None))
    for shift in {call.shift for call in replay.of(CalledAtGone)}:
        calls = (event for event in replay.stories[shift] if isinstance(event, CalledAtGone))
        planned = replay.program.shifts[shift].stops
        numbers = (number for number, stop in enumerate(planned) if stop.point == GONE)
        for number, call in zip(numbers, calls, strict=True):
            where = (shift, number, call.driver, call.trailer, GONE, "gone")
            rows.append((*where, call.time, None, call.quantity, None, replay.words.place(call.point)))
    starts = events(replay, Ended).select("shift", "start")  # with them, the table can be read as a program
    return frame(rows, **_STOP).join(starts, on="shift", how="left").sort("shift", "stop")


def _kind(replay: Replay, point: int) -> str:
    if point == 0:
        return "base"
    return "source" if point <= len(replay.instance.sources) else "customer"


def breaks(replay: Replay) -> pl.DataFrame:
    taken = events(replay, TookBreak).rename({"time": "start", "until": "end"})
    return taken.select("shift", "driver", "trailer", "point", "at_gate", "start", "end", "due").sort(
        "shift", "start"
    )


def shifts(replay: Replay, stops: pl.DataFrame) -> pl.DataFrame:
    minutes, at_customer = pl.col("until") - pl.col("time"), pl.col("kind") == "customer"
    spent = (
        activities(replay)
        .group_by("shift")
        .agg(
            *(
                minutes.filter(pl.col("activity") == name).sum().alias(f"{name}_minutes")
                for name in (*_MINUTES, "break")
            ),
            breaks=(pl.col("activity") == "break").sum().cast(pl.Int64),
        )
    )
    served = stops.group_by("shift").agg(
        stops=pl.len().cast(pl.Int64),
        drops=at_customer.sum().cast(pl.Int64),
        delivered=pl.col("quantity").filter(at_customer).sum(),
    )
    working = pl.sum_horizontal("driving_minutes", "loading_minutes", "unloading_minutes")
    paid = working + pl.col("waiting_minutes") + pl.col("break_minutes")
    return (
        events(replay, Ended)
        .rename({"time": "end"})
        .join(spent, on="shift", how="left")
        .join(served, on="shift", how="left")
        .fill_null(0)
        .with_columns(total_cost=pl.sum_horizontal(_COSTS), utilisation=(working / paid).fill_nan(None))
        .select(
            "shift", "driver", "trailer", "start", "end", "stops", *_SUMS, _ratio(), "utilisation", *_BREAKS
        )
        .sort("shift")
    )


def drivers(instance: Instance, shifts: pl.DataFrame) -> pl.DataFrame:
    spans = [(driver.windows, driver.downtime) for driver in instance.drivers]
    return _fleet(shifts, "driver", spans, instance.end)


def trailers(instance: Instance, shifts: pl.DataFrame) -> pl.DataFrame:
    spans = [([Window(0, instance.end)], trailer.downtime) for trailer in instance.trailers]
    return _fleet(shifts, "trailer", spans, instance.end)


def _fleet(
    shifts: pl.DataFrame, resource: str, spans: Sequence[tuple[Sequence[Window], Sequence[Window]]], end: int
) -> pl.DataFrame:
    """`spans` has the working hours and the downtime of each."""
    rows = []
    for number, (windows, downtime) in enumerate(spans):
        available, down, either = (
            _minutes_covered(own, end) for own in (windows, downtime, [*windows, *downtime])
        )
        rows.append((number, available, available + down - either))
    totals = shifts.group_by(resource).agg(
        pl.len().cast(pl.Int64).alias("shifts"),
        (pl.col("end") - pl.col("start")).sum().alias("shift_minutes"),
        pl.col(*_SUMS, *_BREAKS).sum(),
    )
    used = pl.when(pl.col("available_minutes") > 0).then(
        pl.col("shift_minutes") / pl.col("available_minutes")
    )
    last = (*_BREAKS, "down_minutes")
    return (
        frame(rows, **{resource: int}, available_minutes=int, down_minutes=int)
        .join(totals, on=resource, how="left", maintain_order="left")
        .fill_null(0)
        .with_columns(_ratio(), utilisation=used)
        .select(pl.exclude(last), *last)
    )


def _minutes_covered(windows: Sequence[Window], end: int) -> int:
    total = reached = 0
    for start, stop in sorted(windows):
        total += max(0, min(stop, end) - max(start, reached))
        reached = max(reached, stop)
    return total


def _ratio() -> pl.Expr:
    return (
        pl.when(pl.col("delivered") > 0)
        .then(pl.col("total_cost") / pl.col("delivered"))
        .alias("logistic_ratio")
    )
