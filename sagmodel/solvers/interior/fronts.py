"""The compiled loops of the Cholesky factorisation, which release Python's lock for threads.

A front is stored by columns: the square of its pivots, then the border's rows beside them.
"""

from typing import Any

import numpy as np
from llvmlite import binding
from numba import types
from numba.extending import get_cython_function_address

from sagmodel._util.arrays import Floats, Integers
from sagmodel.solvers.compiling import compiled, kernel
from sagmodel.solvers.interior.elimination import Plan


def _routine(library: str, name: str, arguments: int) -> Any:
    """Bind one of SciPy's Fortran routines by name, which numba's cache can keep."""
    address = get_cython_function_address(f"scipy.linalg.cython_{library}", name)
    binding.add_symbol(f"sagmodel_{name}", address)
    return types.ExternalFunction(f"sagmodel_{name}", types.void(*[types.voidptr] * arguments))


_potrf = _routine("lapack", "dpotrf", 5)
_trsm = _routine("blas", "dtrsm", 11)
_syrk = _routine("blas", "dsyrk", 10)


@compiled
def eliminate(pivots: int, width: int, stored: Floats, update: Floats) -> bool:
    """Factorise a front's pivots in place, and take their share out of its update."""
    letters, sizes = np.empty(4, np.uint8), np.empty(3, np.int32)
    letters[0], letters[1], letters[2], letters[3] = ord("L"), ord("R"), ord("T"), ord("N")
    sizes[0], sizes[1], sizes[2] = pivots, width, 0
    signs = np.empty(2)
    signs[0], signs[1] = 1.0, -1.0
    lower, right, transposed, plain = (
        letters.ctypes,
        letters[1:].ctypes,
        letters[2:].ctypes,
        letters[3:].ctypes,
    )
    p, w, one, minus = sizes.ctypes, sizes[1:].ctypes, signs.ctypes, signs[1:].ctypes
    top, side = stored.ctypes, stored[pivots * pivots :].ctypes
    _potrf(lower, p, top, p, sizes[2:].ctypes)
    if width and not sizes[2]:
        _trsm(right, lower, transposed, plain, w, p, one, top, p, side, w)
        _syrk(lower, plain, w, p, minus, side, w, one, update.ctypes, w)
    return bool(sizes[2] == 0)


@kernel
def assemble(
    first_entry: Integers,
    column: Integers,
    value: Floats,
    first: int,
    pivots: int,
    border: Integers,
    local: Integers,
    stored: Floats,
) -> None:
    """Number the front's unknowns in `local`, and copy in the matrix's own entries."""
    for index in range(len(stored)):
        stored[index] = 0
    for pivot in range(pivots):
        local[first + pivot] = pivot
    for index in range(len(border)):
        local[border[index]] = pivots + index
    for pivot in range(pivots):
        for entry in range(first_entry[first + pivot], first_entry[first + pivot + 1]):
            if column[entry] >= first + pivot:
                row = local[column[entry]]
                side = pivots * pivots + pivot * len(border) - pivots
                stored[row + (pivot * pivots if row < pivots else side)] = value[entry]


@kernel
def add_child(
    rows: Integers,
    child: Floats,
    local: Integers,
    pivots: int,
    width: int,
    stored: Floats,
    update: Floats,
) -> None:
    """Add the lower triangle of a child's update to the front. `rows` is used up."""
    size, split = len(rows), 0
    for index in range(size):
        rows[index] = local[rows[index]]
        split += rows[index] < pivots
    for index in range(size):
        source, column = child[index * size :], rows[index]
        if index < split:
            _scatter(stored, column * pivots, rows, source, index, split)
            _scatter(stored, pivots * pivots + column * width - pivots, rows, source, split, size)
        else:
            _scatter(update, (column - pivots) * width - pivots, rows, source, index, size)


@kernel
def _scatter(
    into: Floats, shift: int, rows: Integers, source: Floats, begin: int, end: int
) -> None:
    for index in range(np.uint64(begin), np.uint64(end)):
        into[np.uint64(shift + rows[index])] += source[index]


@kernel
def _subtract(into: Floats, column: Floats, factor: float) -> None:
    for index in range(len(into)):
        into[index] -= factor * column[index]


@kernel
def _dot(left: Floats, right: Floats) -> float:
    result = 0.0
    for index in range(len(left)):
        result += left[index] * right[index]
    return result


@kernel
def substitute(
    plan: Plan, offsets: Integers, factor: Floats, vector: Floats, scratch: Floats
) -> None:
    """Solve with the factor through the fronts, then with its transpose back through them."""
    fronts = len(plan.parent)
    for turn in range(2 * fronts):
        front = turn if turn < fronts else 2 * fronts - 1 - turn
        border = plan.border[plan.first_border[front] : plan.first_border[front + 1]]
        pivots, width = plan.first[front + 1] - plan.first[front], len(border)
        top, side = factor[offsets[front] :], factor[offsets[front] + pivots * pivots :]
        outer = scratch[:width]
        own = vector[plan.first[front] : plan.first[front + 1]]
        for index in range(width):
            outer[index] = vector[border[index]]
        if turn < fronts:
            for pivot in range(pivots):
                if own[pivot] != 0:
                    own[pivot] /= top[pivot * (pivots + 1)]
                    _subtract(own[pivot + 1 :], top[pivot * (pivots + 1) + 1 :], own[pivot])
                    _subtract(outer, side[pivot * width :], own[pivot])
            for index in range(width):
                vector[border[index]] = outer[index]
        else:
            for pivot in range(pivots - 1, -1, -1):
                known = _dot(own[pivot + 1 :], top[pivot * (pivots + 1) + 1 :])
                known += _dot(outer, side[pivot * width :])
                own[pivot] = (own[pivot] - known) / top[pivot * (pivots + 1)]
