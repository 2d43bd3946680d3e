"""A search that leaves time to spare at every gate that closes, unless a customer goes short for that.

A second, shorter search gives up what turned out to be in the way: that leeway, or the route of a shift that
was handed out and would now call somewhere with next to nothing.
"""

import math
from collections.abc import Callable
from dataclasses import replace

from checker.risks.experiment import summarise
from irpsim import Instance, Program, Shift
from irpsim.domain.problem import BASE
from solver.result import Result
from solver.settings import Settings

_LEAST_LEEWAY, _LEEWAY_SHARE = 45, 0.25  # minutes, and on top of those a share of the drive from the base
_SECOND_TRY = 0.2  # of the budget. Time is held back for it, and moves are added.
_TOKEN = 0.01  # of the tank or the trailer, whichever is smaller


def search_with_leeway(
    instance: Instance, settings: Settings, search: Callable[[Settings], Result]
) -> Result:
    first_seconds = None if settings.seconds == math.inf else (1 - _SECOND_TRY) * settings.seconds
    leeway = _leeway(instance, settings)
    first = search(replace(settings, time_limit=first_seconds, leeway=leeway))
    short, pins = _is_short_without_proof(first), _same_pins(settings, first.program)
    idle = [position for position in pins if _has_token_drop(instance, first.program.shifts[position])]
    if first.interrupted or not (short or idle):
        return first
    second = search(
        replace(
            settings,
            time_limit=first_seconds and _SECOND_TRY * settings.seconds,
            iterations=settings.iterations and math.ceil(_SECOND_TRY * settings.iterations),
            start=first.program,
            keep_until=None,
            pinned=[position for position in pins if position not in idle],
            leeway=None if short else leeway,
        )
    )
    preferred = (second, first) if idle else (first, second)
    return replace(
        min(preferred, key=_harm),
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


def _has_token_drop(instance: Instance, shift: Shift) -> bool:
    load = instance.trailers[shift.trailer].capacity
    for stop in shift.stops:
        if (tank := instance.tanks.get(stop.point)) and stop.quantity < _TOKEN * min(load, tank.capacity):
            return True
        if stop.point in instance.call_ins and not stop.quantity:
            return True
    return False


def _harm(result: Result) -> tuple[float, float]:
    run, _ = summarise(result.verdict.replay)
    return run.hours_dry.sum() + run.missed_orders, run.hours_below_safety.sum()
