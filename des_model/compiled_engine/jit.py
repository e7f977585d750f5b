"""How the kernel's functions are compiled, and the arithmetic that it shares with the SimPy engine."""

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
from llvmlite import ir
from numba import njit, types
from numba.core import cgutils
from numba.extending import intrinsic, overload, register_jitable

from des_model import random_streams
from des_model.plan import bands, roster, seasons, stages, ticks, variates

# Numba's types for these are in pointers.py.
Sim = Any
Table = Any
Record = Any
_Function = TypeVar("_Function", bound=Callable[..., Any])

# The kernel allocates nothing, so it runs without Numba's reference counting.
OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
# Numba's own option for this would compile a function once for each kind of caller.
INLINED: set[tuple[str, str]] = set()


def compiled(function: _Function) -> _Function:
    """Make a function callable from compiled code. It is compiled only when the cache does not hold the engine."""
    return register_jitable(**OPTIONS)(function)


def inlined(function: _Function) -> _Function:
    """As `compiled`, for short functions on the path of every event."""
    INLINED.add((function.__module__, function.__qualname__))
    return compiled(function)


def spliced(function: _Function) -> _Function:
    """For an outer function with one caller. Compiled by itself, it would have LLVM go over the whole kernel again."""
    return njit(**OPTIONS, inline="always")(function)


@intrinsic
def choose(_: Any, condition: Any, first: Any, second: Any) -> Any:
    """`first if condition else second` with no branch, for a choice that is a coin toss to the processor."""

    def lower(_: Any, builder: Any, __: Any, args: Any) -> Any:
        chosen = builder.select(*args)
        chosen.set_metadata("unpredictable", builder.module.add_metadata([]))
        return chosen

    return first(condition, first, first), lower


@intrinsic
def quotient(_: Any, dividend: Any, divisor: Any) -> Any:
    """`dividend // divisor` for numbers that are not negative, without Python's care for signs."""
    return types.int64(types.int64, types.int64), lambda _, builder, __, args: builder.udiv(*args)


@intrinsic
def prefetch(_: Any, record: Any) -> Any:
    """Ask the processor to fetch a record that will be wanted soon."""

    def lower(context: Any, builder: Any, _: Any, args: Any) -> Any:
        start = builder.bitcast(args[0], cgutils.voidptr_t)
        word = cgutils.int32_t
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, word, word, word])
        hint = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        for offset in (*range(0, record.size, 64), record.size - 1):
            builder.call(hint, [builder.gep(start, [word(offset)]), word(0), word(3), word(1)])
        return context.get_dummy_value()

    return types.none(record), lower


@overload(random_streams.child, jit_options=OPTIONS, strict=False)
def _child(key: int, number: int) -> Any:
    """Python's integers need masks to stay within 64 bits; these wrap by themselves."""
    golden, first_mix, second_mix = map(
        np.uint64, (random_streams.GOLDEN, random_streams.FIRST_MIX, random_streams.SECOND_MIX)
    )

    def child(key: int, number: int) -> Any:
        bits = np.uint64(key) + np.uint64(number + 1) * golden
        bits = (bits ^ (bits >> np.uint64(30))) * first_mix
        bits = (bits ^ (bits >> np.uint64(27))) * second_mix
        return np.int64(bits ^ (bits >> np.uint64(31)))

    return child


# The arithmetic that both engines share.
for _shared in (
    *(random_streams.uniform, random_streams.standard_normal, variates.variate, *variates.DRAWS),
    *(ticks.ticks, ticks.time_to_use, ticks.life_left, ticks.next_date, ticks.recharged),
    *(seasons.factor_at, seasons.aged_in_year, seasons.aged_between, seasons.time_when_aged),
    stages.share_of,
    bands.band_of,
    *(roster.duty_at, roster.rostered_by, roster.after_duty),
):
    compiled(_shared)
