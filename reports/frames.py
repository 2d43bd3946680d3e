"""A replay's events as DataFrames, the raw material of the tables."""

from collections.abc import Iterable, Mapping
from dataclasses import fields
from operator import attrgetter
from typing import Any

import polars as pl

from irpsim import Replay
from irpsim.domain.problem import BASE
from irpsim.simulation.events import Arrived, CalledAtGone, Drove, Event, Served, Slept, TookBreak, Waited

_TYPES = {int: pl.Int64, float: pl.Float64, bool: pl.Boolean, str: pl.String}


def frame(rows: Iterable[Iterable[Any]], **columns: type) -> pl.DataFrame:
    schema: Mapping[str, Any] = {name: _TYPES[kind] for name, kind in columns.items()}
    return pl.DataFrame([tuple(row) for row in rows], schema, orient="row")


def events(replay: Replay, kind: type[Event]) -> pl.DataFrame:
    columns: dict[str, Any] = {field.name: field.type for field in fields(kind)}
    return frame(map(attrgetter(*columns), replay.of(kind)), **columns)


def routes(replay: Replay) -> dict[int, list[int]]:
    """By shift, the points that it drives through, from the base and back to it."""
    points: dict[int, list[int]] = {}
    for arrival in replay.of(Arrived):
        points.setdefault(arrival.shift, [BASE]).append(arrival.point)
    return points


def activities(replay: Replay) -> pl.DataFrame:
    """What each shift does from minute to minute."""
    serving = pl.when(pl.col("quantity") < 0).then(pl.lit("loading")).otherwise(pl.lit("unloading"))
    kinds = {
        Drove: pl.lit("driving"),
        Waited: pl.lit("waiting"),
        Slept: pl.lit("layover"),
        Served: serving,
        TookBreak: pl.lit("break"),
        CalledAtGone: pl.lit("off the network"),
    }
    return pl.concat(
        events(replay, kind).select("shift", "driver", "trailer", "point", "time", "until", activity=name)
        for kind, name in kinds.items()
    )
