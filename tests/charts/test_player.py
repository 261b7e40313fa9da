"""The data from which the browser plays a search."""

import base64

import numpy as np
import pytest

from sagmodel import preset, solve
from sagmodel.charts._player import player_data
from sagmodel.scenario.presets import EXTENSIONS, PAPER, SENSORS
from tests.support.cases import CHANCE_VALUES, chance_case


def unpacked(data, name, kind):
    return np.frombuffer(base64.b64decode(data[name]), kind).reshape(-1, data["times"])


@pytest.mark.parametrize("name", [*PAPER, *EXTENSIONS, *SENSORS])
def test_every_path_is_allowed_and_is_detected_with_the_computed_probability(name):
    solution = solve(preset(name))
    data, scenario = player_data(solution), solution.scenario
    cells = unpacked(data, "cells", "<u4")
    assert (solution.target.occupancy[np.arange(scenario.horizon), cells] > 0).all()
    escapes = (1 - unpacked(data, "chances", "<f4")).prod(axis=1)
    detected = 1 - np.average(escapes, weights=data["counts"])
    assert detected == pytest.approx(solution.detection_probability, abs=1e-4)
    if scenario.energy is not None:
        energy = unpacked(data, "energy", "<f4")
        assert (energy[:, 0] == scenario.energy).all() and (energy >= 0).all()


def test_a_move_on_the_papers_line_costs_its_length_squared():
    data = player_data(solve(preset("paper-4.1-tc2")))
    lengths = np.diff(unpacked(data, "cells", "<u4").astype(int))
    assert lengths.any()
    assert np.array_equal(-np.diff(unpacked(data, "energy", "<f4")), lengths**2)


def test_a_sensor_works_for_its_durability_and_fades():
    game = preset("paper-4.1-tc2")
    assert player_data(solve(game))["kinds"][0]["life"] == [1, 1, 1]
    assert player_data(solve(game.replace(fade=[1, 0.5, 0])))["kinds"][0]["life"] == [1, 0.5]


def test_the_still_picture_has_drops():
    solution = solve(preset("paper-4.1-tc2").replace(budget=[0, 0, 0, 0, 0, 1]))
    assert player_data(solution)["still"] == 7


def test_a_maps_still_shows_drops_in_the_cell_that_gets_the_most():
    solution = solve(preset("gibraltar"))
    effort = solution.searcher.effort
    main = effort[:, effort.sum(axis=0).argmax()]
    assert main[player_data(solution)["still"]] > main.max() / 2


def test_a_map_is_zoomed_to_where_things_happen():
    grid = {"kind": "grid", "rows": 15, "columns": 15, "reach": 1}
    game = preset("hex").replace(space=grid, start_cells=[113], horizon=3, search_start=2)
    assert player_data(solve(game))["inView"] == [5, 5, 9, 9]


@pytest.mark.parametrize("name", CHANCE_VALUES)
def test_with_chance_the_sample_of_paths_is_detected_as_often_as_computed(name):
    solution = solve(chance_case(name))
    data = player_data(solution)
    chances = unpacked(data, "chances", "<f4")
    detected = 1 - np.average((1 - chances).prod(axis=1), weights=data["counts"])
    assert detected == pytest.approx(solution.detection_probability, abs=0.004)
    assert unpacked(data, "cells", "<u4").max() < solution.scenario.cells
    if name in {"stream", "tracks"}:
        is_away = unpacked(data, "away", "u1") > 0
        assert is_away.any() and not chances[is_away].any()
    assert data["kinds"][-1]["isInPlace"] == bool(solution.scenario.dropped)
