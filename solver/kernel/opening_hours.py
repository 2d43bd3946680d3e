"""When a site can be arrived at."""

from solver.kernel.jit import inline
from solver.kernel.state import NEVER, WINDOW_BUCKETS, State, Window


@inline
def next_window(s: State, site: int, minute: int) -> Window:
    """The first window of arrival that has not closed by the minute."""
    window = s.first_windows[site * WINDOW_BUCKETS + min(minute >> s.bucket_shift, WINDOW_BUCKETS - 1)]
    window += int(s.windows[window].closes < minute)  # the usual step, without a branch
    while s.windows[window].closes < minute:
        window += 1
    return s.windows[window]


@inline
def last_arrival(window: Window, buffer: int) -> int:
    """A window that is shorter than the buffer is met as it opens."""
    return max(window.opens, window.closes - buffer)


@inline
def window_from(s: State, site: int, minute: int, buffer: int) -> Window:
    """The first in which an arrival from that minute on keeps the buffer."""
    window = next_window(s, site, min(minute, NEVER))
    while buffer > 0 and window.opens < NEVER and last_arrival(window, buffer) < minute:
        window = next_window(s, site, window.closes + 1)
    return window
