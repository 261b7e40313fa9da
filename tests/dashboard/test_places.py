import pytest

from sagmodel import preset
from sagmodel.geo.coast import obstacles_of
from sagmodel.geo.lattice import Lattice
from tests.dashboard.driver import click, enter, game, token, visit, widget
from tests.support.places import game_at


def meanings(app):
    return " ".join(html.body for html in app.get("html") if "meaning" in html.body)


def warnings(app):
    return " ".join(warning.value for warning in app.warning)


def follows_the_coast(scenario):
    return scenario.mask(scenario.obstacles) == obstacles_of(Lattice.of(scenario), "sea")


def test_a_typed_position_is_played_and_its_channel_can_be_opened():
    app = enter(visit("Maps", tab="Real place"), "place position", "41 07N 29 04E")
    assert game(app).place.latitude == pytest.approx(41 + 7 / 60)
    assert follows_the_coast(game(app)).all()
    assert "really open" in app.warning[0].value
    assert "really open" in visit(s=token(app)).warning[0].value
    assert "really open" not in warnings(click(app, "Open the way"))
    assert follows_the_coast(game(click(app, "Reset them"))).all()


def test_a_position_inland_waits_until_the_target_may_move_on_land():
    app = enter(
        visit("Maps", preset("gibraltar").replace(goals=[]), tab="Real place"),
        "place position",
        "25, 10",
    )
    assert "mostly land" in app.error[0].value
    assert widget(app, "place position").value == "25, 10"
    assert game(enter(app, "place terrain", "land")).place.latitude == 25
    assert list(app.error) == []


def test_a_new_cell_size_keeps_the_speed_and_the_old_one_restores_the_game():
    app = visit(preset="gibraltar")
    assert widget(app, "speed").value == 8.63
    assert game(enter(app, "cell size", 8.0)).place.step_hours == 0.5
    assert widget(app, "speed").value == 8.63
    assert game(enter(app, "cell size", 4.0)) == preset("gibraltar")


def test_the_sidebar_speaks_in_real_units():
    app = visit(preset="gibraltar")
    assert "A sensor works for 45 min." in meanings(app)
    assert "68 km from west to east." in meanings(app)
    assert "36.7 NM from west to east." in meanings(enter(app, "length unit", "nautical miles"))
    assert game(enter(app, "speed", 12.0)).space.reach == 2


def test_an_entered_speed_and_step_stay_in_their_fields_with_the_rounding_beneath():
    app = enter(visit(preset="gibraltar"), "speed", 10.0)
    assert (widget(app, "speed").value, game(app).space.reach) == (10, 2)
    assert "round this up to 12.2 knots" in meanings(app)
    assert game(enter(app, "step length", "20 min")).place.step_hours == 1 / 3
    assert widget(app, "step length").value == "20 min"
    assert (widget(app, "speed").value, game(app).space.reach) == (10, 5**0.5)
    assert widget(enter(app, "reach:number_input", 1.5), "speed").value == 6.47
    assert "round this up" not in meanings(app)


def test_a_map_that_grows_gets_the_land_of_its_new_cells():
    app = enter(visit(preset="gibraltar"), "rows:slider", 16)
    assert follows_the_coast(game(app)).mean() > 0.99
    assert game(enter(app, "rows:slider", 11)) == preset("gibraltar")
    assert follows_the_coast(game(enter(app, "kind:selectbox", "hex"))).all()
    assert widget(app, "speed").value == 8.63


def test_real_units_offer_a_better_cell_size_and_apply_it_in_one_step():
    app = visit("Plan", preset="tsugaru", tab="Real units")
    assert game(click(app, "Use these values")).digest() == preset("tsugaru").digest()
    click(enter(app, "Target speed", 15.0), "Try a cell size")
    after = game(click(app, "Use these values"))
    assert after.place.cell_km == 4.422
    assert after.place.step_hours == 0.5
    assert after.space.reach == 2
    assert after.space.columns == 24
    assert widget(app, "Target speed").value == 15
    assert game(click(app, "Undo")) == preset("tsugaru")


@pytest.mark.parametrize(
    ("page", "tab"),
    [
        ("Solve", ""),
        ("Maps", "Real place"),
        ("Maps", "Editor"),
        ("Learn", "Simulate"),
        ("Sweep", ""),
        ("Plan", "Budget needed"),
        ("Plan", "What helps most"),
        ("Plan", "Whole sensors"),
        ("Duality", ""),
    ],
)
def test_each_result_says_that_the_edge_holds_the_target_in_and_can_enlarge_the_map(page, tab):
    app = visit(page, game_at(40, -40, rows=5, columns=5), **({"tab": tab} if tab else {}))
    assert "edge holds the target in" in warnings(app)
    assert game(click(app, "Enlarge the map")) == game_at(40, -40, rows=7, columns=7)
    assert "edge" not in warnings(app)


def test_a_sweep_counts_the_games_that_outgrow_their_map():
    app = visit("Sweep", game_at(40, -40, rows=7, columns=7), vary="horizon=3:6")
    assert "In 2 of these games the map's edge" in warnings(app)


def test_what_was_entered_before_the_position_is_kept():
    flare = {"name": "flare", "budget": 2, "no_drop": [1]}
    entered = preset("paper-4.1-tc2").replace(budget=6, horizon=5, reach=2, extra_sensors=[flare])
    placed = game(enter(visit("Maps", entered, tab="Real place"), "place position", "40N 40W"))
    assert (placed.budget, placed.horizon, placed.space.reach, placed.energy) == (6, 5, 2, None)
    assert (placed.kinds[1].budget, placed.kinds[1].no_drop) == (2, ())


def test_a_start_in_the_middle_follows_a_corrected_position_and_another_can_be_moved():
    app = enter(visit("Maps", game_at(40, -40), tab="Real place"), "place position", "40.04, -40")
    assert game(app).start_cells == (41,)
    assert "start moved with the map" in app.info[0].value
    app = visit("Maps", game_at(40, -40).replace(start_cells=[39]), tab="Real place")
    assert game(enter(app, "place position", "40.036, -40")).start_cells == (39 + 2 * 9,)
    assert "stays where it is" in app.info[0].value
    assert game(click(app, "Start in the middle")).start_cells == (41,)


@pytest.mark.parametrize(
    ("picked", "barred", "said"),
    [(None, [(41,), (41,)], "of any kind"), (1, [(), (41,)], "of the kind “2\\: flare”")],
)
def test_a_file_s_no_drop_zone_binds_all_kinds_unless_one_is_picked(picked, barred, said):
    app = visit(
        "Maps", game_at(40, -40).replace(extra_sensors=[{"name": "flare"}]), tab="Map files"
    )
    point = b'{"type": "Point", "coordinates": [-40, 40]}'
    enter(
        enter(app, "map file", ("zone.geojson", point, "text/plain")), "file role", "No-drop zones"
    )
    if picked:
        enter(app, "file kind", picked)
    assert [kind.no_drop for kind in game(click(app, "Mark 1 cell")).kinds] == barred
    assert said in app.info[0].value
    assert game(click(app, "Add a kind")).kinds[2].no_drop == barred[0]
