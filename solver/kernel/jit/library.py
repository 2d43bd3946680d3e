"""Entry points that are compiled, cached and loaded together."""

import ctypes
import inspect
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any, cast

from llvmlite import binding as llvm

from solver.kernel.jit import cache
from solver.kernel.jit.functions import Function
from solver.kernel.jit.machine import bind_c_runtime, require_executable_memory, target_machine

_C_TYPES: dict[Any, Any] = {int: ctypes.c_int64, float: ctypes.c_double, bool: ctypes.c_bool}


class Library:
    """It is compiled anew when any source changes in the folders of its entry points, or below them.

    So all that it uses, constants and structs too, must be defined there or in `jit`.
    """

    def __init__(self, name: str, *entries: Callable[..., Any]) -> None:
        self.name, self._entries = name, cast(list[Function], list(entries))
        self._loaded = False
        self._lock = threading.Lock()

    @property
    def path(self) -> Path:
        """Of its file in the cache."""
        packages = {Path(inspect.getfile(function.source)).parent for function in self._entries}
        return cache.folder(packages) / self.name

    def load(
        self,
        on_compile: Callable[[float], object] = lambda share: None,
        on_trouble: Callable[[str], object] = lambda text: None,
    ) -> bool:
        """Make the entry points callable. Says whether that took compiling, of which `on_compile` hears."""
        with self._lock:
            if self._loaded:
                return False
            require_executable_memory()
            cached = cache.read(self.path)
            self._bind(cached or self._build(on_compile, on_trouble))
            return not cached

    def _build(self, on_compile: Callable[[float], object], on_trouble: Callable[[str], object]) -> bytes:
        from solver.kernel.jit.building import build

        code = build(self._entries, on_compile)
        try:
            cache.write(self.path, code)
        except OSError as error:
            on_trouble(
                f"{self.path.parent}: cannot keep the compiled code there ({error.strerror}), so every run "
                "compiles; IRPSIM_CACHE names another folder"
            )
        return code

    def _bind(self, code: bytes) -> None:
        machine = target_machine()
        bind_c_runtime()
        engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), machine)
        engine.add_object_file(llvm.ObjectFileRef.from_data(code))
        engine.finalize_object()
        for function in self._entries:
            function.machine_code = _caller(function, engine.get_function_address(function.symbol))
            function.owner_of_code = engine
        self._loaded = True


def _caller(function: Function, address: int) -> Callable[..., Any]:
    """Numba's functions give a status, and take places for their result and their exception first."""
    *argument_types, result_type = (_C_TYPES.get(kind, ctypes.c_void_p) for kind in function.annotations)
    call = ctypes.CFUNCTYPE(ctypes.c_int32, ctypes.c_void_p, ctypes.c_void_p, *argument_types)(address)

    def run(*arguments: Any) -> Any:
        result, exception = result_type(), ctypes.c_void_p()
        if call(ctypes.byref(result), ctypes.byref(exception), *arguments) > 0:
            raise IndexError(f"an index is outside a table, in {function.symbol}")  # nothing else can fail
        return result.value

    return run
