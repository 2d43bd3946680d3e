"""What messages call the points, drivers, trailers, shifts and minutes of one instance and program."""

from collections.abc import Mapping
from typing import Any

from irpsim.domain.problem import BASE, Instance
from irpsim.domain.program import Gone, Program
from irpsim.domain.units import UNITS
from irpsim.text.amounts import quantity
from irpsim.text.dates import dated, numbered_day
from irpsim.text.names import Names


class Wording:
    """Names and dates where the instance has them, and else numbers."""

    def __init__(self, instance: Instance | None = None, program: Program | None = None) -> None:
        self._labels = program.file_labels if program else {}
        self.calendar = instance.calendar if instance else None
        self.unit = UNITS[instance.quantity_unit if instance else "kg"]
        self.sites = Names("site", [place.name for place in instance.places] if instance else ())
        self.drivers = Names("driver", [driver.name for driver in instance.drivers] if instance else ())
        self.trailers = Names("trailer", [trailer.name for trailer in instance.trailers] if instance else ())

    def moment(self, minute: int) -> str:
        return dated(self.calendar.moment(minute)) if self.calendar else numbered_day(minute)

    def quantity(self, amount: float) -> str:
        return quantity(amount, self.unit)

    def point(self, point: int) -> str:
        return name_of(self.sites, point) or f"point {point}"

    def place(self, point: int) -> str:
        return name_of(self.sites, point) or ("the base" if point == BASE else f"point {point}")

    def customer(self, point: int) -> str:
        return name_of(self.sites, point) or f"customer {point}"

    def driver(self, number: int) -> str:
        return f"driver {name_of(self.drivers, number) or number}"

    def trailer(self, number: int) -> str:
        return f"trailer {name_of(self.trailers, number) or number}"

    def shift(self, number: int) -> str:
        label = self._labels.get(number)
        return f"shift {number}" + ("" if label is None else f" (shift {label} in the file)")

    def named(self, record: Mapping[str, Any]) -> dict[str, Any]:
        """A record for JSON, with names beside its numbers and dates beside its minutes."""
        added: dict[str, str] = {}
        for field, (label, names) in self.name_fields().items():
            if field in record and (name := name_of(names, record[field])):
                added[label] = name
        for field in TIME_FIELDS:
            if self.calendar and type(record.get(field)) is int:
                added[date_field(field)] = self.calendar.moment(record[field]).isoformat(timespec="minutes")
        return {**record, **added}

    def name_fields(self) -> dict[str, tuple[str, Names]]:
        return {
            "point": ("site", self.sites),
            "driver": ("driver_name", self.drivers),
            "trailer": ("trailer_name", self.trailers),
        }


def name_of(names: Names, number: int) -> str | None:
    """Also of one that is gone."""
    return number.name if isinstance(number, Gone) else names.by_number.get(number)


TIME_FIELDS = (
    "time",
    "until",
    "start",
    "end",
    "arrival",
    "departure",
    "earliest",
    "latest",
    "lowest_at",
    "due",
)


def date_field(field: str) -> str:
    return "date" if field == "time" else f"{field}_date"


NUMBERED = Wording()
