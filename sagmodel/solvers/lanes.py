"""Numba types for several numbers that vector instructions handle at once.

Numba vectorises long loops by itself, but the runs of states in a layer are short. LLVM maps these
types to whatever the processor has, such as one AVX register or two NEON ones for eight float32.
Nothing here checks bounds: callers pad their arrays at both ends.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, overload, register_model

WIDTH, WIDE = 8, 32
"""The lanes for float32, and those for float64, which fill eight AVX registers."""


class _Lanes(types.Type):
    def __init__(self, number: Any) -> None:
        super().__init__(name=f"Lanes({number})")
        self.number = number

    @property
    def vector(self) -> Any:
        if self.number == types.float32:
            return ir.VectorType(ir.FloatType(), WIDTH)
        return ir.VectorType(ir.DoubleType(), WIDE)


@register_model(_Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, numba_type.vector)


_LANES = _Lanes(types.float32)


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    array = context.make_array(signature.args[0])(context, builder, arguments[0])
    index = context.cast(builder, arguments[1], signature.args[1], types.intp)
    vector = _Lanes(signature.args[0].dtype).vector
    return builder.bitcast(builder.gep(array.data, [index]), vector.as_pointer())


@intrinsic
def load(_: Any, array: Any, index: Any) -> Any:
    """Read an array's numbers from `index` on."""
    return _Lanes(array.dtype)(array, index), lambda *call: call[1].load(_address(*call), align=4)


@intrinsic
def store(_: Any, array: Any, index: Any, value: Any) -> Any:
    """Write an array's numbers from `index` on."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[2], _address(context, builder, signature, arguments), align=4)
        return context.get_dummy_value()

    return types.void(array, index, value), emit


def _splatter(lanes: _Lanes) -> Any:
    @intrinsic
    def fill(_: Any, number: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            single = context.cast(builder, arguments[0], signature.args[0], lanes.number)
            first = builder.insert_element(lanes.vector(None), single, ir.IntType(32)(0))
            zeros = ir.VectorType(ir.IntType(32), lanes.vector.count)(None)
            return builder.shuffle_vector(first, first, zeros)

        return lanes(number), emit

    return fill


splat, splat_wide = _splatter(_LANES), _splatter(_Lanes(types.float64))
"""Each puts one number in every lane."""


@intrinsic
def choose(_: Any, left: Any, right: Any, then: Any, otherwise: Any) -> Any:
    """Take `then` in the lanes where `left` exceeds `right`, and `otherwise` in the rest."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.select(builder.fcmp_ordered(">", *arguments[:2]), *arguments[2:])

    return _LANES(left, right, then, otherwise), emit


@intrinsic
def larger(_: Any, left: Any, right: Any) -> Any:
    """Take the larger number in each lane."""
    return _LANES(left, right), lambda *call: _larger(call[1], *call[3])


@intrinsic
def smaller(_: Any, left: Any, right: Any) -> Any:
    """Take the smaller number in each lane."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.select(builder.fcmp_ordered("<", *arguments), *arguments)

    return _LANES(left, right), emit


def _larger(builder: Any, left: Any, right: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", left, right), left, right)


def _reducer(join: Callable[[Any, Any, Any], Any]) -> Any:
    @intrinsic
    def reduce(_: Any, value: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            vector, indices = arguments[0], ir.VectorType(ir.IntType(32), WIDTH)
            for half in (4, 2, 1):
                swapped = indices([lane ^ half for lane in range(WIDTH)])
                vector = join(builder, vector, builder.shuffle_vector(vector, vector, swapped))
            return builder.extract_element(vector, ir.IntType(32)(0))

        return types.float32(value), emit

    return reduce


total, largest = _reducer(ir.IRBuilder.fadd), _reducer(_larger)
"""The sum of the lanes, and the largest one."""


def _define(operation: Callable[[Any, Any], Any], instruction: str) -> None:
    @intrinsic
    def apply(_: Any, left: Any, right: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return getattr(builder, instruction)(*arguments, flags=["contract"])

        return left(left, right), emit

    def resolve(left, right):  # type: ignore[no-untyped-def]  # numba compares annotations
        are_lanes = isinstance(left, _Lanes) and left == right
        return (lambda left, right: apply(left, right)) if are_lanes else None

    overload(operation)(resolve)


_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")
_define(operator.truediv, "fdiv")
