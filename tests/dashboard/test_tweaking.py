import re

import numpy as np
import pytest

from sagmodel import preset
from sagmodel.dashboard.views.solve import details
from sagmodel.io.links import decode
from tests.dashboard.driver import click, enter, game, metrics, settle, start, token, visit, widget
from tests.support.cases import case


def view(app):
    return decode(token(app))[1]


@pytest.mark.parametrize(
    ("name", "control", "away"),
    [
        ("strait", "kind:selectbox", "line"),
        ("strait", "columns:slider", 5),
        ("depot", "unlimited", True),
        ("fade", "durability:slider", 0),
        ("ferry", "kind:selectbox", "ring"),
        ("port", "many efficiency", False),
        ("closure", "horizon:slider", 2),
    ],
)
def test_setting_a_control_back_restores_the_preset_with_its_name(name, control, away):
    app = visit(preset=name)
    was = widget(app, control).value
    assert game(enter(app, control, away)).name == ""
    assert game(enter(app, control, was)) == preset(name)


def test_a_widget_keeps_its_key_for_the_visitors_change_and_is_replaced_for_any_other():
    app = visit()
    key = widget(app, "energy:slider").key
    assert widget(enter(app, "energy:slider", 5), "energy:slider").key == key
    replaced = widget(click(app, "Undo"), "energy:slider")
    assert replaced.key != key
    assert list(replaced.proto.default) == [8]


def test_a_slider_keeps_the_way_back_to_a_value_beyond_its_usual_range():
    app = enter(visit(energy="55"), "energy:slider", 10)
    assert widget(app, "energy:slider").max == 55


def test_a_change_to_a_value_that_a_preset_has_just_replaced_is_dropped_and_reported():
    app = visit(preset="strait")
    widget(app, "preset").set_value("hex")
    widget(app, "budget:number_input").set_value(0.5)
    widget(app, "efficiency:number_input").set_value(2.0)
    assert game(settle(app)).digest() == preset("hex").replace(efficiency=2).digest()
    assert "was not applied" in app.info[0].value


def test_a_links_plain_field_adjusts_what_depends_on_it_and_says_so():
    app = visit(preset="fade", durability="4")
    assert game(app).fade == (1, 0.5, 0.25, 0.25, 0.25)
    assert "The fade is now" in app.info[0].value


def test_a_sweep_adjusts_what_depends_on_its_field():
    table = visit("Sweep", preset("fade")).main.dataframe[0].value
    assert table["Answer"].tolist() == ["proved"] * 7
    assert table["Value η"][0] == "1.21786"
    assert table["Detection probability"][0] == "70.41%"


def test_a_swept_field_gets_its_typed_values_back():
    app = enter(visit("Sweep", case("ring")), "values 0", "1, 2")
    enter(enter(app, "vary 0", "energy"), "vary 0", "durability")
    assert view(app).vary == ("durability=1, 2",)


def test_an_own_plan_is_in_the_link_and_outlives_other_choices():
    app = enter(visit("Learn", tab="Play the searcher"), "start from", "own")
    assert np.array(view(app).plan)[2].tolist() == [0.333333] * 3 + [0] * 5
    assert metrics(enter(app, "start from", "optimum"))["Share of the best η"] == "100%"
    assert "comes back" in enter(enter(app, "start from", "own"), "cells:slider", 9).info[0].value
    enter(app, "cells:slider", 8)
    again = visit("Learn", s=token(app))
    assert widget(again, "start from").value == "own"
    assert metrics(again)["Your η"] == "1.2178"


def test_a_path_is_in_the_link_and_returns_when_it_is_feasible_again():
    app = visit("Learn", tab="Play the target", path="1,2,3,4")
    assert metrics(enter(app, "energy:slider", 1))["Time"] == "2 of 8"
    assert metrics(enter(app, "energy:slider", 8))["Time"] == "4 of 8"
    assert view(click(app, "Step back")).path == (1, 2, 3)
    assert view(click(app, "Undo")).path == (1, 2, 3, 4)


def test_on_a_map_a_move_is_chosen_by_direction():
    app = visit("Learn", preset("hex"), tab="Play the target", path="5")
    assert view(click(click(app, "↘ SE"), "→ East")).path == (5, 10, 11)


def test_a_plan_that_is_too_large_leaves_the_link_with_a_warning():
    scenario = case("paper-4.1-tc0").replace(cells=300)
    plan = np.random.default_rng(0).random((8, 300)) / 1000
    plan[:2] = 0
    app = visit("Learn", scenario, tab="Play the searcher", plan=str(plan.tolist()))
    assert decode(token(app))[0] == scenario
    assert view(app).plan == ()
    assert "no room for your plan" in app.warning[0].value


def test_a_presentation_has_only_the_chosen_controls():
    app = click(visit(), "Present")
    assert len(app.main.slider) == 3
    assert list(app.sidebar.slider) == []
    app = visit(s=token(enter(app, "presented", ["horizon"])))
    assert [slider.label for slider in app.slider] == ["Horizon T"]
    assert len(click(app, "Stop presenting").sidebar.slider) > 3


def test_no_likeliest_path_has_no_chance():
    app = start(preset="goal")
    app.session_state["visit"].settings.open_sections.update(dict.fromkeys(details.SECTIONS, True))
    table = next(html.body for html in settle(app).get("html") if "<table" in html.body)
    assert min(map(float, re.findall("([0-9.]+)%", table))) > 1


def test_a_button_uses_what_was_typed_just_before_its_click():
    app = visit("Plan", tab="Real units")
    widget(app, "Sweep rate").set_value(80.0)
    assert game(click(app, "Use these values")).efficiency == 0.8
    app = visit("Plan")
    widget(app, "wanted").set_value(99.0)
    click(app, "Use this budget")
    assert metrics(settle(app.switch_page("app.py")))["Detection probability"] == "99.00%"


def test_a_notice_covers_all_the_steps_of_one_control():
    app = visit(goals="4,8", efficiency="1,2,3,4,5,6,7,8")
    for cells in (7, 6, 5):
        enter(app, "cells:slider", cells)
    assert "no such cell now\\: 8" in app.info[0].value
    assert "the values of 3 cells" in app.info[0].value
    assert list(enter(app, "cells:slider", 8).info) == []


def test_an_own_plan_keeps_its_times_before_a_later_search_start():
    app = enter(visit("Learn", tab="Play the searcher"), "start from", "own")
    assert "Your η" in metrics(enter(app, "search_start:slider", 4))
    enter(app, "budget:number_input", 0.5)
    plan = view(click(app, "Scale it down")).plan
    assert sum(plan[2]) == pytest.approx(1, abs=1e-5)
    assert sum(plan[3]) == 0.5


def test_the_optimum_scores_the_optimal_value_to_the_digit():
    shown = metrics(visit("Learn", preset("strait"), tab="Play the searcher", plan_start="optimum"))
    assert shown["Your η"] == shown["The best plan's η"]


def test_a_map_is_not_subtracted_from_a_line():
    app = enter(click(visit(), "Pin this game"), "preset", "hex")
    assert any("cannot be compared" in text.value for text in app.markdown)
    assert any("Cells</th><td>8</td><td>16</td>" in html.body for html in app.get("html"))
