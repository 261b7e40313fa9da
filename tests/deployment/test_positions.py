"""Drops at a real place lie where a sensor works, and the guarantee is for those positions."""

import numpy as np
import pytest

from sagmodel import deploy, preset
from sagmodel.deployment._positions import at_real_positions
from sagmodel.game import Game
from sagmodel.geo._drop_points import drop_points
from sagmodel.geo.lattice import Lattice
from sagmodel.geo.places import new_game
from tests.support.places import is_land, lattice_at

COASTS = [(45.8, -84.6, 5.0), (59.4, 18.9, 4.0), (41.12, 29.07, 3.0), (-16.8, 179.9, 6.0)]


@pytest.mark.parametrize("kind", ["grid", "hex"])
@pytest.mark.parametrize("terrain", ["sea", "land"])
@pytest.mark.parametrize("where", COASTS)
def test_every_open_cell_has_a_point_of_its_own_on_the_right_side_of_the_shore(
    where, terrain, kind
):
    game = new_game(lattice := lattice_at(*where, kind=kind, rows=11, columns=11), 3, terrain)
    cells = np.flatnonzero(~game.mask(game.obstacles))
    points = drop_points(game)[cells]
    assert lattice.cells_at(points).tolist() == cells.tolist()
    assert set(is_land(lattice.to_degrees(points).round(6)).tolist()) == {terrain == "land"}


def test_a_list_moves_the_drops_whose_centres_are_ashore_and_says_so():
    game = new_game(lattice := lattice_at(*COASTS[1], rows=11, columns=11), 3, "sea")
    is_open = ~game.mask(game.obstacles)
    ashore = np.flatnonzero(is_land(lattice.to_degrees(lattice.centres)) & is_open) + 1
    trapped = game.replace(start_cells=ashore.tolist(), reach=0, budget=len(ashore))
    plan = deploy(trapped, 2)
    drops = plan.drops(1)
    assert set(drops["cell"]) == set(ashore) != set()
    assert not is_land(drops[["longitude", "latitude"]].to_numpy()).any()
    assert "another point in that cell" in plan.explanation()[-1]


def test_an_open_cell_with_no_water_gets_no_drops():
    game = preset("gibraltar")
    inland = next(cell for cell in game.obstacles if cell > 8)
    game = game.replace(obstacles=sorted(set(game.obstacles) - {inland}), goals=[], horizon=4)
    game = game.replace(start_cells=[inland], search_start=2, reach=0)
    plan = deploy(game, 2)
    assert plan.drops(1).empty
    assert plan.guarantee == 0


def test_a_moved_sensor_is_credited_only_with_what_its_footprint_reaches_from_there():
    weights = [1, 0.5, 0.25]
    game = new_game(lattice_at(*COASTS[1], rows=11, columns=11), 3, "sea")
    game = game.replace(footprint=weights)
    centred = Game.from_scenario(game)
    before, after = (
        each.sensors[0].footprint.toarray() for each in (centred, at_real_positions(game, centred))
    )
    assert (after <= before).all()
    assert (after < before).any()
    centres, points = Lattice.of(game).centres, drop_points(game)
    for cell, other in np.argwhere(after):
        distance = np.linalg.norm(points[cell] - centres[other]) * (cell != other)
        assert after[cell, other] <= weights[int(np.ceil(distance - 1e-9))]
