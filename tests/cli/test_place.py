import json

import pytest

from sagmodel import read_scenario
from sagmodel.cli import main
from tests.support.places import degrees, lattice_at

SIZE = ["--cell-km", "2", "--rows", "9", "--columns", "9", "--horizon", "4"]


@pytest.fixture
def place(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    lattice = lattice_at(-40, -20)
    points = {"west": degrees(lattice, -4, 0), "east": degrees(lattice, 4, 0)}
    waypoints = [f'<wpt lat="{y}" lon="{x}"><name>{n}</name></wpt>' for n, (x, y) in points.items()]
    (tmp_path / "a.gpx").write_text(f"<gpx>{''.join(waypoints)}</gpx>")
    (tmp_path / "a.asc").write_text("ncols 1 nrows 1 xllcorner -20 yllcorner -41 cellsize 2 0.5")
    (tmp_path / "swapped.json").write_text(json.dumps({"type": "Point", "coordinates": [-40, -20]}))
    return lambda *more: main(["place", "--at", "-40,-20", *SIZE, "--out", "game.json", *more])


def test_a_southern_place_with_layers_a_clock_and_a_speed(place, capsys):
    layers = ["--layer", "goals=a.gpx", "--pick", "goals=east", "--layer", "no_drop=a.gpx"]
    more = ["--layer", "efficiency=a.asc", "--step-hours", "0.2", "--knots", "10"]
    assert place(*layers, *more, "--start", "-40.018,-20") == 0
    game = read_scenario("game.json")
    assert game.start_cells == (50,)
    assert game.goals == (45,)
    assert game.no_drop == (37, 45)
    assert game.efficiency[:9] == (0, 0, 0, 0, 0.5, 0.5, 0.5, 0.5, 0.5)
    assert game.space.reach == 5**0.5
    assert "Cells beyond the raster: 36." in capsys.readouterr().err
    for ending in ("geojson", "kml", "gpx"):
        assert main(["export", "game.json", "--out", f"out.{ending}", "--time-limit", "2"]) == 0


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--start", "0,0"], "0°00′N 0°00′E lies off the map"),
        (["--layer", "obstacles=a.gpx", "--start", "-40,-20.09"], "is an obstacle. The nearest"),
        (["--layer", "goal=a.gpx"], "unknown role 'goal'; the nearest known one is 'goals'"),
        (["--layer", "goals=a.asc"], "The file a.asc for Goals is a raster"),
        (["--layer", "efficiency=a.gpx"], "needs a raster"),
        (["--layer", "goals=none.kml"], "Cannot read none.kml"),
        (["--layer", "goals=a.gpx", "--pick", "goals=East"], "nearest known one is 'east'"),
        (
            ["--layer", "goals=swapped.json"],
            "it lies on the map. Add --swap-axes goals. [layer goals=",
        ),
        (["--on", "land"], "mostly water"),
        (["--rows", "0"], "Rows must be at least 1, not 0. [space.rows]"),
        (["--cell-km", "nan"], "Cell size must be a finite number"),
        (["--knots", "5"], "step-hours"),
    ],
)
def test_bad_input_names_the_cause_and_writes_nothing(place, options, message, capsys, tmp_path):
    assert place(*options) == 2
    assert message in capsys.readouterr().err
    assert not (tmp_path / "game.json").exists()


def test_a_closed_channel_gets_a_warning(place, capsys):
    assert place("--at", "41.12,29.07", "--cell-km", "5") == 0
    assert "really open" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("command", "name"), [("export", "a.kml"), ("export", "a.gpx"), ("deploy", "a.gpx")]
)
def test_a_map_file_needs_a_place(command, name, tmp_path, capsys):
    assert main([command, "strait", "--out", str(tmp_path / name)]) == 2
    assert "not set in a real place" in capsys.readouterr().err


@pytest.mark.parametrize(
    "command",
    [
        ["solve"],
        ["solve", "--json"],
        ["deploy", "--time-limit", "1"],
        ["export", "--out", "out.html"],
        ["export", "--out", "out.kml"],
        ["export", "--out", "out.gpx", "--time-limit", "1"],
        ["sweep", "--vary", "budget=1,2", "--out", "out.csv", "--jobs", "1"],
    ],
    ids=" ".join,
)
def test_each_result_warns_of_the_edge_until_the_map_is_enlarged(place, capsys, command, tmp_path):
    place("--rows", "5", "--columns", "5")
    assert "edge holds the target in" in capsys.readouterr().err
    for more in ([], ["--enlarge-map"]):
        assert main([command[0], "game.json", *command[1:], *more]) == 0
        assert ("edge holds the target in" in capsys.readouterr().err) == (not more)
        for file in tmp_path.glob("out.*"):
            assert ("edge holds the target in" in file.read_text("utf-8")) == (not more)
            file.unlink()


def test_place_can_enlarge_the_map_at_once(place):
    place("--rows", "5", "--columns", "3", "--enlarge-map")
    assert read_scenario("game.json").cells == 49


TRACKS = "id,time,lat,lon\na,2030-05-01 06:00,-40,-20\na,2030-05-01 08:00,-40,-19.953\n"


def test_tracks_give_the_clock_and_the_start_unless_those_are_given(place, tmp_path, capsys):
    (tmp_path / "a.csv").write_text(TRACKS)
    assert place("--layer", "tracks=a.csv") == 0
    game = read_scenario("game.json")
    assert (game.drift.tracks, game.evades) == (((41, 43, 0, 0),), 0)
    assert (game.place.start_time, game.place.step_hours) == ("2030-05-01T06:00Z", 2)
    assert "A step lasts 2 h, as in the file." in capsys.readouterr().err
    assert place("--layer", "tracks=a.csv", "--start-time", "2030-05-01T07:00Z") == 0
    assert read_scenario("game.json").start_cells == (42,)
    assert place("--layer", "tracks=a.csv", "--start", "-40.018,-20", "--step-hours", "1") == 0
    game = read_scenario("game.json")
    assert (game.drift.tracks, game.start_cells) == (((41, 42, 43, 0),), (50,))


def test_a_prior_follows_the_picks_and_the_obstacles(place):
    assert place("--layer", "prior=a.gpx", "--pick", "prior=east") == 0
    assert read_scenario("game.json").start_cells == (45,)
    layers = ["--layer", "prior=a.gpx", "--layer", "obstacles=a.gpx", "--pick", "obstacles=east"]
    assert place(*layers) == 0
    assert read_scenario("game.json").start_cells == (37,)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--layer", "prior=a.gpx", "--start", "-40,-20"], "A prior says where the target starts"),
        (["--layer", "prior=a.csv"], "can give only tracks"),
        (["--layer", "prior=swapped.json"], "Add --swap-axes prior"),
        (["--layer", "tracks=a.gpx"], "has no column for the latitude"),
        (["--layer", "tracks=a.csv", "--layer", "tracks=a.csv"], "Only one file"),
        (["--layer", "tracks=a.csv", "--pick", "tracks=b"], "unknown track 'b'"),
        (["--layer", "tracks=a.csv", "--swap-axes", "tracks"], "no track that is on the map"),
    ],
)
def test_a_bad_prior_or_bad_tracks_name_the_cause(place, options, message, capsys, tmp_path):
    (tmp_path / "a.csv").write_text(TRACKS)
    assert place(*options) == 2
    assert message in capsys.readouterr().err
