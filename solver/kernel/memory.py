"""Rows, tables and structs that Python allocates and compiled code reaches by plain pointers.

Numba counts references on every access to an array that sits in a struct, and tests every index for being
negative. The kernel does little else than such accesses, so it uses these types instead. Python keeps the
arrays alive. `NUMBA_BOUNDSCHECK=1` checks every index, negative ones too.
"""

import operator
from collections.abc import Callable
from functools import cache
from typing import TYPE_CHECKING, Annotated, Any, Generic, TypeVar, get_args, get_origin, get_type_hints

import numba
import numpy as np
from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numpy.typing import NDArray

T = TypeVar("T")
Int32 = Annotated[int, np.int32]
Int16 = Annotated[int, np.int16]
UInt64 = Annotated[Any, np.uint64]
_CACHE_LINE = 64


class Row:
    """Subclasses declare the fields of a record by annotations."""


def shares(field: str) -> Any:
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

    _header: NDArray[Any]
    _arrays: dict[str, NDArray[Any]]

    def __init__(self) -> None:
        header = np.zeros((), dtype_of(type(self)))
        vars(self).update(_header=header, _arrays={}, _address=header.ctypes.data)
        vars(self)["_numba_type_"] = numba_type(type(self))

    def allocate(self, table: str, size: int) -> NDArray[Any]:
        """Give a table `size` zeroed entries."""
        dtype = dtype_of(get_args(_fields(type(self))[table])[0])
        raw = np.zeros(size * dtype.itemsize + _CACHE_LINE, np.uint8)
        skip = -raw.ctypes.data % _CACHE_LINE
        array = self._arrays[table] = raw[skip : skip + size * dtype.itemsize].view(dtype)
        self._header[table] = array.ctypes.data, size
        return array

    def array(self, table: str) -> NDArray[Any]:
        return self._arrays[table]

    if not TYPE_CHECKING:

        def __getattr__(self, name):
            return self._header[name].item()

        def __setattr__(self, name, value):
            self._header[name] = value


@cache
def _fields(declaration: type) -> dict[str, Any]:
    hints = get_type_hints(declaration, include_extras=True)
    return {name: hint for name, hint in hints.items() if not name.startswith("_")}


@cache
def dtype_of(annotation: Any) -> np.dtype[Any]:
    if get_origin(annotation) is Annotated:
        return np.dtype(get_args(annotation)[1])
    if get_origin(annotation) is Table:
        return np.dtype([("address", np.uintp), ("size", np.intp)], align=True)
    if not issubclass(annotation, Row | Struct):
        return np.dtype(annotation)
    fields = _fields(annotation)
    own = np.dtype(
        [(n, dtype_of(hint)) for n, hint in fields.items() if not hasattr(annotation, n)], align=True
    )
    formats, offsets = zip(*((own.fields or {})[getattr(annotation, n, n)][:2] for n in fields), strict=True)
    return np.dtype({"names": list(fields), "formats": formats, "offsets": offsets, "itemsize": own.itemsize})


@cache
def numba_type(annotation: Any) -> Any:
    if annotation is type(None):
        return types.none
    if get_origin(annotation) is tuple:
        return types.Tuple([numba_type(part) for part in get_args(annotation)])
    if get_origin(annotation) is Table:
        return TableType(numba_type(get_args(annotation)[0]))
    if get_origin(annotation) is None and issubclass(annotation, Struct):
        layout = dtype_of(annotation).fields or {}
        fields = {name: (numba_type(hint), layout[name][1]) for name, hint in _fields(annotation).items()}
        return StructType(annotation.__name__, fields)
    return numba.from_dtype(dtype_of(annotation))


# What follows teaches Numba the two types.


class TableType(types.Type):
    def __init__(self, item: Any) -> None:
        self.item = item
        super().__init__(f"Table[{item}]")

    @property
    def mangling_args(self) -> tuple[str, tuple[Any, ...]]:
        return "Table", (self.item,)


class StructType(types.Type):
    def __init__(self, name: str, fields: dict[str, tuple[Any, int]]) -> None:
        self.fields = fields
        super().__init__(name)


extending.register_model(StructType)(extending.models.OpaqueModel)


@extending.register_model(TableType)
class _TableModel(extending.models.StructModel):
    def __init__(self, manager: Any, table: TableType) -> None:
        super().__init__(manager, table, [("address", types.voidptr), ("size", types.intp)])


@extending.infer_getattr
class _StructAttributes(AttributeTemplate):
    key = StructType

    def generic_resolve(self, struct: StructType, name: str) -> Any:
        return struct.fields[name][0] if name in struct.fields else None


@extending.unbox(StructType)
def _unbox_struct(struct: StructType, value: Any, c: Any) -> Any:
    address = c.pyapi.object_getattr_string(value, "_address")
    pointer = c.pyapi.long_as_voidptr(address)
    c.pyapi.decref(address)
    return extending.NativeValue(pointer)


def _field_pointer(context: Any, builder: Any, struct: StructType, value: Any, name: str) -> Any:
    field, offset = struct.fields[name]
    pointer = builder.gep(value, [ir.IntType(64)(offset)], inbounds=True)
    return builder.bitcast(pointer, context.get_data_type(field).as_pointer())


@extending.lower_getattr_generic(StructType)
def _get_field(context: Any, builder: Any, struct: StructType, value: Any, name: str) -> Any:
    field, pointer = struct.fields[name][0], _field_pointer(context, builder, struct, value, name)
    if not isinstance(field, TableType):
        return context.unpack_value(builder, field, pointer)
    table = builder.load(pointer)
    table.set_metadata("invariant.load", builder.module.add_metadata([]))  # only Python moves a table
    return table


@extending.lower_setattr_generic(StructType)
def _set_field(context: Any, builder: Any, signature: Any, args: Any, name: str) -> None:
    struct, given = signature.args
    field, pointer = struct.fields[name][0], _field_pointer(context, builder, struct, args[0], name)
    context.pack_value(builder, field, context.cast(builder, args[1], given, field), pointer)


@extending.type_callable(operator.getitem)
def _type_getitem(context: Any) -> Callable[..., Any]:
    return lambda table, index: table.item if isinstance(table, TableType) else None


@extending.type_callable(operator.setitem)
def _type_setitem(context: Any) -> Callable[..., Any]:
    return lambda table, index, value: types.none if isinstance(table, TableType) else None


@extending.type_callable(len)
def _type_len(context: Any) -> Callable[..., Any]:
    return lambda table: types.intp if isinstance(table, TableType) else None


def _entry_pointer(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    index = context.cast(builder, args[1], signature.args[1], types.intp)
    if numba.config.BOUNDSCHECK:
        with cgutils.if_unlikely(
            builder, builder.icmp_unsigned(">=", index, builder.extract_value(args[0], 1))
        ):
            context.call_conv.return_user_exc(builder, IndexError, ("index is outside a kernel table",))
    entries = context.get_data_type(signature.args[0].item).as_pointer()
    return builder.gep(builder.bitcast(builder.extract_value(args[0], 0), entries), [index], inbounds=True)


@extending.lower_builtin(operator.getitem, TableType, types.Integer)
def _getitem(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return context.unpack_value(
        builder, signature.args[0].item, _entry_pointer(context, builder, signature, args)
    )


@extending.lower_builtin(operator.setitem, TableType, types.Integer, types.Any)
def _setitem(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    item, pointer = signature.args[0].item, _entry_pointer(context, builder, signature, args)
    if isinstance(item, types.Record):
        cgutils.raw_memcpy(builder, pointer, args[2], ir.IntType(64)(1), item.size)
    else:
        context.pack_value(builder, item, context.cast(builder, args[2], signature.args[2], item), pointer)
    return context.get_dummy_value()


@extending.lower_builtin(len, TableType)
def _len(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return builder.extract_value(args[0], 1)
