"""Games with chance, in which η is concave in the effort and no linear program applies.

| the game | method |
| --- | --- |
| a small one | Newton's method |
| a target that only drifts | projected gradient steps |
| one that may evade | regret matching, with chance at its root |

Newton's method also finishes what the other two leave open, unless the game is too large for it.
There is no interior-point method for chance, so a tight gap against a possible evader takes longer
than without chance.
"""

import math

from sagmodel.game._chance_graph import ChanceGraph
from sagmodel.limits import limit
from sagmodel.solvers.chance.gradient import climb
from sagmodel.solvers.chance.newton import newton
from sagmodel.solvers.incumbent import Incumbent
from sagmodel.solvers.lp.formulations import markov_entries

NEWTON_ARCS = 60_000
"""On a larger game, one of its steps takes longer than the other methods need to finish."""

FEW_ENTRIES = 5000
"""Against a target that only drifts, gradient steps come first unless its program is so small."""

LEAST_STEPS, ARCS_A_STEP = 500, 4
"""Gradient steps take about as long as Newton's method after so many, and one for so many arcs."""


def solve_with_chance(incumbent: Incumbent, is_small: bool, has_compiler: bool) -> None:
    """Tighten the incumbent until its gap is certified, or no method can tighten it further."""
    game = incumbent.game
    assert isinstance(game.graph, ChanceGraph)
    entries = markov_entries(game)
    fits = entries <= limit("lp_entries")
    suits_newton = fits and game.graph.arcs <= NEWTON_ARCS
    if is_small and fits and (game.graph.has_evader or entries <= FEW_ENTRIES):
        newton(incumbent, polish=True)
    if incumbent.done:
        return
    if not game.graph.has_evader:
        climb(incumbent, LEAST_STEPS + game.graph.arcs / ARCS_A_STEP if suits_newton else math.inf)
    elif has_compiler:
        from sagmodel.solvers.large import match_regrets_with_chance

        match_regrets_with_chance(incumbent, can_hand_over=suits_newton)
    if not incumbent.done and (suits_newton or (fits and not has_compiler)):
        newton(incumbent)
