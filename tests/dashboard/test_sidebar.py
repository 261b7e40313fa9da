"""The sidebar's folds and their marks, and the page's own Durability."""

import json
import re

import pytest

from sagmodel import Scenario, preset, solve
from sagmodel.dashboard.layout.folds import FOLDS
from sagmodel.io.view import View
from sagmodel.scenario.model import SPACE_FIELDS
from sagmodel.scenario.presets import DEFAULT, PRESETS
from tests.dashboard.driver import click, enter, game, visit, widget
from tests.support.cases import ROOT

PLAIN = preset(DEFAULT)
MAIN = {"durability", "search_start", "energy", "horizon"}
GRID = {"kind": "grid", "rows": 2, "columns": 4}
GRAPH = {"kind": "graph", "cells": 8, "moves": [{"from": 1, "to": 2, "cost": 1}]}
MARKS = [
    ({"budget": 2.5}, "How many", "budget 2.5"),
    ({"budget": [1, 2, 3, 4, 5, 6]}, "How many", "budget by time"),
    ({"efficiency": 0}, "How many", "efficiency 0"),
    ({"efficiency": [0.5] * 8}, "How many", "efficiency by cell"),
    ({"efficiency": [[0.5] * 8] * 8}, "How many", "efficiency by cell and time"),
    ({"total_budget": 0}, "How many", "total budget 0"),
    ({"cap": 0.2}, "How many", "cap 0.2"),
    ({"start_cells": [3]}, "move", "start in cell 3"),
    ({"start_cells": [1, 2]}, "move", "2 start cells"),
    ({"reach": 2}, "move", "reach 2"),
    ({"cost_exponent": 1}, "move", "cost exponent 1"),
    ({"goals": [6]}, "move", "1 goal"),
    ({"goals_shelter": False}, "move", "no shelter in goals"),
    ({"space": GRAPH, "moves": GRAPH["moves"]}, "move", "1 listed move"),
    ({"space": GRAPH, "free_stay": False}, "move", "no free stay"),
    ({"drift": {"stay": 0.5}}, "drift", "it drifts"),
    ({"drift": {"stay": 0.5}, "evades": 0.2}, "drift", "it might do either"),
    ({"prior": [1] * 8}, "drift", "a probability map"),
    ({"dropped": [{"time": 1, "cell": 1, "amount": 1}]}, "How many", "1 earlier drop"),
    ({"cells": 9}, "the search", "a line of 9 cells"),
    ({"kind": "ring"}, "the search", "a ring of 8 cells"),
    ({"space": GRID, "rows": 3, "columns": 5}, "the search", "3 × 5 squares"),
    (
        {"space": GRID, "place": {"latitude": 0, "longitude": 0, "cell_km": 4}},
        "the search",
        "a real place",
    ),
    ({"shelters": [5, 6]}, "hide", "2 shelters"),
    ({"depots": [3]}, "hide", "1 depot"),
    ({"refuel": 2}, "hide", "refuel 2"),
    ({"closures": [{"cells": [4, 5], "from": 3}]}, "not go", "2 closed cells"),
    ({"space": GRID, "obstacles": [3]}, "not go", "1 obstacle"),
    ({"footprint": [1, 0.5]}, "cover", "footprint"),
    ({"fade": [1, 0.5, 0.25]}, "cover", "fade"),
    ({"no_drop": [3, 4]}, "cover", "no drops in 2 cells"),
    ({"extra_sensors": [{"name": "</style>"}]}, "other kinds", "1 more kind"),
]


def in_use(scenario, view=None):
    marks = {title: fold.in_use(scenario, view or View()) for title, fold in FOLDS.items()}
    return {title: said for title, said in marks.items() if said}


def test_the_paper_s_plain_game_has_no_mark_whatever_its_main_controls_say():
    assert in_use(PLAIN) == {}
    assert in_use(PLAIN.replace(durability=0, search_start=1, energy=None, horizon=5)) == {}


@pytest.mark.parametrize(("changes", "words", "mark"), MARKS, ids=[mark for *_, mark in MARKS])
def test_a_field_in_use_marks_its_fold(changes, words, mark):
    marks = in_use(PLAIN.replace(**changes))
    assert [words in title for title, said in marks.items() if mark in said] == [True]


def test_every_other_field_has_a_mark():
    fields = {*Scenario.field_names(), *SPACE_FIELDS} - MAIN
    fields -= {"format", "name", "notes", "search"}  # The last has a form of its own.
    assert fields == {name for changes, _, _ in MARKS for name in changes}


def test_the_solver_s_options_mark_their_fold():
    view = View(gap=0.01, time_limit=5, even=False)
    assert in_use(PLAIN, view) == {
        "How is the game solved?": ["gap 0.01", "time limit 5 s", "never the most even"]
    }


@pytest.mark.parametrize("name", PRESETS)
def test_a_mark_can_stand_in_a_style_sheet(name):
    for said in in_use(preset(name)).values():
        assert re.fullmatch(r"[\w ,.×]+", ", ".join(said))


@pytest.mark.parametrize("name", ["paper-4.1-tc2", "goal", "depot", "closure", "stock"])
def test_the_lines_of_help_say_truly_which_way_helps_the_searcher(name):
    lines = [html.body for html in visit(preset=name).sidebar.get("html") if "meaning" in html.body]
    game = preset(name)
    ways = {"Longer": 1, "Earlier": -1, "Less": -1}
    for field, line in zip(
        ["durability", "search_start", "energy", "horizon"], lines[:4], strict=True
    ):
        if way := re.search(r"(\w+) helps the searcher", line):
            moved = game.replace(**{field: game.value_of(field) + ways[way[1]]})
            assert solve(moved).upper_bound >= solve(game).lower_bound - 1e-9
        else:
            assert (field, name) == ("horizon", "goal")


def test_both_durability_sliders_follow_each_other_and_undo():
    app, both = visit(), ("durability:slider", "durability on page:slider")
    for name, value in zip(both, (4, 1), strict=True):
        key = widget(app, name).key
        assert game(enter(app, name, value)).durability == value
        assert [widget(app, each).value for each in both] == [value, value]
        assert widget(app, name).key == key
    click(app, "Undo")
    assert [widget(app, each).value for each in both] == [4, 4]


def test_the_page_s_durability_leaves_the_sidebar_s_refused_entry_alone():
    app = enter(enter(visit(), "typing", True), "durability:text_input", "long")
    assert widget(app, "durability:text_input").value == "long"
    assert list(app.session_state["visit"].entries) == ["durability:text_input"]


def test_a_released_game_opens_with_its_old_words_and_loses_them_when_changed():
    file = ROOT / "tests" / "data" / "releases" / "dcc1b7c" / "nightfall.json"
    old = Scenario.from_dict(json.loads(file.read_text("utf-8")))
    app = visit(scenario=old)
    assert game(app) == old != preset("nightfall")
    changed = game(enter(app, "energy:slider", 5))
    assert (changed.name, changed.notes) == ("", "")
    assert game(click(app, "Undo")) == old
    enter(app, "energy:slider", 5)
    assert game(enter(app, "energy:slider", 8)) == preset("nightfall")
