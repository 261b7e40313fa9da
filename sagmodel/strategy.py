"""The target's strategy in tables: its moves, its energy and its refuelling."""

import numpy as np
import pandas as pd

from sagmodel.arrays import Integers, ranges
from sagmodel.motion import refuelled
from sagmodel.scenario import Scenario
from sagmodel.states import Policy, StateGraph

UNLIKELY = 1e-7
"""What is less likely than this is a solver's noise, and is left out of the tables."""


def move_table(graph: StateGraph, policy: Policy) -> pd.DataFrame:
    """List each move with its `probability` v/q, and the `presence` q of the state it leaves."""
    presence = graph.presence(policy)
    used = np.flatnonzero(np.repeat(presence, graph.degree) * policy.move > UNLIKELY)
    tail = np.searchsorted(graph.first_arc, used, side="right") - 1
    time, cell = np.divmod(graph.site[tail], graph.cells)
    return pd.DataFrame(
        {
            "time": time + 1,
            "cell": cell + 1,
            **({} if graph.energy is None else {"energy": graph.energy[tail]}),
            "presence": presence[tail],
            "to": graph.site[graph.head[used]] % graph.cells + 1,
            "probability": policy.move[used],
        }
    )


def energy_tables(
    scenario: Scenario, graph: StateGraph, policy: Policy
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Follow the energy through time, whether or not the states carry it."""
    timetable, limited = scenario.space.timetable(), scenario.energy is not None
    state: Integers = np.flatnonzero(policy.start)
    weight, energy = policy.start[state], np.full(len(state), float(scenario.energy or 0))
    spent, levels, stops = 0.0, [], []
    for time in range(graph.horizon):
        likely = energy[weight >= min(UNLIKELY, weight.max())]
        levels.append((spent, weight @ energy / weight.sum(), likely.min(), likely.max()))
        if time == graph.horizon - 1:
            break
        cell = graph.site[state] % graph.cells
        gain = (refuelled(scenario, cell, energy) - energy) * limited
        chance = np.bincount(cell, weight * (gain > 0))
        gained = np.bincount(cell, weight * gain)
        for depot in np.flatnonzero(chance > UNLIKELY):
            stops.append((time + 1, depot + 1, chance[depot], gained[depot] / chance[depot]))

        tail, arc = ranges(graph.first_arc[state], graph.degree[state])
        weight, state = weight[tail] * policy.move[arc], graph.head[arc]
        cost = timetable(time + 1).cost_between(cell[tail], graph.site[state] % graph.cells)
        spent += float(weight @ cost)
        live = weight > 1e-16
        energy = ((energy + gain)[tail] - cost)[live] * limited
        level, amounts = pd.factorize(energy)
        merged, keys = pd.factorize(level * graph.states + state[live])
        state, energy = keys % graph.states, amounts[keys // graph.states]
        weight = np.bincount(merged, weight[live]).astype(float)
    by_time = pd.DataFrame(
        np.array(levels) + 0.0,
        index=pd.RangeIndex(1, graph.horizon + 1, name="time"),
        columns=["spent", "mean", "least", "most"],
    )
    return (
        by_time if limited else by_time[["spent"]],
        pd.DataFrame(stops, columns=["time", "cell", "probability", "gain"]),
    )
