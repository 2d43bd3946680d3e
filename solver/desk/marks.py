"""What a dispatcher can tell the desk without a file. Times without an offset are on the network's clock."""

from dataclasses import dataclass
from datetime import date


@dataclass(frozen=True)
class NotDelivered:
    """The stop that was planned at about that time did not happen. It is kept as a ticket of 0."""

    site: str
    time: date | str


@dataclass(frozen=True)
class Off:
    """Downtime of a driver, trailer or site. An `end` without a time of day includes that day."""

    name: str
    start: date | str
    end: date | str


Mark = NotDelivered | Off
