"""What a board of a result shows first: which time, and which part of the map."""

from collections.abc import Iterable, Sequence

import numpy as np

from sagmodel.charts._scales import FAINT, Scale
from sagmodel.charts.layers import Layer
from sagmodel.scenario import Scenario

BUSY = 0.2
"""A layer has something to show at a time that has this share of its busiest time's total."""

MARGIN, LEAST_ACROSS = 1, 6
"""A window keeps so many cells around what happens, and spans at least so many steps."""


def opening_time(layers: Sequence[Layer], usual: int) -> int:
    """Return the time, from 1, nearest to `usual` at which most layers have something to show."""
    totals = [np.abs(layer.values).sum(axis=1) for layer in layers]
    showing = np.sum([total > BUSY * total.max() for total in totals], axis=0)
    times = np.flatnonzero(showing == showing.max()) + 1
    return int(min(times, key=lambda time: (abs(time - usual), -time)))


def window(
    scenario: Scenario, layers: Sequence[Layer], scales: Sequence[Scale], cells: Iterable[int]
) -> list[float] | None:
    """Return the left, top, right and bottom of where anything happens, unless that is everywhere.

    It holds the starts, the `cells` of any paths, and all that any layer shows at any time.
    """
    used = np.zeros(scenario.cells, bool)
    used[[cell - 1 for cell in cells]] = True
    for layer, scale in zip(layers, scales, strict=True):
        used |= (np.abs(layer.values) >= FAINT * scale.top).any(axis=0)
        if layer.marks is not None:
            used |= layer.marks.any(axis=0)
    if not used.any():
        return None
    positions = scenario.space.positions().round(3)
    inside = positions[used | scenario.mask(scenario.start_cells)]
    first, last = positions.min(axis=0), positions.max(axis=0)
    spare = np.maximum(MARGIN, np.ceil((LEAST_ACROSS - np.ptp(inside, axis=0)) / 2))
    low = np.maximum(inside.min(axis=0) - spare, first)
    high = np.minimum(inside.max(axis=0) + spare, last)
    # Cutting off a single row or column would gain little, and hide the map's edge.
    low, high = np.where(low - first <= 1, first, low), np.where(last - high <= 1, last, high)
    return (
        None if (low == first).all() and (high == last).all() else [*low.tolist(), *high.tolist()]
    )
