"""Fold a symmetric game: cells that its symmetries exchange become one.

Averaging a strategy over the symmetries never makes it worse, so both players lose nothing by
playing symmetrically. The folded game is that of such strategies. Its effort in a cell is the total
in all the cells that were merged, and it is up to 8 times smaller on a grid, and 12 on hexagons.
"""

from dataclasses import dataclass, fields

import numpy as np
from scipy import sparse

from sagmodel._util.arrays import Floats, Integers
from sagmodel._util.blocks import pick
from sagmodel.game.exposure import CELL, Factor, Scale, Spread
from sagmodel.game.model import Game
from sagmodel.game.sensors import Sensor
from sagmodel.game.states import Policy, StateGraph
from sagmodel.game.symmetry import _ALIKE, cells_in_play, symmetries
from sagmodel.scenario.spaces import Space


def fold(game: Game, space: Space) -> "Folding | None":
    """Return a game's folding, or None if it has no symmetry that folds."""
    cells, states = np.arange(game.graph.cells), np.arange(game.graph.states)
    for symmetry in symmetries(game, space) if game.graph.arcs else ():
        cells, states = np.minimum(cells, symmetry.cells), np.minimum(states, symmetry.states)
    if (np.diff(cells) == 1).all():
        return None
    folding = Folding(game, cells, states)
    return folding if folding._has_the_exposure_of(game) else None


@dataclass(frozen=True)
class _FoldedSensor(Sensor):
    """A kind of sensor whose effort works by `chain`. Its efficiency only sets the units."""

    chain: tuple[Factor, ...] = ()

    def factors(self) -> tuple[Factor, ...]:
        return (*self.chain, Scale(self.efficiency))


class Folding:
    """The folded `game`, and the maps between the two games' strategies. It ignores caps.

    `first_cell` and `first_state` give the first of those that each cell or state is merged with.
    """

    def __init__(self, game: Game, first_cell: Integers, first_state: Integers) -> None:
        self._graph = graph = game.graph
        played = cells_in_play(game)
        self._kept, merged = np.unique(first_cell[played], return_inverse=True)
        self._size = np.bincount(merged)
        self._merge = pick(played, graph.cells).T @ pick(merged, len(self._kept))

        kept, self._state = np.unique(first_state, return_inverse=True)
        keys = np.repeat(self._state * len(kept), graph.degree) + self._state[graph.head]
        is_kept = np.repeat(first_state == np.arange(graph.states), graph.degree)
        arcs, self._alike = np.unique(keys[is_kept], return_counts=True)
        self._arc = np.searchsorted(arcs, keys).astype(np.int32)
        tail, head = np.divmod(arcs, len(kept))
        time, cell = np.divmod(graph.site[kept], graph.cells)
        folded = StateGraph(
            cells=len(self._kept),
            layers=np.searchsorted(kept, graph.layers),
            site=(time * len(self._kept) + np.searchsorted(self._kept, cell)).astype(np.int32),
            energy=None if graph.energy is None else graph.energy[kept],
            first_arc=np.searchsorted(tail, np.arange(len(kept) + 1)).astype(np.int32),
            head=head.astype(np.int32),
        )
        self.game = Game.of(folded, [self._folded(sensor) for sensor in game.sensors])

    def _folded(self, sensor: Sensor) -> Sensor:
        kept = self._kept
        shared_out = Scale(1 / self._size)
        changes = {
            "chain": (shared_out, *map(self._folded_factor, sensor.factors())),
            "efficiency": np.ones(len(kept)),
            "lasting": np.eye(self._graph.horizon),
            "footprint": None,
            "discount": None,
            "may_drop": None if sensor.may_drop is None else sensor.may_drop[kept],
        }
        unchanged = {field.name: getattr(sensor, field.name) for field in fields(Sensor)}
        return _FoldedSensor(**unchanged | changes)

    def _folded_factor(self, factor: Factor) -> Factor:
        """Restate a factor for symmetric tables, in which each kept cell stands for its like."""
        if isinstance(factor, Scale):
            return Scale(factor.weights[..., self._kept])
        if factor.axis == CELL:
            return Spread(sparse.csr_array(self._merge.T @ factor.matrix[:, self._kept]), CELL)
        return factor

    def _has_the_exposure_of(self, whole: Game) -> bool:
        """Try a random effort. A symmetric chain can have factors that are not, and do not fold."""
        useful = whole.useful()[:, self._kept]
        effort = np.random.default_rng(0).random(useful.shape) * useful
        true = whole.exposure(self._shared_out(effort))[:, self._kept]
        is_alike = np.isclose(self.game.exposure(effort), true, rtol=_ALIKE, atol=0)
        return bool(is_alike[self.game.graph.reachable].all())

    def _shared_out(self, effort: Floats) -> Floats:
        return np.asarray((effort / self._size) @ self._merge.T)

    def lift(self, effort: Floats, policy: Policy) -> tuple[Floats, Policy]:
        """Spread the folded game's strategies evenly over what was merged."""
        starts = self._state[: self._graph.starts]
        start, move = policy.start / np.bincount(starts), policy.move / self._alike
        return self._shared_out(effort), Policy(start[starts], move[self._arc])

    def evened(self, effort: Floats, policy: Policy) -> tuple[Floats, Policy]:
        """Average the whole game's strategies over the symmetries."""
        start = np.bincount(self._state[: self._graph.starts], policy.start).astype(float)
        flow = np.bincount(self._arc, self._graph.flow(policy)).astype(float)
        return self.lift(effort @ self._merge, self.game.graph.policy(start, flow))
