"""All that knows Numba's internals, and nothing of tankers.

It lets the kernel be plain, annotated Python over one struct of tables. Start at `functions` for the
decorators and `memory` for the data types. A `library` is machine code for some entry points. It comes from
the `cache`, or else from `building`, for which `side_processes` do the `translation` with Numba; `lowering`
has the code behind each access to a table. A run that finds the cache never imports Numba.
"""

from solver.kernel.jit.atomics import atomic_add, atomic_claim, atomic_load
from solver.kernel.jit.functions import as_int64, entry, inline, kernel
from solver.kernel.jit.library import Library
from solver.kernel.jit.memory import Int16, Int32, Row, Struct, Table, UInt64, alias_of, dtype_of

__all__ = [
    "Int16",
    "Int32",
    "Library",
    "Row",
    "Struct",
    "Table",
    "UInt64",
    "alias_of",
    "as_int64",
    "atomic_add",
    "atomic_claim",
    "atomic_load",
    "dtype_of",
    "entry",
    "inline",
    "kernel",
]
