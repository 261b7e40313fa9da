"""P̃^S as the interior-point method sees it, and what it needs of a way to solve its equations."""

from collections.abc import Callable
from typing import Protocol

import numpy as np
from scipy import sparse

from sagmodel._util.arrays import Floats
from sagmodel._util.blocks import pick
from sagmodel.game import Game
from sagmodel.game.states import Policy
from sagmodel.solvers.interior.passes import network_of
from sagmodel.solvers.interior.reduction import Reduction
from sagmodel.solvers.lp.formulations import effort_constraints, effort_program

FIRST_SHIFT, SHIFT_GROWTH, LARGEST_SHIFT = 1e-14, 30, 1e-4
"""A matrix's diagonal is raised by this fraction, and by more each time that factorising fails."""


class Problem:
    """A game's program. Its rows are the arcs of `network`, and then the searcher's Gx ≤ h.

    Attributes
    ----------
    game
        The game after its `Reduction`.
    limits, bounds
        G and h. The signs (27) are the first rows.
    exposure
        What each of the searcher's variables adds at each of the network's sites.
    """

    def __init__(self, game: Game) -> None:
        self.reduction = Reduction(game)
        self.game, self.constraints = self.reduction.game, effort_constraints(game)
        self.network, self.program = network_of(self.game.graph), effort_program(self.constraints)
        signs = -pick(np.flatnonzero(~self.program.free), len(self.program.free))
        self.limits = sparse.csr_array(sparse.vstack([signs, self.program.matrix]))
        self.bounds = np.concatenate([np.zeros(signs.shape[0]), self.program.limits])
        self._amounts = self.program.selector("phi")
        self.sites = np.unique(game.graph.site)
        exposure = game.exposure_matrix[self.sites] @ self._amounts
        self.exposure = sparse.csr_array(
            sparse.vstack([sparse.csr_array((1, self.variables)), exposure])
        )

    @property
    def arcs(self) -> int:
        """The number of arcs, with those to the starts."""
        return len(self.network.head)

    @property
    def variables(self) -> int:
        """The number of the searcher's variables."""
        return int(self.limits.shape[1])

    def strategies(self, variables: Floats, duals: Floats) -> tuple[Floats, Policy]:
        """Return the effort, and the target's strategy in the game before its reduction."""
        policy = Policy(*np.split(duals[: self.arcs], [self.game.graph.starts]))
        return self.constraints.table(self._amounts @ variables), self.reduction.lift(policy)


class NewtonSystem(Protocol):
    """The equations for a step. Its first `unknowns` are the searcher's variables."""

    unknowns: int

    def factorise(self, weights: Floats, check: Callable[[], None]) -> bool:
        """Take each row's dual over its slack; tell whether the equations can be solved."""

    def solve(self, aim: Floats, move: Floats, tolerance: float) -> tuple[Floats, Floats, Floats]:
        """Improve a move until the duals, `aim` less weights times slack moves, are feasible.

        Return the move, its slack moves, and the duals. No row's dual may miss that formula by
        more than the root of `tolerance` times its weight.
        """
