"""History stays history, though the driver or trailer that made it has left the network."""

from dataclasses import replace

from irpsim import limits
from irpsim.domain.fleet import Driver, Trailer
from irpsim.domain.problem import Instance
from irpsim.domain.program import GONE, Program, Shift


class GoneTrailer(Trailer):
    """Nothing is known of its size or load, so it brings whatever its shift says."""


def with_stand_ins(instance: Instance, program: Program, now: int) -> tuple[Instance, list[Shift]]:
    """The instance with one more driver or trailer for each that is gone, and the shifts in those numbers.

    Only shifts that began before `now` get them. A stand-in costs nothing, since its rates are gone too.
    """
    drivers: dict[str, int] = {}
    trailers: dict[str, int] = {}

    def number(given: int, stand_ins: dict[str, int], first: int) -> int:
        if given != GONE:
            return given
        return stand_ins.setdefault(getattr(given, "name", "(gone)"), first + len(stand_ins))

    shifts = list(program.shifts)
    for position, shift in enumerate(shifts):
        if shift.start < now and GONE in (shift.driver, shift.trailer):
            shifts[position] = replace(
                shift,
                driver=number(shift.driver, drivers, len(instance.drivers)),
                trailer=number(shift.trailer, trailers, len(instance.trailers)),
            )
    if drivers or trailers:
        instance = replace(
            instance,
            drivers=[*instance.drivers, *map(_driver, drivers)],
            trailers=[*instance.trailers, *map(_trailer, trailers)],
        )
    return instance, shifts


def _driver(name: str) -> Driver:
    return Driver(name=name, windows=(), trailers=(), max_driving=limits.INTEGER, min_rest=0, time_cost=0)


def _trailer(name: str) -> Trailer:
    return GoneTrailer(name=name, capacity=0, initial_quantity=0, distance_cost=0)
