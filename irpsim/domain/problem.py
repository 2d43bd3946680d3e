"""The problem: a base, sources and customers, and the drivers and trailers that serve them.

Time is in whole minutes from 0 and quantities are in kg. Drivers and trailers are numbered by their
position. Point 0 is the base; the sources follow it, and then the customers.
"""

import hashlib
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from irpsim import limits
from irpsim.domain.calendar import Calendar
from irpsim.domain.place import Place
from irpsim.domain.validation import amount, array, indices, store, whole
from irpsim.errors import FieldError

BASE = 0


class Window(NamedTuple):
    """A span of minutes, both ends included."""

    start: int
    end: int


def _windows(spans: Iterable[tuple[int, int]]) -> tuple[Window, ...]:
    windows = tuple(span if type(span) is Window else Window(*span) for span in spans)
    if all(type(start) is type(end) is int for start, end in windows):
        return windows
    if any(minute != int(minute) for window in windows for minute in window):
        raise FieldError("windows", "must start and end on whole minutes")
    return tuple(Window(int(start), int(end)) for start, end in windows)


@dataclass(frozen=True, kw_only=True)
class Driver:
    """A driver. One without a `layover_duration`, as in version 1 files, never takes a layover."""

    windows: Sequence[Window]
    trailers: Collection[int]
    max_driving: int
    min_rest: int
    time_cost: float
    layover_duration: int | None = None
    layover_cost: float = 0.0
    name: str | None = field(default=None, compare=False)

    def __post_init__(self) -> None:
        store(self, "windows", _windows(self.windows))
        store(self, "trailers", indices(self.trailers))
        whole(self, "max_driving", "min_rest")
        amount(self, "time_cost", "layover_cost")
        if self.layover_duration is not None:
            whole(self, "layover_duration")


@dataclass(frozen=True, kw_only=True)
class Trailer:
    capacity: float
    initial_quantity: float
    distance_cost: float
    name: str | None = field(default=None, compare=False)

    def __post_init__(self) -> None:
        amount(self, "capacity", "initial_quantity", "distance_cost")


@dataclass(frozen=True, kw_only=True)
class Order:
    """A call-in order, met by between `flexibility` percent of `quantity` and all of it."""

    earliest: int
    latest: int
    quantity: float
    flexibility: float = 100.0

    def __post_init__(self) -> None:
        whole(self, "earliest", least=-limits.INTEGER)
        whole(self, "latest", least=self.earliest)
        amount(self, "quantity")
        amount(self, "flexibility", most=100)

    @property
    def least_quantity(self) -> float:
        return self.quantity * self.flexibility / 100


@dataclass(frozen=True, kw_only=True)
class Site:
    """A place where a trailer stops. `allowed_trailers=None` admits every trailer."""

    setup_time: int
    allowed_trailers: Collection[int] | None = None
    place: Place | None = field(default=None, compare=False)

    def __post_init__(self) -> None:
        whole(self, "setup_time")
        if self.allowed_trailers is not None:
            store(self, "allowed_trailers", indices(self.allowed_trailers))


@dataclass(frozen=True, kw_only=True)
class Source(Site):
    """A plant with unlimited product, always open."""


@dataclass(frozen=True, kw_only=True)
class Customer(Site):
    """A site that takes product. `windows=None` means always open."""

    windows: Sequence[Window] | None = None
    allows_layover: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        store(self, "allows_layover", bool(self.allows_layover))
        if self.windows is not None:
            store(self, "windows", _windows(self.windows))


@dataclass(frozen=True, kw_only=True)
class TankCustomer(Customer):
    """A regular customer, whose tank we keep between its safety level and its capacity."""

    capacity: float
    initial_level: float
    safety_level: float
    forecast: NDArray[np.float64] = field(repr=False, hash=False)
    min_drop: float | None = None  # None, as in version 1, sets no minimum

    def __post_init__(self) -> None:
        super().__post_init__()
        amount(self, "capacity", "initial_level", "safety_level")
        if self.min_drop is not None:
            amount(self, "min_drop")
        if array(self, "forecast").ndim != 1:
            raise FieldError("forecast", "must be one number per step")

    def __eq__(self, other: object) -> bool:
        return isinstance(other, TankCustomer) and _digest([self]) == _digest([other])


@dataclass(frozen=True, kw_only=True)
class CallInCustomer(Customer):
    """A customer who orders. With `orders=()` no visit is allowed; with `orders=None`, any is."""

    orders: Sequence[Order] | None = ()

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.orders is not None:
            store(self, "orders", tuple(self.orders))


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Instance:
    """A whole problem over `horizon` steps of `unit` minutes. Instances with equal data are equal.

    Names, places, the calendar and `round_to` describe the data, and are no part of it.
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
    round_to: float | None = None  # kg; the solver plans drops in multiples of it, unless told otherwise
    estimated_legs: int = 0  # how many were worked out from coordinates
    # What the reader knew of the file. A changed copy of the instance does not inherit it.
    file_sha256: str | None = field(default=None, init=False)
    file_warnings: tuple[str, ...] = field(default=(), init=False)

    def __post_init__(self) -> None:
        whole(self, "horizon", least=1, most=limits.STEPS)
        whole(self, "unit", least=1, most=limits.INTEGER // self.horizon)
        for group in ("drivers", "trailers", "sources", "customers"):
            store(self, group, tuple(getattr(self, group)))
        if self.round_to is not None:
            amount(self, "round_to")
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
        header = (self.unit, self.horizon, self.travel_times, self.distances)
        return _digest([*header, *self.drivers, *self.trailers, *self.sources, *self.customers])

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Instance) and self.fingerprint == other.fingerprint

    def __hash__(self) -> int:
        return hash(self.fingerprint)

    def __repr__(self) -> str:
        return f"<Instance {self.name}: {len(self.customers)} customers, {self.horizon} steps>"


def _digest(parts: Iterable[object]) -> str:
    """Campaign folders and the catalogue store these digests, so their recipe must not change."""
    digest = hashlib.sha256()
    for part in parts:
        fields = vars(part) if isinstance(part, Driver | Trailer | Site) else {"": part}
        for value in (value for name, value in fields.items() if name not in ("name", "place")):
            if isinstance(value, frozenset):
                value = tuple(sorted(value))
            if isinstance(value, tuple):
                value = [tuple(vars(item).values()) if isinstance(item, Order) else item for item in value]
            if isinstance(value, list | np.ndarray):
                digest.update(np.ascontiguousarray(value, dtype="<f8").tobytes() + b";")
            else:
                digest.update(f"{value!r};".encode())
    return digest.hexdigest()
