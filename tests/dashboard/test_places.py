import pytest

from sagmodel import preset
from sagmodel.geo.coast import obstacles_of
from sagmodel.geo.lattice import Lattice
from tests.dashboard.driver import click, enter, game, token, visit, widget


def meanings(app):
    return " ".join(html.body for html in app.get("html") if "meaning" in html.body)


def follows_the_coast(scenario):
    return scenario.mask(scenario.obstacles) == obstacles_of(Lattice.of(scenario), "sea")


def test_a_typed_position_is_played_and_its_channel_can_be_opened():
    app = enter(visit("Maps", tab="Real place"), "place position", "41 07N 29 04E")
    assert game(app).place.latitude == pytest.approx(41 + 7 / 60)
    assert follows_the_coast(game(app)).all()
    assert "really open" in app.warning[0].value
    assert "really open" in visit(s=token(app)).warning[0].value
    assert list(click(app, "Open the way").warning) == []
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
    assert "Effort works for 45 min." in meanings(app)
    assert "68 km from west to east." in meanings(app)
    assert "36.7 NM from west to east." in meanings(enter(app, "length unit", "nautical miles"))
    assert game(enter(app, "speed", 12.0)).space.reach == 2
    assert "safe side" in app.info[0].value
    assert game(enter(app, "step length", "20 min")).place.step_hours == 1 / 3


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
    assert game(click(app, "Undo")) == preset("tsugaru")
