"""What follows from a kind of sensor's chain of factors, whichever factors it has.

Solvers and analyses ask here, and never read `Sensor`'s footprint, lifetime or efficiency. So a
new factor reaches all of them. A `shape` is that of an exposure: times by cells.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from sagmodel._util.arrays import Floats, Mask
from sagmodel.game._factors import CELL, TIME, Factor, Scale, Spread, through

Chain = Sequence[Factor]


class UsualForm(NamedTuple):
    """A chain as three factors, in the layout of `Sensor`'s fields of the same names."""

    footprint: sparse.csr_array | None
    lasting: Floats
    efficiency: Floats


def usual_form(chain: Chain, shape: tuple[int, int]) -> UsualForm | None:
    """Multiply a chain out, or return None if it is more than those three factors can state.

    That is so if effort works before it is dropped, or if a weight that changes with time comes
    before a spread. All other factors can change places.
    """
    footprint, weights = None, np.ones(shape[CELL])
    for factor in chain:
        if isinstance(factor, Scale):
            weights = weights * factor.weights
        elif weights.ndim > 1:
            return None
        elif factor.axis == CELL:
            matrix = sparse.csr_array(factor.matrix)
            if (weights != 1).any():
                matrix = sparse.csr_array(sparse.diags_array(weights) @ matrix)
            footprint = matrix if footprint is None else footprint @ matrix
            weights = np.ones(shape[CELL])
    over_time = lasting(chain, shape)
    if np.tril(over_time, -1).any():
        return None
    return UsualForm(footprint, over_time, np.broadcast_to(weights, shape))


def lasting(chain: Chain, shape: tuple[int, int]) -> Floats:
    """Return the weight at time t of effort dropped at time ξ, at ``[ξ, t]``."""
    return through(_spreads(chain, TIME), np.eye(shape[TIME])).T


def final_weights(chain: Chain, shape: tuple[int, int]) -> Floats:
    """Return how much effort counts at each time and cell, once it has got there."""
    weights = np.ones(shape)
    for factor in chain:
        weights = factor(weights) if isinstance(factor, Scale) else np.ones(shape)
    return weights


def has_footprint(chains: Sequence[Chain]) -> bool:
    """Tell whether any kind's effort can work in another cell than its own."""
    return any(_spreads(chain, CELL) for chain in chains)


def pairs_of_cells(chains: Sequence[Chain]) -> int:
    """Count the weights that carry effort from one cell to another."""
    footprints = (factor for chain in chains for factor in _spreads(chain, CELL))
    return sum(sparse.csr_array(factor.matrix).nnz for factor in footprints)


def most_from_one_drop(chain: Chain, reachable: Mask) -> Floats:
    """Bound the exposure that a unit at each time and cell gives any path through some sites.

    This is the adjoint, but for one thing. A path is in one cell at each time, so a footprint
    meets it only in the best of its cells, until different times have been added up.
    """
    table, is_in_one_cell = reachable.astype(float), True
    over_time: list[Factor] = []  # These wait for as long as the order does not matter.
    for factor in (each.transposed() for each in reversed(chain)):
        if isinstance(factor, Scale):
            if factor.weights.ndim > 1 and over_time:
                table, over_time, is_in_one_cell = through(over_time, table), [], False
            table = factor(table)
        elif factor.axis == TIME:
            over_time.append(factor)
        elif is_in_one_cell:
            matrix = sparse.csr_array(factor.matrix.T)
            table = np.array([matrix.multiply(row).max(axis=1).toarray().ravel() for row in table])
            is_in_one_cell = False
        else:
            table = factor(table)
    return through(over_time, table)


def _spreads(chain: Chain, axis: int) -> list[Spread]:
    return [factor for factor in chain if isinstance(factor, Spread) and factor.axis == axis]
