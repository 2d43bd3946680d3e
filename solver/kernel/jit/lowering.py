"""Teaches Numba the tables and structs of `memory`: their types, and the machine code for each access."""

import operator
from collections.abc import Callable
from functools import cache
from typing import Any, get_args, get_origin

import numba
from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate

from solver.kernel.jit.functions import checks_bounds
from solver.kernel.jit.memory import Struct, Table, dtype_of, fields_of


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


@cache
def numba_type(annotation: Any) -> Any:
    if annotation is type(None):
        return types.none
    if get_origin(annotation) is tuple:
        return types.Tuple([numba_type(part) for part in get_args(annotation)])
    if get_origin(annotation) is Table:
        return TableType(numba_type(get_args(annotation)[0]))
    if get_origin(annotation) is None and issubclass(annotation, Struct):
        layout = dtype_of(annotation).fields
        fields = {name: (numba_type(hint), layout[name][1]) for name, hint in fields_of(annotation).items()}
        return StructType(annotation.__name__, fields)
    return numba.from_dtype(dtype_of(annotation))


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
    if checks_bounds():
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


def _atomic_load(builder: Any, pointer: Any) -> Any:
    return builder.load_atomic(pointer, "acquire", 8)


def _atomic_add(builder: Any, pointer: Any, amount: Any) -> Any:
    return builder.atomic_rmw("add", pointer, amount, "monotonic")


def _atomic_claim(builder: Any, pointer: Any, value: Any) -> Any:
    return builder.extract_value(builder.cmpxchg(pointer, value.type(0), value, "acq_rel", "acquire"), 1)


def lower_built_in(name: str, context: Any, builder: Any, signature: Any, args: Any) -> Any:
    code: dict[str, Callable[..., Any]] = {
        "atomic_load": _atomic_load,
        "atomic_add": _atomic_add,
        "atomic_claim": _atomic_claim,
    }
    return code[name](builder, _entry_pointer(context, builder, signature, args), *args[2:])
