"""Quantities as whole numbers of quanta, and the sizes up to which they are safe."""

from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from irpsim import InputError, Instance
from irpsim.domain.units import UNITS
from solver.kernel.state import QUANTA_PER_UNIT

Quanta = NDArray[np.int64]
Amount = TypeVar("Amount", int, Quanta)

TOLERANCE = 1e-6  # the rules' own, in the instance's unit like all these
SLACK = round(TOLERANCE * QUANTA_PER_UNIT)  # the same in quanta
LAST_MINUTE = 2**30  # the kernel adds two minutes in 32 bits
LARGEST_TRAILER = 1e8  # above it, floating point cannot keep the rules' tolerance
LARGEST_TOTAL = 1e11  # sums of quanta must fit in 64 bits


def quanta(amount: float) -> int:
    return round(min(amount, LARGEST_TOTAL) * QUANTA_PER_UNIT)


class Grain(NamedTuple):
    """The quanta in whose multiples drops are planned. Bounds that are rounded inwards see to that."""

    size: int = 1

    def up(self, quantity: Amount) -> Amount:
        return -self.down(-quantity)

    def down(self, quantity: Amount) -> Amount:
        """A hair under a multiple, which sums of floats often are, counts as that multiple."""
        return (quantity + min(self.size - 1, SLACK // 4)) // self.size * self.size


def running_total(amounts: NDArray[Any]) -> Quanta:
    return np.asarray(np.rint(np.cumsum(amounts, dtype=np.longdouble) * QUANTA_PER_UNIT), np.int64)


def require_within_range(instance: Instance) -> None:
    orders = [order.quantity for customer in instance.call_ins.values() for order in customer.orders or ()]
    tanks = [float(tank.forecast.sum()) + tank.safety_level for tank in instance.tanks.values()]
    trailers = [max(trailer.capacity, trailer.initial_quantity) for trailer in instance.trailers]
    unit = UNITS[instance.quantity_unit].symbol
    for what, value, most in (
        (f"a trailer's capacity or load in {unit}", max(trailers, default=0), LARGEST_TRAILER),
        (f"the total demand in {unit}", sum(tanks) + sum(orders), LARGEST_TOTAL),
        ("the horizon in minutes", instance.end, LAST_MINUTE),
    ):
        if value > most:
            raise InputError(f"{instance.name}: {what}, {value:g}, is past the solver's limit of {most:g}")
