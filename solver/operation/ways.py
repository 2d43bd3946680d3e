"""The planners of an experiment: their names, what tells one from another, and how they reach the workers."""

import hashlib
import inspect
import pickle
import sys
from collections.abc import Mapping
from dataclasses import is_dataclass
from functools import partial
from types import CodeType, FunctionType, MethodType

import cloudpickle
import numpy as np

from irpsim import InputError, Program
from solver.operation.outcome import STATIC
from solver.planning.planner_file import PlannerFile
from solver.planning.reorder_point import reorder_point
from solver.planning.searching import SearchPlanner
from solver.planning.situation import Planner, Situation

_DEEPEST = 8  # levels of a planner's settings that are looked into


def ways_of(planner: Planner, compare: Mapping[str, Planner]) -> dict[str, Planner]:
    if not all(map(callable, (planner, *compare.values()))):
        raise TypeError("a planner must be a function from a Situation to a Program")
    name = name_of(planner)
    if len({name, STATIC, *compare}) < 2 + len(compare):
        raise InputError(f"compare: the names {name} and {STATIC} are taken")
    return {name: planner, **compare}


def name_of(planner: Planner) -> str:
    if planner is reorder_point:
        return "reorder-point"
    if isinstance(planner, SearchPlanner):
        return planner.name
    if isinstance(planner, PlannerFile):
        return planner.function
    return str(getattr(planner, "__name__", type(planner).__name__))


def identity(way: str, planner: Planner) -> dict[str, str]:
    """The same from one process to the next for the same planner, so that only that resumes a folder."""
    found = {f"the way {way} as": _described(planner)}
    if not (planner is reorder_point or isinstance(planner, SearchPlanner | PlannerFile)):
        python = f"Python {sys.version_info.major}.{sys.version_info.minor}"  # each has its own bytecode
        digest = hashlib.sha256(_contents(planner, _DEEPEST).encode()).hexdigest()[:8]
        found[f"the way {way}, under {python}, with code and settings"] = digest
    return found


def _described(planner: object) -> str:
    if planner is reorder_point:
        return "solver.operation.reorder_point.reorder_point"  # as stored folders know it
    if isinstance(planner, partial):
        return f"functools.partial of {_described(planner.func)}"
    if is_dataclass(planner):
        return repr(planner)
    named = planner if hasattr(planner, "__qualname__") else type(planner)
    return f"{named.__module__}.{named.__qualname__}"


def _contents(value: object, depth: int) -> str:
    if value is None or isinstance(value, int | float | str | bytes | np.generic):
        return repr(value)
    if isinstance(value, np.ndarray):
        return repr(value.tolist())
    parts = [_contents(part, depth - 1) for part in _parts(value)] if depth else []
    if isinstance(value, set | frozenset | Mapping):
        parts.sort()
    return f"{getattr(value, '__qualname__', type(value).__qualname__)}({', '.join(parts)})"


def _parts(value: object) -> list[object]:
    if isinstance(value, Mapping):
        return list(value.items())
    if isinstance(value, tuple | list | set | frozenset):
        return list(value)
    if isinstance(value, partial):
        return [value.func, *value.args, value.keywords]
    if isinstance(value, MethodType):
        return [value.__func__, value.__self__]
    if isinstance(value, CodeType):
        return [value.co_code, *value.co_consts, *value.co_names]
    if isinstance(value, FunctionType):
        return [value.__code__, value.__defaults__, value.__kwdefaults__, *_read_by(value)]
    if isinstance(value, type) or inspect.ismodule(value):
        return []
    if not callable(value) and not is_dataclass(value):
        return [] if type(value).__repr__ is object.__repr__ else [repr(value).partition(" at 0x")[0]]
    return [vars(type(value)).get("__call__"), *_settings(getattr(value, "__dict__", {}))]


def _read_by(function: FunctionType) -> list[object]:
    """What it takes from around it. A library's functions are not the user's to change."""
    around = inspect.getclosurevars(function)
    own = {
        name: value
        for name, value in around.globals.items()
        if not callable(value) or getattr(value, "__module__", None) == function.__module__
    }
    return _settings({**own, **around.nonlocals})


def _settings(values: Mapping[str, object]) -> list[object]:
    """Lists, sets and dictionaries may be logs or caches, which change as the planner runs."""
    return [value for _, value in sorted(values.items()) if not isinstance(value, list | set | dict)]


class PackedPlanner:
    """Unpickles as the planner. One that workers cannot import, as from a notebook, takes its code along."""

    def __init__(self, way: str, planner: Planner) -> None:
        self._planner = planner
        try:
            self._packed = cloudpickle.dumps(planner)
        except (pickle.PicklingError, AttributeError, TypeError) as error:
            raise InputError(
                f"the planner {way} cannot go to other processes ({error}); "
                "let it make that object itself, or use one worker"
            ) from None

    def __call__(self, situation: Situation) -> Program:
        return self._planner(situation)

    def __reduce__(self) -> tuple[object, ...]:
        return pickle.loads, (self._packed,)
