"""Sweep, Plan, Share and Paper follow the sidebar, lead with an answer, and draw no empty chart."""

import pytest

from sagmodel import preset
from sagmodel.charts.board import board_data
from sagmodel.dashboard.widgets import components
from tests.dashboard.driver import click, enter, game, metrics, visit, widget

GAME = preset("paper-4.1-tc2")
HIDDEN = GAME.replace(shelters=[2], name="", notes="")


def headline(app):
    return app.main.subheader[0].value.replace("\\", "")


def notes(app):
    return " ".join(info.value for info in app.main.info).replace("\\", "")


def charts(app):
    return app.main.get("vega_lite_chart")


def values(app):
    return app.main.dataframe[0].value["Value η"].tolist()


def test_sweep_opens_on_the_sidebars_game_and_a_button_loads_the_papers():
    app = visit("Sweep")
    assert headline(app) == "Raising Durability from 0 to 6 raises detection from 70% to 97%."
    assert values(app)[2] == "2.67108"
    click(app, "The paper's sweep")
    assert game(app) == preset("paper-4.2-tc0")
    assert values(app)[::2] == ["1.18027", "2.91518", "3.96603", "4.56631"]
    assert values(click(app, "Undo"))[2] == "2.67108"


def test_a_link_to_the_papers_sweep_leaves_the_sidebar_alone():
    app = visit("Sweep", study="true")
    assert (game(app), values(app)[2]) == (GAME, "2.91518")
    assert values(click(app, "Sweep the sidebar's game"))[2] == "2.67108"


def test_a_large_games_sweep_waits_for_one_button():
    app = visit("Sweep", GAME.replace(energy=1000))
    assert (headline(app), len(charts(app))) == ("How does detection depend on Durability?", 0)
    assert len(values(click(app, "Solve these 7 games"))) == 7


@pytest.mark.parametrize(
    ("changes", "field", "text"),
    [
        ({"horizon": 12, "durability": 8}, "durability", "0:12:2"),
        ({"horizon": 3}, "budget", "0.5, 1, 1.5, 2, 2.5, 3"),
    ],
)
def test_the_first_sweep_suits_the_game(changes, field, text):
    app = visit("Sweep", GAME.replace(**changes))
    assert (widget(app, "vary 0").value, widget(app, "values 0").value) == (field, text)


def test_a_swept_field_that_the_next_game_lacks_is_passed_over():
    app = enter(visit("Sweep", vary="cells=6:8"), "preset", "hex")
    assert list(app.error) == []
    assert headline(app).startswith("Raising Durability")


def test_a_sweep_with_no_answer_says_why():
    app = visit("Sweep", vary="search_start=0")
    assert len(charts(app)) == 0
    assert "Search start must be at least 1" in notes(app)


@pytest.mark.parametrize(
    ("page", "tab"),
    [("Sweep", ""), *(("Plan", t) for t in ("", "What helps most", "Whole sensors"))],
)
def test_a_game_of_value_0_gets_its_reason_and_no_chart(page, tab):
    app = visit(page, HIDDEN, **({"tab": tab} if tab else {}))
    assert len(charts(app)) == 0
    assert "can reach shelter in cell 2" in notes(app)


def test_a_spent_total_budget_is_named_in_place_of_a_chart_of_zeros():
    app = visit("Plan", GAME.replace(budget=5, total_budget=2), tab="What helps most")
    assert headline(app).startswith("One more sensor in the total budget would raise detection")
    assert len(charts(app)) == 0
    assert "Raise Total budget" in notes(app)


def test_a_link_with_a_tabs_former_name_opens_that_tab():
    app = visit("Plan", tab="What is worth most")
    assert headline(app).startswith("One more sensor at time")


def test_the_budget_is_given_in_sensors():
    app = visit("Plan")
    assert headline(app).startswith("1.13 sensors at each time guarantee 95% detection")
    assert "less than 100%" in headline(enter(app, "wanted", 100.0))


def test_a_budget_under_one_sensor_can_be_rounded_up():
    app = visit("Plan", preset("whole").replace(budget=0.5, horizon=4), tab="Whole sensors")
    assert headline(app) == "There is no whole sensor to drop."
    assert game(click(app, "Round up instead")).budget == 1
    assert app.main.dataframe[0].value["sensors"].sum() == 2


def test_the_paper_opens_on_the_table_of_the_sidebars_game():
    app = visit("Paper", preset("paper-4.2-tc2"))
    assert headline(app) == "Our results agree with all 6 values that the paper prints."
    assert (widget(app, "tab").value, metrics(app)["Value η"]) == ("Table 4", "2.91518")
    app = visit("Paper", preset("ring"), tab="Table 3")
    assert game(click(app, "Load this game")) == preset("paper-4.2-tc0")


def test_share_leads_with_the_report_while_the_link_is_local():
    app = visit("Share")
    assert headline(app) == "To send this on, download the report: anyone can open it."
    assert app.main.get("download_button")[0].label == "Download the report"


def test_the_map_of_drops_opens_at_a_time_with_a_drop(monkeypatch):
    boards = []
    monkeypatch.setattr(
        components, "board_data", lambda *a, **k: boards.append(board_data(*a, **k)) or boards[-1]
    )
    late = preset("hex").replace(budget=[0, 0, 0, 1])
    app = visit("Plan", late, tab="Whole sensors")
    assert app.main.dataframe[0].value["time"].tolist() == [boards[-1]["time"]] == [5]
