"""The problem: a base, sources and customers, and the drivers and trailers that serve them.

Time is in whole minutes from 0 and quantities are in kg, unless `quantity_unit` says otherwise. Drivers and
trailers are numbered by their position. Point 0 is the base; the sources follow it, and then the customers.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from irpsim import limits
from irpsim.domain.calendar import MINUTES_PER_DAY, MINUTES_PER_WEEK, Calendar
from irpsim.domain.fingerprint import digest
from irpsim.domain.fleet import Driver, Trailer
from irpsim.domain.place import Place
from irpsim.domain.road_map import RoadMap
from irpsim.domain.sites import CallInCustomer, Customer, Site, Source, TankCustomer
from irpsim.domain.units import find_unit
from irpsim.domain.validation import amount, array, store, whole
from irpsim.errors import FieldError

BASE = 0
CLOSED = 999_999  # the minutes and the distance of a leg that is closed: more than any shift can drive


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Instance:
    """A whole problem over `horizon` steps of `unit` minutes. Instances with equal data are equal.

    Names, places, units, the calendar and `round_to` describe the data, and are no part of it. Only where a
    driver has weekly hours does it matter when the weeks begin.
    """

    unit: int
    horizon: int
    travel_times: NDArray[np.int64]
    distances: NDArray[np.float64]
    drivers: Sequence[Driver]
    trailers: Sequence[Trailer]
    sources: Sequence[Source]
    customers: Sequence[Customer]
    name: str = "instance"
    base: Place | None = None
    calendar: Calendar | None = None
    round_to: float | None = None  # the solver plans drops in multiples of it, unless told otherwise
    estimated_legs: int = 0  # how many were worked out from coordinates
    road_map: RoadMap | None = None  # where legs came from, to draw them and credit it
    country: str | None = None  # whose holidays the hours know, perhaps with a region, as in GB-ENG
    quantity_unit: str = "kg"  # of all quantities; one of `units.UNITS`
    kg_per_litre: float | None = None  # lets a reading in a mass be converted to a volume, and back
    # What the reader knew of the file. A changed copy of the instance does not inherit it.
    file_sha256: str | None = field(default=None, init=False)
    file_warnings: tuple[str, ...] = field(default=(), init=False)

    def __post_init__(self) -> None:
        whole(self, "horizon", least=1, most=limits.STEPS)
        whole(self, "unit", least=1, most=limits.INTEGER // self.horizon)
        for group in ("drivers", "trailers", "sources", "customers"):
            store(self, group, tuple(getattr(self, group)))
        find_unit(self.quantity_unit)
        if self.round_to is not None:
            amount(self, "round_to")
        if self.kg_per_litre is not None:
            amount(self, "kg_per_litre", least=1e-6)
        points = self.point_count
        if points > limits.POINTS:
            raise FieldError("customers", f"{points:,} points are past the limit of {limits.POINTS:,}")
        for name, dtype in (("travel_times", np.int64), ("distances", np.float64)):
            shape = array(self, name, dtype).shape
            if shape != (points, points):
                raise FieldError(name, f"has shape {shape}, but there are {points} points")
        for point, tank in self.tanks.items():
            if len(tank.forecast) < self.horizon:
                cause = f"customer {point} has {len(tank.forecast)} values for {self.horizon} steps"
                raise FieldError("forecast", cause)

    @property
    def point_count(self) -> int:
        return 1 + len(self.sources) + len(self.customers)

    @property
    def end(self) -> int:
        """The first minute after the horizon."""
        return self.horizon * self.unit

    def week_start(self, minute: int) -> int:
        """The minute of the last Monday, 00:00. Without a calendar, minute 0 is one."""
        return self.calendar.week_start(minute) if self.calendar else minute - minute % MINUTES_PER_WEEK

    @cached_property
    def sites(self) -> dict[int, Site]:
        """Sources and customers by point."""
        return dict(enumerate((*self.sources, *self.customers), start=1))

    @cached_property
    def places(self) -> tuple[Place, ...]:
        """By point. One that is not described has no fields filled."""
        return tuple(place or Place() for place in (self.base, *(site.place for site in self.sites.values())))

    @cached_property
    def tanks(self) -> dict[int, TankCustomer]:
        return {point: site for point, site in self.sites.items() if isinstance(site, TankCustomer)}

    @cached_property
    def call_ins(self) -> dict[int, CallInCustomer]:
        return {point: site for point, site in self.sites.items() if isinstance(site, CallInCustomer)}

    @cached_property
    def fingerprint(self) -> str:
        """A SHA-256 of the data alone: the same under any name, file format or encoding."""
        header: tuple[object, ...] = (self.unit, self.horizon, self.travel_times, self.distances)
        if any(driver.max_week is not None for driver in self.drivers):
            header += ([self.week_start(day) for day in range(0, self.end + 1, MINUTES_PER_DAY)],)
        return digest([*header, *self.drivers, *self.trailers, *self.sources, *self.customers])

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Instance) and self.fingerprint == other.fingerprint

    def __hash__(self) -> int:
        return hash(self.fingerprint)

    def __repr__(self) -> str:
        return f"<Instance {self.name}: {len(self.customers)} customers, {self.horizon} steps>"
