"""Paths through the state graph: all that are feasible, and those that a strategy mixes."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np

from sagmodel._util.arrays import Floats
from sagmodel.game._chance_graph import ChanceGraph
from sagmodel.game.routes import cells_of
from sagmodel.game.states import Policy, StateGraph
from sagmodel.limits import enforce
from sagmodel.solution._drift_paths import count_drifting_paths, drifting_routes

NEGLIGIBLE = 1e-13
"""A path with less probability is left out."""

SLIVER = 1e-15
"""A narrower piece between two cuts comes from rounding alone."""

RESIDUE = 1e-3
"""A list for people leaves out the paths below this share of the likeliest one's weight."""

PEELED = 40
"""So many paths are chosen for their weight; what remains is split in one vectorised pass."""


class WeightedPath(NamedTuple):
    """A path ω, as its cell at each time, with its probability π(ω)."""

    cells: tuple[int, ...]
    probability: float


def path_text(cells: Iterable[int]) -> str:
    """Write a path."""
    return " → ".join(str(cell or "off the map") for cell in cells)


def worth_listing(paths: Sequence[WeightedPath]) -> list[WeightedPath]:
    """Leave out the paths whose weight is a solver's residue and no part of the strategy."""
    heaviest = max((path.probability for path in paths), default=0.0)
    return [path for path in paths if path.probability >= RESIDUE * heaviest]


def likeliest_paths(graph: StateGraph, policy: Policy, most: int) -> list[WeightedPath]:
    """Return the heaviest paths of a mix that has the strategy's distribution."""
    if isinstance(graph, ChanceGraph) and graph.has_drifter:
        return _with_drifting(graph, policy, most)
    if most > PEELED:
        return all_paths(graph, policy)[:most]
    return _peel(graph, policy.start.copy(), graph.flow(policy), most)


def all_paths(graph: StateGraph, policy: Policy) -> list[WeightedPath]:
    """Return a mix of paths with the strategy's distribution, the heaviest first."""
    if isinstance(graph, ChanceGraph) and graph.has_drifter:
        count = count_drifting_paths(graph)
        subject = f"paths: the target can drift along {count:.3g} paths"
        enforce("paths", count, subject, "Ask for the likeliest few, or the moves.")
        return _with_drifting(graph, policy, None)
    start, flow = policy.start.copy(), graph.flow(policy)
    paths = _peel(graph, start, flow, PEELED)
    if start.sum() > NEGLIGIBLE:
        paths += _split(graph, start, graph.policy(start, flow).move)
    return sorted(paths, key=lambda path: -path.probability)


def _with_drifting(graph: ChanceGraph, policy: Policy, most: int | None) -> list[WeightedPath]:
    """Return the likeliest of the drifter's and the evader's paths. Those that are alike add up."""
    routes = islice(drifting_routes(graph, policy.start), most)
    paths = [WeightedPath(cells_of(graph, np.array(route)), own) for route, own in routes]
    if graph.has_evader:
        evader, own = graph.evader(), graph.evader_policy(policy)
        share = policy.start[: evader.starts].sum()
        evading = all_paths(evader, own) if most is None else likeliest_paths(evader, own, most)
        paths += [WeightedPath(path.cells, share * path.probability) for path in evading]
    added: Counter[tuple[int, ...]] = Counter()
    for path in paths:
        added.update({path.cells: path.probability})
    return [WeightedPath(cells, float(own)) for cells, own in added.most_common(most)]


def _peel(graph: StateGraph, start: Floats, flow: Floats, most: int) -> list[WeightedPath]:
    """Take the widest path out of `start` and `flow`, up to `most` times."""
    paths: list[WeightedPath] = []
    while len(paths) < most:
        width = np.ones(graph.states)
        for time in reversed(range(graph.horizon - 1)):
            states, arcs = graph.layer(time)
            onward = np.minimum(flow[arcs], width[graph.head[arcs]])
            width[states] = graph.over_arcs(np.maximum, time, onward)
        widths = np.minimum(start, width[: graph.starts])
        route, weight = [int(widths.argmax())], float(widths.max())
        if weight <= NEGLIGIBLE:
            break
        start[route[0]] -= weight
        for _ in range(graph.horizon - 1):
            out = np.arange(*graph.first_arc[route[-1] : route[-1] + 2])
            arc = out[np.minimum(flow[out], width[graph.head[out]]).argmax()]
            flow[arc] -= weight
            route.append(int(graph.head[arc]))
        paths.append(WeightedPath(cells_of(graph, np.array(route)), weight))
    return paths


def _split(graph: StateGraph, start: Floats, move: Floats) -> list[WeightedPath]:
    """Lay the paths so far end to end, state by state, and cut them where the arcs' shares end."""
    state = np.flatnonzero(start > NEGLIGIBLE)
    weight, steps = start[state], [(state, state)]
    for time in range(graph.horizon - 1):
        if not len(state):
            return []
        states, arcs = graph.layer(time)
        order = np.argsort(state, kind="stable")
        presence = np.bincount(state - states.start, weight, states.stop - states.start)
        tail = np.repeat(np.arange(states.start, states.stop), graph.degree[states])
        path_ends = np.cumsum(weight[order])
        arc_ends = np.cumsum(presence[tail - states.start] * move[arcs])
        cuts = np.union1d(path_ends, arc_ends)
        weight = np.diff(cuts, prepend=0)
        middle = cuts - weight / 2
        parent = order[np.searchsorted(path_ends[:-1], middle)]
        arc = np.searchsorted(arc_ends[:-1], middle)
        keep = (weight > SLIVER) & (tail[arc] == state[parent])
        state, weight = graph.head[arcs][arc[keep]], weight[keep]
        steps.append((parent[keep], state))
        subject = f"paths: the strategy mixes at least {len(state):,} paths"
        enforce("listed_paths", len(state), subject, "Ask for the likeliest few, or the moves.")
    at, columns = np.arange(len(state)), []
    for parent, reached in reversed(steps):
        columns.append(reached[at])
        at = parent[at]
    routes = np.column_stack(columns[::-1])
    return [WeightedPath(cells_of(graph, r), float(w)) for r, w in zip(routes, weight, strict=True)]
