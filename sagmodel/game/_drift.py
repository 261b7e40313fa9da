"""The rules by which a target drifts, unrolled into layers of states."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import sparse

from sagmodel._util.arrays import Floats, Integers, Mask, ratio
from sagmodel.errors import InfeasibleError, listed
from sagmodel.game._current import ROW_HEIGHT, carried, steps_of
from sagmodel.limits import enforce
from sagmodel.scenario import Scenario
from sagmodel.scenario._chance import Current, MarkovChain, RandomWalk, Tracks
from sagmodel.scenario.spaces import ROUNDING, Graph, Moves

NOTICEABLE = 0.005
"""A spread that the cells widen by fewer cell spacings is not worth a remark."""


class Drifting(NamedTuple):
    """A drifting target as a Markov chain.

    Attributes
    ----------
    cells
        For each time, the cell of each state, from 0. The number of cells stands for off the map.
    start
        The probability of each state at time 1.
    moves
        For each time but the last, the probabilities from its states to those of the next.
    """

    cells: list[Integers]
    start: Floats
    moves: list[sparse.csr_array]


def unroll_drift(scenario: Scenario) -> Drifting:
    """Find the states that a scenario's drift can reach, and the moves between them."""
    if isinstance(scenario.drift, Tracks):
        return _along_tracks(scenario.drift, scenario.cells)
    start = _start(scenario)
    cells: list[Integers] = [np.flatnonzero(start)]
    moves, arcs = [], 0
    for time, matrix in enumerate(_matrices(scenario), start=2):
        leaving = matrix[cells[-1]]
        arcs += leaving.nnz
        subject = (
            "drift: The game is too large, because the target has too many ways to drift. They "
            f"make {arcs:,} arcs by time {time}"
        )
        enforce("arcs", arcs, subject, "Reduce the horizon, the spread or the number of cells.")
        is_reached = np.bincount(leaving.indices, minlength=scenario.cells + 1) > 0
        cells.append(np.flatnonzero(is_reached))
        heads = (np.cumsum(is_reached) - 1)[leaving.indices].astype(np.int32)
        shape = len(cells[-2]), len(cells[-1])
        moves.append(sparse.csr_array((leaving.data, heads, leaving.indptr), shape))
    return Drifting(cells, start[cells[0]], moves)


def _along_tracks(drift: Tracks, cells: int) -> Drifting:
    """Give each track a state of its own at each time, since tracks that cross do not mix."""
    weights = np.array(drift.weights or [1.0] * len(drift.tracks))
    tracks = (np.array(drift.tracks)[weights > 0] - 1) % (cells + 1)
    onward = sparse.eye_array(len(tracks), format="csr")
    start = weights[weights > 0] / weights.sum()
    return Drifting(list(tracks.T), start, [onward] * (tracks.shape[1] - 1))


def _start(scenario: Scenario) -> Floats:
    is_open = ~scenario.closed()[0]
    weights = np.array(scenario.prior or scenario.mask(scenario.start_cells) & is_open, dtype=float)
    if (weights > 0)[~is_open].any():
        raise closed_start_error(np.flatnonzero((weights > 0) & ~is_open))
    if not weights.any():
        raise InfeasibleError(
            "start_cells: there is no feasible path, because every start cell "
            f"({listed(scenario.start_cells)}) is closed at time 1, so the target has nowhere to "
            "start. Open one, or choose other start cells."
        )
    return np.asarray(weights / weights.sum())


def closed_start_error(cells: Integers) -> InfeasibleError:
    """Say that a prior puts the target in some cells, from 0, that are closed."""
    which = (
        f"cells {listed(cells + 1)}, which are"
        if cells[1:].size
        else f"cell {cells[0] + 1}, which is"
    )
    return InfeasibleError(
        f"prior: there is no feasible path, because the target may start in {which} land or closed "
        "at time 1. Set the weight there to 0, or open the way."
    )


def _matrices(scenario: Scenario) -> Iterator[sparse.csr_array]:
    """Yield each step's probabilities between cells. A last row and column are for off the map."""
    closed, drift = scenario.closed(), scenario.drift
    timetable = scenario.timetable() if isinstance(drift, RandomWalk) else None
    made, last_moves = None, None
    for time in range(1, scenario.horizon):
        moves = timetable and timetable(time)
        if made is None or moves is not last_moves or (closed[time] != closed[time - 1]).any():
            made = _with_staying(scenario.cells, *_leaving(scenario, moves, closed[time]))
        last_moves = moves
        yield made


def _leaving(
    scenario: Scenario, moves: Moves | None, is_closed: Mask
) -> tuple[Integers, Integers, Floats]:
    """List the origin, destination and probability of each move that ends in an open cell."""
    drift, cells, space = scenario.drift, scenario.cells, scenario.space
    if isinstance(drift, RandomWalk) and moves:
        away = moves.where((moves.origin != moves.destination) & ~is_closed[moves.destination])
        choices = np.bincount(away.origin, minlength=cells).astype(float)
        return away.origin, away.destination, ratio(np.array(1 - drift.stay), choices)[away.origin]
    if isinstance(drift, MarkovChain):
        rows = [(move.origin - 1, move.destination - 1, move.probability) for move in drift.moves]
        origin, destination, probability = np.array(rows).reshape(-1, 3).T
        destination = destination.astype(int) % (cells + 1)
        is_open = ~np.append(is_closed, False)[destination]
        return origin.astype(int)[is_open], destination[is_open], probability[is_open]
    assert isinstance(drift, Current) and not isinstance(space, Graph)
    ends, probability = carried(space, drift, is_closed)
    return np.tile(np.arange(cells), len(ends)), ends.ravel(), np.repeat(probability, cells)


def _with_staying(
    cells: int, origin: Integers, destination: Integers, probability: Floats
) -> sparse.csr_array:
    """Let each cell keep the probability that is left, unless that is mere rounding."""
    total = np.bincount(origin, probability, cells + 1)
    left = np.where(total < 1 - ROUNDING / 1000, 1 - total, 0.0)
    everywhere = np.arange(cells + 1)
    ends = np.append(origin, everywhere), np.append(destination, everywhere)
    weights = np.append(probability, left) / (total + left)[ends[0]]
    matrix = sparse.csr_array((weights, ends), (cells + 1, cells + 1))
    matrix.eliminate_zeros()
    return matrix


def drift_remarks(scenario: Scenario) -> list[str]:
    """Say where the cells keep a current from being what was asked for."""
    current, kind = scenario.drift, scenario.space.kind
    if not isinstance(current, Current) or scenario.evades == 1:
        return []
    deviations = steps_of(current, kind).deviations()[: 2 if kind in ROW_HEIGHT else 1]
    wider = [
        f"{deviation:.2f} cells a step from {axis}"
        for deviation, axis in zip(deviations, ("west to east", "south to north"), strict=False)
        if deviation > current.spread + NOTICEABLE
    ]
    said = []
    if wider:
        said.append(
            f"The current ends its steps between cells, which forces a spread of "
            f"{' and '.join(wider)}, and not {current.spread:.3g}. Smaller cells would force less."
        )
    if current.north and kind not in ROW_HEIGHT:
        said.append(f"A {kind} has no north, so only the current's eastward part counts.")
    return said
