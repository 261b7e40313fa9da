"""Check a solution against the constraints of P̃^T and P̃^S, whichever method found it."""

import numpy as np
import pandas as pd

from sagmodel._util.arrays import Floats, ratio
from sagmodel.analysis.scoring import Score, score_effort
from sagmodel.game import _start
from sagmodel.game._chance_graph import ChanceGraph
from sagmodel.game.certificate import certify_effort
from sagmodel.solution import Solution
from sagmodel.solution._course import course_of

_Rows = dict[str, Floats]

_LIMITS = {
    "budget": "(26) each time keeps its budget",
    "sign": "(27) no effort is negative",
    "cap": "each drop keeps its cap, and is where it may be",
}


def residuals(solution: Solution) -> pd.DataFrame:
    """Return the most by which each group of constraints is missed.

    The rows are evaluated on the state graph, because a large game's matrices would not fit. The
    objectives are the solution's bounds, so these numbers tie the bounds to the two programs.
    """
    target, searcher = (
        _with_chance(solution) if solution.scenario._has_chance else _linear(solution)
    )
    efforts = solution.game.efforts
    titles = {
        limit.name: f"all effort keeps the {limit.noun}" for limit in efforts.limits
    } | _LIMITS
    excesses = efforts.excess(solution.searcher.effort)
    searcher |= {titles[name]: excess for name, excess in excesses.items()}
    return pd.DataFrame(
        [
            (program, name, float(np.max(excess, initial=0.0)) + 0.0)
            for program, rows in (("target", target), ("searcher", searcher))
            for name, excess in rows.items()
        ],
        columns=["program", "constraint", "residual"],
    )


def _with_chance(solution: Solution) -> tuple[_Rows, _Rows]:
    """Check the two bounds of a game with chance against a pass forward, which neither uses."""
    game, policy, effort = solution.game, solution.target.policy, solution.searcher.effort
    met = course_of(game.graph, policy, game.exposure(effort)).exposure[-1:]
    leaving = np.bincount(game.graph.tails(), policy.move)
    target = {
        "the chances of the starts add up to 1": abs(policy.start.sum(keepdims=True) - 1),
        "those of the moves from each state add up to 1": abs(leaving - 1),
        "no chance is negative": -policy.move,
        "played against the plan, it concedes at most the upper bound": met - solution.upper_bound,
    }
    return target, {
        "played against the target, it gets at least the lower bound": solution.lower_bound - met
    }


def _linear(solution: Solution) -> tuple[_Rows, _Rows]:
    """Evaluate the rows of P̃^T, and those of P̃^S but for the limits on effort."""
    game, graph, effort = solution.game, solution.game.graph, solution.searcher.effort
    presence, flow = graph.presence(solution.target.policy), graph.flow(solution.target.policy)
    tails, moving = graph.tails(), graph.layers[-2]
    worth = game.worth(graph.by_site(presence))
    # The prices are those of the distribution that is shown. A drop at its cap has a price κ too.
    priced = game.worth(solution.target.occupancy)
    prices = game.efforts.prices(priced).drop[:, None]
    prices = np.where(np.isfinite(game.efforts.cap), np.maximum(priced, prices), prices)
    exposure = game.exposure(effort)
    cost, own = graph.cost_to_go(exposure), exposure.ravel()[graph.site]
    outflow, inflow = (np.bincount(ends, flow, graph.states) for ends in (tails, graph.head))
    starting, amounts = _start.inflow(graph.starts)
    target = {
        "(14) no drop yields more than its price ν": (worth - prices)[game.useful()],
        "(15) what is in a state flows out": abs(presence - outflow)[:moving],
        "(16) what is in a state flowed in": abs(presence - inflow)[graph.starts :],
        "(17) the target starts in S₀": abs(starting @ presence[: graph.starts] - amounts),
        "(18) it is somewhere at each time": abs(solution.target.occupancy.sum(axis=1) - 1),
        "no flow is negative": -flow,
    }
    searcher = {
        "(22) every start costs at least η": -_start.regret(
            cost[: graph.starts], solution.searcher.bound
        ),
        "(23), (24) no move beats w": (cost - own)[tails] - cost[graph.head],
        "(25) w ends as the last exposure": abs(cost - own)[moving:],
    }
    return target, searcher


def price_shortfall(solution: Solution) -> Floats:
    """Return the slack of (14) as a share of ν, by time and cell.

    Effort belongs where it is 0. Several kinds of sensor stand below each other.
    """
    worth = solution.game.worth(solution.target.priced)
    prices = solution.game.efforts.prices(worth).drop
    return np.maximum(1 - ratio(worth, prices[:, None], otherwise=1.0), 0)


def detour_cost(solution: Solution) -> Floats:
    """Return how much more than η the best path through each cell and time is exposed.

    This is the slack of (22)–(24) summed along that path. The target belongs where it is 0. With
    chance it is that of a target that evades, against the best path from its own start.
    """
    graph, exposure = solution.game.graph, solution.game.exposure(solution.searcher.effort)
    is_picked = not solution.scenario.prior
    if isinstance(graph, ChanceGraph):
        if not graph.has_evader:
            return np.zeros(exposure.shape)
        graph = graph.evader()
    cost, before = graph.cost_to_go(exposure), np.full(graph.states, np.inf)
    before[: graph.starts] = -(graph.value(cost) if is_picked else cost[: graph.starts])
    for time in range(graph.horizon - 1):
        states, arcs = graph.layer(time)
        leaving = before[states] + exposure.ravel()[graph.site[states]]
        np.minimum.at(before, graph.head[arcs], np.repeat(leaving, graph.degree[states]))
    through = np.full(exposure.size, np.inf)
    np.minimum.at(through, graph.site, before + cost)
    return np.where(graph.reachable, np.maximum(through.reshape(exposure.shape), 0), 0.0)


def disturbed(effort: Floats, cell: int, share: float) -> Floats:
    """Move a share of every time's effort into one cell, counted from 1, even past its limits."""
    moved = (1 - share) * effort
    moved[:, cell - 1] += share * effort.sum(axis=1)
    return moved


def disturbance(solution: Solution, cell: int, share: float) -> Score:
    """Score the effort with a share of it moved into one cell. What that may not take is lost."""
    game = solution.game
    return score_effort(game, game.efforts.repair(disturbed(solution.searcher.effort, cell, share)))


def disturbed_bounds(solution: Solution, cell: int, shares: tuple[float, ...]) -> list[float]:
    """Return what the effort guarantees with each of some shares moved into one cell."""
    efforts = (disturbed(solution.searcher.effort, cell, share) for share in shares)
    return [certify_effort(solution.game, effort).bound for effort in efforts]
