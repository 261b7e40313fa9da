"""The turns and mirrorings of a map under which a game stays the same."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from sagmodel._util.arrays import Floats, Integers
from sagmodel.game.model import Game
from sagmodel.game.states import StateGraph
from sagmodel.scenario.spaces import Space

TURNS = {"line": 2, "grid": 4, "hex": 6}
"""The turns that take each lattice to itself. There are as many mirror lines."""

FINENESS = 1000
"""Positions are compared to this part of a cell."""

_ALIKE = 1e-12
"""Exposures that differ by a smaller share were only added up in another order."""


class Symmetry(NamedTuple):
    """Where each cell and each state goes. Cells that play no part stay."""

    cells: Integers
    states: Integers


def cells_in_play(game: Game) -> Integers:
    """Return the cells that the target can reach, or from which effort can reach it."""
    return np.flatnonzero(game.graph.reachable.any(axis=0) | game.useful().any(axis=0))


def symmetries(game: Game, space: Space) -> Iterator[Symmetry]:
    """Yield the symmetries of a game that move any cell, some of them more than once."""
    if space.kind not in TURNS:
        return
    cells = cells_in_play(game)
    points = space.positions()[cells]
    points -= points.mean(axis=0)
    keys = _keys(points)
    order = np.argsort(keys)
    effort = np.random.default_rng(0).random(game.useful().shape) * game.useful()
    exposure = game.exposure(effort) * game.graph.reachable
    for matrix in _motions(TURNS[space.kind]):
        moved = _keys(points @ matrix)
        found = order[np.searchsorted(keys, moved, sorter=order) % len(cells)]
        image = np.arange(game.graph.cells)
        image[cells] = cells[found]
        is_motion = (keys[found] == moved).all() and (image[cells] != cells).any()
        if is_motion and _keeps_exposure(game, image, effort, exposure):
            states = _state_images(game.graph, image)
            if states is not None:
                yield Symmetry(image, states)


def _keys(points: Floats) -> Integers:
    # The offset keeps the lattice's own fractions away from where rounding changes.
    x, y = np.floor(points * FINENESS + 0.3183).astype(np.int64).T
    return np.asarray((x << 32) + y)


def _motions(turns: int) -> Iterator[Floats]:
    for turn in range(turns):
        cosine, sine = np.cos(2 * np.pi * turn / turns), np.sin(2 * np.pi * turn / turns)
        yield np.array([[cosine, sine], [-sine, cosine]])
        yield np.array([[cosine, sine], [sine, -cosine]])


def _keeps_exposure(game: Game, image: Integers, effort: Floats, exposure: Floats) -> bool:
    """Tell whether the useful drops go along with the cells, and a random effort's exposure too."""
    if not np.array_equal(game.useful()[:, image], game.useful()):
        return False
    moved = game.exposure(effort[:, image]) * game.graph.reachable
    return np.allclose(moved, exposure[:, image], rtol=_ALIKE, atol=0)


def _state_images(graph: StateGraph, image: Integers) -> Integers | None:
    """Return where each state goes, if the arcs go along."""
    time, cell = np.divmod(graph.site, graph.cells)
    states = np.argsort(np.argsort(time * graph.cells + image[cell], kind="stable"))
    if not np.array_equal(graph.site[states], time * graph.cells + image[cell]):
        return None
    if not np.array_equal(graph.degree[states], graph.degree):
        return None
    # Two sets of heads are taken for the same if random labels add up alike. The certificate
    # does not rest on that.
    label = np.random.default_rng(0).integers(2**26, size=graph.states, dtype=np.int32)
    first = graph.first_arc[: graph.layers[-2]]
    before, after = (np.add.reduceat(each[graph.head], first) for each in (label, label[states]))
    return states if np.array_equal(before[states[: len(first)]], after) else None
