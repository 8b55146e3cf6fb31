"""For kernels: the few NumPy routines that they need, in forms that compile at once.

Numba compiles its own `np.empty`, `np.zeros` and `np.full` anew for each type and shape, and the message of
each `a[:] = b` that might not fit. That would be a quarter of all compiling. The Python bodies say what the
functions compute, and run under NUMBA_DISABLE_JIT.
"""

from typing import Any

import numpy as np
from numba import types
from numba.core import cgutils
from numba.extending import lower_builtin, type_callable
from numba.np.arrayobj import _empty_nd_impl, _parse_shape

from workflow_lib.core.jit import kernel

Shape = int | tuple[int, ...]


def empty(shape: Shape, dtype: Any = np.float64) -> np.ndarray:
    return np.empty(shape, dtype)


def zeros(shape: Shape, dtype: Any = np.float64) -> np.ndarray:
    return np.zeros(shape, dtype)


def full(shape: Shape, value: float, dtype: Any = np.float64) -> np.ndarray:
    return np.full(shape, value, dtype)


def _array_type(shape: Any, dtype: Any = None) -> types.Array:
    ndim = len(shape) if isinstance(shape, types.BaseTuple) else 1
    return types.Array(types.float64 if dtype is None else dtype.dtype, ndim, "C")


type_callable(empty)(lambda _: lambda shape, dtype=None: _array_type(shape, dtype))
type_callable(zeros)(lambda _: lambda shape, dtype=None: _array_type(shape, dtype))
type_callable(full)(lambda _: lambda shape, value, dtype=None: _array_type(shape, dtype))


def _allocate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    shape = _parse_shape(context, builder, signature.args[0], arguments[0])
    return _empty_nd_impl(context, builder, signature.return_type, shape)


@lower_builtin(empty, types.VarArg(types.Any))
def _empty(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return _allocate(context, builder, signature, arguments)._getvalue()


@lower_builtin(zeros, types.VarArg(types.Any))
def _zeros(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    array = _allocate(context, builder, signature, arguments)
    cgutils.memset(builder, array.data, builder.mul(array.itemsize, array.nitems), 0)
    return array._getvalue()


@lower_builtin(full, types.VarArg(types.Any))
def _full(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    array, dtype = _allocate(context, builder, signature, arguments), signature.return_type.dtype
    value = context.cast(builder, arguments[1], signature.args[1], dtype)
    with cgutils.for_range(builder, array.nitems) as loop:
        context.pack_value(builder, dtype, value, builder.gep(array.data, [loop.index]))
    return array._getvalue()


@kernel
def copy_into(target: np.ndarray, source: np.ndarray) -> None:
    """`target[: len(source)] = source`"""
    for n in range(len(source)):
        target[n] = source[n]


@kernel
def searchsorted(ordered: np.ndarray, value: float) -> int:
    """How many of them are less than the value."""
    low, high = 0, len(ordered)
    while low < high:
        middle = (low + high) // 2
        if ordered[middle] < value:
            low = middle + 1
        else:
            high = middle
    return low
