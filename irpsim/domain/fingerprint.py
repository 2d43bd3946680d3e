"""The digest by which an instance is known. Users' folders store it, so its recipe must not change."""

import hashlib
from collections.abc import Iterable, Iterator
from dataclasses import astuple, field, fields, is_dataclass
from typing import Any

import numpy as np


def optional_rule(default: object = None) -> Any:
    """A field for a rule that the challenge lacks. It enters the digest only where it is used."""
    return field(default=default, metadata={"optional rule": True})


def optional_rules(part: Any) -> dict[str, Any]:
    """Those that a driver, trailer or site uses."""
    return {
        its.name: getattr(part, its.name)
        for its in fields(part)
        if its.metadata and getattr(part, its.name) != its.default
    }


def official_fields(part: Any) -> dict[str, Any]:
    """All its other fields."""
    return {its.name: getattr(part, its.name) for its in fields(part) if not its.metadata}


def digest(parts: Iterable[object]) -> str:
    sha = hashlib.sha256()
    for value in (value for part in parts for value in _values(part)):
        if isinstance(value, frozenset):
            value = tuple(sorted(value))
        if isinstance(value, tuple):
            value = [astuple(item) if hasattr(item, "__dataclass_fields__") else item for item in value]
        if isinstance(value, list | np.ndarray):
            sha.update(np.ascontiguousarray(value, dtype="<f8").tobytes() + b";")
        else:
            sha.update(f"{value!r};".encode())
    return sha.hexdigest()


def _values(part: object) -> Iterator[object]:
    if not is_dataclass(part):
        yield part
        return
    yield from (getattr(part, its.name) for its in fields(part) if its.compare and not its.metadata)
    for name, value in optional_rules(part).items():
        yield f"{name}={sorted(value) if isinstance(value, frozenset) else value!r}"
