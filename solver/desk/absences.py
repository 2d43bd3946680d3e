"""Strikes the stops that nobody can have made: in downtime, on a day off, or by someone who has left."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import TypeVar

from irpsim import Driver, Instance, Shift, Trailer, Window
from irpsim.domain.sites import Site
from solver.desk.facts import Downtime, Subject
from solver.desk.frame import Frame
from solver.desk.trips import Call, Trip

Member = TypeVar("Member", bound=Driver | Trailer | Site)


def by_subject(downtime: Iterable[Downtime]) -> dict[Subject, list[Downtime]]:
    spans: dict[Subject, list[Downtime]] = defaultdict(list)
    for span in sorted(set(downtime)):
        spans[span.subject].append(span)
    return dict(spans)


def strike_downtime(trip: Trip, downtime: dict[Subject, list[Downtime]], frame: Frame, now: int) -> None:
    """A shift ends where its crew's downtime begins, unless a later ticket shows that it went on."""
    for subject in (Subject("driver", trip.driver), Subject("trailer", trip.trailer)):
        for span in downtime.get(subject, ()):
            went_on = any(call.ticket and call.time >= span.start for call in trip.made)
            if span.end > trip.start and not went_on:
                cut = [call for call in trip.made if _departure(call, frame) > span.start]
                cut = [call for call in cut if call.time >= min(now, span.start)]  # one that has begun stands
                _strike(cut, f"{subject.name} is down from {frame.when(span.start)}")
    for call in trip.made:
        for span in downtime.get(Subject("site", call.site), ()):
            if call.time < span.end and _departure(call, frame) > span.start:
                _strike([call], f"{call.site} is down from {frame.when(span.start)}")


def strike_day_off(trip: Trip, frame: Frame, now: int) -> None:
    """For a trip without a ticket since the last run. Today's hours say nothing of last month.

    `frame` must reach back to the trip's start. A finished trip that overlaps the hours stands, since they
    may merely have been moved.
    """
    if not frame.has("driver", trip.driver):
        return
    start, end = trip.start - frame.origin, trip.made[-1].time - frame.origin
    hours = frame.instance.drivers[frame.number("driver", trip.driver)].windows
    latest = start if trip.made[-1].time >= now else end
    if not any(window.start <= latest and window.end >= start for window in hours):
        _strike(trip.made, f"{trip.driver} does not work on {frame.when(trip.start)}")


def strike_leavers(trip: Trip, frame: Frame, now: int) -> None:
    for call in trip.made:
        for kind, name in (("driver", trip.driver), ("trailer", trip.trailer), ("site", call.site)):
            if call.time >= now and not frame.has(kind, name):
                _strike([call], f"{name} is no longer in the network")


def _strike(calls: Iterable[Call], cause: str) -> None:
    for call in calls:
        if call.is_assumed:
            call.strike(cause)


def _departure(call: Call, frame: Frame) -> int:
    site = frame.instance.sites.get(frame.number("site", call.site))
    return call.time + (site.setup_time if site else 0)


def with_downtime(
    frame: Frame, downtime: dict[Subject, list[Downtime]], under_way: Sequence[tuple[Shift, int]]
) -> Instance:
    """`under_way` has shifts with their ends. Their crews' downtime begins when they can be home."""

    def down(kind: str, number: int, member: Member) -> Member:
        spans = []
        for _, start, end in downtime.get(Subject(kind, frame.name(kind, number)), ()):
            start, end = start - frame.origin, end - frame.origin
            for shift, home in under_way:
                if getattr(shift, kind, None) == number and start < home and end > shift.start:
                    start = home
            if end > max(start, 0):
                spans.append(Window(start, end))
        return replace(member, downtime=spans) if spans or member.downtime else member

    instance, first_customer = frame.instance, 1 + len(frame.sources)
    return replace(
        instance,
        drivers=[down("driver", *numbered) for numbered in enumerate(instance.drivers)],
        trailers=[down("trailer", *numbered) for numbered in enumerate(instance.trailers)],
        sources=[down("site", *numbered) for numbered in enumerate(instance.sources, 1)],
        customers=[down("site", *numbered) for numbered in enumerate(instance.customers, first_customer)],
    )
