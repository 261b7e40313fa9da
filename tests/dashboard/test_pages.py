import re

import psutil
import pytest

from sagmodel import from_link, preset
from sagmodel.dashboard.layout.frame import PAGES
from sagmodel.dashboard.server.startup import shared_pool
from sagmodel.io.links import encode
from sagmodel.io.view import View
from sagmodel.scenario.presets import PRESETS
from tests.dashboard.driver import click, game, metrics, rerun, settle, start, token, visit, widget
from tests.support.cases import HOSTILE, case
from tests.support.ladder import ladder
from tests.support.processes import eventually

SCREENS = [
    *((page, "") for page in PAGES),
    *(("Maps", tab) for tab in ("Editor", "Real place", "Map files")),
    *(("Learn", tab) for tab in ("Play the searcher", "Play the target", "Simulate")),
    *(("Plan", tab) for tab in ("What helps most", "Real units")),
]


def proof(app):
    """Return the mark beneath Solve's headline, and the gap."""
    lines = "".join(html.body for html in app.get("html") if 'class="proof"' in html.body)
    mark, gap = re.search(r">([\w ]+):</b> .*\(gap (.+?)\)", lines).groups()
    return mark, float(gap)


def unfolded(page, scenario, **query):
    """Visit a page with all its folds open, since a closed one draws nothing."""
    app = visit(page, scenario, **query)
    sections = app.session_state["visit"].settings.open_sections
    if all(sections.values()):
        return app
    app = start(page, scenario, **query)
    app.session_state["visit"].settings.open_sections.update(dict.fromkeys(sections, True))
    return settle(app)


def test_home_opens_solved_and_follows_a_slider():
    app = visit()
    assert "at least 93.08%" in app.subheader[0].value
    assert metrics(app)["Value η"] == "2.67108"
    widget(app, "durability:slider").set_value(0)
    assert metrics(settle(app))["Value η"] == "1.21786"
    assert from_link(f"?s={token(app)}") == case("paper-4.1-tc0")
    assert metrics(click(app, "Undo"))["Value η"] == "2.67108"


@pytest.mark.parametrize(("page", "tab"), SCREENS)
@pytest.mark.parametrize("name", ["all-extensions", "strait", "ferry", "total-budget"])
def test_every_screen_draws(page, tab, name):
    app = unfolded(page, case(name), tab=tab)
    assert list(app.error) == []
    assert list(app.warning) == []
    assert game(app) == case(name)


@pytest.mark.parametrize(("page", "tab"), SCREENS)
def test_degenerate_games_end_in_no_traceback(page, tab):
    for change in (
        {"cells": 1, "horizon": 1, "search_start": 1},
        {"budget": 0},
        {"energy": 10**30, "efficiency": 1e80, "durability": 10**6},
        {"goals": [8], "energy": 0},
    ):
        app = unfolded(page, case("paper-4.1-tc2").replace(**change), tab=tab)
        assert not any("nan" in value or "-0.0" in value for value in metrics(app).values())


def test_the_papers_figures_are_folded_on_solve():
    assert list(metrics(visit())) == ["Detection probability", "Value η"]
    figures = metrics(unfolded("Solve", case("paper-4.1-tc2")))
    assert (figures["Lower bound"], figures["Upper bound"]) == ("2.671084", "2.671085")
    assert float(figures["Cumulative effort E"]) == 15
    assert float(figures["G/E"]) == pytest.approx(2.67108 / 15, rel=1e-3)


def test_every_preset_opens_solved():
    app = visit()
    for name in PRESETS:
        widget(app, "preset").set_value(name)
        assert game(settle(app)) == preset(name)
        mark, gap = proof(app)
        assert mark == "Proved for this game"
        assert gap <= 1e-4


def test_the_sidebar_keeps_its_values_between_pages():
    app = visit(durability="4")
    for script in PAGES.values():
        assert widget(settle(app.switch_page(script)), "durability:slider").value == 4


def test_shrinking_adjusts_and_says_so():
    app = visit("Solve", case("all-extensions"))
    widget(app, "cells:slider").set_value(5)
    assert game(settle(app)).goals == (2,)
    assert "Removed from the goals" in app.info[0].value


def test_a_refused_entry_is_kept_and_applied_once_it_fits():
    app = visit()
    widget(app, "fade:text_input").set_value("1, 0.5")
    assert "but needs 3" in settle(app).error[0].value
    assert widget(app, "fade:text_input").value == "1, 0.5"
    assert metrics(app)["Value η"] == "2.67108"
    widget(app, "durability:slider").set_value(1)
    assert game(settle(app)).fade == (1, 0.5)
    assert list(app.error) == []


def test_every_kind_of_space_and_every_switch():
    app = visit()
    for kind in ("ring", "grid", "hex", "graph", "line"):
        widget(app, "kind:selectbox").set_value(kind)
        assert game(settle(app)).space.kind == kind
    for key in ("many budget", "many efficiency", "unlimited", "typing"):
        widget(app, key).set_value(True)
        settle(app)
    widget(app, "horizon:text_input").set_value("60")
    widget(app, "total_budget:text_input").set_value("2.5")
    scenario = game(settle(app))
    assert len(scenario.budget) == 58
    assert len(scenario.efficiency) == 8
    assert scenario.energy is None
    assert scenario.total_budget == 2.5


def test_a_damaged_link_shows_no_game():
    app = visit(s=encode(case("ring"), View())[:-9])
    assert "Part of this link is missing" in app.error[0].value
    assert metrics(app) == {}
    assert metrics(click(app, "Start from the paper"))["Value η"] == "2.67108"


def test_one_visitors_name_never_reaches_another():
    story = visit("Solve", case("ring").replace(name=HOSTILE)).text[0].value
    assert story.startswith(f"{HOSTILE}. The target starts in cell 1")
    assert "onerror" not in visit("Share", case("ring")).code[-1].value


def test_a_time_limit_gives_true_bounds_and_a_message():
    app = visit("Solve", ladder("rough15"), time_limit="0.3", gap="1e-8")
    assert "Stopped at the time limit" in app.warning[0].value
    mark, gap = proof(app)
    assert mark == "Not proved best"
    assert gap > 1e-8


def test_a_killed_worker_costs_the_visitor_nothing_and_a_change_cancels_the_solve():
    app, pool = start("Solve", ladder("line50"), gap="1e-8"), shared_pool()
    eventually(lambda: metrics(rerun(app)))
    ((first, job),) = pool.busy().items()
    psutil.Process(first).kill()
    eventually(lambda: rerun(app) and job.failures and job in pool.busy().values())
    assert game(app) == ladder("line50")
    assert list(app.error) == []
    widget(app, "preset").set_value("ring")
    assert metrics(settle(app))["Value η"] == "0.897222"
    eventually(lambda: not pool.busy())
    assert not job.finished.is_set()


def test_a_worker_out_of_memory_gives_a_message_and_a_second_try(monkeypatch):
    monkeypatch.setenv("SAGMODEL_MAX_WORKER_MB", "50")
    app = visit("Solve", ladder("rough15"), gap="1e-3")
    assert "ran out of memory" in app.error[0].value
    assert game(app) == ladder("rough15")
    monkeypatch.delenv("SAGMODEL_MAX_WORKER_MB")
    assert proof(click(app, "Try again"))[1] <= 1e-3


@pytest.mark.parametrize(
    ("number", "charts", "guarantee"),
    [(1, 4, "1.218"), (2, 6, "2.666"), (3, 4, "1.180"), (4, 6, "2.913"), (5, 6, "3.962")],
)
def test_the_paper_page_puts_each_table_beside_ours(number, charts, guarantee):
    app = visit("Paper", tab=f"Table {number}")
    assert len(app.get("vega_lite_chart")) == charts
    assert metrics(app)["The printed plan guarantees η"] == guarantee
    assert any("best play, to within their rounding" in text.value for text in app.markdown)
    assert len(app.info) == (number <= 2)


def test_the_papers_sweep_is_one_click_away_and_a_new_one_joins_the_link():
    app = click(visit("Sweep"), "The paper's sweep")
    assert app.main.dataframe[0].value["Value η"][::2].tolist() == [
        "1.18027",
        "2.91518",
        "3.96603",
        "4.56631",
    ]
    widget(app, "vary 1").set_value("energy")
    settle(app)
    again = visit("Sweep", s=token(app))
    assert len(again.main.dataframe[0].value) == 49


def test_planning_applies_its_answers():
    app = click(visit("Plan"), "Use this budget")
    assert metrics(settle(app.switch_page("app.py")))["Detection probability"] == "95.00%"
    scenario = game(click(visit("Plan", tab="Real units"), "Use these values"))
    assert scenario.space.reach == 2
    assert scenario.efficiency == 0.4
    assert scenario.durability == 2


def test_pinning_compares_two_games():
    app = click(visit(), "Pin this game")
    widget(app, "durability:slider").set_value(0)
    for page in (settle(app), visit(s=token(app))):
        table = next(html.body for html in page.get("html") if "<table" in html.body)
        assert "Durability</th><td>2</td><td>0</td>" in table
        assert "Value η</th><td>2.67108</td><td>1.21786</td>" in table


def test_the_tour_and_playing_the_target():
    app = visit("Learn")
    for _ in range(8):
        click(app, "Next")
    assert app.subheader[0].value == "9 of 10: Some sensors lie in wait"
    assert app.success[0].value == "In this game it shows in 1 place, outlined."
    app = visit("Learn", tab="Play the target")
    click(app, "Start in cell 1")
    for cell in range(2, 9):
        click(app, f"↓ Down to cell {cell}")
    assert metrics(app)["Energy left"] == "1"
    assert metrics(app)["Detection so far"] == "93.08%"
    assert "is a best path" in app.success[0].value
