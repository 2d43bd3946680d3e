"""Spans of time."""

from typing import NamedTuple

from irpsim.domain.validation import store
from irpsim.errors import FieldError


class Window(NamedTuple):
    """A span of minutes, both ends included. Downtime may be touched at its ends, but not entered."""

    start: int
    end: int


def store_windows(owner: object, field: str) -> None:
    windows = tuple(span if type(span) is Window else Window(*span) for span in getattr(owner, field))
    if not all(type(start) is type(end) is int for start, end in windows):
        if any(minute != int(minute) for window in windows for minute in window):
            raise FieldError(field, "must start and end on whole minutes")
        windows = tuple(Window(int(start), int(end)) for start, end in windows)
    store(owner, field, windows)


def store_downtime(owner: object) -> None:
    store_windows(owner, "downtime")
    if any(end <= start for start, end in vars(owner)["downtime"]):
        raise FieldError("downtime", "must end after it starts")
