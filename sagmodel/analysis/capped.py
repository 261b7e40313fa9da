"""The multiple of the budgets that a wanted η needs, when η does not grow in proportion.

That is so with caps, with chance, and with effort that is already dropped. η is then a concave
function of the multiple. Any strategy of the target bounds that function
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
from sagmodel.game import Game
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

OVERSHOOT = 1.5

PLENTY = 40.0
"""So much more exposure leaves a chance of a miss that float64 cannot tell from 0."""


def factors_under_caps(solution: Solution, wanted: float, seconds: float) -> tuple[float, float]:
    """Return a multiple that is proved to give `wanted`, and one below which none can."""
    game, deadline = solution.game, time.monotonic() + seconds
    gap = min(max(solution.gap, FINEST_GAP), COARSEST_GAP)
    if least_exposure(game, np.zeros(game.useful().shape)) >= wanted:
        return 0.0, 0.0
    enough = _factor_of(game, _saturating_effort(solution, wanted), wanted)
    least = 0.0
    for _ in range(MOST_SOLVES):
        enough = min(enough, _factor_of(game, solution.searcher.effort, wanted))
        worth, settled = game.worth(solution.target.priced), solution.target.settled
        least = max(least, _conceding(game, worth, wanted - settled, enough)[0])
        trial = _conceding(game, worth, wanted * (1 + 2 * gap) - settled, enough)[1]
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
    return game.with_sensors(sensors)


def _factor_of(game: Game, effort: Floats, wanted: float) -> float:
    """Scale an effort to give `wanted`, and return the multiple of the budgets that it then needs.

    If that would break a cap, return infinity.
    """
    if (multiple := _multiple_that_gives(game, effort, wanted)) == math.inf:
        return math.inf
    effort, factor = effort * multiple, 0.0
    for limit in game.efforts.limits:
        spent = limit.spent(effort)
        if not limit.is_by_drop:
            factor = max(factor, float(ratio(spent, limit.most).max()))
        elif (spent > limit.most * (1 + ROUNDING)).any():
            return math.inf
    return factor


def _multiple_that_gives(game: Game, effort: Floats, wanted: float) -> float:
    """Return a multiple of an effort that is proved to give `wanted`, or infinity.

    η is concave in the multiple, so a chord from below never overshoots, and one from both sides
    never falls short. Where η is proportional, the first chord is exact.
    """
    low, high = (0.0, least_exposure(game, 0 * effort)), (1.0, least_exposure(game, effort))
    for _ in range(BISECTIONS):
        if high[1] >= wanted * (1 - ROUNDING) or high[1] <= low[1] * (1 + ROUNDING):
            break
        further = _on_chord(low, high, wanted) * (OVERSHOOT if low[0] else 1)
        low, high = high, (further, least_exposure(game, further * effort))
    if high[1] < wanted * (1 - ROUNDING):
        return math.inf
    for _ in range(BISECTIONS):
        if high[1] <= wanted * (1 + FINEST_GAP):
            break
        # A chord alone creeps if η has levelled off, so every try is at most half way.
        multiple = min(_on_chord(low, high, wanted), (low[0] + high[0]) / 2)
        tried = multiple, least_exposure(game, multiple * effort)
        low, high = (tried, high) if tried[1] < wanted * (1 - ROUNDING) else (low, tried)
    return _on_chord(low, high, wanted)


def _on_chord(low: tuple[float, float], high: tuple[float, float], wanted: float) -> float:
    """Return where the line through two pairs of a multiple and its η reaches `wanted`."""
    return low[0] + (high[0] - low[0]) * (wanted - low[1]) / (high[1] - low[1])


def _saturating_effort(solution: Solution, wanted: float) -> Floats:
    """Fill every cap, and add plenty of any kind without one. Refuse if even that falls short."""
    game = solution.game
    useful, caps = game.useful(), game.efforts.cap
    full = np.where(useful & np.isfinite(caps), caps, 0.0)
    free = (useful & np.isinf(caps)).astype(float)
    reached = game.exposure_map(free)
    effort: Floats = full + free * (wanted + PLENTY) / reached[reached > 0].min(initial=np.inf)
    cost = game.graph.cost_to_go(game.exposure(effort))
    if (ceiling := game.graph.value(cost)) < wanted:
        path = path_text(cells_of(game.graph, game.graph.descend(cost)))
        most = digits.at_most(-100 * math.expm1(-ceiling), 4)
        if solution.scenario._has_chance or not game.efforts.has_caps:
            raise ScenarioError(
                f"probability: No budget is enough. However many sensors there are, detection is "
                f"{most}% at most, since the target may be in a shelter, off the map, or where "
                "too few may be dropped. Start the search earlier, or ask for less."
            )
        raise ScenarioError(
            f"cap: no budget is enough. Even with every cell at its cap at every time, detection "
            f"on the path {path} is {most}% at most. Raise Cap, or ask for less."
        )
    return effort


def _conceding(game: Game, worth: Floats, exposure: float, most: float) -> tuple[float, float]:
    """Bracket the multiple, up to `most`, at which a distribution concedes some exposure."""
    low, high = most * LEAST_SHARE, most
    for _ in range(BISECTIONS):
        middle = math.sqrt(low) * math.sqrt(high)
        reply = _with_budgets(game, middle).efforts.best_reply(worth)
        low, high = (middle, high) if (worth * reply).sum() < exposure else (low, middle)
    return (low if low > most * LEAST_SHARE else 0.0), high
