"""Sources and customers. Time is in whole minutes, and quantities are in the instance's unit."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from irpsim import limits
from irpsim.domain.fingerprint import digest, optional_rule
from irpsim.domain.place import Place
from irpsim.domain.validation import amount, array, indices, store, whole
from irpsim.domain.windows import Window, store_downtime, store_windows
from irpsim.errors import FieldError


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
    """A place where a trailer stops. `allowed_trailers=None` admits every trailer.

    With `products`, only a trailer that carries one of them may stop.
    """

    setup_time: int
    allowed_trailers: Collection[int] | None = None
    place: Place | None = field(default=None, compare=False)
    products: Collection[str] | None = optional_rule()
    downtime: Sequence[Window] = optional_rule(())

    def __post_init__(self) -> None:
        whole(self, "setup_time")
        if self.allowed_trailers is not None:
            store(self, "allowed_trailers", indices(self.allowed_trailers))
        if self.products is not None:
            products = [self.products] if isinstance(self.products, str) else self.products
            store(self, "products", frozenset(products))
        store_downtime(self)


@dataclass(frozen=True, kw_only=True)
class Source(Site):
    """A plant with unlimited product. `windows=None` means always open."""

    windows: Sequence[Window] | None = optional_rule()

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.windows is not None:
            store_windows(self, "windows")


@dataclass(frozen=True, kw_only=True)
class Customer(Site):
    """A site that takes product. `windows=None` means always open."""

    windows: Sequence[Window] | None = None
    allows_layover: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        store(self, "allows_layover", bool(self.allows_layover))
        if self.windows is not None:
            store_windows(self, "windows")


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
        return isinstance(other, TankCustomer) and digest([self]) == digest([other])


@dataclass(frozen=True, kw_only=True)
class CallInCustomer(Customer):
    """A customer who orders. With `orders=()` no visit is allowed; with `orders=None`, any is.

    In the challenge, a delivery counts for every order that is open. With `orders_add_up`, each kilogram
    serves one order.
    """

    orders: Sequence[Order] | None = ()
    orders_add_up: bool = optional_rule(False)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.orders is not None:
            store(self, "orders", tuple(self.orders))
        store(self, "orders_add_up", bool(self.orders_add_up))
