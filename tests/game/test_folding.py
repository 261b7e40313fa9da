import numpy as np
import pytest

from sagmodel import Scenario, Status, solve
from sagmodel.game import Game
from sagmodel.game.folding import fold
from sagmodel.game.symmetry import symmetries
from sagmodel.solvers.incumbent import Incumbent
from sagmodel.solvers.large import solve_large

OPEN_SEA = Scenario(
    space={"kind": "grid", "rows": 7, "columns": 7, "reach": 1.5},
    horizon=5,
    start_cells=[25],
    energy=5,
    search_start=2,
    durability=1,
)
FLARE = {"name": "flare", "footprint": [1, 0.5, 0.2], "total_budget": 1.5, "no_drop": [25]}
HEXAGONS = OPEN_SEA.replace(kind="hex", reach=1, rows=9, columns=9, start_cells=[41])
GAMES = {
    # The game, and the number of its symmetries that move something.
    "open sea": (OPEN_SEA, 7),
    "two kinds": (OPEN_SEA.replace(extra_sensors=[FLARE]), 7),
    "a cap": (OPEN_SEA.replace(cap=0.1), 7),
    "two starts": (OPEN_SEA.replace(start_cells=[24, 26]), 3),
    "a wall": (OPEN_SEA.replace(obstacles=[17, 18, 19], footprint=[1, 0.5]), 1),
    "a depot on the diagonal": (OPEN_SEA.replace(depots=[17], refuel=2, energy=3), 1),
    "hexagons": (HEXAGONS, 11),
    "off the middle": (OPEN_SEA.replace(rows=12, columns=11, start_cells=[49], energy=None), 7),
}


def folding(scenario):
    return fold(Game.from_scenario(scenario), scenario.space)


@pytest.mark.parametrize("name", GAMES)
def test_a_folded_game_has_the_whole_one_s_value(name):
    scenario, count = GAMES[name]
    assert len(list(symmetries(Game.from_scenario(scenario), scenario.space))) == count
    incumbent = Incumbent(scenario, 1e-7)
    solve_large(incumbent)
    assert incumbent.done
    assert incumbent.target.bound == pytest.approx(solve(scenario, "markov-target").value)


@pytest.mark.parametrize(
    "changes",
    [{"shelters": [16]}, {"no_drop": [16]}, {"goals": [16, 25]}, {"depots": [16], "refuel": 1}],
    ids=lambda changes: next(iter(changes)),
)
def test_one_odd_cell_breaks_every_symmetry(changes):
    assert folding(OPEN_SEA.replace(**changes)) is None


@pytest.mark.parametrize("cap", [None, 0.05])
@pytest.mark.parametrize("options", [{"gap": 0.01}, {"gap": 1e-6}], ids=["rough", "tight"])
def test_a_large_symmetric_map_gets_a_symmetric_picture(cap, options):
    scenario = OPEN_SEA.replace(rows=11, columns=11, start_cells=[61], horizon=8, cap=cap)
    solution = solve(scenario, **options)
    assert solution.status == Status.OPTIMAL
    for table in (solution.searcher.effort, solution.target.occupancy):
        maps = table.reshape(-1, 11, 11)
        assert maps == pytest.approx(maps[:, ::-1], abs=1e-14)
        assert maps == pytest.approx(np.swapaxes(maps, 1, 2), abs=1e-14)
