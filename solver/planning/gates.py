"""A search that leaves time to spare at every gate that closes, unless a customer goes short for that."""

import math
from collections.abc import Callable
from dataclasses import replace

from checker.risks.experiment import summarise
from irpsim import Instance, Program
from irpsim.domain.problem import BASE
from solver.result import Result
from solver.settings import Settings

_LEAST_LEEWAY, _LEEWAY_SHARE = 45, 0.25  # minutes, and on top of those a share of the drive from the base
_SECOND_TRY = 0.2  # of the budget. Time is held back for it, and moves are added.


def search_with_leeway(
    instance: Instance, settings: Settings, search: Callable[[Settings], Result]
) -> Result:
    first_seconds = None if settings.seconds == math.inf else (1 - _SECOND_TRY) * settings.seconds
    first = search(replace(settings, time_limit=first_seconds, leeway=_leeway(instance, settings)))
    if first.interrupted or not _is_short_without_proof(first):
        return first
    second = search(
        replace(
            settings,
            time_limit=first_seconds and _SECOND_TRY * settings.seconds,
            iterations=settings.iterations and math.ceil(_SECOND_TRY * settings.iterations),
            start=first.program,
            keep_until=None,
            pinned=_same_pins(settings, first.program),
        )
    )
    return replace(
        min(first, second, key=_harm),
        moves=first.moves + second.moves,
        search_seconds=first.search_seconds + second.search_seconds,
        compile_seconds=first.compile_seconds,
        interrupted=second.interrupted,
        audits=(*first.audits, *second.audits),
    )


def _leeway(instance: Instance, settings: Settings) -> dict[int, int]:
    """By point. There is none where a shift must keep its times."""
    shifts = settings.start.shifts if settings.start else ()
    promised = {stop.point for position in settings.pins for stop in shifts[position].stops}
    return {
        point: round(_LEAST_LEEWAY + _LEEWAY_SHARE * instance.travel_times.item(BASE, point))
        for point in instance.sites.keys() - promised
    }


def _is_short_without_proof(result: Result) -> bool:
    short = {finding.point for finding in result.verdict.violations if finding.rule in ("QS01", "QS02")}
    return any(point in short and not shortfall.proved for point, shortfall in result.shortfalls.items())


def _same_pins(settings: Settings, program: Program) -> list[int]:
    shifts = settings.start.shifts if settings.start else ()
    pinned = {(shifts[position].driver, shifts[position].start) for position in settings.pins}
    return [
        position for position, shift in enumerate(program.shifts) if (shift.driver, shift.start) in pinned
    ]


def _harm(result: Result) -> tuple[float, float]:
    run, _ = summarise(result.verdict.replay)
    return run.hours_dry.sum() + run.missed_orders, run.hours_below_safety.sum()
