"""Atomic counters for compiled code, with which two threads keep step within a microsecond."""

from typing import Any

from numba import types
from numba.extending import intrinsic


def _counter(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    array = context.make_array(signature.args[0])(context, builder, arguments[0])
    return builder.gep(array.data, [arguments[1]])


@intrinsic
def peek(_: Any, counters: Any, index: Any) -> Any:
    """Read an int64 counter, and see all that its last writer did before."""
    signature = types.int64(counters, types.int64)
    return signature, lambda *call: call[1].load_atomic(_counter(*call), "acquire", 8)


@intrinsic
def advance(_: Any, counters: Any, index: Any, expected: Any) -> Any:
    """Add one to a counter if it holds `expected`, and tell whether it did."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address, old = _counter(context, builder, signature, arguments), arguments[2]
        outcome = builder.cmpxchg(address, old, builder.add(old, old.type(1)), "acq_rel", "acquire")
        return builder.extract_value(outcome, 1)

    return types.boolean(counters, types.int64, types.int64), emit
