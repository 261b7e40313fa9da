"""A primal-dual interior-point method for P̃^S, which finishes what regret matching began.

The program is max cᵀx with Gx + s = h and slacks s ≥ 0. Its duals y ≥ 0, with Gᵀy = c, hold the
target's flow. Each iteration takes a Newton step that aims to change the products s·y by some d:

    Gᵀ diag(y/s) G Δx = (c − Gᵀy) − Gᵀ((d − y·r) / s),   where r = h − Gx − s
    Δs = r − G Δx
    Δy = (d − y·Δs) / s

These normal equations have an unknown for each state and each drop, and none for an arc. One
factorisation serves several choices of d: the predictor −s·y and the corrector of Mehrotra (1992),
SIAM J. Optim. 2, and then the centrality correctors of Gondzio (1996), Comput. Optim. Appl. 6.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from threadpoolctl import threadpool_limits

from sagmodel._util.arrays import Floats
from sagmodel._util.blocks import pick
from sagmodel._util.machine import thread_count
from sagmodel.game.certificate import conceded
from sagmodel.solvers.incumbent import Incumbent
from sagmodel.solvers.interior.cholesky import Cholesky
from sagmodel.solvers.interior.elimination import plan_elimination
from sagmodel.solvers.interior.normal import NormalEquations
from sagmodel.solvers.interior.reduction import Reduction
from sagmodel.solvers.lp.formulations import effort_constraints, markov_searcher

MOST_ITERATIONS = 120

STEP_FRACTION = 0.98
"""A step goes this share of the way to the boundary."""

LEAST_CENTRING, MOST_CENTRING = 1e-3, 0.5
"""The bounds on Mehrotra's σ: the corrector aims at σ times the mean product."""

CORRECTORS = 3
"""The most of Gondzio's correctors in one iteration."""

LONG_STEP, STEP_AIM, LEAST_GAIN = 0.9, 0.25, 0.02
"""A corrector is tried below the first length, aims at so much more, and must gain the last."""

OUTLIER = 10
"""A corrector pulls in the products that are this many times above or below their aim."""

RESIDUAL_SHARE = 1e-3
"""The normal equations are solved to this share of the gap that is wanted."""

STALLED_SHARE = 1e-3
"""Rounding errors are to blame once the method's own gap is this share of the certified one."""

STALLED_PROGRESS, MOST_STALLED = 0.9, 5
"""It then ends, unless the certified gap falls to this share in one of so many iterations."""

START_SHARE, LEAST_START_GAP = 0.5, 1e-4
"""The products at the start add up to this share of the gap so far, or of the least gap."""

TYPICAL_DETOUR = 0.08
"""The usual slack of a move, as a share of one step's exposure. It was fitted to the benchmark."""


class Point(NamedTuple):
    """An iterate, or a direction from one: x, s and y."""

    variables: Floats
    slacks: Floats
    duals: Floats


class Step(NamedTuple):
    """A direction, and how far along it the primal and the dual side can go."""

    direction: Point
    primal_length: float
    dual_length: float


class InteriorPoint:
    """Creating one plans the factorisation, so that `plan` tells what a run would cost."""

    def __init__(self, incumbent: Incumbent) -> None:
        self._incumbent, self._reduction = incumbent, Reduction(incumbent.scaled)
        self._program = program = markov_searcher(self._reduction.game)
        # (25) as an inequality has the same optimum. The signs (27) become rows above the others.
        signs = -pick(np.flatnonzero(~program.free), len(program.free))
        matrix = sparse.csr_array(sparse.vstack([signs, program.matrix]))
        self._signs = signs.shape[0]
        pattern = abs(matrix).sign()
        self.plan = plan_elimination(pattern.T @ pattern)
        self._matrix = matrix[:, self.plan.order]
        self._limits = np.concatenate([np.zeros(self._signs), program.limits])
        self._cost = program.cost[self.plan.order]

    def run(self) -> None:
        """Iterate until the gap is certified, or rounding errors stop all progress."""
        tolerance = RESIDUAL_SHARE * self._incumbent.wanted_gap
        normal = NormalEquations(self._matrix, Cholesky(self.plan, thread_count()), tolerance)
        with threadpool_limits(1):  # Idle BLAS threads spin, and would slow the factorisation.
            self._iterate(normal)

    def _iterate(self, normal: NormalEquations) -> None:
        incumbent, point = self._incumbent, self._start()
        original_order, stalled = np.argsort(self.plan.order), 0
        for _ in range(MOST_ITERATIONS):
            if not normal.factorise(point.duals / point.slacks, incumbent.check):
                return
            point = self._advance(normal, point)
            gap_before = incumbent.gap
            effort, policy = self._program.read(
                point.variables[original_order], point.duals[self._signs :]
            )
            incumbent.offer(effort, self._reduction.lift(policy))
            own_gap, value = point.slacks @ point.duals, abs(self._cost @ point.variables)
            is_stalled = (
                own_gap < STALLED_SHARE * incumbent.gap * value
                and incumbent.gap > STALLED_PROGRESS * gap_before
            )
            stalled = stalled + 1 if is_stalled else 0
            if incumbent.done or stalled > MOST_STALLED or not np.isfinite(own_gap):
                return

    def _start(self) -> Point:
        """Start from the best strategies so far, pushed well inside the feasible region."""
        game, program, incumbent = self._reduction.game, self._program, self._incumbent
        graph, constraints = game.graph, effort_constraints(game)
        effort, occupancy = incumbent.scaled_effort(), incumbent.target.occupancy
        cost = graph.cost_to_go(game.exposure(effort))
        primal = {"eta": cost[: graph.starts].min(), "w": cost, **constraints.primal(effort)}
        variables = program.join_primal(primal)[self.plan.order]
        slacks = np.maximum(self._limits - self._matrix @ variables, 0)

        policy = self._reduction.project(incumbent.target.policy)
        flows = {
            "start": policy.start,
            "step": graph.flow(policy),
            "end": graph.presence(policy)[graph.layers[-2] :],
        }
        duals = program.join_dual({**flows, **constraints.dual(game.worth(occupancy))})
        reduced_costs = (program.matrix.T @ duals - program.cost)[~program.free]

        value = conceded(game, occupancy)
        detour, drop = TYPICAL_DETOUR * value / graph.horizon, effort[game.useful()].mean()
        typical = program.join_dual(
            {rows.name: detour if rows.name in flows else drop for rows in program.rows}
        )
        slacks, duals = _centred(
            slacks,
            np.concatenate([reduced_costs, duals]),
            np.concatenate([np.full(self._signs, drop), typical]) ** 2 * len(slacks) / value,
            START_SHARE * max(incumbent.gap, LEAST_START_GAP) * value / len(slacks),
        )
        return Point(variables, slacks, duals)

    def _advance(self, normal: NormalEquations, point: Point) -> Point:
        """Take one step by the predictor, the corrector and the centrality correctors."""
        variables, slacks, duals = point
        primal_residual = self._limits - self._matrix @ variables - slacks
        dual_residual = self._cost - normal.transpose @ duals

        def newton(change: Floats) -> Step:
            shift = normal.transpose @ ((change - duals * primal_residual) / slacks)
            move = normal.solve(dual_residual - shift)
            slack_move = primal_residual - self._matrix @ move
            dual_move = (change - duals * slack_move) / slacks
            direction = Point(move, slack_move, dual_move)
            return Step(direction, _step_length(slacks, slack_move), _step_length(duals, dual_move))

        def products_after(step: Step, further: float = 0.0) -> Floats:
            primal, dual = min(1, step.primal_length + further), min(1, step.dual_length + further)
            return (slacks + primal * step.direction.slacks) * (duals + dual * step.direction.duals)

        products = slacks * duals
        predictor = newton(-products)
        centring = (products_after(predictor).sum() / products.sum()) ** 2
        aim = products.mean() * np.clip(centring, LEAST_CENTRING, MOST_CENTRING)
        second_order = predictor.direction.slacks * predictor.direction.duals
        change = aim - products - second_order * min(1.0, _total_length(predictor))
        step = newton(change)
        for _ in range(CORRECTORS):
            if min(step.primal_length, step.dual_length) > LONG_STEP:
                break
            trial = products_after(step, STEP_AIM)
            pull = np.clip(trial, aim / OUTLIER, aim * OUTLIER) - trial
            change = change + np.maximum(pull, -OUTLIER * aim)
            corrected = newton(change)
            if _total_length(corrected) < _total_length(step) + LEAST_GAIN:
                break
            step = corrected
        return Point(
            variables + step.primal_length * step.direction.variables,
            slacks + step.primal_length * step.direction.slacks,
            duals + step.dual_length * step.direction.duals,
        )


def _centred(slacks: Floats, duals: Floats, unit: Floats, product: float) -> tuple[Floats, Floats]:
    """Give every row the same product of slack and dual, mostly by raising the smaller one.

    `unit` turns a dual into the units of its slack. Their difference stays as it is.
    """
    difference = slacks - unit * duals
    larger = (np.abs(difference) + np.sqrt(difference**2 + 4 * unit * product)) / 2
    slacks = np.where(difference > 0, larger, unit * product / larger)
    return slacks, product / slacks


def _step_length(values: Floats, moves: Floats) -> float:
    """Return the longest step, up to 1, that keeps all values clear of 0."""
    return STEP_FRACTION / max(STEP_FRACTION, float(np.max(-moves / values)))


def _total_length(step: Step) -> float:
    return step.primal_length + step.dual_length
