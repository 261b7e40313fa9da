import psutil
import pytest
from streamlit.testing.v1 import AppTest

from benchmarks.harness import ladder
from sagmodel import from_link, preset
from sagmodel.catalogue import PRESETS
from sagmodel.dashboard.frame import PAGES
from sagmodel.dashboard.server import shared_pool
from sagmodel.io.links import View, encode
from tests.support import HOSTILE, ROOT, case, eventually

SCREENS = [
    *((page, "") for page in PAGES),
    ("Maps", "Editor"),
    *(("Learn", tab) for tab in ("Play the searcher", "Play the target", "Simulate")),
    *(("Plan", tab) for tab in ("What is worth most", "Real units")),
]
SECTIONS = {
    "Searcher",
    "Target",
    "Space and time",
    "Shelters, goals and depots",
    "Closures",
    "Fade and total budget",
    "Tables from files",
    "Solver",
}


def rerun(app):
    """Run as a browser would, with every section of the sidebar open."""
    for title in SECTIONS:
        app.session_state[f"section:{title}"] = True
    assert not app.run().exception
    return app


def settle(app):
    eventually(lambda: not rerun(app).session_state["watch"].tasks)
    return app


def start(page="Solve", scenario=None, **query):
    app = AppTest.from_file(str(ROOT / "app.py"), default_timeout=120)
    app.switch_page(PAGES[page])
    app.session_state["opened"] = set(SECTIONS)
    app.query_params.update({"s": encode(scenario, View())} if scenario else {})
    app.query_params.update(query)
    return app


def visit(*arguments, **query):
    return settle(start(*arguments, **query))


def metrics(app):
    return {metric.label: metric.value for metric in app.metric}


def game(app):
    return app.session_state["visit"].scenario


def click(app, label):
    next(button for button in app.button if button.label.startswith(label)).click()
    return settle(app)


def test_home_opens_solved_and_follows_a_slider():
    app = visit()
    assert "at least 93.08%" in app.subheader[0].value
    assert metrics(app)["Value η"] == "2.67108"
    app.slider("durability:slider").set_value(0)
    assert metrics(settle(app))["Value η"] == "1.21786"
    assert from_link(f"?s={app.session_state['visit'].token}") == case("paper-4.1-tc0")
    assert metrics(click(app, "Undo"))["Value η"] == "2.67108"


@pytest.mark.parametrize(("page", "tab"), SCREENS)
@pytest.mark.parametrize("name", ["all-extensions", "strait", "ferry", "total-budget"])
def test_every_screen_draws(page, tab, name):
    app = visit(page, case(name), tab=tab)
    assert (list(app.error), list(app.warning)) == ([], [])
    assert game(app) == case(name)


@pytest.mark.parametrize(("page", "tab"), SCREENS)
def test_degenerate_games_end_in_no_traceback(page, tab):
    for change in (
        {"cells": 1, "horizon": 1, "search_start": 1},
        {"budget": 0},
        {"energy": 10**30, "efficiency": 1e80, "durability": 10**6},
        {"goals": [8], "energy": 0},
    ):
        app = visit(page, case("paper-4.1-tc2").replace(**change), tab=tab)
        assert not any("nan" in value or "-0.0" in value for value in metrics(app).values())


def test_every_preset_opens_solved():
    app = visit()
    for name in PRESETS:
        app.selectbox("preset").set_value(name)
        assert game(settle(app)) == preset(name)
        assert float(metrics(app)["Certified gap"]) <= 1e-4


def test_the_sidebar_keeps_its_values_between_pages():
    app = visit(durability="4")
    for script in PAGES.values():
        assert settle(app.switch_page(script)).slider("durability:slider").value == 4


def test_shrinking_adjusts_and_says_so():
    app = visit("Solve", case("all-extensions"))
    app.slider("cells:slider").set_value(5)
    assert game(settle(app)).goals == (2,)
    assert "Removed from the goals" in app.info[0].value


def test_a_refused_entry_is_kept_and_applied_once_it_fits():
    app = visit()
    app.text_input("fade:text_input").set_value("1, 0.5")
    assert "but needs 3" in settle(app).error[0].value
    assert (app.text_input("fade:text_input").value, metrics(app)["Value η"]) == (
        "1, 0.5",
        "2.67108",
    )
    app.slider("durability:slider").set_value(1)
    assert (game(settle(app)).fade, list(app.error)) == ((1, 0.5), [])


def test_every_kind_of_space_and_every_switch():
    app = visit()
    for kind in ("ring", "grid", "hex", "graph", "line"):
        app.selectbox("kind:selectbox").set_value(kind)
        assert game(settle(app)).space.kind == kind
    for key in ("many budget", "many efficiency", "unlimited", "typing"):
        app.toggle(key).set_value(True)
        settle(app)
    app.text_input("horizon:text_input").set_value("60")
    app.number_input("total_budget:number_input").set_value(2.5)
    scenario = game(settle(app))
    assert (
        len(scenario.budget),
        len(scenario.efficiency),
        scenario.energy,
        scenario.total_budget,
    ) == (58, 40, None, 2.5)


def test_a_damaged_link_shows_no_game():
    app = visit(s=encode(case("ring"), View())[:-9])
    assert ("damaged" in app.error[0].value, metrics(app)) == (True, {})
    assert metrics(click(app, "Start from the paper"))["Value η"] == "2.67108"


def test_one_visitors_name_never_reaches_another():
    assert visit("Solve", case("ring").replace(name=HOSTILE)).text[0].value == HOSTILE
    assert "onerror" not in visit("Share", case("ring")).code[-1].value


def test_a_time_limit_gives_true_bounds_and_a_message():
    app = visit("Solve", ladder("rough15"), time_limit="0.3", gap="1e-8")
    assert "Stopped at the time limit" in app.warning[0].value
    assert float(metrics(app)["Certified gap"]) > 1e-8


def test_a_killed_worker_costs_the_visitor_nothing_and_a_change_cancels_the_solve():
    app, pool = start("Solve", ladder("line50"), gap="1e-8"), shared_pool()
    eventually(lambda: metrics(rerun(app)))
    ((first, job),) = pool.busy().items()
    psutil.Process(first).kill()
    eventually(lambda: rerun(app) and job.failures and job in pool.busy().values())
    assert (game(app), list(app.error)) == (ladder("line50"), [])
    app.selectbox("preset").set_value("ring")
    assert metrics(settle(app))["Value η"] == "0.897222"
    eventually(lambda: not pool.busy())
    assert not job.finished.is_set()


def test_a_worker_out_of_memory_gives_a_message_and_a_second_try(monkeypatch):
    monkeypatch.setenv("SAGMODEL_MAX_WORKER_MB", "50")
    app = visit("Solve", ladder("rough15"), gap="1e-3")
    assert ("ran out of memory" in app.error[0].value, game(app)) == (True, ladder("rough15"))
    monkeypatch.delenv("SAGMODEL_MAX_WORKER_MB")
    assert float(metrics(click(app, "Try again"))["Certified gap"]) <= 1e-3


def test_duality_agrees_four_ways_and_the_gap_opens():
    app = visit("Duality")
    assert [value for label, value in metrics(app).items() if "P^" in label] == ["2.671085"] * 4
    app.slider("disturb").set_value(20)
    assert float(metrics(settle(app))["Gap now"]) > 0.1


@pytest.mark.parametrize(
    ("number", "charts", "guarantee"),
    [(1, 4, "1.218"), (2, 6, "2.666"), (3, 4, "1.180"), (4, 6, "2.913"), (5, 6, "3.962")],
)
def test_the_paper_page_puts_each_table_beside_ours(number, charts, guarantee):
    app = visit("Paper", tab=f"Table {number}")
    assert (len(app.get("vega_lite_chart")), metrics(app)["The printed effort guarantees"]) == (
        charts,
        guarantee,
    )
    assert any("an equilibrium to within their rounding" in text.value for text in app.markdown)
    assert len(app.info) == (number <= 2)


def test_the_default_sweep_is_the_papers_and_a_new_one_joins_the_link():
    app = visit("Sweep")
    assert app.main.dataframe[0].value["Value η"][::2].tolist() == [
        "1.18027",
        "2.91518",
        "3.96603",
        "4.56631",
    ]
    app.selectbox("vary 1").set_value("energy")
    settle(app)
    again = visit("Sweep", s=app.session_state["visit"].token)
    assert len(again.main.dataframe[0].value) == 49


def test_planning_applies_its_answers():
    app = click(visit("Plan"), "Use this budget")
    assert metrics(settle(app.switch_page("app.py")))["Detection probability"] == "95.00%"
    scenario = game(click(visit("Plan", tab="Real units"), "Use these values"))
    assert (scenario.space.reach, scenario.efficiency, scenario.durability) == (1.5, 0.4, 2)


def test_pinning_compares_two_games():
    app = click(visit(), "Pin this game")
    app.slider("durability:slider").set_value(0)
    table = settle(app).main.dataframe[0].value
    assert (table.loc["durability"].tolist(), table.loc["Value η"].tolist()) == (
        ["2", "0"],
        ["2.67108", "1.21786"],
    )


def test_the_tour_and_playing_the_target():
    app = visit("Learn")
    for _ in range(3):
        click(app, "Next")
    assert (app.subheader[0].value, app.success[0].value) == (
        "4 of 4: Pre-allocation",
        "Found in 1 place in this solution.",
    )
    app = visit("Learn", tab="Play the target")
    for cell in range(1, 9):
        click(app, f"Cell {cell}")
    assert (metrics(app)["Energy left"], metrics(app)["Chance of being caught"]) == ("1", "93.08%")
    assert "is a best path" in app.success[0].value
