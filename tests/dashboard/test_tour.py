"""The tour explains the current game before the paper's findings, and never ends in nothing."""

import numpy as np
import pytest

from sagmodel import preset
from sagmodel.charts.board import board_data
from sagmodel.dashboard.views.learn.tour import pictures
from sagmodel.dashboard.views.learn.tour.steps import ONWARDS, STEPS
from sagmodel.scenario.presets import DEFAULT
from tests.dashboard.driver import click, game, settle, visit

PAPER = preset(DEFAULT)


def step(app, title):
    app.session_state["visit"].settings.learn.tour_step.set(list(STEPS).index(title))
    return settle(app)


def words(app):
    return " ".join(each.value for each in (*app.markdown, *app.info)).replace("\\", "")


@pytest.fixture
def boards(monkeypatch):
    """The layer and the opening time of each picture that is drawn."""
    drawn = []

    def record(name, scenario, reachable, layers, **options):
        drawn.append((layers[0], board_data(scenario, reachable, layers, **options)["time"]))

    monkeypatch.setattr(pictures, "board", record)
    return drawn


def test_it_starts_with_the_game_and_its_own_numbers():
    app = visit("Learn", PAPER.replace(energy=5, budget=2))
    assert app.subheader[0].value == "1 of 10: A target tries to escape"
    assert "an energy of 5" in words(app)
    said = words(click(app, "Next"))
    assert "From time 3, the searcher drops 2 sensors at each time" in said
    assert "keeps working for 2 more steps" in said
    assert "63.21%" in said  # 1 − 1/e, for one sensor and one step.


def test_simple_play_is_set_against_best_play():
    app = visit("Learn", PAPER.replace(durability=0))
    said = words(step(app, "The target must be unpredictable"))
    assert "**99.75%**" in said  # A known path meets all six sensors.
    assert "**70.41%**" in said
    assert "no plan does better" in words(step(app, "The searcher must cover every path"))
    said = words(step(visit("Learn"), "The searcher must cover every path"))
    assert "evenly guarantees **70.41%**" in said
    assert "at least **93.08%**" in said
    assert "no plan does better" not in said


def test_a_target_with_one_path_is_not_told_to_be_unpredictable():
    app = step(visit("Learn", PAPER.replace(energy=0)), "The target must be unpredictable")
    assert "need not be" in app.info[0].value


@pytest.mark.parametrize("title", list(STEPS)[6:9])
def test_a_finding_that_is_absent_offers_a_game_that_has_it(title):
    app = step(visit("Learn", PAPER.replace(durability=0)), title)
    assert "does not show in this game" in app.info[0].value
    click(app, pictures.OFFER)
    assert app.subheader[0].value.endswith(title)
    assert "In this game it shows in" in app.success[0].value
    assert game(click(app, "Undo")).durability == 0


@pytest.mark.parametrize(
    "scenario",
    [preset("hex"), preset("flares"), preset("ferry"), PAPER.replace(budget=0)],
    ids=["map", "two kinds", "graph", "no sensors"],
)
def test_no_picture_opens_empty(scenario, boards):
    app = visit("Learn", scenario)
    for title in (*list(STEPS)[:4], *list(STEPS)[5:9]):
        boards.clear()
        step(app, title)
        assert boards or pictures.OFFER in [button.label for button in app.button], title
        for layer, time in boards:
            is_marked = layer.marks is not None and layer.marks.any()
            assert np.any((layer.marks if is_marked else layer.values)[time - 1]), title


@pytest.mark.parametrize("label", ONWARDS)
def test_it_ends_with_somewhere_to_go(label):
    app = click(step(visit("Learn"), "Now try it yourself"), label)
    page, tab, _ = ONWARDS[label]
    state = app.session_state["visit"]
    assert (state.page, state.view.tab) == (page, tab)
