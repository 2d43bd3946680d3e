"""Likely causes of violations, with their cures."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from checker.findings import Tally
from irpsim import Replay
from irpsim.domain.problem import BASE, CLOSED
from irpsim.simulation.events import Arrived
from irpsim.text.amounts import count


def closed_legs(replay: Replay) -> Iterator[str]:
    words = replay.words
    for shift, story in replay.stories.items():
        points = [BASE, *(event.point for event in story if isinstance(event, Arrived))]
        for origin, destination in pairwise(points):
            if replay.instance.travel_times[origin, destination] == CLOSED:
                yield (
                    f"{words.shift(shift)} takes the leg from {words.place(origin)} to "
                    f"{words.place(destination)}, which is closed; that counts as {CLOSED:,} min and km, "
                    "and so explains its cost and its findings about time"
                )


def rounding(replay: Replay, tallies: Sequence[Tally]) -> Iterator[str]:
    words = replay.words
    misses = (
        abs(finding.actual - finding.limit)
        for tally in tallies
        if tally.rule.unit == "kg"
        for finding in tally.findings
        if finding.actual is not None and finding.limit is not None
    )
    if slight := sum(miss < words.unit.grain for miss in misses):
        yield (
            f"rounding is the likely cause of {count(slight, 'violation')} by less than "
            f"{words.quantity(words.unit.grain)}; keep all digits of the quantities, or have them worked out "
            "anew by `irpsim solve INSTANCE --start PROGRAM --iterations 1`"
        )
