"""Plan a sparse Cholesky factorisation: the order of the unknowns, and the dense fronts.

The order is by nested dissection (George 1973). The elimination tree, its postorder and the merging
of fronts follow Davis (2006), "Direct Methods for Sparse Linear Systems", chapter 4.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spilu

from sagmodel._util.arrays import Floats, Integers
from sagmodel.solvers.compiling import compiled

UPDATES_AT_ONCE = 3
"""The largest front's update and those of its two children are in memory together."""

ENTRY_COST = 80.0
FRONT_COST = 1e6
"""What handing on one entry of an update, and starting one front, cost in dense operations."""


class Plan(NamedTuple):
    """Fronts in the order of their elimination. All indices are positions in `order`.

    Attributes
    ----------
    first
        Front f eliminates the unknowns ``first[f]:first[f + 1]``.
    border, first_border
        It then updates the later unknowns ``border[first_border[f]:first_border[f + 1]]``.
    parent
        The front that each one hands its update to, or -1.
    """

    order: Integers
    first: Integers
    first_border: Integers
    border: Integers
    parent: Integers

    @property
    def work(self) -> Floats:
        """What each front costs, in floating-point operations."""
        pivots, border = np.diff(self.first).astype(float), np.diff(self.first_border)
        return np.asarray(_work.py_func(pivots, border))

    @property
    def megabytes(self) -> float:
        """The memory that the factor and the largest updates take."""
        pivots, border = np.diff(self.first), np.diff(self.first_border)
        entries = (pivots * (pivots + border)).sum() + UPDATES_AT_ONCE * border.max() ** 2
        return float(entries) * np.dtype(float).itemsize / 1e6


def plan_elimination(matrix: sparse.csr_array) -> Plan:
    """Order a symmetric pattern to keep its factor sparse, and group its columns."""
    links = sparse.csr_array(sparse.triu(matrix, 1) + sparse.tril(matrix, -1))
    order = _order(links) if links.nnz else np.arange(matrix.shape[0])
    parent, below = _tree(*_pattern(links, order))
    top = _group(parent, below, np.lexsort((-below, parent % (len(parent) + 1))))
    rank = np.argsort(_postorder(parent))
    regrouped = np.lexsort((rank, rank[top]))
    order, top = order[regrouped], top[regrouped]
    first = np.append(np.flatnonzero(np.diff(top, prepend=-1)), len(top))
    first_border = np.concatenate([[0], np.cumsum(below[top[first[:-1]]])])
    return Plan(order, first, first_border, *_borders(*_pattern(links, order), first, first_border))


def _order(links: sparse.csr_array) -> Integers:
    """Order by nested dissection, or by minimum degree where METIS has no wheel, as on Windows."""
    try:
        import pymetis
    except ImportError:
        dominant = sparse.csc_array(links + sparse.diags_array(abs(links).sum(axis=1) + 1.0))
        options = {"SymmetricMode": True}
        sketch = spilu(
            dominant, 1.0, 1, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, options=options
        )
        return np.argsort(sketch.perm_c)
    return np.array(pymetis.nested_dissection(pymetis.CSRAdjacency(links.indptr, links.indices))[0])


def _pattern(matrix: sparse.csr_array, order: Integers) -> tuple[Integers, Integers]:
    ordered = matrix[order][:, order]
    return ordered.indptr.astype(np.int64), ordered.indices.astype(np.int64)


@compiled
def _tree(first_entry: Integers, column: Integers) -> tuple[Integers, Integers]:
    """Return the elimination tree, and the factor's entries below the diagonal in each column."""
    size = len(first_entry) - 1
    parent, seen = np.full(size, -1), np.full(size, -1)
    below = np.zeros(size, dtype=np.int64)
    for row in range(size):
        for entry in range(first_entry[row], first_entry[row + 1]):
            node = column[entry]
            while node < row and seen[node] != row:
                seen[node] = row
                below[node] += 1
                if parent[node] < 0:
                    parent[node] = row
                node = parent[node]
    return parent, below


@compiled
def _postorder(parent: Integers) -> Integers:
    """Order the nodes so that each subtree is a run that ends with its root."""
    sizes, free = np.full(len(parent) + 1, 1), np.full(len(parent) + 1, len(parent))
    for node in range(len(parent)):
        sizes[parent[node]] += sizes[node]
    order = np.full(len(parent), 0)
    for node in range(len(parent) - 1, -1, -1):
        free[node] = free[parent[node]] - 1
        order[free[node]] = node
        free[parent[node]] -= sizes[node]
    return order


@compiled
def _work(pivots: float, border: float) -> float:
    dense = pivots**3 / 3 + pivots**2 * border + pivots * border**2
    return dense + ENTRY_COST * border**2 + FRONT_COST


@compiled
def _group(parent: Integers, below: Integers, by_parent: Integers) -> Integers:
    """Join fronts to their parents where that saves work; name each front by its last column."""
    pivots, top = np.full(len(parent), 1.0), np.full(len(parent), -1)
    for child in by_parent:
        above = parent[child]
        if above >= 0:
            apart = _work(pivots[child], 1.0 * below[child]) + _work(
                pivots[above], 1.0 * below[above]
            )
            if _work(pivots[child] + pivots[above], 1.0 * below[above]) < apart:
                pivots[above] += pivots[child]
                top[child] = above
    for node in range(len(parent) - 1, -1, -1):
        top[node] = node if top[node] < 0 else top[top[node]]
    return top


@compiled
def _borders(
    first_entry: Integers, column: Integers, first: Integers, first_border: Integers
) -> tuple[Integers, Integers]:
    fronts, size = len(first) - 1, len(first_entry) - 1
    front_of, border = np.full(size, 0), np.full(first_border[-1], 0)
    for front in range(fronts):
        for node in range(first[front], first[front + 1]):
            front_of[node] = front
    parent, seen = np.full(fronts, -1), np.full(fronts, -1)
    filled = first_border.copy()
    for row in range(size):
        for entry in range(first_entry[row], first_entry[row + 1]):
            front = front_of[column[entry]]
            while front < front_of[row] and seen[front] != row:
                seen[front], border[filled[front]] = row, row
                filled[front] += 1
                if parent[front] < 0:
                    parent[front] = front_of[row]
                front = parent[front]
    return border, parent
