"""A solution's tables: cells by times, and the target's moves, energy and refuelling."""

from __future__ import annotations

from typing import cast

import numpy as np

from sagmodel._util.arrays import Floats, Integers, ranges
from sagmodel._util.lazy import pd
from sagmodel.game._chance_graph import ChanceGraph
from sagmodel.game.energy import Energy
from sagmodel.game.states import Policy, StateGraph
from sagmodel.scenario import Scenario

UNLIKELY = 1e-7
"""What is less likely than this is a solver's noise, and is left out of the tables."""

IMPOSSIBLE = 1e-16
"""A pair of a state and an energy that is less likely than this is not followed further."""

_STOP_COLUMNS = ["time", "cell", "probability", "gain"]


def move_table(graph: StateGraph, policy: Policy) -> pd.DataFrame:
    """List each move with its `probability` v/q, and the `presence` q of the state it leaves."""
    presence = graph.presence(policy)
    used = np.flatnonzero(np.repeat(presence, graph.degree) * policy.move > UNLIKELY)
    tail = np.searchsorted(graph.first_arc, used, side="right") - 1
    may_drift = isinstance(graph, ChanceGraph) and graph.has_drifter
    return pd.DataFrame(
        {
            **({"drifts": cast(ChanceGraph, graph).is_drifting[tail]} if may_drift else {}),
            "time": graph.site[tail] // graph.cells + 1,
            "cell": graph.cell_of(tail) + 1,
            **({} if graph.energy is None else {"energy": graph.energy[tail]}),
            "presence": presence[tail],
            "to": graph.cell_of(graph.head[used]) + 1,
            "probability": policy.move[used],
        }
    )


def energy_tables(
    scenario: Scenario, graph: StateGraph, policy: Policy
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Follow the energy through time, whether or not the states carry it."""
    times = pd.RangeIndex(1, graph.horizon + 1, name="time")
    if isinstance(graph, ChanceGraph):
        if not graph.has_evader:
            return pd.DataFrame({"spent": 0.0}, times), pd.DataFrame([], columns=_STOP_COLUMNS)
        policy, graph = graph.evader_policy(policy), graph.evader()
    rule = Energy(scenario)
    state: Integers = np.flatnonzero(policy.start)
    weight, energy = policy.start[state], np.full(len(state), rule.initial)
    spent, levels, stops = 0.0, [], []
    for time in range(graph.horizon):
        likely = energy[weight >= min(UNLIKELY, weight.max())]
        levels.append((spent, weight @ energy / weight.sum(), likely.min(), likely.max()))
        if time == graph.horizon - 1:
            break
        tail, arc = ranges(graph.first_arc[state], graph.degree[state])
        origin = graph.site[state[tail]] % graph.cells
        weight, state = weight[tail] * policy.move[arc], graph.head[arc]
        step = rule.step(time + 1, origin, graph.site[state] % graph.cells, energy[tail])
        spent += float(weight @ step.cost)
        chance = np.bincount(origin, weight * (step.gain > 0))
        gained = np.bincount(origin, weight * step.gain)
        for depot in np.flatnonzero(chance > UNLIKELY):
            stops.append((time + 1, depot + 1, chance[depot], gained[depot] / chance[depot]))

        # Ways that arrive in one state with one energy are merged.
        live = weight > IMPOSSIBLE
        level, amounts = pd.factorize(step.left[live])
        merged, keys = pd.factorize(level * graph.states + state[live])
        state, energy = keys % graph.states, amounts[keys // graph.states]
        weight = np.bincount(merged, weight[live]).astype(float)
    by_time = pd.DataFrame(np.array(levels) + 0.0, times, ["spent", "mean", "least", "most"])
    return (
        by_time if rule.is_limited else by_time[["spent"]],
        pd.DataFrame(stops, columns=_STOP_COLUMNS),
    )


def cell_by_time(values: Floats, first_time: int = 1) -> pd.DataFrame:
    """Lay out an array by time and cell as the paper does, from `first_time` on."""
    horizon, cells = values.shape
    return pd.DataFrame(
        values[first_time - 1 :].T,
        index=pd.RangeIndex(1, cells + 1, name="cell"),
        columns=pd.RangeIndex(first_time, horizon + 1, name="time"),
    )


def plan_table(scenario: Scenario, effort: Floats, first_time: int | None = None) -> pd.DataFrame:
    """Lay out an effort as cells by times. Several kinds stand below each other, under labels."""
    by_kind = effort.reshape(-1, scenario.horizon, scenario.cells)
    tables = [cell_by_time(table, first_time or scenario.first_search) for table in by_kind]
    if len(tables) == 1:
        return tables[0]
    return pd.concat(tables, keys=scenario.kind_labels, names=["sensor"])


def by_search_time(scenario: Scenario, prices: Floats) -> list[pd.Series]:
    """Cut the prices for each time of each kind into a Series for each kind's times of search."""
    times = pd.RangeIndex(1, scenario.horizon + 1, name="time")
    return [
        pd.Series(own, times, name="price").loc[kind.search_start :]
        for kind, own in zip(scenario.kinds, prices.reshape(-1, scenario.horizon), strict=True)
    ]
