"""Newton's method for a small game with chance. Each step is a quadratic program.

The program is P̃^S in the changes δ from the present effort, with a row for each of chance's
states. With u the cost after a state, w = u + its exposure, and μ ∝ p · exp(−w(head)):

    max  δu(root) − ½ Σ over chance's arcs of flow · (δw(head) − δu(tail))²

    δu(tail) = Σ μ · δw(head)                       where chance chooses
    u(tail) + δu(tail) ≤ w(head) + δw(head)         where the target does

The sum is the variance of the change in exposure, and so η's second derivative. The duals of the
last rows are the evader's flows. Clarabel solves the program, which is as sparse as the graph.
"""

from typing import NamedTuple

import clarabel
import numpy as np
from scipy import sparse

from sagmodel._util.arrays import Floats, Integers
from sagmodel._util.blocks import pick
from sagmodel.game import Game
from sagmodel.game._chance_graph import ChanceGraph
from sagmodel.game.states import Policy
from sagmodel.solvers.incumbent import Incumbent
from sagmodel.solvers.lp.formulations import effort_constraints, effort_program

TOLERANCE, POLISHED = 1e-11, 1e-8
MOST_STEPS, MOST_IDLE_STEPS, PROGRESS = 200, 8, 0.9
"""It gives up after so many steps in a row that leave the gap above this share of what it was."""

BACKTRACK, SHORTEST_SHARE, ROUNDING = 0.5, 1e-6, 1e-12

MILD_VALUE, SHARPENING = 4.0, 3.0
"""A larger η makes chance almost a chooser, and η's curvature a poor guide. So the exposures are
first scaled down to this value, and grow by this factor whenever a step is taken in full."""


class _Arcs(NamedTuple):
    """Some arcs between the program's nodes: the states, the evader's pick, and the root."""

    tail: Integers
    head: Integers

    def difference(self, nodes: int) -> sparse.csr_array:
        """Return the matrix that gives u(tail) − w(head) from all u, and then all w."""
        return sparse.csr_array(sparse.hstack([pick(self.tail, nodes), -pick(self.head, nodes)]))


class _Model:
    """What all steps on one game share."""

    def __init__(self, game: Game) -> None:
        assert isinstance(game.graph, ChanceGraph)
        self.game, self.graph = game, (graph := game.graph)
        self.nodes, self.root = graph.states + 2, graph.states + 1
        tails, self.is_chance = graph.tails(), graph.odds > 0
        branches = np.append(
            np.full(min(graph.picked, 1), graph.states), range(graph.picked, graph.starts)
        )
        self.chance = _Arcs(
            np.append(tails[self.is_chance], np.full(len(branches), self.root)),
            np.append(graph.head[self.is_chance], branches).astype(int),
        )
        self.choice = _Arcs(
            np.append(tails[~self.is_chance], np.full(graph.picked, graph.states)),
            np.append(graph.head[~self.is_chance], np.arange(graph.picked)),
        )
        self.constraints = effort_constraints(game)
        self.efforts = effort_program(self.constraints)
        self.amounts = self.efforts.selector("phi")
        signs = -pick(np.flatnonzero(~self.efforts.free), len(self.efforts.free))
        self.limits = sparse.vstack([signs, self.efforts.matrix])
        self.bounds = np.append(np.zeros(signs.shape[0]), self.efforts.limits)
        on_map = sparse.diags_array((~graph.is_off).astype(float))
        self.exposure = sparse.csr_array(on_map @ game.exposure_matrix[graph.site] @ self.amounts)
        self.exposure.resize((self.nodes, self.exposure.shape[1]))

    def step(self, effort: Floats, sharpness: float, incumbent: Incumbent) -> tuple[Floats, Policy]:
        """Return the effort after a full step, and the target's strategy that the duals give."""
        graph, nodes = self.graph, self.nodes
        exposure = sharpness * self.game.exposure(effort)
        cost = graph.cost_to_go(exposure)
        unit = graph.value(cost)
        w = np.append(cost, [cost[: graph.picked].min(initial=np.inf), unit])
        u = w - np.append(graph.at_states(exposure), [0, 0])
        tilted, flow = self._chance_weights(cost)
        now = self.efforts.join_primal(self.constraints.primal(effort))

        # The variables are the searcher's, then all δu, then all δw, the last two in units of η.
        spread, same = self.chance.difference(nodes), sparse.eye_array(nodes, format="csr")
        is_chosen = np.bincount(self.choice.tail, minlength=nodes) > 0
        mean = sparse.csr_array((tilted, self.chance), (nodes, nodes))
        rows = [
            [-self.exposure * (sharpness / unit), sparse.hstack([-same, same])],
            [None, sparse.hstack([same, -mean], "csr")[~is_chosen]],
            [None, self.choice.difference(nodes)],
            [self.limits, None],
        ]
        equations = 2 * nodes - int(is_chosen.sum())
        slack = np.maximum(w[self.choice.head] - u[self.choice.tail], 0) / unit
        limits = np.concatenate([np.zeros(equations), slack, self.bounds - self.limits @ now])
        curvature = spread.T @ sparse.diags_array(unit * flow) @ spread
        linear = np.zeros(len(now) + 2 * nodes)
        linear[len(now) + self.root] = -1
        answer = _solved(
            sparse.block_diag([sparse.csr_array((len(now), len(now))), curvature]),
            linear,
            sparse.block_array(rows),
            limits,
            equations,
            incumbent,
        )
        change, duals = np.array(answer.x), np.array(answer.z)[equations:][: len(slack)]
        move, start = np.zeros(graph.arcs), np.zeros(graph.starts)
        move[~self.is_chance], start[: graph.picked] = np.split(duals, [len(duals) - graph.picked])
        tilt = w + unit * change[-nodes:]
        tilt[: graph.picked] = tilt[graph.states]
        return (
            self.constraints.table(self.amounts @ (now + change[: len(now)])),
            Policy(start, move, tilt[: graph.states]),
        )

    def _chance_weights(self, cost: Floats) -> tuple[Floats, Floats]:
        """Return μ and the flow for each of chance's arcs, given the costs to go."""
        graph = self.graph
        untilted = graph.policy(np.ones(graph.starts), np.ones(graph.arcs))
        tilted = graph.tilted(untilted, cost)[0]
        picks = [tilted.start[: graph.picked].sum()] if graph.picked else []
        branches = np.append(picks, tilted.start[graph.picked :])
        return (
            np.append(tilted.move[self.is_chance], branches),
            np.append(graph.flow(tilted)[self.is_chance], branches),
        )


def _solved(
    quadratic: sparse.sparray,
    linear: Floats,
    matrix: sparse.sparray,
    limits: Floats,
    equations: int,
    incumbent: Incumbent,
) -> "clarabel.DefaultSolution":
    settings = clarabel.DefaultSettings()
    settings.verbose, settings.max_threads = False, 1
    settings.tol_feas = settings.tol_gap_abs = settings.tol_gap_rel = TOLERANCE
    cones = [clarabel.ZeroConeT(equations), clarabel.NonnegativeConeT(len(limits) - equations)]
    upper = sparse.csc_matrix(sparse.triu(quadratic))
    solver = clarabel.DefaultSolver(
        upper, linear, sparse.csc_matrix(matrix), limits, cones, settings
    )
    solver.set_termination_callback(lambda _: incumbent.must_stop)
    return solver.solve()


def newton(incumbent: Incumbent, polish: bool = False) -> None:
    """Tighten the incumbent until its gap is certified, or the steps gain nothing more.

    With `polish`, go on to `POLISHED` while each step gains. That takes one or two more.
    """
    incumbent.begin("newton")
    game, effort = incumbent.scaled, incumbent.scaled_effort()
    if incumbent.done or not game.useful().any() or incumbent.searcher.bound == 0:
        return
    model, idle = _Model(game), 0
    is_near = incumbent.gap < 1 / (MILD_VALUE * incumbent.searcher.bound)
    sharpness = 1.0 if is_near else min(1.0, MILD_VALUE / incumbent.searcher.bound)

    def value(effort: Floats) -> float:
        return game.graph.value(game.graph.cost_to_go(sharpness * game.exposure(effort)))

    for _ in range(MOST_STEPS):
        incumbent.check()
        aim, policy = model.step(effort, sharpness, incumbent)
        move, share, enough = game.efforts.repair(aim) - effort, 1.0, value(effort) * (1 - ROUNDING)
        while value(effort + share * move) < enough and share > SHORTEST_SHARE:
            share *= BACKTRACK
        effort, gap = effort + share * move, incumbent.gap
        incumbent.offer(effort, policy)
        idle = 0 if incumbent.gap < PROGRESS * gap or sharpness < 1 else idle + 1
        is_polishing = polish and not idle and incumbent.gap > POLISHED
        if (incumbent.done and not is_polishing) or idle > MOST_IDLE_STEPS:
            return
        if share == 1:
            sharpness = min(1.0, SHARPENING * sharpness)
