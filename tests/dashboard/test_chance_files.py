from tests.dashboard.driver import click, enter, game, visit
from tests.support.places import game_at

TRACKS = b"id,time,lat,lon\na,2030-05-01 06:00,40,-40\na,2030-05-01 08:00,40,-39.953\n"


def loaded(name, data, scenario=None):
    return enter(visit("Maps", scenario, tab="Map files"), "map file", (name, data, "text/plain"))


def test_a_game_with_no_place_gets_a_map_and_the_file_s_clock():
    app = click(loaded("a.csv", TRACKS), "Put a map around the file")
    assert game(app).drift is None
    adrift = game(click(app, "Use the 1 track"))
    assert (adrift.place.start_time, adrift.place.step_hours) == ("2030-05-01T06:00Z", 2)
    first, second, *rest = adrift.drift.tracks[0]
    assert (adrift.start_cells, adrift.evades) == ((first,), 0)
    assert second > first and not any(rest)


def test_a_search_at_another_time_can_move_to_the_tracks():
    scenario = game_at(40, -40)
    clock = {"start_time": "2020-01-01T00:00Z", "step_hours": 1}
    app = loaded("a.csv", TRACKS, scenario.replace(place=scenario.place.model_dump() | clock))
    assert "no track that is on the map during the search" in app.warning[0].value
    click(click(app, "Begin the search when the tracks do"), "Use the 1 track")
    assert game(app).drift.tracks == ((41, 42, 43, 0),)


def test_points_become_the_probability_map():
    points = b'{"type": "MultiPoint", "coordinates": [[-40, 40], [-39.953, 40], [0, 0]]}'
    app = enter(loaded("a.geojson", points, game_at(40, -40)), "file role", "Probability map")
    assert "off the map" in app.info[0].value
    prior = game(click(app, "Use it as the probability map")).prior
    assert (prior[40], prior[42], sum(prior)) == (1000, 1000, 2000)


def test_a_raster_within_one_cell_can_be_the_probability_map():
    raster = b"ncols 1 nrows 1 xllcorner -39.953 yllcorner 40 cellsize 0.0001 7"
    app = enter(loaded("a.asc", raster, game_at(40, -40)), "raster role", "Probability map")
    assert game(click(app, "Use it as the probability map")).start_cells == (43,)
