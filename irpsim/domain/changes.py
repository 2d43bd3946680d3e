"""What changed between two programs, as drivers and customers will notice it."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from irpsim.domain.calendar import MINUTES_PER_DAY
from irpsim.domain.problem import Instance
from irpsim.domain.program import Program, Shift

KINDS = ("kept", "retimed", "rerouted", "new", "dropped")


@dataclass(frozen=True)
class Changes:
    """Shifts go by their position: `dropped` in the old program, and the others in the new one.

    A shift is `kept` with the same crew, stops and times, whatever its quantities. `retimed` has the same
    crew and stops. `rerouted` has the same driver on the same day, or most of the same customers within a
    day.
    """

    kept: tuple[int, ...]
    retimed: tuple[int, ...]
    rerouted: tuple[int, ...]
    new: tuple[int, ...]
    dropped: tuple[int, ...]
    customers: tuple[int, ...]  # points whose visits are at other times
    customers_with_other_quantities: tuple[int, ...]  # only

    def as_dict(self) -> dict[str, Any]:
        return {
            **{kind: len(getattr(self, kind)) for kind in KINDS},
            "shifts": {kind: list(getattr(self, kind)) for kind in KINDS},
            "customers": list(self.customers),
            "customers_with_other_quantities": list(self.customers_with_other_quantities),
        }


def compare(instance: Instance, old: Program, new: Program, since: int | None = None) -> Changes:
    """Of the shifts that start at `since` or later."""
    olds, news = (
        {n: s for n, s in enumerate(p.shifts) if since is None or s.start >= since} for p in (old, new)
    )
    before, after = _visits(instance, olds), _visits(instance, news)
    changed = sorted(point for point in {*before, *after} if before[point] != after[point])
    moved = [
        point
        for point in changed
        if [visit[0] for visit in before[point]] != [visit[0] for visit in after[point]]
    ]

    def day(shift: Shift) -> object:
        return (
            instance.calendar.moment(shift.start).date()
            if instance.calendar
            else shift.start // MINUTES_PER_DAY
        )

    def customers(shift: Shift) -> set[int]:
        return {stop.point for stop in shift.stops if stop.point > len(instance.sources)}

    def is_rerouted(a: Shift, b: Shift) -> bool:
        shared = (
            2 * len(customers(a) & customers(b)) > len(customers(a))
            and abs(a.start - b.start) <= MINUTES_PER_DAY
        )
        return shared or (a.driver, day(a)) == (b.driver, day(b))

    def pair_off(alike: Callable[[Shift, Shift], bool]) -> tuple[int, ...]:
        """The nearest in time first."""
        pairs = sorted(
            (abs(a.start - b.start), i, j) for i, a in olds.items() for j, b in news.items() if alike(a, b)
        )
        paired = []
        for _, i, j in pairs:
            if i in olds and j in news:
                del olds[i], news[j]
                paired.append(j)
        return tuple(sorted(paired))

    kept = pair_off(lambda a, b: a.start == b.start and _route(a) == _route(b) and _times(a) == _times(b))
    retimed = pair_off(lambda a, b: a.driver == b.driver and _route(a) == _route(b))
    rerouted = pair_off(is_rerouted)
    return Changes(
        kept, retimed, rerouted, tuple(news), tuple(olds), tuple(moved), tuple(sorted({*changed} - {*moved}))
    )


def _route(shift: Shift) -> tuple[int, ...]:
    return shift.driver, shift.trailer, *(stop.point for stop in shift.stops)


def _times(shift: Shift) -> list[int]:
    return [stop.arrival for stop in shift.stops]


def _visits(instance: Instance, shifts: dict[int, Shift]) -> dict[int, list[tuple[int, float]]]:
    visits = defaultdict(list)
    for stop in sorted(
        (stop for shift in shifts.values() for stop in shift.stops), key=lambda stop: stop.arrival
    ):
        if len(instance.sources) < stop.point < instance.point_count:
            visits[stop.point].append((stop.arrival, round(stop.quantity, 3)))
    return visits
