import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial import ConvexHull

from sagmodel import Scenario, ScenarioError, from_real_units, solve
from sagmodel.scenario.spaces import KINDS

SPEED, FIRST, LAST = 10, 4.5, 10.5
SWEEP_RATE = math.pi * SPEED**2 / (1 / FIRST - 1 / LAST)
"""In the plane, a search from FIRST to LAST at this rate has the value 1."""

TRUE_DETECTION = 1 - math.exp(-1)


def fleeing(kind, cell_size):
    fields = from_real_units(cell_size, 1, SPEED, SWEEP_RATE, 1, kind)
    side = 20 * math.floor(fields.reach) + 1
    scenario = Scenario(
        space={"kind": kind, "rows": side, "columns": side, "reach": fields.reach},
        horizon=11,
        search_start=6,
        start_cells=[side**2 // 2 + 1],
        efficiency=fields.efficiency,
        durability=fields.durability,
    )
    return solve(scenario, gap=1e-3)


@pytest.mark.parametrize(
    ("kind", "cell_size", "detection"),
    [("grid", 10, 0.489), ("grid", 5, 0.566), ("hex", 11.548, 0.539), ("hex", 5.774, 0.566)],
)
def test_the_fleeing_target_gets_the_documented_detection(kind, cell_size, detection):
    assert fleeing(kind, cell_size).detection_probability == pytest.approx(detection, abs=1e-3)


@pytest.mark.parametrize("kind", ["grid", "hex"])
@pytest.mark.parametrize("cell_size", [20, 10.5, 7.2, 5.1])
def test_no_cell_size_flatters_the_searcher(kind, cell_size):
    assert 1 - math.exp(-fleeing(kind, cell_size).upper_bound) < TRUE_DETECTION


def hull(kind, reach):
    """Return the speed covered all round and the area, from the game's own moves."""
    side = 2 * math.ceil(reach) + 1
    space = KINDS[kind](rows=side, columns=side, reach=reach)
    moves, points = space.timetable()(1), space.positions()
    ends = points[moves.destination[moves.origin == side**2 // 2]] - points[side**2 // 2]
    if len(ends) == 1:
        return 0, 0
    found = ConvexHull(ends)
    return -found.equations[:, 2].max(), found.volume


@given(st.sampled_from(["grid", "hex"]), st.floats(0.05, 7))
def test_the_reach_is_the_least_that_holds_the_circle(kind, speed):
    fields = from_real_units(1, 1, speed, 1, 1, kind)
    covered, area = hull(kind, fields.reach)
    assert covered >= speed * (1 - 1e-8)
    assert hull(kind, fields.reach - 1e-6)[0] < speed
    assert fields.excess == pytest.approx(area / (math.pi * speed**2) - 1)


@given(st.sampled_from(["grid", "hex", "line"]), st.floats(0.5, 40))
def test_the_better_cell_size_is_the_largest_that_fits(kind, size):
    def fields(cell_size):
        return from_real_units(cell_size, 1, SPEED, 1, 1, kind)

    better = fields(size).better_cell_size
    assert better <= size
    assert fields(better).excess <= 0.15
    larger = np.linspace(better * (1 + 1e-6), size, 40) if better < size * 0.999 else []
    assert all(fields(each).excess > 0.15 for each in larger)


def test_sensors_and_lines():
    result = from_real_units(10, 0.5, speed=30, sweep_rate=40, lifetime=1.7, kind="line")
    assert result.reach == 2
    assert result.efficiency == 0.2
    assert result.durability == 2
    assert "3.4 steps, rounded down to 3" in result.remarks[1]
    assert "33% more room" in result.remarks[2]
    brief = from_real_units(10, 1, 5, 40, 0.5, "hex")
    assert brief.efficiency == pytest.approx(20 / (50 * math.sqrt(3)))
    assert brief.durability == 0


@pytest.mark.parametrize("kind", ["grid", "hex", "line"])
@pytest.mark.parametrize("speed", [0, 1e-12, 100.2, 1e12])
def test_extreme_speeds_are_covered(kind, speed):
    assert speed * (1 - 1e-8) <= from_real_units(1, 1, speed, 1, 1, kind).reach <= 1.2 * speed + 1


@pytest.mark.parametrize(("size", "cause"), [(0, "must be between"), ("1", "must be a number")])
def test_a_bad_quantity_is_named(size, cause):
    with pytest.raises(ScenarioError, match=f"cell size: {cause}"):
        from_real_units(size, 1, 1, 1, 1)
