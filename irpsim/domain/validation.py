"""Checks that the immutable types run on their own fields. Each stores the value in its normal form."""

import os
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from irpsim import limits
from irpsim.errors import FieldError


def store(owner: object, field: str, value: object) -> None:
    """Set a field of a frozen dataclass while it is being built."""
    object.__setattr__(owner, field, value)


def require_type(name: str, value: object, kind: type) -> None:
    """For the arguments of public functions, where a name or a result is easily passed by mistake."""
    if isinstance(value, kind):
        return
    field, hint = kind.__name__.lower(), ""
    if isinstance(value, str | os.PathLike):
        reader = "instances.load" if field == "instance" else f"irpsim.read_{field}"
        hint = f"; {reader}({os.fspath(value)!r}) reads one"
    elif isinstance(getattr(value, field, None), kind):
        hint = f"; pass its .{field}"
    raise TypeError(f"{name} must be of type {kind.__name__}, not {type(value).__name__}{hint}")


def whole(owner: object, *fields: str, least: int = 0, most: int = limits.INTEGER) -> None:
    for field in fields:
        value = getattr(owner, field)
        if not least <= value <= most:
            raise FieldError(field, f"{value} is not between {least:,} and {most:,}")
        if type(value) is not int:
            if value != int(value):
                raise FieldError(field, f"{value} is not a whole number")
            store(owner, field, int(value))


def amount(owner: object, *fields: str, least: float = 0, most: float = limits.AMOUNT) -> None:
    for field in fields:
        value = getattr(owner, field)
        if not least <= value <= most:
            raise FieldError(field, f"{value} is not between {least:g} and {most:g}")
        store(owner, field, float(value))


def indices(values: Iterable[int]) -> frozenset[int]:
    return frozenset(map(int, values))


def array(owner: object, field: str, dtype: type = np.float64) -> NDArray[Any]:
    """Store a read-only copy of an array of numbers that are not negative."""
    try:
        given = np.asarray(getattr(owner, field), dtype=np.float64)
    except ValueError:
        raise FieldError(field, "is ragged or holds something other than numbers") from None
    most = limits.AMOUNT if dtype is np.float64 else limits.INTEGER
    if given.size and not (given.min() >= 0 and given.max() <= most):
        place = np.argwhere(~((given >= 0) & (given <= most)))[0].tolist()
        raise FieldError(field, f"entry {place} is {given[tuple(place)]}, not between 0 and {most:g}")
    values: NDArray[Any] = given.astype(dtype)
    if dtype is not np.float64 and (values != given).any():
        place = np.argwhere(values != given)[0].tolist()
        raise FieldError(field, f"entry {place} is {given[tuple(place)]}, not a whole number")
    values.flags.writeable = False
    store(owner, field, values)
    return values
