"""What people know an instance by: places with names, and a calendar. No rule looks at these."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta, tzinfo
from functools import cached_property

from irpsim.errors import FieldError, suggestion
from irpsim.validation import amount


@dataclass(frozen=True)
class Place:
    """`opening_hours` is the text for drivers. The customer's `windows` are what counts."""

    name: str | None = None
    latitude: float | None = None
    longitude: float | None = None
    address: str | None = None
    notes: str | None = None
    opening_hours: str | None = None

    def __post_init__(self) -> None:
        if (self.latitude is None) != (self.longitude is None):
            raise FieldError("latitude" if self.latitude is None else "longitude", "is missing")
        if self.latitude is not None:
            amount(self, "latitude", least=-90, most=90)
            amount(self, "longitude", least=-180, most=180)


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
