"""This machine, as LLVM knows it."""

import ctypes
import sys
from functools import cache
from typing import Any

from llvmlite import binding as llvm

# What LLVM may turn `math` and plain loops into.
_C_FUNCTIONS = ("ceil", "exp", "floor", "log", "log2", "log10", "memcpy", "memmove", "memset", "pow", "sqrt")


@cache
def processor() -> tuple[str, str, str]:
    """The system's triple, the processor's name, and its features."""
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    try:
        features = llvm.get_host_cpu_features().flatten()
    except RuntimeError:  # not every system tells
        features = ""
    return llvm.get_process_triple(), llvm.get_host_cpu_name(), features


def target_machine() -> Any:
    triple, name, features = processor()
    target = llvm.Target.from_triple(triple)
    relocation = "static" if target.name.startswith("x86") else "default"
    return target.create_target_machine(name, features, opt=3, reloc=relocation, jit=True)


def require_executable_memory() -> None:
    """Where a security policy denies it, the first call of machine code would crash the process."""
    try:
        llvm.check_jit_execution()
    except OSError as error:
        raise OSError(
            "this system does not let programs run code that they compile, which irpsim needs for solving; "
            "allow executable memory (in systemd, MemoryDenyWriteExecute=no; in SELinux, execmem)"
        ) from error


def bind_c_runtime() -> None:
    """Windows may have several C runtimes loaded, and LLVM would take any. This is Python's own."""
    runtime = ctypes.CDLL("ucrtbase" if sys.platform == "win32" else None)
    for name in _C_FUNCTIONS:
        if function := getattr(runtime, name, None):
            llvm.add_symbol(name, ctypes.cast(function, ctypes.c_void_p).value)
