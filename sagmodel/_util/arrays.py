"""Array types, and the few array idioms that several modules use."""

import base64

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.integer]
Mask = NDArray[np.bool_]


def ranges(starts: Integers, counts: Integers) -> tuple[Integers, Integers]:
    """Join the ranges ``start .. start + count``; return each item's range, and the items."""
    owner = np.repeat(np.arange(len(starts)), counts)
    return owner, np.arange(len(owner)) + (starts - (np.cumsum(counts) - counts))[owner]


def cleaned(values: Floats) -> Floats:
    """Replace whatever is negative or not finite by zero."""
    return np.where(np.isfinite(values) & (values > 0), values, 0.0)


def ratio(top: Floats, bottom: Floats, otherwise: float = 0.0) -> Floats:
    """Divide, giving `otherwise` wherever the divisor is not positive."""
    result = np.full(np.broadcast_shapes(np.shape(top), np.shape(bottom)), otherwise)
    np.divide(top, bottom, out=result, where=bottom > 0)
    return result


def packed(values: ArrayLike, kind: str) -> str:
    """Write an array as base64, with a NumPy type that a script's typed array has too."""
    return base64.b64encode(np.ascontiguousarray(values, dtype=kind).tobytes()).decode()
