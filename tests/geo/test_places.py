import numpy as np
import pytest

from sagmodel import Scenario, ScenarioError, from_link, preset, solve, to_link
from sagmodel.geo.channels import channel_warning, closed_channels, opened
from sagmodel.geo.coast import land_share, obstacles_of, terrain_of
from sagmodel.geo.coordinates import Position
from sagmodel.geo.lattice import Lattice
from sagmodel.geo.moving import moved
from sagmodel.geo.places import start_at
from sagmodel.scenario.edits.draft import Draft
from sagmodel.scenario.presets import PLACES
from tests.support.places import degrees, game_at, is_land, lattice_at
from tests.support.processes import run_python

SPOTS = {
    "Gibraltar": (35.95, -5.6, 4),
    "Fiji, across 180°": (-16.7, 180, 8),
    "Wrangel Island, across 180°": (71.2, -179.5, 20),
    "Lake Huron, with islands": (45.8, -82.5, 15),
    "Kamchatka, where the outline crosses itself": (60.43, 166.12, 3),
    "the North Pole": (89, 10, 220),
    "the South Pole": (-90, 0, 400),
}


@pytest.mark.parametrize("kind", ["grid", "hex"])
@pytest.mark.parametrize("spot", SPOTS)
def test_centres_lie_where_the_projection_puts_them(spot, kind):
    lattice = lattice_at(*SPOTS[spot], kind, 4, 5)
    points = lattice.space.positions()
    east, south = (points - (points.min(axis=0) + points.max(axis=0)) / 2).T
    expected = np.transpose(degrees(lattice, east, -south))
    assert lattice.to_board(expected) == pytest.approx(points, abs=1e-6)
    assert list(lattice.cells_at(points + 0.28)) == list(range(20))


@pytest.mark.parametrize("spot", SPOTS)
def test_a_cell_s_share_of_land_agrees_with_sampling_the_outlines(spot):
    lattice = lattice_at(*SPOTS[spot])
    steps = (np.arange(9 * 12) + 0.5) / 12 - 4.5
    east, south = (axis.ravel() for axis in np.meshgrid(steps, steps))
    sampled = is_land(np.transpose(degrees(lattice, east, -south)))
    expected = sampled.reshape(9, 12, 9, 12).mean(axis=(1, 3)).ravel()
    assert 0.02 < expected.mean() < 0.98
    assert land_share(lattice) == pytest.approx(expected, abs=0.06)


@pytest.mark.parametrize("on", ["sea", "land", "both"])
def test_the_obstacles_tell_where_the_target_moves(on):
    game = game_at(*SPOTS["Gibraltar"], on=on)
    assert terrain_of(game) == on
    assert game.start_cells[0] not in game.obstacles


def test_a_map_with_no_open_cell_says_why():
    with pytest.raises(ScenarioError, match=r"every cell around 25°00′N 10°00′E is mostly land"):
        game_at(25, 10)


@pytest.mark.parametrize(("kind", "cell_km"), [("grid", 1), ("grid", 3), ("hex", 3)])
def test_the_bosporus_is_closed_by_the_cells_and_can_be_opened(kind, cell_km):
    game = game_at(41.12, 29.07, cell_km, kind=kind, rows=41, columns=41).replace(horizon=70)
    marmara, black_sea = (start_at(game, "", Position(*p)) for p in [(40.98, 28.97), (41.26, 29.2)])
    game = game.replace(start_cells=[marmara], goals=[black_sea])
    assert "really open, near 41°" in channel_warning(game)
    with pytest.raises(ScenarioError):
        solve(game, gap=0.5)
    cleared = game.replace(obstacles=opened(game))
    assert solve(cleared, gap=0.5).upper_bound > 0
    assert closed_channels(cleared) == ()
    assert len(game.obstacles) - len(cleared.obstacles) < 15


def test_a_channel_counts_even_if_there_is_a_long_way_round():
    (messina,) = closed_channels(game_at(37.8, 14.5, 12, rows=41, columns=41))
    assert messina.position == pytest.approx((38.2, 15.6), abs=0.1)


def test_an_isthmus_and_a_painted_wall_are_no_channels():
    assert closed_channels(game_at(37.93, 22.98, 3, rows=15, columns=15)) == ()  # Corinth
    strait = preset("gibraltar")
    assert closed_channels(strait.replace(obstacles=[*strait.obstacles, *range(9, 188, 17)])) == ()


@pytest.mark.parametrize("name", PLACES)
def test_the_gallery_s_places_follow_the_coast_and_say_what_they_are(name):
    game = preset(name)
    assert (game.mask(game.obstacles) == obstacles_of(Lattice.of(game), "sea")).all()
    assert closed_channels(game) == ()
    assert "invented" in game.notes
    assert solve(game).value == pytest.approx(solve(game.replace(place=None)).value, rel=2e-6)


def test_a_large_ragged_map_fits_in_a_link():
    game = game_at(59.4, 18.8, 3, rows=41, columns=41)
    assert from_link(to_link(game)) == game


def test_marks_keep_their_positions_when_the_cells_change():
    game = preset("gibraltar").replace(
        depots=[90], shelters=[90, 1], efficiency=np.arange(187) / 100
    )
    old, new = Lattice.of(game), lattice_at(35.96, -5.6, 2, "hex", 25, 33)
    after, remarks = moved(game, new, "sea")
    assert after.depots == (start_at(after, "", old.position_of(89)),)
    assert after.efficiency[after.depots[0] - 1] == 0.89
    assert len(after.shelters) >= 8
    assert remarks == []
    elsewhere, remarks = moved(game, lattice_at(41.5, 140.65, 7), "sea")
    assert elsewhere.efficiency == 1
    assert "The goals fell off the map." in remarks


def test_cells_stay_put_when_rows_are_added_and_come_back_when_they_go():
    game = preset("tsugaru")
    grown, remarks = Draft.of(game).edit(rows=20, columns=16)
    first = [Lattice.of(each).position_of(0) for each in (game, grown.scenario)]
    assert first[1] == pytest.approx(first[0], abs=5e-4)
    assert remarks == ["The map has 125 new cells, with no obstacle among them."]
    assert grown.edit(rows=13, columns=15)[0].scenario == game
    line, remarks = grown.edit(kind="line")
    assert "Only a map has a place, so the position and the clock were removed." in remarks
    assert line.edit(kind="hex")[0].scenario == grown.scenario


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"latitude": 91}, "place.latitude: must be between -90 and 90 degrees"),
        ({"longitude": "5W"}, "place.longitude: must be a number"),
        ({"cell_km": 0}, "place.cell_km: must be between"),
        ({"cell_km": 900}, "place.cell_km: the map would be 18,224 km"),
        ({"step_hours": -1}, "place.step_hours: must be between"),
        ({"start_time": "noon"}, "place.start_time: must be a date and time"),
        ({"start_time": "9999-12-31T23:00"}, "place.start_time: the search must lie within"),
        ({"lat": 1}, "place: unknown field 'lat'; the nearest known one is 'latitude'"),
    ],
)
def test_a_bad_place_names_the_field(changes, message):
    game = preset("gibraltar")
    with pytest.raises(ScenarioError, match=message):
        game.replace(place=dict(game.place) | changes)


def test_only_a_map_has_a_place():
    with pytest.raises(ScenarioError, match="place: A real place fits only a grid or a hex"):
        Scenario.from_dict(preset("ring").to_dict() | {"place": dict(preset("tsugaru").place)})


def test_the_clock():
    place = preset("tsugaru").place
    assert place.clock(2) == ["21:00", "21:30"]
    assert place.clock(7)[-1] == "11 Sep 00:00"
    assert place.model_copy(update={"start_time": None}).clock(4)[2:] == ["+1 h", "+1 h 30 min"]


def test_a_game_with_no_place_loads_no_geographic_library():
    script = """
import sys
from sagmodel import preset, solve
from sagmodel.cli import main
from sagmodel.reports.html import to_html
from tests.dashboard.driver import visit
to_html(solve(preset("strait"), gap=0.1))
for page in ("Solve", "Plan", "Share"):
    visit(page)
print(sorted({"shapely", "pyproj", "rasterio", "shapefile"} & set(sys.modules)))
"""
    assert run_python(script).strip() == "[]"


def test_halved_cells_give_whole_blocks_and_new_cells_the_least_efficiency():
    game = game_at(55, 4, 4).replace(shelters=[31, 32], efficiency=np.linspace(0.3, 0.7, 81))
    finer = moved(game, lattice_at(55, 4, 2, rows=21, columns=21), "sea")[0]
    rows, columns = np.divmod(np.array(finer.shelters) - 1, 21)
    assert (len(set(rows)), len(set(columns)), len(finer.shelters)) == (2, 4, 8)
    assert finer.efficiency[-1] == 0.3
