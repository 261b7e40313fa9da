"""Two other ways to search for a target that only drifts, for the benchmark ``chance``.

Both end when sagmodel's certificate proves the gap, as its own solver does. They take one kind of
sensor with a budget at each time, an efficiency by cell, and no fade or footprint.
"""

import clarabel
import numpy as np
from scipy import sparse

import sagmodel
from sagmodel._util.arrays import Floats
from sagmodel._util.blocks import pick
from sagmodel.game._chance_graph import ChanceGraph
from sagmodel.game.certificate import conceded
from sagmodel.game.states import Policy
from sagmodel.solvers.chance.drifter import Drifter
from sagmodel.solvers.incumbent import Incumbent
from sagmodel.solvers.lp.formulations import effort_constraints, effort_program


def _offer(incumbent: Incumbent, effort: Floats) -> None:
    game = incumbent.scaled
    tilt = game.graph.cost_to_go(game.exposure(game.efforts.repair(effort)))
    incumbent.offer(effort, Policy(np.ones(0), np.ones(0), tilt))


def _stationary(weights: Floats, efficiency: Floats, budget: float) -> Floats:
    """Solve Charnes and Cooper's problem: the least Σ weight · exp(−efficiency · effort)."""
    cells = np.flatnonzero(weights * efficiency > 0)
    level, inverse = np.log(weights[cells] * efficiency[cells]), 1 / efficiency[cells]
    order = np.argsort(-level)
    threshold = ((np.cumsum((level * inverse)[order]) - budget) / np.cumsum(inverse[order])).max()
    effort = np.zeros(len(weights))
    effort[cells] = np.maximum(level - threshold, 0) * inverse
    return effort


def brown(scenario: sagmodel.Scenario, gap: float, seconds: float) -> sagmodel.Solution:
    """Improve one time after another, each as a stationary search, in NumPy.

    That is Brown's method, which is for sensors that do not last. If they last for L times, the
    problem for one time is no longer stationary. Each step then solves the stationary problem that
    bounds it by Jensen's inequality, with L times the efficiency; for L = 1 that is exact.
    """
    incumbent = Incumbent(scenario, gap, seconds)
    game, graph = incumbent.scaled, incumbent.scaled.graph
    assert isinstance(graph, ChanceGraph)
    chain, drifter, horizon = graph.drifter(), Drifter(graph), graph.horizon
    forth = [matrix.T.tocsr() for matrix in chain.moves]
    efficiency = np.append(game.efficiency, 0)
    effort, missed = np.zeros((horizon, graph.cells + 1)), np.ones((horizon, graph.cells + 1))
    while not (incumbent.done or incumbent.must_stop):
        ahead = [np.ones(len(chain.cells[-1]))]
        for time in range(horizon - 1, 0, -1):
            ahead.insert(0, chain.moves[time - 1] @ (ahead[0] * missed[time][chain.cells[time]]))
        arrived = chain.start
        for time in range(horizon):
            if game.budget[time] > 0:
                life = range(time, min(time + scenario.durability + 1, horizon))
                own = [missed[later][chain.cells[later]] for later in life]
                onward, here, weights = [ahead[life[-1]]], arrived, np.zeros(graph.cells + 1)
                for later in life[:0:-1]:
                    onward.insert(0, chain.moves[later - 1] @ (onward[0] * own[later - time]))
                for age, later in enumerate(life):
                    here = (forth[later - 1] @ here if age else here) * own[age]
                    weights += np.bincount(chain.cells[later], here * onward[age], len(weights))
                steep = len(life) * efficiency
                new = _stationary(weights * np.exp(steep * effort[time]), steep, game.budget[time])
                missed[life.start : life.stop] *= np.exp(efficiency * (effort[time] - new))
                effort[time] = new
            if time + 1 < horizon:
                arrived = forth[time] @ (arrived * missed[time][chain.cells[time]])
        exposure = game.exposure(effort[:, :-1])
        value, unfound = drifter.against(exposure)
        if conceded(game, unfound) - np.vdot(unfound, exposure) <= gap * value:
            _offer(incumbent, effort[:, :-1])
    _offer(incumbent, effort[:, :-1])
    return incumbent.solution(sagmodel.Status.TIME_LIMIT)


def exponential_cones(scenario: sagmodel.Scenario, gap: float, seconds: float) -> sagmodel.Solution:
    """Give Clarabel the recursion: Σ p · exp(u(tail) − w(head)) ≤ 1, with a cone for each arc.

    Its variables are the effort, each state's cost w with the root's last, and each arc's term.
    """
    incumbent = Incumbent(scenario, gap)
    game, graph = incumbent.scaled, incumbent.scaled.graph
    assert isinstance(graph, ChanceGraph)
    constraints, nodes = effort_constraints(game), graph.states + 1
    efforts = effort_program(constraints)
    tail = np.append(graph.tails(), np.full(graph.starts, graph.states))
    head, odds = np.append(graph.head, range(graph.starts)), np.append(graph.odds, graph.root_odds)
    own = sparse.csr_array(
        sparse.diags_array(~graph.is_off * 1.0) @ game.exposure_matrix[graph.site]
    )
    own.resize((nodes, own.shape[1]))
    last, arcs, drops = np.arange(graph.layers[-2], graph.states), len(tail), own.shape[1]
    sums = pick(tail, nodes).T.tocsr()[np.unique(tail)]
    linear = [[-own[last], pick(last, nodes), None], [efforts.matrix, None, None]]
    linear += [[-sparse.eye_array(drops), None, None], [None, None, sums]]
    cones = sparse.block_array(
        [
            [own[tail], pick(head, nodes) - pick(tail, nodes), None],
            [sparse.csr_array((arcs, drops)), None, None],
            [None, None, -sparse.eye_array(arcs)],
        ],
        format="csr",
    )
    by_cone = np.arange(3 * arcs).reshape(3, arcs).T.ravel()
    limits = [np.zeros(len(last)), efforts.limits, np.zeros(drops), np.ones(sums.shape[0])]
    in_cones = np.concatenate([np.log(odds), np.ones(arcs), np.zeros(arcs)])[by_cone]
    cost = np.zeros(drops + nodes + arcs)
    cost[drops + nodes - 1] = -1
    settings = clarabel.DefaultSettings()
    settings.verbose, settings.time_limit = False, seconds
    answer = clarabel.DefaultSolver(
        sparse.csc_matrix((len(cost), len(cost))),
        cost,
        sparse.csc_matrix(sparse.vstack([sparse.block_array(linear), cones[by_cone]])),
        np.concatenate([*limits, in_cones]),
        [clarabel.NonnegativeConeT(sum(map(len, limits))), *[clarabel.ExponentialConeT()] * arcs],
        settings,
    ).solve()
    _offer(incumbent, constraints.table(np.array(answer.x[:drops])))
    return incumbent.solution(sagmodel.Status.PRECISION_LIMIT)
