"""Rules about a real fleet's hours, which the challenge lacks. They bind only those that have them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from checker.findings import Tally, rule
from irpsim import Driver, Replay, Window
from irpsim.domain.problem import BASE
from irpsim.simulation.events import Drove, Ended, Served, ShiftEvent, Slept, TookBreak, Waited


@rule("BREAK", "min")
def breaks_taken(replay: Replay, tally: Tally) -> None:
    """Driving and duty since the start, the last break or the layover stay within the driver's limits."""
    words = tally.words
    for driver, story in _stories(replay, "break_duration"):
        for stint, end in _stints(story):
            for doing, kinds, most in (
                ("drives", Drove, driver.break_after),
                ("is on duty for", Drove | Waited | Served, driver.break_after_duty),
            ):
                spells = [event for event in stint if isinstance(event, kinds)]
                minutes = sum(spell.until - spell.time for spell in spells)
                if most and spells and tally.breaks(most - minutes, end):
                    message = (
                        f"{doing} {minutes:,} min without a break, {minutes - most:,} min over the {most:,} "
                        f"min allowed to {words.driver(end.driver)}; {driver.break_duration:,} min "
                        f"were due {_when_due(tally, spells, most)}"
                    )
                    tally.report(end, message, minutes, most)


@rule("SPREAD", "min")
def shift_length(replay: Replay, tally: Tally) -> None:
    """A shift, or each side of its layover, lasts no longer than the driver's maximum."""
    words = tally.words
    for driver, story in _stories(replay, "max_shift"):
        most, since = driver.max_shift or 0, next(event.start for event in story if isinstance(event, Ended))
        for end in (event for event in story if isinstance(event, Slept | Ended)):
            if tally.breaks(most - (minutes := end.time - since), end):
                message = (
                    f"lasts {minutes:,} min from {words.moment(since)} to {words.moment(end.time)}, "
                    f"{minutes - most:,} min over the {most:,} min allowed to {words.driver(end.driver)}"
                )
                tally.report(end, message, minutes, most)
            since = end.until


@rule("WEEK", "min")
def weekly_hours(replay: Replay, tally: Tally) -> None:
    """The paid time of the shifts that a driver starts in one week, Monday to Sunday, is within the limit."""
    words, instance = tally.words, replay.instance
    weeks: dict[tuple[int, int], list[Ended]] = defaultdict(list)
    for end in replay.of(Ended):
        if instance.drivers[end.driver].max_week is not None:
            weeks[end.driver, instance.week_start(end.start)].append(end)
    for (number, monday), ends in weeks.items():
        driver, last = instance.drivers[number], max(ends, key=lambda end: end.start)
        most, sleep = driver.max_week or 0, driver.layover_duration or 0
        paid = sum(end.time - end.start - end.layovers * sleep for end in ends)
        if tally.breaks(most - paid, last):
            message = (
                f"brings {words.driver(number)} to {paid:,} min in the week from {words.moment(monday)}, "
                f"{paid - most:,} min over the {most:,} min allowed"
            )
            tally.report(last, message, paid, most)


@rule("DOWN", "min")
def no_downtime(replay: Replay, tally: Tally) -> None:
    """No shift overlaps downtime of its driver or trailer, and no stop that of its site."""
    words, instance = tally.words, replay.instance
    for end in replay.of(Ended):
        span = Window(replay.open_part(end), end.time)
        if downtime := instance.drivers[end.driver].downtime:
            _keep_clear(tally, end, span, downtime, f"has {words.driver(end.driver)}")
        if downtime := instance.trailers[end.trailer].downtime:
            _keep_clear(tally, end, span, downtime, f"has {words.trailer(end.trailer)}")
    for stop in replay.of(Served):
        if stop.point != BASE and (downtime := instance.sites[stop.point].downtime):
            _keep_clear(
                tally, stop, Window(stop.time, stop.until), downtime, f"is at {words.point(stop.point)}"
            )


def _keep_clear(tally: Tally, event: ShiftEvent, span: Window, downtime: Sequence[Window], use: str) -> None:
    moment = tally.words.moment
    gap, down = min((max(down.start - span.end, span.start - down.end), down) for down in downtime)
    if tally.breaks(gap, event):
        message = (
            f"{use} from {moment(span.start)} to {moment(span.end)}, "
            f"{-gap:,} min into downtime from {moment(down.start)} to {moment(down.end)}"
        )
        ends_late = gap == down.start - span.end
        tally.report(event, message, *((span.end, down.start) if ends_late else (span.start, down.end)))


def _stories(replay: Replay, limit: str) -> Iterator[tuple[Driver, list[ShiftEvent]]]:
    """Those of the drivers who have that limit."""
    for end in replay.of(Ended):
        driver = replay.instance.drivers[end.driver]
        if getattr(driver, limit):
            yield driver, replay.stories[end.shift]


def _stints(story: list[ShiftEvent]) -> Iterator[tuple[list[ShiftEvent], ShiftEvent]]:
    """Each stretch of work, with the event that ends it."""
    stint: list[ShiftEvent] = []
    for event in story:
        if isinstance(event, TookBreak | Slept | Ended):
            yield stint, event
            stint = []
        else:
            stint.append(event)


def _when_due(tally: Tally, spells: Sequence[ShiftEvent], most: int) -> str:
    for spell in spells:
        if most < spell.until - spell.time:
            break
        most -= spell.until - spell.time
    where = "on the way to" if isinstance(spell, Drove) else "at"
    return f"by {tally.words.moment(spell.time + most)}, {where} {tally.words.place(spell.point)}"
