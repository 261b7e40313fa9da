import re

import sagmodel
from sagmodel.reports.drops import drops_file
from tests.dashboard.driver import click, enter, game, metrics, visit, widget
from tests.support.searches import searched


def words(app):
    return " ".join(each.value for kind in (app.subheader, app.markdown) for each in kind)


def test_a_link_reopens_the_form_which_can_be_changed():
    scenario, plan = searched()
    app = visit("Plan", scenario)
    assert app.subheader[0].value == plan.headline()
    assert widget(app, "search delay_hours").value == "1 h"
    assert re.search(r"Arrive after 30 min:\*\* .*points more", words(app))
    assert "No number will do for 95%" in words(app)
    assert not app.warning
    assert "before your change" in enter(app, "search range_km", "2 nm").warning[0].value
    assert game(click(app, "Plan the search")).search == game(app).search.model_copy(
        update={"range_km": 3.704}
    )
    assert widget(app, "search range_km").value == "2 nm"
    assert not app.warning
    assert game(click(app, "Undo")) == scenario
    assert widget(app, "search range_km").value == "3 km"


def test_a_bad_entry_is_named_and_nothing_is_lost():
    app = visit("Plan", tab="Real search")
    before = game(app)
    enter(enter(app, "search sensors", "7"), "search knots", "brisk")
    assert "speed must be a speed such as" in click(app, "Plan the search").error[0].value
    enter(enter(app, "search knots", "4"), "search position", "48N 2E")
    assert "is on land" in click(app, "Plan the search").error[0].value
    assert widget(app, "search sensors").value == "7"
    assert game(app) == before


def test_every_page_leads_with_one_figure_for_whole_sensors():
    scenario = sagmodel.preset("mackinac")
    solve = visit("Solve", scenario)
    figure = metrics(solve)["Whole sensors guarantee"]
    assert figure in solve.subheader[0].value
    assert [*metrics(solve)][:2] == ["Whole sensors guarantee", "Ceiling, with split sensors"]
    assert metrics(visit("Plan", scenario, tab="Whole sensors"))["This plan guarantees"] == figure
    for page, tab in (
        ("Duality", ""),
        ("Learn", "Simulate"),
        ("Sweep", ""),
        ("Plan", "What helps most"),
    ):
        assert f"Whole sensors guarantee {figure}" in words(visit(page, scenario, tab=tab))


def test_a_search_says_beside_its_figure_what_that_does_not_promise():
    app = visit("Plan", searched()[0])
    assert "drawn by lot" in app.subheader[0].value
    assert "3 km (1.62 NM). Nothing checks that there is time" in words(app).replace("\\", "")
    sidebar = " ".join(each.proto.body for each in app.sidebar.get("html"))
    assert sidebar.count("Set by Plan") == 4 and "helps the searcher" not in sidebar


def test_the_ceiling_reads_the_same_twice_and_the_headlines_drops_are_a_click_away():
    app = visit("Solve", sagmodel.preset("gibraltar"))
    proof = " ".join(each.proto.body for each in app.get("html"))
    ceiling = re.search(r"split between cells, is ([\d.]+%)", proof)[1]
    assert metrics(app)["Ceiling, with split sensors"].endswith(ceiling)
    labels = [each.label for each in app.button]
    assert "List the whole sensors' drops" in labels and "Use whole sensors" not in labels


def test_the_budget_needed_is_in_whole_sensors_and_keeps_its_promise():
    app = visit("Plan", sagmodel.preset("mackinac"), wanted="40")
    promised = re.fullmatch(r"For 40%, use \d+ whole .* guarantees (.*)\.", app.subheader[0].value)[
        1
    ]
    scenario = game(click(app, "Use that many"))
    assert metrics(visit("Solve", scenario))["Whole sensors guarantee"] == promised


def test_a_game_that_begins_sooner_than_its_form_says_so_and_gives_no_advice():
    scenario = searched()[0]
    app = visit("Plan", scenario)
    enter(app, "search_start:slider", scenario.search_start - 1)
    assert "no longer the search in the form" in app.warning[0].value
    assert "may not hold at sea" in words(app)
    assert "What would help" not in words(app)
    assert b"We arrive" not in drops_file(sagmodel.deploy(game(app)), 1, "html")
    assert game(click(app, "Plan the search")).search_start == scenario.search_start
    assert not app.warning


def test_replanning_a_search_starts_from_its_list_and_leads_with_whole_buoys():
    app = visit("Plan", searched()[0], tab="Replan")
    assert widget(app, "replan source").value == "The list of whole sensors"
    assert float(re.search(r"buoys.* ([\d.]+)%", app.subheader[0].value)[1]) < 60
