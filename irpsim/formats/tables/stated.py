"""What a network's tables state in names and dates, whatever days are planned. Moments are in UTC."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, datetime


@dataclass(frozen=True, kw_only=True)
class StatedTank:
    """`level` is that at the network's own start."""

    capacity: float
    level: float
    safety_level: float
    min_drop: float
    daily_use: float
    use_hours: str | None
    forecast: Mapping[date, float]


@dataclass(frozen=True)
class StatedOrder:
    customer: str
    earliest: datetime
    latest: datetime
    quantity: float
    least_percent: float = 100.0
    row: int = field(default=0, compare=False)


@dataclass(frozen=True)
class Downtime:
    kind: str  # driver, trailer or site
    name: str
    start: datetime
    end: datetime
    note: str | None = None
    row: int = field(default=0, compare=False)
