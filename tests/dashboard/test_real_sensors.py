import pytest

from sagmodel import preset, solve
from sagmodel.dashboard.layout.frame import PAGES
from sagmodel.solution.summary import summary
from tests.dashboard.driver import click, enter, game, metrics, visit
from tests.support.cases import HOSTILE, real_case

ALL = real_case("all-of-them").replace(**{"extra1.name": HOSTILE})
MAP = real_case("wall-hex").replace(cap=0.5, extra_sensors=[{"name": "flare", "no_drop": [1]}])
TABS = {
    "Maps": ["Editor"],
    "Learn": ["Tour", "Play the searcher", "Play the target", "Simulate"],
    "Plan": ["Budget needed", "What helps most", "Whole sensors"],
}


@pytest.mark.parametrize("scenario", [ALL, MAP], ids=["line", "map"])
@pytest.mark.parametrize("page", [name for name in PAGES if name != "Paper"])
def test_every_page_takes_every_field(page, scenario):
    for tab in TABS.get(page, [""]):
        app = visit(page, scenario, tab=tab, vary="extra1.budget=0,1")
        assert [error.value for error in app.error] == [], tab
        assert [
            text.value for text in app.markdown if "<img" in text.value.replace("\\<", "")
        ] == []


def test_the_sidebar_builds_the_flares_from_the_papers_game():
    app = click(visit(), "Add a kind of sensor")
    for name, entry in {
        "budget:number_input": 4,
        "efficiency:number_input": 0.25,
        "extra1.name:text_input": "flare",
        "extra1.efficiency:text_input": "0.5",
        "extra1.footprint:text_input": "1, 1",
        "extra1.total_budget:text_input": "3",
    }.items():
        enter(app, name, entry)
    assert game(app).digest() == preset("flares").digest()
    assert metrics(app)["Value η"] == summary(solve(preset("flares"), even=True))["Value η"]
    enter(app, "extra1.budget:text_input", "1, 2")
    assert "needs 6" in app.sidebar.error[0].value
    assert game(click(app, "Remove flare")).format == 1
    assert not app.session_state["visit"].entries


def test_the_budget_under_a_cap_can_be_used_or_is_refused():
    app = visit("Plan", preset("cap"), wanted="95")
    assert game(click(app, "Use this budget")).budget == pytest.approx(1.5934)
    assert "no budget is enough" in enter(app, "wanted", 97.0).error[0].value


def test_the_optimum_of_several_kinds_can_become_the_visitors_plan():
    app = enter(visit("Learn", ALL, tab="Play the searcher"), "start from", "optimum")
    assert metrics(enter(app, "start from", "own"))["Share of the best η"] == "100%"
    assert len(app.session_state["visit"].view.extra_plans) == 1


def test_a_list_of_whole_sensors_is_drawn_from_a_seed_that_is_in_no_link():
    app = visit("Plan", preset("whole"), tab="Whole sensors")
    assert metrics(app)["This plan guarantees"] == "65.28%"
    assert metrics(app)["Ceiling, if sensors could be split"] == "70.41%"
    first, link = app.main.dataframe[0].value, dict(app.query_params)
    assert first["sensors"].sum() == 12
    assert not click(app, "Draw another list").main.dataframe[0].value.equals(first)
    assert dict(app.query_params) == link
