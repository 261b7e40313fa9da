"""The compiled passes over the state graph, from which `dense.py` builds its equations.

An arc has a weight D, and a share ρ of the weight of all arcs out of its state. A pass back gives
each state the change in its cost to go: its own exposure, plus the mean of its heads' changes by
their shares. A pass forward carries flow on by the same shares, and is the adjoint of that.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from sagmodel._util.arrays import Floats, Integers
from sagmodel.game.states import StateGraph
from sagmodel.solvers.compiling import in_order, kernel
from sagmodel.solvers.lanes import WIDE, load, splat_wide, store


class Network(NamedTuple):
    """A state graph with a root, state 0, whose arcs lead to the starts.

    Attributes
    ----------
    site
        Numbered among the sites that have a state, from 1. The root has site 0.
    first_arc, head, tail
        The arcs by the state that they leave.
    first_entering, entering, entering_tail
        The same arcs, and their tails, by the state that they enter.
    """

    site: Integers
    first_arc: Integers
    head: Integers
    tail: Integers
    first_entering: Integers
    entering: Integers
    entering_tail: Integers


def network_of(graph: StateGraph) -> Network:
    """Add the root to a graph. Unsigned indices spare the loops a check for negative ones."""
    site = np.cumsum(np.diff(graph.site, prepend=[-1, -1]) > 0)
    first_arc = np.append(0, graph.starts + graph.first_arc)
    head = np.append(np.arange(graph.starts), graph.head) + 1
    tail = np.repeat(np.arange(len(site)), np.diff(first_arc))
    by_head = sparse.csr_array((np.arange(len(head)), head, first_arc), (len(site),) * 2).tocsc()
    parts = site, first_arc, head, tail, by_head.indptr, by_head.data, by_head.indices
    return Network(*(part.astype(np.uint32) for part in parts))


class Weights(NamedTuple):
    """D and ρ by arc, ρ in the order of `Network.entering`, and D summed out of and into states."""

    weight: Floats
    share: Floats
    entering_share: Floats
    leaving: Floats
    arriving: Floats


class Sparse(NamedTuple):
    """A matrix in compressed rows."""

    first: Integers
    column: Integers
    value: Floats


_ONE = np.uint64(1)


@in_order
def pass_back(
    network: Network, share: Floats, exposure: Floats, margin: Floats, cost: Floats, level: Floats
) -> None:
    """Find each state's `cost`, and its `level`: the same without its own exposure.

    The level lies below the mean of the heads' costs by the state's `margin`.
    """
    first, head = network.first_arc, network.head
    for step in range(np.uint64(len(cost))):
        state = np.uint64(len(cost)) - _ONE - step
        mean = -margin[state]
        for arc in range(np.uint64(first[state]), np.uint64(first[state + _ONE])):
            mean += share[arc] * cost[head[arc]]
        level[state], cost[state] = mean, mean + exposure[network.site[state]]


@in_order
def pass_forward(
    network: Network, share: Floats, flow: Floats, arrived: Floats, surplus: Floats
) -> None:
    """Add a flow to `arrived`, after taking out each state's `surplus` of outflow over inflow."""
    first, head = network.first_arc, network.head
    for state in range(np.uint64(len(arrived))):
        begin, end = np.uint64(first[state]), np.uint64(first[state + _ONE])
        extra = -arrived[state] if end > begin else 0.0
        for arc in range(begin, end):
            extra += flow[arc]
        surplus[state] = extra
        for arc in range(begin, end):
            arrived[head[arc]] += flow[arc] - share[arc] * extra


@in_order
def _respond(
    network: Network,
    weights: Weights,
    margin: Floats,
    cost: Floats,
    level: Floats,
    by_site: Floats,
    surplus: Floats,
) -> None:
    """Do `pass_forward` for the flow D·(cost of the head − level of the tail), without forming it.

    The arrivals are added to `by_site`, and `level` is used up.
    """
    first, tail, share = network.first_entering, network.entering_tail, weights.entering_share
    for state in range(np.uint64(len(cost))):
        arrived = weights.arriving[state] * cost[state]
        for arc in range(np.uint64(first[state]), np.uint64(first[state + _ONE])):
            arrived -= share[arc] * level[tail[arc]]
        leaving = weights.leaving[state]
        surplus[state] = leaving * margin[state] - arrived if leaving > 0 else 0.0
        level[state] = leaving * level[state] + surplus[state]
        by_site[network.site[state]] += arrived


@in_order
def multiply(
    network: Network,
    weights: Weights,
    exposing: Sparse,
    limits: Sparse,
    limit_weight: Floats,
    move: Floats,
    by_site: Floats,
    by_state: Floats,
    image: Floats,
) -> None:
    """Multiply a move by the normal equations' matrix. `by_site` and `image` start as zeros."""
    variables = len(exposing.first) - 1
    exposure, arrived, cost, level = by_site[0], by_site[1], by_state[0], by_state[1]
    margin = move[variables:]
    for variable in range(variables):
        _add_row(exposing, variable, move[variable], exposure)
    pass_back(network, weights.share, exposure, margin, cost, level)
    _respond(network, weights, margin, cost, level, arrived, image[variables:])
    for variable in range(variables):
        image[variable] = _row_times(exposing, variable, arrived)
    for limit in range(len(limit_weight)):
        _add_row(limits, limit, limit_weight[limit] * _row_times(limits, limit, move), image)


@in_order
def _row_times(matrix: Sparse, row: int, vector: Floats) -> float:
    product = 0.0
    for entry in range(np.uint64(matrix.first[row]), np.uint64(matrix.first[row + 1])):
        product += matrix.value[entry] * vector[matrix.column[entry]]
    return product


@in_order
def _add_row(matrix: Sparse, row: int, factor: float, vector: Floats) -> None:
    for entry in range(np.uint64(matrix.first[row]), np.uint64(matrix.first[row + 1])):
        vector[matrix.column[entry]] += factor * matrix.value[entry]


@kernel
def fill_rows(
    network: Network,
    weights: Weights,
    exposing: Sparse,
    first_row: int,
    states: int,
    by_state: Floats,
    by_site: Floats,
    matrix: Floats,
) -> None:
    """Fill `WIDE` rows of the drops' matrix, up to its diagonal.

    Each lane is `pass_back` and `_respond` for one drop, with no margins. No drop so far exposes
    any but the first `states`, so both passes stop there.
    """
    last_row, sites = min(first_row + WIDE, len(matrix)), network.site[states - 1] + 1
    zero, wide, end = splat_wide(0.0), np.uint64(WIDE), np.uint64(states)
    for each in range(sites):
        store(by_site, each * WIDE, zero)
    for row in range(first_row, last_row):
        for entry in range(exposing.first[row], exposing.first[row + 1]):
            by_site[exposing.column[entry] * WIDE + row - first_row] = exposing.value[entry]

    first, head = network.first_arc, network.head
    for step in range(end):
        state = end - _ONE - step
        cost = load(by_site, network.site[state] * wide)
        begin, stop = np.uint64(first[state]), np.uint64(first[state + _ONE])
        for arc in range(begin, stop if stop > begin and head[begin] < end else begin):
            cost = cost + splat_wide(weights.share[arc]) * load(by_state, head[arc] * wide)
        store(by_state, state * wide, cost)

    first, tail, at_site = network.first_entering, network.entering_tail, zero
    for step in range(end):
        state = np.uint64(step)
        cost, site = load(by_state, state * wide), network.site[state]
        arrived = splat_wide(weights.arriving[state]) * cost
        for arc in range(np.uint64(first[state]), np.uint64(first[state + _ONE])):
            share = splat_wide(weights.entering_share[arc])
            arrived = arrived - share * load(by_state, tail[arc] * wide)
        level = cost - load(by_site, site * wide)
        store(by_state, state * wide, splat_wide(weights.leaving[state]) * level - arrived)
        at_site = at_site + arrived
        if state + _ONE == end or network.site[state + _ONE] != site:
            store(by_site, site * wide, at_site)
            at_site = zero

    for column in range(last_row):
        summed = zero
        for entry in range(exposing.first[column], exposing.first[column + 1]):
            met = load(by_site, exposing.column[entry] * wide)
            summed = summed + splat_wide(exposing.value[entry]) * met
        store(by_state, 0, summed)
        for row in range(first_row, last_row):
            matrix[row, column] = by_state[row - first_row]


@kernel
def add_limits(limits: Sparse, weight: Floats, matrix: Floats) -> None:
    """Add Gᵀ diag(weight) G to the lower triangle. Each row of G has its columns in order."""
    for limit in range(len(weight)):
        for entry in range(limits.first[limit], limits.first[limit + 1]):
            row, scaled = matrix[limits.column[entry]], weight[limit] * limits.value[entry]
            for other in range(np.uint64(limits.first[limit]), np.uint64(entry + 1)):
                row[limits.column[other]] += scaled * limits.value[other]
