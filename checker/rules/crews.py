"""Rules about drivers, trailers and layovers."""

from collections.abc import Iterator

from checker.findings import Tally, rule
from checker.rules.windows import misfit
from irpsim import Replay
from irpsim.domain.sites import Customer
from irpsim.simulation.events import Arrived, Ended, Slept, Started


@rule("LAY02")
def layover_customer(replay: Replay, tally: Tally) -> None:
    """A shift with a layover visits a layover customer."""
    sites = replay.instance.sites.items()
    remote = {point for point, site in sites if isinstance(site, Customer) and site.allows_layover}
    entitled = {drop.shift for drop in replay.drops if drop.point in remote}
    for shift, (layover, *_) in _layovers(replay).items():
        if tally.fails(shift in entitled):
            tally.report(
                layover,
                f"takes a layover on {tally.words.moment(layover.time)} but visits no layover customer",
            )


@rule("LAY03")
def one_layover(replay: Replay, tally: Tally) -> None:
    """A shift has at most one layover."""
    for layovers in _layovers(replay).values():
        if tally.fails(len(layovers) == 1):
            message = f"takes {len(layovers)} layovers, the second on {tally.words.moment(layovers[1].time)}"
            tally.report(layovers[1], message, len(layovers), 1)


@rule("DRI01", "min")
def rest_between_shifts(replay: Replay, tally: Tally) -> None:
    """A driver has the minimum rest between two shifts."""
    words = tally.words
    for previous, start in _successions(replay, "driver"):
        rest, needed = start.time - previous.time, replay.instance.drivers[start.driver].min_rest
        if tally.breaks(rest - needed, start):
            message = (
                f"starts on {words.moment(start.time)}, "
                f"{needed - rest:,} min before {words.driver(start.driver)} "
                f"has rested {needed:,} min from {words.shift(previous.shift)}"
            )
            tally.report(start, message, rest, needed)


@rule("DRI03", "min")
def driving_time(replay: Replay, tally: Tally) -> None:
    """Driving since the start or the layover stays within the driver's maximum."""
    _limit_driving(replay, tally, [leg for leg in replay.of(Arrived) if not leg.after_layover])


@rule("DRIVE", "min", strict=True)
def driving_after_last_layover(replay: Replay, tally: Tally) -> None:
    """Driving after a layover on the way home stays within the maximum too."""
    _limit_driving(replay, tally, [leg for leg in replay.of(Arrived) if leg.after_layover and leg.home])


@rule("DRI08", "min")
def driver_available(replay: Replay, tally: Tally) -> None:
    """A shift lies in one of its driver's windows."""
    words = tally.words
    for end in replay.of(Ended):
        windows = replay.instance.drivers[end.driver].windows
        if miss := misfit(tally, end, replay.open_part(end), end.time, windows):
            span = f"runs from {words.moment(end.start)} to {words.moment(end.time)}"
            tally.report(
                end, f"{span}, outside the windows of {words.driver(end.driver)} ({miss[0]})", *miss[1:]
            )


@rule("TL01", "min")
def trailer_free(replay: Replay, tally: Tally) -> None:
    """A trailer's shift starts no earlier than its previous one ends."""
    words = tally.words
    for previous, start in _successions(replay, "trailer"):
        if tally.breaks(start.time - previous.time, start):
            message = (
                f"takes {words.trailer(start.trailer)} on {words.moment(start.time)}, "
                f"{previous.time - start.time:,} min before {words.shift(previous.shift)} brings it back"
            )
            tally.report(start, message, start.time, previous.time)


@rule("TL03")
def driver_licensed(replay: Replay, tally: Tally) -> None:
    """The driver may drive the trailer."""
    words = tally.words
    for start in replay.of(Started):
        if tally.fails(start.trailer in replay.instance.drivers[start.driver].trailers):
            pair = (
                f"gives {words.trailer(start.trailer)} to {words.driver(start.driver)} "
                f"on {words.moment(start.time)}"
            )
            tally.report(start, f"{pair}, who may not drive it")


def _layovers(replay: Replay) -> dict[int, list[Slept]]:
    by_shift: dict[int, list[Slept]] = {}
    for layover in replay.of(Slept):
        by_shift.setdefault(layover.shift, []).append(layover)
    return by_shift


def _successions(replay: Replay, resource: str) -> Iterator[tuple[Ended, Started]]:
    """Each start, with the end of the shift that took the same driver or trailer before it."""
    ends = {end.shift: end for end in replay.of(Ended)}
    previous: dict[int, Ended] = {}
    for start in replay.of(Started):
        taken = getattr(start, resource)
        if taken in previous:
            yield previous[taken], start
        previous[taken] = ends[start.shift]


def _limit_driving(replay: Replay, tally: Tally, legs: list[Arrived]) -> None:
    words = tally.words
    for leg in legs:
        most = replay.instance.drivers[leg.driver].max_driving
        if tally.breaks(most - leg.driving, leg):
            place = words.place(leg.point)
            message = (
                f"has driven {leg.driving:,} min on reaching {place} on {words.moment(leg.time)}, "
                f"{leg.driving - most:,} min over the {most:,} min allowed to {words.driver(leg.driver)}"
            )
            tally.report(leg, message, leg.driving, most)
