"""The searcher's side: projected gradient steps, measured by the exposure that they change.

Against the target's latest distribution, with u the worth of a unit of each drop, the effort moves
by the δ that keeps it allowed and maximises

    τ u·δ − ½ Σ_cells (√S δ)ᵀ B (√S δ).

Drops in one cell at nearby times do almost the same, since effort lasts and the target lingers. B
is that overlap, and S how strongly the target answers a unit of each drop. So the step is short
where the target would answer at once, and long where it would hardly notice. That takes a quarter
of the iterations that plain steps or regrets do.

δ is not found exactly. One Gauss-Seidel sweep back through the times and one forward will do, as in
Liu, Xu and Yin (2021), "Acceleration of primal-dual methods by preconditioning and simple
subproblem procedures". Each row is then a gradient for each cell, less one threshold λ. Under a
total budget, the spending moves towards the times at which a unit is worth most.

This projection is compiled for caps, budgets and total budgets, whose numbers it takes from the
`EffortSet`. Under any further limit the answers stay true, and the interior-point method finishes.

The step τ grows while successive moves agree, and is cut when one turns back.
"""

import numpy as np
from scipy import sparse

from sagmodel._util.arrays import Floats, ratio
from sagmodel.game import Game
from sagmodel.game._chains import lasting, usual_form
from sagmodel.solvers.regret.kernels import FAR, SearcherState, Sensing, Singles
from sagmodel.solvers.regret.packing import padded
from sagmodel.solvers.regret.tables import aligned, flattened

LINGERING = 0.5
"""The assumed correlation of the target's being in one cell at successive times."""

LEAST_OVERLAP = 0.05
"""Drops that overlap less count as apart."""

RIDGE = 0.05
"""This share of the overlap is left out, which keeps the steps finite where drops are alike."""

RESPENDING = 0.4
"""The step of the spending by time, as a share of a drop's. Under a cap, longer ones chatter."""

SOFTEST = 1e-15
"""The least S, whose inverse float32 must hold."""


def first_searcher(game: Game, occupancy: Floats) -> tuple[SearcherState, float]:
    """Return the searcher's first state, and its payoff against a guess at the distribution."""
    efforts, useful = game.efforts, game.useful()
    strength = game.worth(np.ones(occupancy.shape))
    effort = efforts.repair(
        efforts.share_out(ratio(useful.astype(float), strength), efforts.budget)
    )
    payoff, spent = (
        efforts.by_kind(table).sum(axis=1) for table in (effort * game.worth(occupancy), effort)
    )
    # Where a drop is in use, its worth is the price, so the target is there price / strength often.
    price = efforts.by_row(ratio(payoff, spent))[:, None]
    stiffness = np.clip(np.maximum(strength, price) * price, SOFTEST, 1 / SOFTEST) * useful
    chains, shape = game.exposure_map.chains, game.exposure_map.shape
    overlaps = [_overlap(lasting(chain, shape)) for chain in chains]
    widest = np.array([1 + overlap.sum(axis=1).max() for overlap in overlaps])
    state = SearcherState(
        overlap=np.ascontiguousarray(np.concatenate(overlaps), np.float32),
        band=np.array([_reach(overlap) for overlap in overlaps], dtype=np.int64),
        root=flattened(np.sqrt(stiffness)),
        inverse_stiffness=flattened(ratio(useful.astype(float), stiffness)),
        effort=flattened(effort),
        carry=flattened(0 * effort),
        played=flattened(effort),
        move=flattened(0 * effort),
        last_move=flattened(0 * effort),
        worth=flattened(0 * effort),
        gradient=aligned(padded(game.graph.cells)),
        threshold=np.zeros((2, len(effort))),
        price=np.zeros(len(effort)),
        slope=np.zeros(len(effort)),
        least_slope=ratio(useful.sum(axis=1) * 1.0, stiffness.sum(axis=1)),
        most=efforts.share_out(useful.astype(float), efforts.budget).sum(axis=1),
        spending=effort.sum(axis=1),
        cap=np.minimum(efforts.cap[:, 0], FAR),
        total_budget=np.minimum(efforts.total_budget, FAR),
        respending=np.isfinite(efforts.total_budget) * RESPENDING / widest,
        step_sizes=np.array([0.0, 1.0, False]),
        effort_sum=flattened(0 * effort),
    )
    return state, float(payoff.sum())


def sensing_of(game: Game, played: Singles) -> Sensing | None:
    """Restate the exposure map for the compiled loops, if it has the usual form."""
    shape, chains = game.exposure_map.shape, game.exposure_map.chains
    forms = [form for chain in chains if (form := usual_form(chain, shape))]
    if len(forms) < len(chains):
        return None
    nowhere = sparse.csr_array((shape[1], shape[1]))
    padding = sparse.csr_array((padded(shape[1]) - shape[1], shape[1]))
    footprints = (nowhere if form.footprint is None else form.footprint for form in forms)
    reach = sparse.vstack([part for each in footprints for part in (each, padding)], "csr")
    return Sensing(
        lasting=np.ascontiguousarray(np.concatenate([form.lasting for form in forms]), np.float32),
        life=np.array([_reach(form.lasting) + 1 for form in forms], dtype=np.int64),
        efficiency=flattened(np.concatenate([form.efficiency for form in forms])),
        first_reached=reach.indptr.astype(np.uint32),
        reached=reach.indices.astype(np.uint32),
        reach_weight=reach.data.astype(np.float32),
        spread=aligned(len(played)) if reach.nnz else played,
    )


def _overlap(over_time: Floats) -> Floats:
    """Return B for one kind of sensor, without its diagonal of ones."""
    times = np.arange(len(over_time))
    shared = over_time @ LINGERING ** abs(times - times[:, None]) @ over_time.T
    size = np.sqrt(shared.diagonal())
    overlap = (1 - RIDGE) * ratio(shared, size * size[:, None])
    return np.where((overlap > LEAST_OVERLAP) & (times != times[:, None]), overlap, 0.0)


def _reach(matrix: Floats) -> int:
    """Return how far beyond the diagonal a matrix has entries."""
    rows, columns = np.nonzero(matrix)
    return int((columns - rows).max(initial=0))
