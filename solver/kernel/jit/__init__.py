"""All that knows Numba's internals, and nothing of tankers.

It lets the kernel be plain, annotated Python over one struct of tables. Start at `memory` for the data types
and `compiler` for the decorators; `lowering` has the machine code behind each access.
"""

from solver.kernel.jit.compiler import as_int64, entry, inline, kernel, load_entries
from solver.kernel.jit.memory import Int16, Int32, Row, Struct, Table, UInt64, alias_of, dtype_of

__all__ = [
    "Int16",
    "Int32",
    "Row",
    "Struct",
    "Table",
    "UInt64",
    "alias_of",
    "as_int64",
    "dtype_of",
    "entry",
    "inline",
    "kernel",
    "load_entries",
]
