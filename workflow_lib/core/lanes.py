"""Short vectors of float32 for kernels, which stay in the processor's registers.

Numba vectorises only long loops, and keeps their sums in memory. Lanes take + - * / and `abs`, among
themselves or with a number on the right, and each rounds as a float32 would. The Python bodies say what the
functions compute, and run under NUMBA_DISABLE_JIT. Compiled, they check no index.
Lanes that a loop carries from turn to turn are fast only if their count is a power of two.
"""

import operator
from collections.abc import Callable
from functools import wraps
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import lower_builtin, models, register_model, type_callable

from workflow_lib.core.signals import Floats

Lanes = Any  # an array in Python, a `LanesType` in a kernel


def load(array: Floats, first: int, count: int) -> Lanes:
    """`count`, a constant, values of a C-ordered array, from place `first` of the flat array."""
    return array.reshape(-1)[first : first + count].copy()


def store(array: Floats, first: int, lanes: Lanes) -> None:
    array.reshape(-1)[first : first + len(lanes)] = lanes


def lanes_of(numbers: tuple[float, ...]) -> Lanes:
    """A loop over a tuple would jump for each number."""
    return np.array(numbers, np.float32)


def zeros(count: int) -> Lanes:
    return np.zeros(count, np.float32)


def total(lanes: Lanes) -> np.float32:
    """The sum, in an order that suits the processor."""
    return lanes.sum(dtype=np.float32)


def lowest(lanes: Lanes) -> np.float32:
    """NaN is skipped."""
    return np.float32(np.fmin.reduce(lanes))


def highest(lanes: Lanes) -> np.float32:
    """NaN is skipped."""
    return np.float32(np.fmax.reduce(lanes))


def root(lanes: Lanes) -> Lanes:
    return np.sqrt(lanes)


def at_least(lanes: Lanes, floor: Lanes | float) -> Lanes:
    """NaN gives the floor too."""
    return np.where(lanes > floor, lanes, np.float32(floor))


def at_most(lanes: Lanes, ceiling: Lanes | float) -> Lanes:
    """NaN gives the ceiling too."""
    return np.where(lanes < ceiling, lanes, np.float32(ceiling))


def multiply_add(lanes: Lanes, factor: float, addend: Lanes) -> Lanes:
    """Rounded once where the processor can."""
    return lanes * np.float32(factor) + addend


class LanesType(types.Type):
    def __init__(self, count: int) -> None:
        self.count = count
        super().__init__(f"float32x{count}")


@register_model(LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: LanesType) -> None:
        super().__init__(manager, kind, ir.VectorType(ir.FloatType(), kind.count))


def _compiled(function: Any, kinds: tuple[Any, ...], result: Callable[..., Any]) -> Callable[[Any], Any]:
    """Registers code for arguments of these kinds; `result` gives its type, or None to refuse them."""

    def fits(given: tuple[Any, ...]) -> bool:
        arrays = [each for each in given if isinstance(each, types.Array)]
        return (
            len(given) == len(kinds)
            and all(isinstance(each, kind) for each, kind in zip(given, kinds, strict=True))
            and all((each.dtype, each.layout) == (types.float32, "C") for each in arrays)
            and len({each for each in given if isinstance(each, LanesType)}) <= 1
        )

    typer = wraps(function)(lambda *given: result(*given) if fits(given) else None)
    type_callable(function)(lambda _: typer)
    return lower_builtin(function, *kinds)


def _same(lanes: LanesType, *_: Any) -> LanesType:
    return lanes


def _address(context: Any, builder: Any, signature: Any, arguments: Any, vector: Any) -> Any:
    array = context.make_array(signature.args[0])(context, builder, arguments[0])
    first = context.cast(builder, arguments[1], signature.args[1], types.intp)
    return builder.bitcast(builder.gep(array.data, [first]), vector.as_pointer())


def _second_as_lanes(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    if isinstance(signature.args[1], LanesType):
        return arguments[1]
    value, vector = context.cast(builder, arguments[1], signature.args[1], types.float32), arguments[0].type
    first = builder.insert_element(vector(None), value, ir.IntType(32)(0))
    return builder.shuffle_vector(first, vector(None), ir.VectorType(ir.IntType(32), vector.count)(None))


def _llvm(builder: Any, name: str, result: Any, *arguments: Any, **options: Any) -> Any:
    kind = ir.FunctionType(result, [each.type for each in arguments])
    name = f"llvm.{name}.v{arguments[-1].type.count}f32"
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), arguments, **options)


@_compiled(
    load, (types.Array, types.Integer, types.IntegerLiteral), lambda *given: LanesType(given[2].literal_value)
)
def _load(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    vector = context.get_value_type(signature.return_type)
    return builder.load(_address(context, builder, signature, arguments, vector), align=4)


@_compiled(store, (types.Array, types.Integer, LanesType), lambda *_: types.none)
def _store(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    builder.store(arguments[2], _address(context, builder, signature, arguments, arguments[2].type), align=4)
    return context.get_dummy_value()


@_compiled(lanes_of, (types.BaseTuple,), lambda numbers: LanesType(len(numbers)))
def _lanes_of(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    vector = context.get_value_type(signature.return_type)(None)
    for place, kind in enumerate(signature.args[0]):
        value = context.cast(builder, builder.extract_value(arguments[0], place), kind, types.float32)
        vector = builder.insert_element(vector, value, ir.IntType(32)(place))
    return vector


@_compiled(zeros, (types.IntegerLiteral,), lambda count: LanesType(count.literal_value))
def _zeros(context: Any, _builder: Any, signature: Any, _arguments: Any) -> Any:
    return context.get_value_type(signature.return_type)(None)


@_compiled(total, (LanesType,), lambda _: types.float32)
def _total(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
    start = ir.FloatType()(-0.0)
    return _llvm(builder, "vector.reduce.fadd", start.type, start, *arguments, fastmath=("reassoc",))


def _extreme(name: str) -> Any:
    return lambda _context, builder, _signature, arguments: _llvm(builder, name, ir.FloatType(), *arguments)


def _choice(comparison: str) -> Any:
    def choose(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        others = _second_as_lanes(context, builder, signature, arguments)
        return builder.select(builder.fcmp_ordered(comparison, arguments[0], others), arguments[0], others)

    return choose


_compiled(lowest, (LanesType,), lambda _: types.float32)(_extreme("vector.reduce.fmin"))
_compiled(highest, (LanesType,), lambda _: types.float32)(_extreme("vector.reduce.fmax"))
for _bound in (LanesType, types.Number):
    _compiled(at_least, (LanesType, _bound), _same)(_choice(">"))
    _compiled(at_most, (LanesType, _bound), _same)(_choice("<"))


@_compiled(multiply_add, (LanesType, types.Number, LanesType), _same)
def _multiply_add(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    factor = _second_as_lanes(context, builder, signature, arguments)
    return _llvm(builder, "fmuladd", factor.type, arguments[0], factor, arguments[2])


def _of_one(name: str) -> Any:
    return lambda _context, builder, _signature, arguments: _llvm(
        builder, name, arguments[0].type, *arguments
    )


def _of_two(name: str) -> Any:
    return lambda context, builder, signature, arguments: getattr(builder, name)(
        arguments[0], _second_as_lanes(context, builder, signature, arguments)
    )


for _function, _name in ((abs, "fabs"), (root, "sqrt")):
    _compiled(_function, (LanesType,), _same)(_of_one(_name))
for _name, _operators in {
    "fadd": (operator.add, operator.iadd),
    "fsub": (operator.sub,),
    "fmul": (operator.mul,),
    "fdiv": (operator.truediv,),
}.items():
    for _operator in _operators:
        for _right in (LanesType, types.Number):
            _compiled(_operator, (LanesType, _right), _same)(_of_two(_name))
