"""Tables as the compiled loops keep them: flat, in float32, with each row filled up to blocks."""

import numpy as np

from sagmodel._util.arrays import Floats
from sagmodel.solvers.regret.kernels import Singles
from sagmodel.solvers.regret.packing import padded

CACHE_LINE_BYTES = 64


def aligned(size: int, fill: float = 0.0) -> Singles:
    """Allocate on a cache line's boundary, so that no block straddles two."""
    item_bytes = np.dtype(np.float32).itemsize
    spare = np.full(size + CACHE_LINE_BYTES // item_bytes, fill, dtype=np.float32)
    skipped = -spare.ctypes.data % CACHE_LINE_BYTES // item_bytes
    return spare[skipped : skipped + size]


def as_table(flat: Singles, cells: int) -> Singles:
    """Return a view of a flat table by row and cell, without its padding."""
    return flat.reshape(-1, padded(cells))[:, :cells]


def flattened(table: Floats) -> Singles:
    """Return a flat copy of a table by row and cell."""
    rows, cells = table.shape
    flat = aligned(rows * padded(cells))
    as_table(flat, cells)[:] = table
    return flat
