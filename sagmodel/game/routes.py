"""Paths as routes through the state graph: a state for each time."""

import numpy as np

from sagmodel._util.arrays import Integers, ranges
from sagmodel.game.states import StateGraph
from sagmodel.limits import enforce

EXACTLY_SHOWN = 1e12
ROUNDED_UP = 1.05
"""Writing a number with two figures can raise it by this factor."""


def cells_of(graph: StateGraph, route: Integers) -> tuple[int, ...]:
    """Return the cells, from 1, along a sequence of states. Off the map is 0."""
    return tuple((graph.cell_of(route) + 1).tolist())


def enumerate_routes(graph: StateGraph) -> Integers:
    """List Ω of (1), a row of states for each path, after counting it."""
    count = graph.count_paths()
    shown = f"{count:,.0f}" if count < EXACTLY_SHOWN else f"at least {count / ROUNDED_UP:.1e}"
    advice = "Use the method auto, or reduce the horizon, reach or energy."
    subject = f"method: This method lists every path, and the target has {shown} paths"
    enforce("paths", count, subject, advice)
    routes: Integers = np.arange(graph.starts)[:, None]
    for _ in range(graph.horizon - 1):
        parent, arc = ranges(graph.first_arc[routes[:, -1]], graph.degree[routes[:, -1]])
        routes = np.column_stack([routes[parent], graph.head[arc]])
    return routes
