import itertools
import math

import numpy as np
import pytest

import sagmodel
from sagmodel import ScenarioError
from sagmodel._search.advice import buoys_needed, changes
from sagmodel._search.layouts import layouts, safe_reach
from sagmodel._search.patterns import usual_patterns
from sagmodel._search.planning import planned
from sagmodel.deployment._assumptions import CHANGED
from sagmodel.deployment._counting import fewest
from sagmodel.deployment._positions import at_real_positions
from sagmodel.game import Game
from sagmodel.geo._cautions import map_cautions
from sagmodel.geo._discs import discs_of
from sagmodel.geo._edges import enlarged
from sagmodel.geo.coordinates import Position
from sagmodel.geo.lattice import Lattice
from sagmodel.io.links import LONGEST
from sagmodel.scenario._search import Search
from tests.support.cases import ROOT
from tests.support.searches import SMALL, searched

ADRIFT = {"current_knots": 2, "bearing": 90, "spread_km": 2}
SORTS = [
    {},
    {"latitude": 36, "longitude": -5.7},
    {"range_km": None, "sweep_rate": 60},
    {"evades": 0, **ADRIFT},
    {"evades": 0.5, **ADRIFT},
    {"per_hour": None, "error_km": 4},
    {"latitude": -17, "longitude": 180},
]


@pytest.mark.parametrize("change", SORTS, ids=str)
def test_a_search_is_an_ordinary_game_whose_map_never_flatters(change, tmp_path):
    game, plan = searched(**change)
    sagmodel.write_scenario(game, tmp_path / "search.json")
    link = sagmodel.to_link(game)
    assert sagmodel.read_scenario(tmp_path / "search.json") == game == sagmodel.from_link(link)
    assert len(link) < LONGEST / 2
    assert game.search.replace() == Search.checked(**SMALL | change)
    assert map_cautions(game) == []
    assert enlarged(game)[0] is game
    assert 0.05 < plan.guarantee <= plan.upper_bound
    assert plan._assumed().startswith("It assumes that the target")


def test_the_cells_were_chosen_by_the_guarantee_that_deploy_gives():
    game, plan = searched()
    assert planned(game.search).plan.exposure == plan.exposure


def test_no_two_points_a_step_apart_are_more_cells_apart_than_the_reach():
    lattice, random = Lattice(Position(0, 0), 1, "hex", 41, 41), np.random.default_rng(0)
    points = lattice.centres[20 * 41 + 20] + random.uniform(-1, 1, (40_000, 2))
    angles = random.uniform(0, 2 * np.pi, len(points))
    for speed in (0.3, 0.57, 0.7, 1.5, 1.7, 2.3, 2.5, 3.2, 3.4, 7.3):
        ends = points + speed * np.c_[np.cos(angles), np.sin(angles)]
        (row, column), (to_row, to_column) = (
            divmod(lattice.cells_at(p), 41) for p in (points, ends)
        )
        assert lattice.space.distance(row, to_row - row, to_column - column).max() == safe_reach(
            speed
        )


def test_every_layout_keeps_to_the_clock_and_the_pace():
    random, seen = np.random.default_rng(0), 0
    for _ in range(12):
        delay, per_hour, at_once = (
            random.uniform(0, 3),
            random.integers(1, 40),
            random.integers(1, 4),
        )
        entered = {"delay_hours": delay, "hours": delay + random.uniform(0.2, 6), "sensors": 60}
        entered |= {"per_hour": per_hour, "at_once": at_once, "life_hours": random.uniform(0.1, 3)}
        search = Search.checked(**SMALL | entered | random.choice([{}, SORTS[2]]))
        for layout in layouts(search):
            minutes = (np.arange(len(layout.budgets)) + layout.first - 1) * layout.minutes
            assert 60 * delay <= minutes[0] <= minutes[-1] < 60 * search.hours
            assert (
                np.cumsum(layout.budgets) <= at_once + per_hour * (minutes / 60 - delay) + 1e-9
            ).all()
            is_in_hour = (minutes >= minutes[:, None]) & (minutes < minutes[:, None] + 60)
            assert (is_in_hour @ layout.budgets <= per_hour).all()
            is_laid_ahead = max(layout.budgets) > at_once
            assert (layout.durability + is_laid_ahead) * layout.step <= search.life_hours
            seen += 1
    assert seen > 100


def test_a_channel_that_is_far_narrower_than_a_cell_stays_open_and_land_is_gone_round():
    game, _ = searched(latitude=41.25, longitude=29.15, knots=12, range_km=8, hours=4)
    lattice, reachable = Lattice.of(game), sagmodel.solve(game, gap=0.5).game.graph.reachable

    def is_reached(*position):
        return reachable[-1, lattice.cells_at(lattice.point_at(Position(*position))[None])[0]]

    assert game.place.cell_km > 3
    assert is_reached(40.9, 28.9)  # The Sea of Marmara, through the Bosporus.
    assert not is_reached(41.0, 29.5)  # Dry land.
    assert not is_reached(40.74, 29.8)  # The Gulf of İzmit: near by air, but far by water.


def test_a_search_that_is_too_wide_is_coarsened_with_a_note(monkeypatch):
    monkeypatch.setenv("SAGMODEL_MAX_CELLS", "600")
    game = sagmodel.plan_search(
        **SMALL | {"knots": 20, "range_km": 1, "per_hour": None, "sensors": 40}
    )
    plan = sagmodel.deploy(game)
    assert game.cells <= 600
    assert "they are coarser" in game.notes
    assert 0 < plan.guarantee < 40 * (1 / (20 * 1.852)) ** 2
    assert len(plan.drops(1).drop_duplicates(["latitude", "longitude"])) == 40
    assert plan.drops(1).equals(plan.drops(1))


def test_no_buoy_goes_where_one_still_listens():
    game, plan = searched()
    for seed in range(40):
        drops = plan.drops(seed)
        assert drops["count"].sum() == SMALL["sensors"]
        assert not (drops.groupby("cell")["time"].diff() <= game.durability).any()


def test_a_wider_footprint_than_the_disc_earns_nothing():
    game, plan = searched()
    wider = sagmodel.deploy(game.replace(footprint=[1] * (len(game.footprint) + 2)))
    assert wider.guarantee == pytest.approx(plan.guarantee, rel=0.01)
    assert wider._assumed() == CHANGED
    assert game.replace(no_drop=[1], name="Mine")._is_true_to_search
    assert not game.replace(total_budget=30)._is_true_to_search


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"latitude": 48, "longitude": 2}, "position: 48°00′N 2°00′E is on land"),
        ({"latitude": 36.1, "longitude": -5.6}, "position: .* is on land"),
        ({"hours": 1}, "hours: The search would end 1 h after"),
        ({"sweep_rate": 5}, "range_km: Give either a range"),
        ({"sensors": 2.5}, "sensors: must be a whole number"),
        ({"knots": -1}, "knots: must be between 0 and 1000"),
        ({"knots": 900, "delay_hours": 40, "hours": 50}, "hours: No map"),
    ],
)
def test_a_bad_search_is_refused_by_its_field(change, message):
    with pytest.raises(ScenarioError, match=message):
        sagmodel.plan_search(**SMALL | change)


def test_arriving_sooner_and_a_longer_range_each_help():
    game, plan = searched()
    others = changes(game.search)
    assert [*others] == [
        "Arrive after 30 min",
        "Bring 9 buoys",
        "Drop 8 an hour",
        "A range of 4.5 km (2.43 NM)",
    ]
    for name in ("Arrive after 30 min", "A range of 4.5 km (2.43 NM)"):
        assert planned(others[name]).plan.guarantee > plan.guarantee + 0.05


def test_the_buoys_needed_are_enough_and_one_less_is_not():
    search = searched(per_hour=None)[0].search
    needed = buoys_needed(search, 0.8).sensors
    less, enough = (planned(search.replace(sensors=n)).plan.guarantee for n in (needed - 1, needed))
    assert less < 0.8 <= enough


def test_no_number_will_do_if_there_is_no_time_to_drop_enough():
    need = buoys_needed(searched()[0].search, 0.95)
    assert need.sensors is None
    assert need.sentence.startswith("No number will do for 95%")
    assert "At 4 an hour there is time for 9 buoys" in need.sentence


def test_the_fewest_is_found_from_any_first_guess():
    for first, wanted in itertools.product((1, 7, 500), (0.5, 3.3, 22)):
        assert fewest(math.sqrt, wanted, first, 500, bool)[0] == math.ceil(wanted**2)
    assert fewest(math.sqrt, 30, 7, 500, bool) == (500, math.sqrt(500))


def test_an_evader_slips_through_the_usual_patterns_and_a_drifter_does_not():
    game, plan = searched()
    ring, grid = usual_patterns(game)
    assert ring.known == grid.known == 0
    assert ring.by_lot < grid.by_lot < plan.exposure
    game, plan = searched(evades=0, **ADRIFT)
    assert all(0.1 < pattern.known < plan.exposure for pattern in usual_patterns(game))


def test_a_stored_search_is_still_true_to_its_form():
    game = sagmodel.read_scenario(ROOT / "tests" / "data" / "format-3" / "search.json")
    assert game._is_true_to_search


def test_coarse_cells_by_a_shore_still_guarantee_something():
    wide = {"knots": 9, "delay_hours": 1.5, "hours": 1.6, "range_km": 0.4, "per_hour": None}
    game, plan = searched(latitude=36, longitude=-5.8, sensors=300, **wide)
    assert "they are coarser" in game.notes
    assert plan.guarantee > 0.005


@pytest.mark.parametrize("evades", [1, 0.5])
def test_a_buoy_that_goes_by_lot_is_credited_with_its_chance_only_once(evades):
    game, _ = searched(latitude=36, longitude=-5.7, knots=12, range_km=2, evades=evades, **ADRIFT)
    chances, sensor = (
        discs_of(game).chances(),
        at_real_positions(game, Game.from_scenario(game)).sensors[0],
    )
    is_by_lot = (chances > 0) & (chances < 1)
    in_its_life = sensor.footprint.diagonal() * sensor.efficiency * sensor.lasting.sum(axis=1).max()
    assert is_by_lot.any()
    assert -np.expm1(-in_its_life[is_by_lot]) == pytest.approx(chances[is_by_lot])
