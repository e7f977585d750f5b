"""Three small Numba types that let the kernel be written as short functions over one `sim` argument.

Numba passes a tuple of arrays by value, hundreds of words a call, and tests every index for a minus sign. Here `sim` is
one pointer to a directory of (address, length) pairs, and `sim.units` is a table that can be indexed, sliced and
measured, and no more. With NUMBA_BOUNDSCHECK=1 every index is checked.

`sim.units[3]` is a pointer to a row. LLVM is told that no two fields overlap, so that it can keep them in registers.
"""

import operator
from typing import Any

import numpy as np
from llvmlite import ir
from numba import config, from_dtype, types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    infer_getattr,
    intrinsic,
    lower_builtin,
    lower_getattr_generic,
    lower_setattr_generic,
    models,
    register_model,
    type_callable,
)

from des_model.compiled_engine.jit import INLINED
from des_model.compiled_engine.tables import TABLES

_WORD = ir.IntType(64)
_ONE_ROW = ("run", "search", "batch", "aim", "branch", "cursor")  # these stand for their only record
_OVERLAPPING = ("state", "delivery_words")  # these are other tables, seen as plain words


def directory(tables: dict[str, np.ndarray]) -> np.ndarray:
    """Each table's address and length, in the order in which the kernel looks them up."""
    return np.array([(tables[name].ctypes.data, len(tables[name])) for name in TABLES], np.int64)


@intrinsic
def sim_at(_: Any, address: Any) -> Any:
    """The `sim` whose directory is at this address."""
    return SimType()(types.int64), lambda _, builder, __, args: builder.inttoptr(args[0], _WORD.as_pointer())


class SimType(types.Type):
    """Numba's type for `sim`, a pointer to the directory of tables."""

    def __init__(self) -> None:
        super().__init__("RepairnetSim")


class TableType(types.Type):
    """Numba's type for one table."""

    def __init__(self, name: str) -> None:
        self.row = RowType(name) if TABLES[name].names else from_dtype(TABLES[name])
        self.tag = None if name in _OVERLAPPING else str(self.row)
        super().__init__(f"RepairnetTable({self.row}, {self.tag})")


class RowType(types.Type):
    """Numba's type for one row of a table that has named fields."""

    def __init__(self, table: str) -> None:
        self.fields = {name: from_dtype(field[0]) for name, field in (TABLES[table].fields or {}).items()}
        self.size = TABLES[table].itemsize
        super().__init__(f"RepairnetRow({table})")


@register_model(SimType)
@register_model(RowType)
class _WordsModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _WORD.as_pointer())


@register_model(TableType)
class _TableModel(models.StructModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, [("rows", types.voidptr), ("length", types.int64)])


@infer_getattr
class _SimAttributes(AttributeTemplate):
    key = SimType

    def generic_resolve(self, sim: Any, name: str) -> Any:
        return RowType(name) if name in _ONE_ROW else TableType(name)


@infer_getattr
class _RowAttributes(AttributeTemplate):
    key = RowType

    def generic_resolve(self, row: RowType, name: str) -> Any:
        return row.fields.get(name)


@type_callable(operator.getitem)
def _type_of_item(_: Any) -> Any:
    def typer(table: Any, index: Any) -> Any:
        if isinstance(table, TableType):
            return table if isinstance(index, types.SliceType) else table.row

    return typer


@type_callable(operator.setitem)
def _type_of_store(_: Any) -> Any:
    return lambda table, index, value: types.none if isinstance(table, TableType) else None


@type_callable(len)
def _type_of_length(_: Any) -> Any:
    return lambda table: types.int64 if isinstance(table, TableType) else None


@lower_getattr_generic(SimType)
def _table(context: Any, builder: Any, _: Any, sim: Any, name: str) -> Any:
    # Left to itself, LLVM inlines the whole kernel into one function, and takes twice as long over it.
    inline = (context.fndesc.modname, context.fndesc.qualname) in INLINED
    builder.function.attributes.add("alwaysinline" if inline else "noinline")
    if (
        not inline
    ):  # so the code of an ordinary failure and repair, which makes no calls, is laid out in a straight line
        builder.function.attributes.add("cold")
    place = 2 * list(TABLES).index(name)
    address, length = (builder.load(builder.gep(sim, [_WORD(place + column)])) for column in (0, 1))
    for word in (address, length):
        word.set_metadata("invariant.load", builder.module.add_metadata([]))
    if name in _ONE_ROW:
        return builder.inttoptr(address, _WORD.as_pointer())
    return cgutils.make_anonymous_struct(builder, [builder.inttoptr(address, cgutils.voidptr_t), length])


def _tagged(builder: Any, access: Any, tag: str | None) -> Any:
    """Mark a load or store for type-based alias analysis: those with unlike tags never touch the same memory."""
    if tag:
        node = builder.module.add_metadata
        kind = node([tag, node(["repairnet"]), _WORD(0)])
        access.set_metadata("tbaa", node([kind, kind, _WORD(0)]))
    return access


def _field_pointer(context: Any, builder: Any, kind: RowType, row: Any, name: str) -> Any:
    word = builder.gep(row, [_WORD(list(kind.fields).index(name))], inbounds=True)
    return builder.bitcast(word, context.get_data_type(kind.fields[name]).as_pointer())


@lower_getattr_generic(RowType)
def _field(context: Any, builder: Any, kind: RowType, row: Any, name: str) -> Any:
    return _tagged(builder, builder.load(_field_pointer(context, builder, kind, row, name)), f"{kind}.{name}")


@lower_setattr_generic(RowType)
def _store_field(context: Any, builder: Any, signature: Any, args: Any, name: str) -> None:
    kind, given = signature.args
    value = context.cast(builder, args[1], given, kind.fields[name])
    _tagged(builder, builder.store(value, _field_pointer(context, builder, kind, args[0], name)), f"{kind}.{name}")


def _row_pointer(context: Any, builder: Any, kind: TableType, table: Any, index: Any) -> Any:
    if isinstance(kind.row, RowType):
        words = builder.bitcast(builder.extract_value(table, 0), _WORD.as_pointer())
        return builder.gep(words, [builder.mul(index, _WORD(len(kind.row.fields)))], inbounds=True)
    rows = builder.bitcast(builder.extract_value(table, 0), context.get_data_type(kind.row).as_pointer())
    return builder.gep(rows, [index], inbounds=True)


def _checked_row_pointer(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    if config.BOUNDSCHECK:
        with builder.if_then(builder.icmp_unsigned(">=", args[1], builder.extract_value(args[0], 1))):
            context.call_conv.return_user_exc(builder, IndexError, (f"outside a {signature.args[0]}",))
    return _row_pointer(context, builder, signature.args[0], *args[:2])


@lower_builtin(operator.getitem, TableType, types.Integer)
def _item(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    pointer = _checked_row_pointer(context, builder, signature, args)
    if isinstance(signature.return_type, RowType):
        return pointer
    return _tagged(builder, builder.load(pointer), signature.args[0].tag)


@lower_builtin(operator.getitem, TableType, types.SliceType)
def _stretch(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    span = context.make_helper(builder, signature.args[1], args[1])
    rows = builder.bitcast(_row_pointer(context, builder, signature.args[0], args[0], span.start), cgutils.voidptr_t)
    return cgutils.make_anonymous_struct(builder, [rows, builder.sub(span.stop, span.start)])


@lower_builtin(operator.setitem, TableType, types.Integer, types.Any)
def _store(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    value = context.cast(builder, args[2], signature.args[2], signature.args[0].row)
    pointer = _checked_row_pointer(context, builder, signature, args)
    _tagged(builder, builder.store(value, pointer), signature.args[0].tag)
    return context.get_dummy_value()


@lower_builtin(len, TableType)
def _length(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return builder.extract_value(args[0], 1)
