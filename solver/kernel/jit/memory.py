"""Rows, tables and structs that Python allocates and compiled code reaches by plain pointers.

Numba counts references on every access to an array that sits in a struct, and tests every index for being
negative. The kernel does little else than such accesses, so it uses these types instead. Python keeps the
arrays alive. `NUMBA_BOUNDSCHECK=1` checks every index, negative ones too.
"""

from collections.abc import Collection
from functools import cache
from typing import TYPE_CHECKING, Annotated, Any, Generic, Self, TypeVar, get_args, get_origin, get_type_hints

import numpy as np
from numpy.typing import NDArray

T = TypeVar("T")
Int32 = Annotated[int, np.int32]
Int16 = Annotated[int, np.int16]
UInt64 = Annotated[Any, np.uint64]
_CACHE_LINE = 64


class Row:
    """Subclasses declare the fields of a record by annotations."""


def alias_of(field: str) -> Any:
    """Declares a second name for a field's storage, for rows that play more than one part."""
    return field


class Table(Generic[T]):
    """An array in compiled code. In Python, the same attribute is a NumPy array."""

    if TYPE_CHECKING:

        def __getitem__(self, index: int) -> T: ...
        def __setitem__(self, index: int, value: T) -> None: ...
        def __len__(self) -> int: ...


class Struct:
    """Subclasses declare numbers and tables by annotations. Compiled code gets a pointer to them."""

    _declared: dict[str, Any]
    _header: NDArray[Any]
    _arrays: dict[str, NDArray[Any]]

    def __init__(self) -> None:
        declaration: type = type(self)
        header = np.zeros((), dtype_of(declaration))
        vars(self).update(_header=header, _arrays={}, _declared=fields_of(declaration))
        vars(self).update(_as_parameter_=header.ctypes.data)  # what ctypes passes for this object

    def allocate(self, table: str, size: int) -> NDArray[Any]:
        """Give a table `size` zeroed entries."""
        dtype = dtype_of(get_args(self._declared[table])[0])
        raw = np.zeros(size * dtype.itemsize + _CACHE_LINE, np.uint8)
        skip = -raw.ctypes.data % _CACHE_LINE
        array: NDArray[Any] = raw[skip : skip + size * dtype.itemsize].view(dtype)
        self._attach(table, array)
        return array

    def _attach(self, table: str, array: NDArray[Any]) -> None:
        self._arrays[table] = array
        self._header[table] = array.ctypes.data, len(array)

    def mirror(self, other: Self, copied: Collection[str], scratch: Collection[str]) -> None:
        """Take on the other's numbers and share its tables, but for those that each must have for itself."""
        self._header[()] = other._header[()]
        for table, theirs in other._arrays.items():
            if table not in copied and table not in scratch:
                self._arrays[table] = theirs
            elif table in self._arrays and len(self._arrays[table]) == len(theirs):
                self._attach(table, self._arrays[table])
            else:
                self.allocate(table, len(theirs))
            if table in copied:
                self._arrays[table].view(np.uint8)[:] = theirs.view(np.uint8)

    def array(self, table: str) -> NDArray[Any]:
        return self._arrays[table]

    if not TYPE_CHECKING:

        def __getattr__(self, name):
            return self._header[name].item()

        def __setattr__(self, name, value):
            self._header[name] = value


@cache
def fields_of(declaration: type) -> dict[str, Any]:
    hints = get_type_hints(declaration, include_extras=True)
    return {name: hint for name, hint in hints.items() if not name.startswith("_")}


@cache
def dtype_of(annotation: Any) -> Any:
    if get_origin(annotation) is Annotated:
        return np.dtype(get_args(annotation)[1])
    if get_origin(annotation) is Table:
        return np.dtype([("address", np.uintp), ("size", np.intp)], align=True)
    if not issubclass(annotation, Row | Struct):
        return np.dtype(annotation)
    fields = fields_of(annotation)
    own: Any = np.dtype(
        [(n, dtype_of(hint)) for n, hint in fields.items() if not hasattr(annotation, n)], align=True
    )
    formats, offsets = zip(*(own.fields[getattr(annotation, n, n)][:2] for n in fields), strict=True)
    return np.dtype({"names": list(fields), "formats": formats, "offsets": offsets, "itemsize": own.itemsize})
