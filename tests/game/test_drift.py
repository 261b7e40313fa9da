"""A current's mean and spread, and what land and the map's edge do to it."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sagmodel import InfeasibleError, LimitError, Scenario, preset, solve
from sagmodel.game import Game
from sagmodel.game._drift import drift_remarks
from sagmodel.solution._proof import assumption

SPEEDS = st.sampled_from([0, 1, -2, 0.5, 1e-7]) | st.floats(-2, 2).map(lambda x: round(x, 3))


def occupancy(scenario):
    graph = Game.from_scenario(scenario).graph
    return graph.by_site(graph.presence(graph.policy(np.ones(graph.starts), np.ones(graph.arcs))))


def open_water(kind, row, **current):
    size = {"cells": 41} if kind in {"line", "ring"} else {"rows": 41, "columns": 41}
    start = 21 if "cells" in size else 41 * row + 21
    return Scenario(space={"kind": kind, **size}, horizon=3, start_cells=[start], drift=current)


@given(
    st.sampled_from(["grid", "hex", "line"]),
    st.sampled_from([20, 21]),
    SPEEDS,
    SPEEDS,
    st.sampled_from([0, 0.2, 0.45, 0.5, 0.7, 1.5]),
)
def test_the_mean_is_exact_and_so_is_the_variance_unless_more_is_said(
    kind, row, east, north, spread
):
    north *= kind != "line"
    scenario = open_water(kind, row, east=east, north=north, spread=spread)
    positions = scenario.space.positions() * [1, -1]
    steps, chance = positions - positions[scenario.start_cells[0] - 1], occupancy(scenario)[2]
    mean = chance @ steps
    assert mean / 2 == pytest.approx([east, north], abs=1e-9)
    deviation = np.sqrt(chance @ (steps - mean) ** 2 / 2)[: 1 if kind == "line" else 2]
    assert (deviation >= spread - 1e-6).all()
    assert bool(drift_remarks(scenario)) == (deviation > spread + 0.005).any()
    if spread >= 0.5:
        assert deviation == pytest.approx(spread, abs=1e-6)
    elif kind != "hex":
        forced = [np.sqrt(speed % 1 * (1 - speed % 1)) for speed in (east, north)][: len(deviation)]
        assert deviation == pytest.approx(np.maximum(forced, spread), abs=1e-5)


def test_a_forced_spread_is_said_beside_the_result():
    solution = solve(open_water("line", 0, east=0.5, spread=0.1))
    assert "forces a spread of 0.50 cells a step" in assumption(solution)


@pytest.mark.parametrize("kind", ["grid", "hex"])
@pytest.mark.parametrize("field", ["obstacles", "closures"])
def test_a_strong_current_strands_at_a_wall_and_never_crosses_it(kind, field):
    wall = [9 * row + 5 for row in range(21)]
    land = {field: wall if field == "obstacles" else [{"cells": wall}]}
    space, current = {"kind": kind, "rows": 21, "columns": 9}, {"east": 3, "spread": 0.4}
    scenario = Scenario(space=space, horizon=4, start_cells=[91], drift=current, **land)
    by_column = occupancy(scenario).reshape(4, 21, 9).sum(axis=1)
    assert by_column[:, 4:].sum() == 0
    assert by_column[-1].sum() == pytest.approx(1)
    assert by_column[-1, 3] > 0.95


def test_it_does_not_slip_between_two_obstacles_that_touch_at_a_corner():
    space, current = {"kind": "grid", "rows": 2, "columns": 2}, {"east": 1, "north": -1}
    scenario = Scenario(space=space, horizon=2, start_cells=[1], obstacles=[2, 3], drift=current)
    assert occupancy(scenario)[1].tolist() == [1, 0, 0, 0]


def test_it_is_lost_past_a_line_s_end_and_goes_round_a_ring():
    line = preset("paper-4.1-tc2").replace(start_cells=[7], drift={"east": 0.5})
    assert occupancy(line).sum(axis=1)[:4] == pytest.approx([1, 1, 0.75, 0.5])
    assert "With a chance of 94% the target drifts off the map" in assumption(solve(line))
    ring = line.replace(kind="ring", drift={"east": 3})
    assert occupancy(ring).argmax(axis=1)[:3].tolist() == [6, 1, 4]


def test_a_drifter_needs_no_energy_or_goal_but_an_evader_needs_a_path_from_every_start():
    far = preset("paper-4.1-tc2").replace(goals=[8], energy=1, prior=[1, 0, 0, 0, 0, 0, 1, 0])
    assert solve(far.replace(drift={"stay": 0.5})).status == "optimal"
    with pytest.raises(InfeasibleError, match=r"^prior: .*start in cell 1, .* cannot reach a goal"):
        solve(far)
    with pytest.raises(InfeasibleError, match=r"^prior: .*cell 7, which is land or closed"):
        solve(far.replace(drift={"stay": 0.5}, closures=[{"cells": [7], "to": 1}]))


def test_a_spread_that_joins_too_many_cells_is_refused_before_it_is_built():
    with pytest.raises(LimitError, match=r"^drift.spread: is too wide"):
        solve(open_water("grid", 20, spread=80))
