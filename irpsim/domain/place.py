"""What people know a point by. No rule looks at this."""

from dataclasses import dataclass

from irpsim.domain.validation import amount
from irpsim.errors import FieldError


@dataclass(frozen=True)
class Place:
    """The hours are text for people. The site's `windows` and `forecast` are what counts."""

    name: str | None = None
    latitude: float | None = None
    longitude: float | None = None
    address: str | None = None
    notes: str | None = None
    opening_hours: str | None = None
    use_hours: str | None = None
    gauge_id: str | None = None  # what a telemetry portal calls the tank

    def __post_init__(self) -> None:
        if (self.latitude is None) != (self.longitude is None):
            raise FieldError("latitude" if self.latitude is None else "longitude", "is missing")
        if self.latitude is not None:
            amount(self, "latitude", least=-90, most=90)
            amount(self, "longitude", least=-180, most=180)
