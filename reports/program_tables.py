"""The tables of a constraint report. `docs/reports.md` lists their columns and units."""

from collections.abc import Iterable, Sequence
from dataclasses import astuple

import polars as pl

from checker import Finding, Verdict, check
from checker.findings import Tally, place
from irpsim import InputError, Instance, Program
from irpsim.domain.calendar import Moment
from irpsim.formats.present import Readings, present_of
from reports import shift_tables, site_tables
from reports.frames import frame
from reports.naming import with_names
from reports.output import Tables

Programs = Program | Verdict | Sequence[Program | Verdict]
_PLACE = dict.fromkeys(("time", "shift", "point", "driver", "trailer"), int)


def tables(
    instance: Instance,
    programs: Programs,
    *,
    strict: bool = False,
    now: Moment | None = None,
    readings: Readings | None = None,
) -> Tables:
    """The tables by name, for one program or several. The first column of each names the program."""
    verdicts = judged(instance, programs, strict, now, readings)
    return stacked(verdicts, {name: tables_of(verdict) for name, verdict in verdicts.items()})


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


def stacked(verdicts: dict[str, Verdict], by_program: dict[str, Tables]) -> Tables:
    """Each program has its own wording, since its history may name drivers and trailers that are gone."""

    def named(name: str, table: pl.DataFrame) -> pl.DataFrame:
        table = table.select(pl.repeat(name, pl.len(), dtype=pl.String).alias("program"), pl.all())
        return with_names(table, verdicts[name].replay.words)

    return {
        table: pl.concat((named(name, own[table]) for name, own in by_program.items()), how="diagonal")
        for table in next(iter(by_program.values()))
    }


def tables_of(verdict: Verdict) -> Tables:
    replay, instance = verdict.replay, verdict.replay.instance
    stops, levels = shift_tables.stops(replay), site_tables.levels(replay)
    shifts = shift_tables.shifts(replay, stops)
    return {
        "rules": _rules(verdict),
        "violations": _findings(verdict.violations),
        "warnings": _findings(verdict.warnings),
        "history": _findings(verdict.history),
        "shifts": shifts,
        "stops": stops,
        "customers": site_tables.customers(
            instance, stops, levels.filter(pl.col("step") >= replay.first_step)
        ),
        "levels": levels,
        "drivers": shift_tables.drivers(instance, shifts),
        "trailers": shift_tables.trailers(instance, shifts),
        "orders": site_tables.orders(replay),
        "breaks": shift_tables.breaks(replay),
        "downtime": _downtime(instance),
    }


def _rules(verdict: Verdict) -> pl.DataFrame:
    def row(tally: Tally) -> tuple[object, ...]:
        rule, where = tally.rule, place(tally.tightest) if tally.tightest else {}
        if not where and tally.findings:
            where = tally.findings[0].as_dict()
        slack = tally.least_slack if tally.tightest else None
        unit = verdict.replay.words.unit.symbol if rule.unit == "kg" else rule.unit
        counts = (tally.checked, len(tally.findings), slack, unit)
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


def _downtime(instance: Instance) -> pl.DataFrame:
    rows: list[tuple[int | None, ...]] = []
    for number, driver in enumerate(instance.drivers):
        rows += [(number, None, None, *span) for span in driver.downtime]
    for number, trailer in enumerate(instance.trailers):
        rows += [(None, number, None, *span) for span in trailer.downtime]
    for point, site in instance.sites.items():
        rows += [(None, None, point, *span) for span in site.downtime]
    return frame(rows, driver=int, trailer=int, point=int, start=int, end=int)
