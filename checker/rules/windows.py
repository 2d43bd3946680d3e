"""How well a span of time fits a set of windows."""

from collections.abc import Iterable

from checker.findings import Tally
from irpsim.simulation.events import Event


def misfit(
    tally: Tally, event: Event, start: int, end: int, windows: Iterable[tuple[int, int]]
) -> tuple[str, int | None, int | None] | None:
    """Count the check. If no window holds the span: by how much it misses, the minute and its limit."""
    words = tally.words
    best, nearest = 0, None
    for window in windows:
        slack = start - window[0]
        if window[1] - end < slack:
            slack = window[1] - end
        if nearest is None or slack > best:
            best, nearest = slack, window
    if nearest is None:
        tally.fails(False)
        return "there is none", start, None
    if not tally.breaks(best, event):
        return None
    opens, closes = nearest
    if start - opens == best:
        return f"the nearest starts {-best:,} min later, on {words.moment(opens)}", start, opens
    return f"the nearest ends {-best:,} min sooner, on {words.moment(closes)}", end, closes
