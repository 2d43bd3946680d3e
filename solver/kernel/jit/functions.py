"""The decorators that mark a function for compiling, once and for the types that it is annotated with."""

import os
from collections.abc import Callable, Iterable
from typing import Any, TypeVar, cast, get_type_hints

F = TypeVar("F", bound=Callable[..., Any])


def checks_bounds() -> bool:
    return os.environ.get("NUMBA_BOUNDSCHECK", "0") not in ("", "0")


class Function:
    """Only an entry point can be called from Python, and only once its library is loaded."""

    def __init__(self, source: Callable[..., Any], inlined: bool, is_built_in: bool = False) -> None:
        self.source, self.inlined, self.is_built_in = source, inlined, is_built_in
        self.symbol = f"{source.__module__}.{source.__name__}"
        self.machine_code: Callable[..., Any] | None = None
        self.owner_of_code: object = None  # the code is freed with it

    @property
    def annotations(self) -> list[Any]:
        """The types of the arguments, and last that of the result."""
        return list(get_type_hints(self.source, include_extras=True).values())

    def __call__(self, *arguments: Any) -> Any:
        if self.machine_code is None:
            raise RuntimeError(f"{self.symbol} is in no library that is loaded")
        return self.machine_code(*arguments)


def kernel(function: F) -> F:
    """A function that only compiled code calls."""
    return cast(F, Function(function, inlined=False))


def inline(function: F) -> F:
    """A small function that is compiled into its callers."""
    return cast(F, Function(function, inlined=True))


def entry(function: F) -> F:
    """A function that Python calls. It releases the interpreter lock, so that workers can be threads."""
    return cast(F, Function(function, inlined=False))


def built_in(function: F) -> F:
    """A function that Python cannot express. Only its signature counts."""
    return cast(F, Function(function, inlined=True, is_built_in=True))


def with_callees(functions: Iterable[Function]) -> list[Function]:
    """These functions, and all that they call."""
    found = list(functions)
    for function in found:
        for name in function.source.__code__.co_names:
            callee = function.source.__globals__.get(name)
            if isinstance(callee, Function) and not callee.is_built_in and callee not in found:
                found.append(callee)
    return found


@inline
def as_int64(number: int) -> int:
    """Widens a narrow field, which `int` does not do in compiled code."""
    return number
