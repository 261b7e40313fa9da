import numpy as np
import pytest

from sagmodel import Scenario, preset, solve
from sagmodel.errors import InfeasibleError, LimitError
from sagmodel.geo._edges import edge_warning, enlarged, is_held_in
from sagmodel.geo.lattice import Lattice
from sagmodel.geo.places import new_game
from tests.support.places import lattice_at

OPEN_SEA = (40, -40)


def open_sea(size, horizon=8, kind="grid"):
    return new_game(lattice_at(*OPEN_SEA, kind=kind, rows=size, columns=size), horizon, "sea")


def test_a_small_map_of_the_open_sea_is_enlarged_until_the_value_stops_falling():
    small = open_sea(5)
    larger, remarks = enlarged(small)
    assert "edge" in edge_warning(small)
    assert larger == open_sea(15)
    assert "15 rows and 15 columns" in remarks[0]
    assert edge_warning(larger) == ""
    assert is_held_in(open_sea(13))
    assert enlarged(larger) == (larger, [])
    values = [solve(game).value for game in (small, larger, open_sea(19))]
    assert values[0] > 2 * values[1]
    assert values[1] == pytest.approx(values[2], rel=1e-5)


def test_a_game_with_no_place_has_no_edge():
    assert edge_warning(open_sea(5).replace(place=None)) == ""


def test_a_lake_that_fills_its_map_has_no_open_edge():
    lake_geneva = new_game(lattice_at(46.4, 6.53, 4.0, rows=11, columns=19), 30, "sea")
    assert not is_held_in(lake_geneva)
    assert is_held_in(new_game(lattice_at(46.44, 6.53, 4.0, rows=11, columns=5), 30, "sea"))


def random_fields(random, size, border):
    """Return a game on `size` cells each way, in the middle of a map with a further border."""

    def cells(count):
        rows, columns = random.integers(size, size=(2, count)) + border
        return sorted(set((rows * (size + 2 * border) + columns + 1).tolist()))

    return {
        "start_cells": cells(random.integers(1, 3)),
        "energy": [None, 1, 2, 4][random.integers(4)],
        "goals": cells(random.integers(2)),
        "shelters": cells(random.integers(2)),
        "depots": cells(random.integers(2)),
        "refuel": 2,
        "no_drop": cells(2),
        "closures": [{"cells": cells(2), "from": 2, "to": 3}],
        "search_start": 2,
    }


@pytest.mark.parametrize("seed", range(30))
def test_the_enlarged_game_has_the_value_of_one_with_no_edge_in_reach(seed):
    kind, horizon = ["grid", "hex"][seed % 2], 3 + seed % 3
    small, endless = (
        open_sea(5 + 2 * border, horizon, kind).replace(
            **random_fields(np.random.default_rng(seed), 5, border)
        )
        for border in (0, 4)
    )
    try:
        true = solve(endless)
    except InfeasibleError:
        small, endless = small.replace(goals=[]), endless.replace(goals=[])
        true = solve(endless)
    assert solve(enlarged(small)[0]).value == pytest.approx(true.value, rel=1e-5, abs=1e-9)
    if not (small.goals or small.shelters):
        beyond = true.game.graph.reachable.any(axis=0).reshape(13, 13).copy()
        beyond[4:-4, 4:-4] = False
        assert is_held_in(small) == beyond.any()


@pytest.mark.parametrize("name", ["gibraltar", "tsugaru"])
def test_enlarging_keeps_every_cell_where_it_is_on_the_earth(name):
    def positions(game: Scenario, field):
        lattice = Lattice.of(game)
        return {str(lattice.position_of(cell - 1)) for cell in getattr(game, field)}

    old = preset(name)
    new = enlarged(old)[0]
    assert new.cells > old.cells
    assert positions(new, "obstacles") > positions(old, "obstacles")
    for field in ("start_cells", "goals"):
        assert positions(new, field) == positions(old, field)


def test_new_cells_get_the_least_efficiency():
    larger, remarks = enlarged(open_sea(3, 3).replace(efficiency=[2] * 8 + [0.5]))
    assert sorted(larger.efficiency) == [0.5] * 17 + [2] * 8
    assert "least efficiency" in remarks[1]


def test_a_map_that_cannot_be_large_enough_is_refused_with_advice():
    with pytest.raises(LimitError, match="Use larger cells"):
        enlarged(open_sea(5, 200).replace(reach=4))
