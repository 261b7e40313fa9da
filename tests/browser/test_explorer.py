import pytest
from playwright.sync_api import expect

from sagmodel import preset, read_scenario, solve, write_scenario
from sagmodel.cli import main
from tests.browser.actions import PHONE, choose, download, press, serious_faults, until_view
from tests.support.cases import HOSTILE

CLOSING = f"</script><!--<script>{HOSTILE}"


def export(folder, scenario, *vary):
    write_scenario(scenario, folder / "game.json")
    options = [word for text in vary for word in ("--vary", text)]
    assert (
        main(["export", str(folder / "game.json"), "--out", str(folder / "a.html"), *options]) == 0
    )
    return (folder / "a.html").as_uri()


@pytest.fixture(scope="module")
def goal(tmp_path_factory):
    scenario = preset("goal").replace(name=CLOSING, notes=CLOSING)
    folder = tmp_path_factory.mktemp("explorer")
    return export(folder, scenario, "durability=0:2", "energy=0,8,null", "horizon=8,12")


def value(page):
    return page.locator("dl div", has_text="Value η").locator("dd")


def pictures(page):
    expect(page.locator("#explorer")).to_have_attribute("aria-busy", "false")
    return page.locator("canvas:visible").evaluate_all("all => all.map(c => c.toDataURL())")


def test_each_position_is_its_own_game_and_survives_a_reload(new_page, goal, tmp_path):
    page = new_page(offline=True)
    page.goto(goal)
    expect(value(page)).to_have_text("3.00000")
    expect(page.locator("h1")).to_have_text(CLOSING)
    first = pictures(page)
    assert len(first) == 5  # The curve, the player and three heatmaps.
    page.get_by_role("slider", name="Durability").press("ArrowLeft")
    page.get_by_role("slider", name="Energy").press("End")
    page.get_by_role("slider", name="Horizon").press("End")
    assert page.url.endswith("#durability=1&energy=null&horizon=12")
    assert not set(first) & set(pictures(page))
    page.reload()
    saved = read_scenario(download(page, "Save this game", tmp_path))
    assert saved == preset("goal").replace(
        name=CLOSING, notes=CLOSING, durability=1, energy=None, horizon=12
    )
    assert float(value(page).inner_text()) == pytest.approx(solve(saved).value, abs=1e-5)


def test_an_infeasible_position_and_an_unknown_one_say_why(new_page, goal):
    page = new_page()
    page.goto(f"{goal}#energy=0")
    expect(page.locator("#warning")).to_contain_text("cannot reach goal")
    assert len(pictures(page)) == 1
    page.goto(f"{goal}#energy=5")
    expect(page.locator("#warning")).to_contain_text("energy 5, which this file does not hold")
    assert len(pictures(page)) == 5


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_it_fits_a_phone_and_keeps_its_sliders_in_sight(new_page, goal, theme):
    page = new_page(**PHONE, color_scheme=theme, bypass_csp=True)
    page.goto(goal)
    pictures(page)
    assert page.evaluate("document.documentElement.scrollWidth") == PHONE["viewport"]["width"]
    assert serious_faults(page) == []
    page.locator("#signs").scroll_into_view_if_needed()
    expect(page.get_by_role("slider", name="Durability")).to_be_in_viewport()


def test_a_preview_without_scripts_lists_the_values(new_page, goal):
    page = new_page(java_script_enabled=False)
    page.goto(goal)
    expect(page.get_by_role("row", name="2 8 8 3.00000")).to_be_visible()


def test_a_map_plays(new_page, tmp_path):
    page = new_page()
    page.goto(export(tmp_path, preset("hex"), "rows=4,5"))
    page.get_by_role("slider", name="Rows").press("End")
    page.get_by_role("button", name="Run the clock").click()
    expect(page.locator(".clock")).to_have_text("time 5 of 5")
    page.get_by_role("button", name="Play the search").click()
    expect(page.locator(".player-tally")).to_contain_text("Detected")


def test_copy_link_on_localhost_leads_to_an_explorer(new_page, server, tmp_path):
    page = new_page()
    page.goto(server.url)
    press(page, "Copy link")
    press(page, "Make an explorer")
    expect(page.get_by_text("7 games, about 1.1 MB")).to_be_visible()
    choose(page, "Second slider", "Energy")
    until_view(page, lambda view: len(view.explore) == 2)
    press(page, "Make the explorer")
    page.goto(download(page, "Download the explorer", tmp_path).as_uri())
    expect(value(page)).to_have_text("2.67108")
    page.get_by_role("slider", name="Durability").press("Home")
    expect(value(page)).to_have_text("1.21786")
    expect(page.locator("footer")).to_contain_text("(49 in all)")
