"""The decorators that compile the kernel, each function once and for the types that it is annotated with.

Only entry points are cached, with everything that they call inside them. Numba would notice a change to an
entry's own file alone, so the cache folder is named after all the kernel's sources.
"""

import hashlib
import os
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache, cached_property
from pathlib import Path
from typing import Any, TypeVar, cast, get_type_hints

import numba
import platformdirs
from llvmlite import binding as llvm
from numba.core import codegen, compiler, event

from solver.kernel.jit.memory import numba_type

F = TypeVar("F", bound=Callable[..., Any])
_entries: list["_Function"] = []


class _LinkOnlyLibrary(codegen.JITCodeLibrary):
    """Code that is optimised only as part of an entry point.

    Numba would optimise and assemble each function with all its callees, at every level of the call tree.
    """

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True
        code = self._get_module_for_linking()  # which is kept
        # Numba stores a pointer in one global of each function, so those alone are assembled.
        environments = (str(variable) for variable in code.global_variables if "NumbaEnv" in variable.name)
        self._final_module = llvm.parse_assembly("\n".join(environments))
        super()._finalize_final_module()


class _LinkOnlyCompiler(compiler.Compiler):
    def compile_extra(self, function: Callable[..., Any]) -> Any:
        self.state.library = _LinkOnlyLibrary(self.state.targetctx.codegen(), function.__name__)
        return super().compile_extra(function)


_INNER = {"no_cpython_wrapper": True, "pipeline_class": _LinkOnlyCompiler}


class _Function:
    """Compiled when a caller first needs its type, so that a cached start compiles nothing."""

    def __init__(self, function: Callable[..., Any], **options: Any) -> None:
        self._function, self._options = function, options

    @cached_property
    def dispatcher(self) -> Any:
        *arguments, result = map(numba_type, get_type_hints(self._function, include_extras=True).values())
        compile_ = numba.njit(result(*arguments), error_model="numpy", no_cfunc_wrapper=True, **self._options)
        return compile_(self._function)

    @property
    def _numba_type_(self) -> Any:
        return numba.typeof(self.dispatcher)

    def __call__(self, *arguments: Any) -> Any:
        return self.dispatcher(*arguments)


def kernel(function: F) -> F:
    """A function that only compiled code calls."""
    return cast(F, _Function(function, forceinline=False, **_INNER))


def inline(function: F) -> F:
    """A small function that is compiled into its callers."""
    return cast(F, _Function(function, forceinline=True, **_INNER))


def entry(function: F) -> F:
    """A function that Python calls. It releases the interpreter lock, so that workers can be threads."""
    _entries.append(_Function(function, nogil=True, cache=_cache_folder() is not None))
    return cast(F, _entries[-1])


@inline
def as_int64(number: int) -> int:
    """Widens a narrow field, which `int` does not do in compiled code."""
    return number


def load_entries(on_compile: Callable[[], object]) -> bool:
    """Make every entry point callable. Says whether that took compiling, which `on_compile` announces."""
    listener = _FirstCompilation(on_compile)
    settings = _settings(CACHE_DIR=str(_cache_folder() or ""), LOOP_VECTORIZE=False)  # all loops are short
    with settings, event.install_listener("numba:compile", listener):
        for function in _entries:
            _ = function.dispatcher
    return listener.seen


class _FirstCompilation(event.Listener):
    def __init__(self, announce: Callable[[], object]) -> None:
        self.announce, self.seen = announce, False

    def on_start(self, _: Any) -> None:
        if not self.seen:
            self.seen = True
            self.announce()

    def on_end(self, _: Any) -> None:
        pass


@contextmanager
def _settings(**settings: Any) -> Iterator[None]:
    numba.config.reload_config()  # or a later reload would undo them
    previous = {name: getattr(numba.config, name) for name in settings}
    vars(numba.config).update(settings)
    try:
        yield
    finally:
        vars(numba.config).update(previous)


@cache
def _cache_folder() -> Path | None:
    """None if it cannot be written; then every run compiles."""
    digest = hashlib.sha256(f"{numba.__version__} {numba.config.BOUNDSCHECK}".encode())
    for source in sorted(Path(__file__).parents[1].rglob("*.py")):
        digest.update(source.read_bytes())
    chosen = os.environ.get("IRPSIM_CACHE") or os.environ.get("NUMBA_CACHE_DIR")
    folder = Path(chosen or platformdirs.user_cache_dir("irpsim"), f"kernel-{digest.hexdigest()[:16]}")
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
        return folder
    return None
