"""How an instance's minutes map to dates and the wall clock."""

from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta, tzinfo
from functools import cached_property

from irpsim.errors import FieldError, suggestion

MINUTES_PER_DAY = 1440
MINUTES_PER_WEEK = 7 * MINUTES_PER_DAY

Moment = int | str | date  # a minute, `day 3 06:00`, or a date


@dataclass(frozen=True)
class Calendar:
    """`start` is the wall clock at minute 0. Minutes are elapsed time, so a clock change moves them."""

    start: datetime
    time_zone: str | None = None

    def __post_init__(self) -> None:
        if self.start.tzinfo is not None:
            raise FieldError("start", "must be a wall-clock time, without an offset")
        _ = self.zone

    @cached_property
    def zone(self) -> tzinfo:
        return UTC if self.time_zone is None else find_zone(self.time_zone)

    def minute(self, moment: datetime) -> int:
        """A moment without an offset is on the wall clock. Of an hour that comes twice, it is the first."""
        ours, theirs = (m if m.tzinfo else m.replace(tzinfo=self.zone) for m in (self.start, moment))
        return round((theirs.timestamp() - ours.timestamp()) / 60)

    def moment(self, minute: int) -> datetime:
        """In the time zone. Minutes far from any plan stop at the ends of the calendar."""
        start = self.start.replace(tzinfo=self.zone).astimezone(UTC)
        return (start + timedelta(minutes=max(-(10**8), min(minute, 10**9)))).astimezone(self.zone)

    def wall_clock(self, minute: int) -> datetime:
        return self.moment(minute).replace(tzinfo=None)

    def week_start(self, minute: int) -> int:
        """The minute of the last Monday, 00:00."""
        clock = self.wall_clock(minute)
        return self.minute(clock.replace(hour=0, minute=0, second=0, fold=0) - timedelta(clock.weekday()))


def find_zone(name: str) -> tzinfo:
    import zoneinfo

    try:
        return zoneinfo.ZoneInfo(name)
    except (zoneinfo.ZoneInfoNotFoundError, ValueError, OSError):
        known = {zone.casefold(): zone for zone in zoneinfo.available_timezones()}
        if (spelt := known.get(name.casefold().replace(" ", "_"))) is not None:
            return zoneinfo.ZoneInfo(spelt)
        hint = suggestion(name, known.values()) or "; write one like Europe/Paris"
        raise FieldError("time_zone", f"{name!r} is not a time zone{hint}") from None
