"""The multiple of the budgets that a wanted η needs, when caps keep η from growing in proportion.

η is then a concave function of the multiple. Any distribution of the target bounds that function
from above at every multiple, by (10), and so proves that the multiples up to some point are too
small. The game is solved just beyond that point, which gives a better distribution or a plan that
is enough. This is Kelley's (1960) cutting-plane method, in one variable.
"""

import math
import time
from dataclasses import replace

import numpy as np

from sagmodel._util.arrays import Floats, ratio
from sagmodel.errors import ScenarioError
from sagmodel.game import Game, _start
from sagmodel.game._proportion import factor_for
from sagmodel.game.certificate import ROUNDING, least_exposure
from sagmodel.game.routes import cells_of
from sagmodel.solution import Solution, digits
from sagmodel.solution.paths import path_text
from sagmodel.solvers import tighten
from sagmodel.solvers.incumbent import Incumbent

MOST_SOLVES = 20
FINEST_GAP, COARSEST_GAP = 1e-7, 1e-3
"""The solves are as exact as the given solution, within these gaps."""

BISECTIONS, LEAST_SHARE = 60, 1e-30
"""A multiple is sought on a logarithmic scale, down to this share of one that is enough."""


def factors_under_caps(solution: Solution, wanted: float, seconds: float) -> tuple[float, float]:
    """Return a multiple that is proved to give `wanted`, and one below which none can."""
    game, deadline = solution.game, time.monotonic() + seconds
    gap = min(max(solution.gap, FINEST_GAP), COARSEST_GAP)
    enough = _factor_of(game, _saturating_effort(game, wanted), wanted)
    least = 0.0
    for _ in range(MOST_SOLVES):
        enough = min(enough, _factor_of(game, solution.searcher.effort, wanted))
        worth = game.worth(solution.target.occupancy)
        least = max(least, _conceding(game, worth, wanted, enough)[0])
        trial = _conceding(game, worth, wanted * (1 + 2 * gap), enough)[1]
        left = deadline - time.monotonic()
        if trial >= enough * (1 - gap) or left <= 0:
            break
        richer = _with_budgets(game, max(trial, least))
        solution = tighten(Incumbent(solution.scenario, gap, left, game=richer))
    return enough, min(least, enough)


def _with_budgets(game: Game, factor: float) -> Game:
    sensors = [
        replace(
            sensor,
            budget=sensor.budget * factor,
            total_budget=None if sensor.total_budget is None else sensor.total_budget * factor,
        )
        for sensor in game.sensors
    ]
    return Game.of(game.graph, sensors)


def _factor_of(game: Game, effort: Floats, wanted: float) -> float:
    """Scale an effort to give `wanted`, and return the multiple of the budgets that it then needs.

    If that would break a cap, return infinity.
    """
    guarantee = least_exposure(game, effort)
    if guarantee == 0:
        return math.inf
    effort, factor = effort * factor_for(wanted, guarantee), 0.0
    for limit in game.efforts.limits:
        spent = limit.spent(effort)
        if not limit.is_by_drop:
            factor = max(factor, float(ratio(spent, limit.most).max()))
        elif (spent > limit.most * (1 + ROUNDING)).any():
            return math.inf
    return factor


def _saturating_effort(game: Game, wanted: float) -> Floats:
    """Fill every cap, and add enough of any kind without one. Refuse if even that falls short."""
    useful, caps = game.useful(), game.efforts.cap
    full = np.where(useful & np.isfinite(caps), caps, 0.0)
    free = (useful & np.isinf(caps)).astype(float)
    reached = game.exposure(free)
    cost = game.graph.cost_to_go(np.where(reached > 0, np.inf, game.exposure(full)))
    if (ceiling := _start.value(cost[: game.graph.starts])) < wanted:
        path = path_text(cells_of(game.graph, game.graph.descend(cost)))
        most = digits.at_most(-100 * math.expm1(-ceiling), 4)
        raise ScenarioError(
            f"cap: no budget is enough. Even with every cell at its cap at every time, detection "
            f"on the path {path} is {most}% at most. Raise Cap, or ask for less."
        )
    return np.asarray(full + free * wanted / reached[reached > 0].min(initial=np.inf))


def _conceding(game: Game, worth: Floats, exposure: float, most: float) -> tuple[float, float]:
    """Bracket the multiple, up to `most`, at which a distribution concedes some exposure."""
    low, high = most * LEAST_SHARE, most
    for _ in range(BISECTIONS):
        middle = math.sqrt(low) * math.sqrt(high)
        reply = _with_budgets(game, middle).efforts.best_reply(worth)
        low, high = (middle, high) if (worth * reply).sum() < exposure else (low, middle)
    return (low if low > most * LEAST_SHARE else 0.0), high
