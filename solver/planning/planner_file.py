"""A user's planner in a Python file. Its text travels with it, so other machines need no copy."""

import hashlib
import sys
from dataclasses import dataclass
from functools import cache
from types import ModuleType

from irpsim import InputError, Program
from irpsim.errors import suggestion
from irpsim.system import files
from solver.planning.situation import Planner, Situation


@dataclass(frozen=True, repr=False)
class PlannerFile:
    path: str
    function: str
    source: bytes

    @classmethod
    def read(cls, path: str, function: str) -> "PlannerFile":
        planner = cls(path, function, files.read_bytes(path))
        _loaded(planner)
        return planner

    def __call__(self, situation: Situation) -> Program:
        return _loaded(self)(situation)

    def __repr__(self) -> str:
        """A folder of runs is not resumed with a file that has changed."""
        return f"{self.function} ({hashlib.sha256(self.source).hexdigest()[:8]})"


@cache
def _loaded(planner: PlannerFile) -> Planner:
    module = ModuleType(f"irpsim_planner_{hashlib.sha256(planner.source).hexdigest()[:8]}")
    module.__file__ = planner.path
    sys.modules[module.__name__] = module  # dataclasses look their module up
    try:
        exec(compile(planner.source, planner.path, "exec"), vars(module))
    except Exception as error:  # the user's code may fail in any way
        raise InputError(f"{planner.path}: {type(error).__name__}: {error}") from None
    functions: dict[str, Planner] = {name: value for name, value in vars(module).items() if callable(value)}
    if planner.function not in functions:
        raise InputError(
            f"{planner.path}: "
            f"there is no function {planner.function!r}{suggestion(planner.function, functions)}"
        )
    return functions[planner.function]
