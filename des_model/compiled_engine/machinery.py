"""What lets the kernel be written as small functions over one `sim` argument.

Numba passes a tuple of arrays by value, hundreds of words a call, and counts references to each. Here `sim` is one
pointer to a directory of (address, length) pairs, and `sim.units` builds an array from its entry on the spot.
"""

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
from llvmlite import ir
from numba import from_dtype, types
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    infer_getattr,
    intrinsic,
    lower_getattr_generic,
    models,
    overload,
    register_jitable,
    register_model,
)
from numba.np.arrayobj import populate_array

from des_model.compiled_engine.tables import TABLES
from des_model.draws import streams, variates
from des_model.plan import roster, ticks

Sim = Any
Record = Any
_Function = TypeVar("_Function", bound=Callable[..., Any])

OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_WORD = ir.IntType(64)
_ARRAY_TYPES = {name: types.Array(from_dtype(dtype), 1, "C") for name, dtype in TABLES.items()}


def compiled(function: _Function) -> _Function:
    """Make a function callable from compiled code. It is compiled only when the cache does not hold the engine."""
    return register_jitable(**OPTIONS)(function)


def inlined(function: _Function) -> _Function:
    """As `compiled`, for short functions on the path of every event."""
    return register_jitable(**OPTIONS, forceinline=True)(function)


def directory(tables: dict[str, np.ndarray]) -> np.ndarray:
    return np.array([(tables[name].ctypes.data, len(tables[name])) for name in TABLES], np.int64)


class _SimType(types.Type):
    def __init__(self) -> None:
        super().__init__("RepairnetSim")


@register_model(_SimType)
class _SimModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _WORD.as_pointer())


@infer_getattr
class _TableTypes(AttributeTemplate):
    key = _SimType

    def generic_resolve(self, sim: Any, name: str) -> Any:
        return _ARRAY_TYPES.get(name)


@lower_getattr_generic(_SimType)
def _table(context: Any, builder: Any, _: Any, sim: Any, name: str) -> Any:
    def entry(column: int) -> Any:
        word = builder.load(builder.gep(sim, [_WORD(2 * list(TABLES).index(name) + column)]))
        word.set_metadata("invariant.load", builder.module.add_metadata([]))
        return word

    array = context.make_array(_ARRAY_TYPES[name])(context, builder)
    size = _WORD(TABLES[name].itemsize)
    populate_array(array, builder.inttoptr(entry(0), array.data.type), [entry(1)], [size], size, meminfo=None)
    return array._getvalue()


@intrinsic
def sim_at(_: Any, address: Any) -> Any:
    return _SimType()(types.int64), lambda _, builder, __, args: builder.inttoptr(args[0], _WORD.as_pointer())


@overload(streams.child, jit_options=OPTIONS | {"forceinline": True}, strict=False)
def _child(key: int, number: int) -> Any:
    """Python's integers need masks to stay within 64 bits; these wrap by themselves."""
    golden, first_mix, second_mix = map(np.uint64, (streams.GOLDEN, streams.FIRST_MIX, streams.SECOND_MIX))

    def child(key: int, number: int) -> Any:
        bits = np.uint64(key) + np.uint64(number + 1) * golden
        bits = (bits ^ (bits >> np.uint64(30))) * first_mix
        bits = (bits ^ (bits >> np.uint64(27))) * second_mix
        return np.int64(bits ^ (bits >> np.uint64(31)))

    return child


# The arithmetic that both engines share.
for _short in (streams.uniform, variates.exponential, ticks.ticks, ticks.time_to_use, ticks.life_left):
    inlined(_short)
for _long in (
    *(variates.variate, variates.bounded_exp, variates.weibull, variates.musa_okumoto, variates.triangular),
    *(variates.normal, variates.gamma, ticks.next_multiple, roster.duty_at, roster.rostered_by, roster.after_duty),
):
    compiled(_long)
