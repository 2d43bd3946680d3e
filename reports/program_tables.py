"""The tables of a constraint report. `docs/reports.md` lists their columns and units."""

from collections.abc import Iterable, Sequence
from dataclasses import astuple

import numpy as np
import polars as pl

from checker import Finding, Verdict, check
from checker.findings import Tally, place
from irpsim import InputError, Instance, Program, Replay, Window
from irpsim.domain.calendar import Moment
from irpsim.formats.present import Readings, present_of
from irpsim.simulation.events import Ended, OrderClosed, Served
from irpsim.simulation.world import TOLERANCE
from irpsim.text.wording import Wording
from reports.frames import activities, events, frame
from reports.naming import with_names
from reports.output import Tables

Programs = Program | Verdict | Sequence[Program | Verdict]
_PLACE = dict.fromkeys(("time", "shift", "point", "driver", "trailer"), int)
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


def tables(
    instance: Instance,
    programs: Programs,
    *,
    strict: bool = False,
    now: Moment | None = None,
    readings: Readings | None = None,
) -> Tables:
    """The tables by name, for one program or several. The first column of each names the program."""
    return stacked(
        instance,
        {
            name: tables_of(verdict)
            for name, verdict in judged(instance, programs, strict, now, readings).items()
        },
    )


def judged(
    instance: Instance, programs: Programs, strict: bool, now: Moment | None, readings: Readings | None
) -> dict[str, Verdict]:
    """Verdicts under the programs' names, which are made distinct."""
    verdicts: dict[str, Verdict] = {}
    if present := present_of(instance, now, readings, None):  # read once for all programs
        now, readings = present.now, present.readings
    for given in programs if isinstance(programs, Iterable) and not isinstance(programs, str) else [programs]:
        verdict = (
            given
            if isinstance(given, Verdict)
            else check(instance, given, strict=strict, now=now, readings=readings)
        )
        name, copies = verdict.replay.program.name, 1
        while name in verdicts:
            copies += 1
            name = f"{verdict.replay.program.name} ({copies})"
        verdicts[name] = verdict
    if not verdicts:
        raise InputError("a report needs at least one program")
    return verdicts


def stacked(instance: Instance, by_program: dict[str, Tables]) -> Tables:
    words = Wording(instance)
    return {
        table: pl.concat(
            own[table].select(pl.repeat(name, pl.len(), dtype=pl.String).alias("program"), pl.all())
            for name, own in by_program.items()
        ).pipe(with_names, words)
        for table in next(iter(by_program.values()))
    }


def tables_of(verdict: Verdict) -> Tables:
    replay, instance = verdict.replay, verdict.replay.instance
    stops, levels = _stops(replay), _levels(replay)
    shifts = _shifts(replay, stops)
    at_work = [_minutes_covered(driver.windows, instance.end) for driver in instance.drivers]
    return {
        "rules": _rules(verdict),
        "violations": _findings(verdict.violations),
        "warnings": _findings(verdict.warnings),
        "history": _findings(verdict.history),
        "shifts": shifts,
        "stops": stops,
        "customers": _customers(instance, stops, levels.filter(pl.col("step") >= replay.first_step)),
        "levels": levels,
        "drivers": _fleet(shifts, "driver", at_work),
        "trailers": _fleet(shifts, "trailer", [instance.end] * len(instance.trailers)),
        "orders": _orders(replay),
    }


def _rules(verdict: Verdict) -> pl.DataFrame:
    def row(tally: Tally) -> tuple[object, ...]:
        rule, where = tally.rule, place(tally.tightest) if tally.tightest else {}
        if not where and tally.findings:
            where = tally.findings[0].as_dict()
        slack = tally.least_slack if tally.tightest else None
        counts = (tally.checked, len(tally.findings), slack, rule.unit)
        return rule.code, rule.name, rule.statement, rule.strict, *counts, *map(where.get, _PLACE)

    columns = {"checked": int, "broken": int, "least_slack": float, "unit": str, **_PLACE}
    table = frame(map(row, verdict.tallies), rule=str, name=str, statement=str, strict=bool, **columns)
    status = (
        pl.when(pl.col("broken") == 0)
        .then(pl.lit("passed"))
        .when(pl.col("strict") & (not verdict.strict))
        .then(pl.lit("warning"))
        .otherwise(pl.lit("broken"))
    )
    return table.select("rule", status.alias("status"), pl.exclude("rule"))


def _findings(findings: Iterable[Finding]) -> pl.DataFrame:
    return frame(map(astuple, findings), rule=str, message=str, **_PLACE, actual=float, limit=float)


def _stops(replay: Replay) -> pl.DataFrame:
    point = pl.col("point")
    kind = (
        pl.when(point == 0)
        .then(pl.lit("base"))
        .when(point <= len(replay.instance.sources))
        .then(pl.lit("source"))
        .otherwise(pl.lit("customer"))
    )
    stops = events(replay, Served).rename({"time": "arrival", "until": "departure"}).with_columns(kind=kind)
    columns = (
        "shift",
        "stop",
        "driver",
        "trailer",
        "point",
        "kind",
        "arrival",
        "departure",
        "quantity",
        "load",
    )
    starts = events(replay, Ended).select("shift", "start")  # with them, the table can be read as a program
    return stops.select(columns).join(starts, on="shift", how="left").sort("shift", "stop")


def _ratio() -> pl.Expr:
    return (
        pl.when(pl.col("delivered") > 0)
        .then(pl.col("total_cost") / pl.col("delivered"))
        .alias("logistic_ratio")
    )


def _shifts(replay: Replay, stops: pl.DataFrame) -> pl.DataFrame:
    minutes, at_customer = pl.col("until") - pl.col("time"), pl.col("kind") == "customer"
    spent = (
        activities(replay)
        .group_by("shift")
        .agg(minutes.filter(pl.col("activity") == name).sum().alias(f"{name}_minutes") for name in _MINUTES)
    )
    served = stops.group_by("shift").agg(
        stops=pl.len().cast(pl.Int64),
        drops=at_customer.sum().cast(pl.Int64),
        delivered=pl.col("quantity").filter(at_customer).sum(),
    )
    working = pl.sum_horizontal("driving_minutes", "loading_minutes", "unloading_minutes")
    return (
        events(replay, Ended)
        .rename({"time": "end"})
        .join(spent, on="shift", how="left")
        .join(served, on="shift", how="left")
        .fill_null(0)
        .with_columns(total_cost=pl.sum_horizontal(_COSTS))
        .select(
            "shift",
            "driver",
            "trailer",
            "start",
            "end",
            "stops",
            *_SUMS,
            _ratio(),
            utilisation=(working / (working + pl.col("waiting_minutes"))).fill_nan(None),
        )
        .sort("shift")
    )


def _minutes_covered(windows: Sequence[Window], end: int) -> int:
    total = reached = 0
    for start, stop in sorted(windows):
        total += max(0, min(stop, end) - max(start, reached))
        reached = max(reached, stop)
    return total


def _fleet(shifts: pl.DataFrame, resource: str, available: list[int]) -> pl.DataFrame:
    totals = shifts.group_by(resource).agg(
        pl.len().cast(pl.Int64).alias("shifts"),
        (pl.col("end") - pl.col("start")).sum().alias("shift_minutes"),
        pl.col(_SUMS).sum(),
    )
    used = pl.when(pl.col("available_minutes") > 0).then(
        pl.col("shift_minutes") / pl.col("available_minutes")
    )
    return (
        frame(enumerate(available), **{resource: int}, available_minutes=int)
        .join(totals, on=resource, how="left", maintain_order="left")
        .fill_null(0)
        .with_columns(_ratio(), utilisation=used)
    )


def _levels(replay: Replay) -> pl.DataFrame:
    instance = replay.instance
    return pl.DataFrame(
        {
            "point": np.repeat(np.array(list(instance.tanks), np.int64), instance.horizon),
            "step": np.tile(np.arange(instance.horizon), len(instance.tanks)),
            "level": replay.levels[1:].T.ravel(),
        }
    ).select("point", "step", ((pl.col("step") + 1) * instance.unit).alias("time"), "level")


def _customers(instance: Instance, stops: pl.DataFrame, levels: pl.DataFrame) -> pl.DataFrame:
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
            lowest_margin_kg=margin.min(),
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
        .with_columns(lowest_margin_hours=pl.when(hourly > 0).then(pl.col("lowest_margin_kg") / hourly))
        .sort("point")
    )


def _orders(replay: Replay) -> pl.DataFrame:
    rows = [
        (
            c.point,
            c.order.earliest,
            c.order.latest,
            c.order.least_quantity,
            c.order.quantity,
            c.received,
            c.due,
        )
        for c in replay.of(OrderClosed)
    ]
    orders = frame(
        rows, point=int, earliest=int, latest=int, least=float, quantity=float, delivered=float, due=bool
    )
    met = pl.col("delivered").is_between(pl.col("least") - TOLERANCE, pl.col("quantity") + TOLERANCE)
    return orders.with_columns(met=met).sort("point", "earliest")
