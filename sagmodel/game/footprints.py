"""Where a sensor's effort works, as a matrix over the cells."""

import numpy as np
from scipy import sparse

from sagmodel.limits import enforce
from sagmodel.scenario import Scenario
from sagmodel.scenario.obstacles import blocked
from sagmodel.scenario.spaces import ROUNDING, Grid, Hex


def footprint_matrix(scenario: Scenario, kind: int) -> sparse.csr_array | None:
    """Return the weight in cell i of a kind's effort in cell j, at ``[j, i]``; None if it is plain.

    The limit on pairs of cells is shared evenly among the kinds that have a footprint.
    """
    kinds, space = scenario.kinds, scenario.space
    if not kinds[kind].has_footprint:
        return None
    weights = np.array(kinds[kind].footprint)
    radius = int(np.flatnonzero(weights).max(initial=0))
    sharing = sum(each.has_footprint for each in kinds)

    def check(count: int) -> None:
        field = f"extra_sensors[{kind}].footprint" if kind else "footprint"
        each = f", in each of {sharing} kinds at this size" if sharing > 1 else ""
        subject = f"{field}: is too wide for this game: it joins {count:,} pairs of cells{each}"
        enforce("footprint_pairs", count * sharing, subject, "Reduce it, or use fewer cells.")

    origin, other, distance = space.pairs_within(radius, check)
    weight = weights[np.ceil(distance - ROUNDING).astype(int)]
    works = weight > 0
    if scenario.obstacles and isinstance(space, Grid | Hex):
        works &= ~blocked(space, scenario.mask(scenario.obstacles), origin, other)
    return sparse.csr_array((weight[works], (origin[works], other[works])), (scenario.cells,) * 2)
