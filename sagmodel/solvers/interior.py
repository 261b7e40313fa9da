"""A primal-dual interior-point method for P̃^S, which finishes what regret matching began.

The program is ``max c·y`` with ``G y + slack = h``; the duals ``flow`` are the target's strategy.
The normal equations have an unknown for each state and each drop, not for each arc.
"""

from collections.abc import Callable

import numpy as np
from scipy import sparse
from threadpoolctl import threadpool_limits

from sagmodel.arrays import Floats
from sagmodel.machine import thread_count
from sagmodel.solvers.cholesky import Cholesky
from sagmodel.solvers.elimination import plan_elimination
from sagmodel.solvers.formulations import markov_searcher
from sagmodel.solvers.incumbent import Incumbent
from sagmodel.solvers.program import pick
from sagmodel.solvers.reduction import Reduction

MOST_ITERATIONS = 120
CORRECTORS = 3


class InteriorPoint:
    """Creating one plans the factorisation, so that `plan` tells what a run would cost."""

    def __init__(self, incumbent: Incumbent) -> None:
        self._incumbent, self._reduction = incumbent, Reduction(incumbent.scaled)
        self._program = program = markov_searcher(self._reduction.game)
        # (25) as an inequality has the same optimum. The signs (27) become rows, placed first.
        signs = -pick(np.flatnonzero(~program.free), len(program.free))
        matrix = sparse.csr_array(sparse.vstack([signs, program.matrix]))
        self._signs = signs.shape[0]
        pattern = abs(matrix).sign()
        self.plan = plan_elimination(pattern.T @ pattern)
        self._matrix = matrix[:, self.plan.order]
        self._transpose = sparse.csr_array(self._matrix.T)
        self._limits = np.concatenate([np.zeros(self._signs), program.limits])
        self._cost = program.cost[self.plan.order]
        self._shift = 1e-15

    def run(self) -> None:
        """Iterate until the gap is certified, or rounding errors stop all progress."""
        cholesky = Cholesky(self.plan, thread_count())
        with threadpool_limits(1):  # Idle BLAS threads spin, and would slow the factorisation.
            self._iterate(cholesky)

    def _iterate(self, cholesky: Cholesky) -> None:
        incumbent = self._incumbent
        point, slack, flow = self._start()
        restore, stalled = np.argsort(self.plan.order), 0
        for _ in range(MOST_ITERATIONS):
            solve = self._factorise(cholesky, flow / slack)
            if solve is None:
                return
            point, slack, flow = self._step(solve, point, slack, flow)
            before = incumbent.gap
            effort, policy = self._program.read(point[restore], flow[self._signs :])
            incumbent.offer(effort, self._reduction.lift(policy))
            closed = slack @ flow < 1e-3 * incumbent.gap * abs(self._cost @ point)
            stalled = stalled + 1 if closed and incumbent.gap > 0.9 * before else 0
            if incumbent.done or stalled > 5 or not np.isfinite(slack @ flow):
                return

    def _start(self) -> tuple[Floats, Floats, Floats]:
        """Start from the best strategies so far, pushed well inside the feasible region."""
        game, graph = self._reduction.game, self._reduction.game.graph
        useful, effort = game.useful(), self._incumbent.scaled_effort()
        policy = self._reduction.project(self._incumbent.target.policy)
        cost = graph.cost_to_go(game.exposure(effort))
        worth, times = game.worth(self._incumbent.target.occupancy), useful.any(axis=1)
        prices, stocked = worth.max(axis=1), game.stock is not None
        spent = effort.sum(axis=1)[times] if stocked else []
        point = np.concatenate([[cost[: graph.starts].min()], effort[useful], spent, cost])
        point = point[self.plan.order]
        moves = [policy.start, graph.flow(policy), graph.presence(policy)[graph.layers[-2] :]]
        flow = np.concatenate([(prices[:, None] - worth)[useful], *moves, prices[times]])
        flow = np.pad(flow, (0, len(self._limits) - len(flow)))
        slack = np.maximum(self._limits - self._matrix @ point, 0)

        # Give every row the same product of slack and dual, mostly by raising the smaller one.
        value = float(prices @ game.spending(prices))
        product = 0.5 * max(self._incumbent.gap, 1e-4) * value / len(slack)
        typical = np.full(len(slack), effort[useful].mean())
        typical[self._signs : self._signs + sum(map(len, moves))] = 0.08 * value / graph.horizon
        unit = typical**2 * len(slack) / value
        lead = slack - unit * flow
        larger = (np.abs(lead) + np.sqrt(lead**2 + 4 * unit * product)) / 2
        slack = np.where(lead > 0, larger, unit * product / larger)
        return point, slack, product / slack

    def _factorise(self, cholesky: Cholesky, weight: Floats) -> Callable[[Floats], Floats] | None:
        """Return a solver for ``Gᵀ diag(weight) G``, or None if no shift makes it definite."""
        matrix, transpose = self._matrix, self._transpose
        normal = transpose @ (sparse.diags_array(weight) @ matrix)
        diagonal = sparse.diags_array(normal.diagonal())
        while not cholesky.factorise(normal + self._shift * diagonal, self._incumbent.check):
            self._shift *= 30
            if self._shift > 1e-4:
                return None

        def solve(right: Floats) -> Floats:
            """Remove the error of the shift and of rounding by conjugate residuals."""
            answer, residual = np.zeros_like(right), right.copy()
            enough = 1e-3 * self._incumbent.wanted_gap * np.linalg.norm(right)
            tried: list[tuple[Floats, Floats]] = []
            for _ in range(8):
                direction = cholesky.solve(residual)
                image = transpose @ (weight * (matrix @ direction))
                for old_direction, old_image in tried:
                    overlap = image @ old_image
                    direction = direction - overlap * old_direction
                    image = image - overlap * old_image
                norm = np.linalg.norm(image) or 1.0
                tried.append((direction / norm, image / norm))
                length = residual @ image / norm**2
                answer, residual = answer + length * direction, residual - length * image
                if np.linalg.norm(residual) < enough:
                    break
            return answer

        return solve

    def _step(
        self, solve: Callable[[Floats], Floats], point: Floats, slack: Floats, flow: Floats
    ) -> tuple[Floats, Floats, Floats]:
        """Take one step by Mehrotra's predictor and corrector, and Gondzio's centring."""
        row_error = self._limits - self._matrix @ point - slack
        column_error = self._cost - self._transpose @ flow

        def direction(change: Floats) -> tuple[Floats, Floats, Floats, float, float]:
            """Aim to change ``slack * flow`` by `change`; return how far each side can go."""
            move = solve(column_error - self._transpose @ ((change - flow * row_error) / slack))
            slack_move = row_error - self._matrix @ move
            flow_move = (change - flow * slack_move) / slack
            return move, slack_move, flow_move, _reach(slack, slack_move), _reach(flow, flow_move)

        product = slack * flow
        _, slack_move, flow_move, primal, dual = direction(-product)
        predicted = (slack + primal * slack_move) @ (flow + dual * flow_move)
        centre = product.mean() * np.clip((predicted / product.sum()) ** 2, 1e-3, 0.5)
        change = centre - product - slack_move * flow_move * min(1.0, primal + dual)
        best = direction(change)
        for _ in range(CORRECTORS):
            _, slack_move, flow_move, primal, dual = best
            if min(primal, dual) > 0.9:
                break
            trial = (slack + min(1, primal + 0.25) * slack_move) * (
                flow + min(1, dual + 0.25) * flow_move
            )
            change = change + np.maximum(
                np.clip(trial, centre / 10, centre * 10) - trial, -10 * centre
            )
            better = direction(change)
            if better[3] + better[4] < primal + dual + 0.02:
                break
            best = better
        move, slack_move, flow_move, primal, dual = best
        return point + primal * move, slack + primal * slack_move, flow + dual * flow_move


def _reach(values: Floats, moves: Floats) -> float:
    """Return the longest step, up to 1, that keeps all values clear of 0."""
    return 0.98 / max(0.98, float(np.max(-moves / values)))
