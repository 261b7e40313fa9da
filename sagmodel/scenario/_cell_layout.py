"""Where each cell is drawn: x and y, with neighbours about one unit apart and y pointing down."""

from collections.abc import Iterable

import numpy as np

from sagmodel._util.arrays import Floats

RING_SPACING, CIRCLE_SPACING, LINK_LENGTH = 1.1, 1.8, 2.2
"""The distances between neighbours on a ring, in a graph laid out as a circle, and along a link."""

MOST_ARRANGED = 150
"""A graph with more cells stays a circle, because arranging it takes cubic time."""

MAJORISATIONS = 80
LEAST_DISTANCE = 1e-6


def squares(rows: int, columns: int) -> Floats:
    """Lay cells out row by row."""
    row, column = np.divmod(np.arange(rows * columns), columns)
    return np.column_stack([column, row]).astype(float)


def hexagons(rows: int, columns: int) -> Floats:
    """Lay cells out row by row, with every second row half a cell to the right."""
    column, row = squares(rows, columns).T
    return np.column_stack([column + row % 2 / 2, row * np.sqrt(3) / 2])


def circle(cells: int, spacing: float = RING_SPACING) -> Floats:
    """Lay cells out clockwise from the top."""
    angle = 2 * np.pi * np.arange(cells) / cells
    radius = spacing / (2 * np.sin(np.pi / max(cells, 2)))
    return np.asarray(radius * np.column_stack([np.sin(angle), -np.cos(angle)]))


def network(cells: int, links: Iterable[tuple[int, int]]) -> Floats:
    """Lay cells out so that distances follow the number of links, given between cells from 0.

    This is stress majorisation: Gansner, Koren and North (2005).
    """
    points = circle(cells, CIRCLE_SPACING)
    if not 1 < cells <= MOST_ARRANGED:
        return points
    hops = _hops(cells, links)
    weight = np.where(hops > 0, np.maximum(hops, 1) ** -2.0, 0)
    inverse = np.linalg.pinv(np.diag(weight.sum(axis=1)) - weight)
    for _ in range(MAJORISATIONS):
        apart = np.linalg.norm(points[:, None] - points, axis=2)
        pull = weight * LINK_LENGTH * hops / np.maximum(apart, LEAST_DISTANCE)
        points = inverse @ (np.diag(pull.sum(axis=1)) - pull) @ points
    # Turn the picture so that it is widest across, with cell 1 at the top left.
    points = points @ np.linalg.svd(points, full_matrices=False)[2].T
    return np.asarray(points * np.where(points[0] > 0, -1, 1))


def _hops(cells: int, links: Iterable[tuple[int, int]]) -> Floats:
    """Count the links between all pairs. Cells with no way between them lie one hop further."""
    hops = np.full((cells, cells), np.inf)
    for one, other in links:
        hops[one, other] = hops[other, one] = 1
    np.fill_diagonal(hops, 0)
    for via in range(cells):
        hops = np.minimum(hops, hops[:, [via]] + hops[[via]])
    hops[np.isinf(hops)] = hops[np.isfinite(hops)].max() + 1
    return hops
