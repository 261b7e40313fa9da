"""The most even equilibrium: the least sum of squares among each player's optimal strategies.

Both sums are strictly convex, so the effort and the distribution are unique. They therefore share
every symmetry of the game, and do not depend on the corner at which a simplex method ends.

    searcher:  min Σ φ(i,t)²          over the points of P̃^S whose objective is the lower bound
    target:    min Σ (Σ_e q(i,t,e))²  over the points of P̃^T whose objective is the upper bound

This is the normal solution of Mangasarian (1984), "Normal solutions of linear programs". Clarabel
solves the two quadratic programs.
"""

from concurrent.futures import ThreadPoolExecutor

import clarabel
import numpy as np
from scipy import sparse

from sagmodel._util.arrays import Floats
from sagmodel._util.blocks import pick
from sagmodel.game.certificate import certify_effort, certify_target
from sagmodel.game.states import Policy
from sagmodel.solvers.incumbent import Incumbent
from sagmodel.solvers.lp.program import Program

SLACKS = (1e-9, 1e-7)
"""The fraction of its bound that a player may give up, so that its optimal set has an inside."""

TOLERANCE = 1e-10
"""Clarabel's tolerance, which must lie below the least slack."""

TRACE = 1e-30
"""A weight that keeps a safe move open, in case the others out of its state are closed."""


def make_even(incumbent: Incumbent) -> None:
    """Replace a solved game's strategies by the most even ones, if these pass the certificate."""
    game, graph = incumbent.scaled, incumbent.scaled.graph
    lower = certify_effort(game, incumbent.scaled_effort()).bound
    upper = certify_target(game, incumbent.target.policy).bound
    searcher, target = incumbent.program("markov-searcher"), incumbent.program("markov-target")
    amounts = searcher.selector("phi")
    sites, site = np.unique(graph.site, return_inverse=True)
    occupancy = pick(site, len(sites)).T @ target.selector("q")
    for slack in SLACKS:
        with ThreadPoolExecutor(1) as second:  # Clarabel releases Python's lock.
            pending = second.submit(
                _least_squares, incumbent, searcher, amounts, lower * (1 - slack)
            )
            flows = _least_squares(incumbent, target, occupancy, upper * (1 + slack))
            effort = pending.result()
        policy = target.read(flows, np.zeros(len(target.limits)))[1]
        if upper == 0:  # Only exact zeros prove a value of 0, so close every exposed arc.
            policy = _unexposed(incumbent, policy)
        if incumbent.adopt_even(searcher.read(effort, np.zeros(len(searcher.limits)))[0], policy):
            return


def _unexposed(incumbent: Incumbent, policy: Policy) -> Policy:
    game, graph = incumbent.scaled, incumbent.scaled.graph
    safe = graph.cost_to_go(game.exposure(game.useful().astype(float))) == 0
    start, move = np.maximum(policy.start, TRACE), np.maximum(policy.move, TRACE)
    return Policy(start * safe[: graph.starts], move * safe[graph.head])


def _least_squares(
    incumbent: Incumbent, program: Program, measure: sparse.csr_array, value: float
) -> Floats:
    """Minimise the squares of ``measure @ x`` over the program's points that reach `value`."""
    incumbent.check()
    sign, equal = -1 if program.maximise else 1, program.equalities
    bounds = -pick(np.flatnonzero(~program.free), len(program.free))
    objective = sparse.csr_array(sign * program.cost[None])
    matrix = sparse.vstack([program.matrix[equal], program.matrix[~equal], objective, bounds])
    limits = [
        program.limits[equal],
        program.limits[~equal],
        np.array([sign * value]),
        np.zeros(bounds.shape[0]),
    ]
    settings = clarabel.DefaultSettings()
    settings.verbose, settings.max_threads = False, 1
    settings.tol_feas = settings.tol_gap_abs = settings.tol_gap_rel = TOLERANCE
    equations = int(equal.sum())
    solver = clarabel.DefaultSolver(
        sparse.csc_matrix(sparse.triu(measure.T @ measure)),
        np.zeros(len(program.cost)),
        sparse.csc_matrix(matrix),
        np.concatenate(limits),
        [clarabel.ZeroConeT(equations), clarabel.NonnegativeConeT(matrix.shape[0] - equations)],
        settings,
    )
    solver.set_termination_callback(lambda _: incumbent.must_stop)
    return np.array(solver.solve().x)
