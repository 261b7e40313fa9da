import io
import re
import sys

import pandas as pd
import psutil
from playwright.sync_api import expect

from sagmodel import from_link, preset, read_scenario, to_link
from sagmodel.dashboard.layout.frame import PAGES
from sagmodel.dashboard.server.launch import SHARED_VARIABLE
from sagmodel.io.scenarios import scenario_text
from sagmodel.scenario.edits.painting import land
from tests.browser.actions import (
    MORE_FILES,
    MOVEMENT,
    brush,
    choose,
    download,
    metric,
    type_into,
    unfold,
    until,
    wait_until_drawn,
    wait_until_still,
)
from tests.browser.outages import is_heartbeat
from tests.support.cases import HOSTILE, ROOT, TABLES, case
from tests.support.ladder import ladder
from tests.support.processes import eventually
from tests.support.server import ONE_WORKER, free_port, serve


def test_a_copied_link_is_the_first_request_of_a_second_browser_after_a_restart(new_page):
    port, page = free_port(), new_page()
    with serve(port=port, **ONE_WORKER) as server:
        page.goto(server.url)
        expect(metric(page, "Value η")).to_have_text("2.67108")
        page.get_by_role("slider", name="Durability").press("Home")
        expect(metric(page, "Value η")).to_have_text("1.21786")
        expect(page.get_by_test_id("stVegaLiteChart").first).to_contain_text("14%")
        page.get_by_role("link", name="Duality").click()
        expect(metric(page, "Upper bound")).to_have_text("1.217858")
        page.get_by_role("button", name="Copy link").click()
        expect(page.get_by_role("button", name="on this machine only")).to_be_visible()
        link = page.evaluate("navigator.clipboard.readText()")
        assert link == page.url
        workers = psutil.Process(server.process.pid).children()
    assert workers
    eventually(
        lambda: not any(w.is_running() and w.status() != psutil.STATUS_ZOMBIE for w in workers), 20
    )
    with serve([sys.executable, "-m", "streamlit", "run", "app.py"], port, cwd=ROOT, **ONE_WORKER):
        other = new_page()
        for arrive in (lambda: other.goto(link), other.reload):
            arrive()
            expect(metric(other, "Upper bound")).to_have_text("1.217858")
            expect(other.get_by_role("slider", name="Durability")).to_have_value("0")
        unfold(other, "The paper's two linear programs")
        expect(other.locator(".katex-display")).to_have_count(2)
        expect(other.locator(".katex-error")).to_have_count(0)


def test_an_override_is_folded_into_the_address_and_a_cut_link_says_so(new_page, server):
    page, link = new_page(), to_link(case("paper-4.2-tc0"), server.url)
    page.goto(f"{link}&durability=4")
    expect(metric(page, "Value η")).to_have_text("3.96603")
    assert "&" not in page.url
    page.goto(link[:-20])
    expect(page.get_by_role("alert")).to_contain_text("Part of this link is missing")
    expect(page.get_by_test_id("stMetric")).to_have_count(0)


def test_upload_download_and_the_report_with_the_network_off(new_page, server, tmp_path):
    page, scenario = new_page(), case("strait").replace(name=HOSTILE, notes=HOSTILE)
    page.goto(f"{server.url}/Share")
    file = {
        "name": "game.json",
        "mimeType": "application/json",
        "buffer": scenario_text(scenario).encode("utf-16"),
    }
    page.locator("input[type=file]").set_input_files(file)
    until(page, scenario.__eq__)
    assert read_scenario(download(page, "Scenario file", tmp_path)) == scenario
    starts = {
        "Excel": b"PK",
        "LaTeX": b"\\begin",
        "Effort dropped, CSV": b"cell,2",
        "PNG": b"\x89PNG",
        "SVG": b"<svg",
        re.compile(r"\bLP$"): b"\\ rows price: (14)",
        "MPS": b"NAME",
        "Python script": b"import",
    }
    unfold(page, MORE_FILES)
    for label, start in starts.items():
        assert download(page, label, tmp_path).read_bytes().startswith(start)
    report = new_page(offline=True)
    report.goto(download(page, "Download the report", tmp_path).as_uri())
    expect(report.locator("h1")).to_have_text(HOSTILE)
    expect(report.locator("body")).to_contain_text("at least 77.68%")
    expect(report.locator("svg")).to_have_count(6)
    page.get_by_role("link", name="Solve").click()
    expect(page.get_by_test_id("stText")).to_contain_text(HOSTILE)


def test_text_in_an_error_stays_text(new_page, server):
    page = new_page()
    page.goto(f"{server.url}/?preset=www.a.org ![a](//127.0.0.1/a) :red[$x$]")
    expect(page.get_by_role("alert")).to_contain_text("![a](//127.0.0.1/a)")
    expect(page.get_by_role("alert").locator("a, img, .katex")).to_have_count(0)


def test_a_shared_server_shows_its_network_address_and_a_qr_code(new_page):
    with serve(**{SHARED_VARIABLE: "classroom.test"}, **ONE_WORKER) as server:
        page = new_page()
        page.goto(f"{server.url}/Share")
        expect(page.locator("code").first).to_contain_text(
            server.url.replace("127.0.0.1", "classroom.test")
        )
        expect(page.get_by_text("Scan to open this game")).to_be_visible()


def test_a_map_plays_without_the_server(new_page, server):
    page, sent = new_page(), []
    page.on("websocket", lambda socket: socket.on("framesent", lambda frame: sent.append(frame)))
    page.goto(f"{server.url}/Maps")
    page.locator(".st-key-open-submarine button").click()
    expect(page.get_by_text("Solved by")).to_be_visible()
    until(page, preset("submarine").__eq__)
    sent.clear()
    page.get_by_role("button", name="Run the clock").click()
    expect(page.locator(".clock")).to_have_text("time 9 of 9")
    page.get_by_role("button", name="All times").click()
    expect(page.locator(".multiples canvas")).to_have_count(18)
    page.get_by_role("button", name="Play the search").click()
    expect(page.locator(".player-tally")).to_contain_text("Detected")
    assert [frame for frame in sent if not is_heartbeat(frame)] == []
    unfold(page, "Where are sensors working")
    page.get_by_role("button", name="All times").last.click()
    expect(page.locator(".multiples canvas")).to_have_count(27)


def test_the_editor_paints_and_undoes(new_page, server):
    page = new_page()
    page.goto(to_link(case("grid"), f"{server.url}/Maps") + "&tab=Editor")
    brush(page, (0.18, 0.18), (0.82, 0.18))
    until(page, lambda game: land(game) == {1, 2, 3})
    page.get_by_text("Shelter", exact=True).click()
    page.wait_for_timeout(500)
    brush(page, (1.12, 0.82))
    until(page, lambda game: game.shelters == (12,))
    page.get_by_test_id("stMain").get_by_role("button", name="Undo").click()
    until(page, lambda game: not game.shelters)
    assert land(from_link(page.url)) == {1, 2, 3}


def test_a_graphs_moves_are_edited_in_a_table(new_page, server):
    page = new_page(viewport={"width": 1280, "height": 1400})
    page.goto(f"{server.url}/?preset=ferry")
    editor = page.get_by_test_id("stSidebar").locator(".dvn-scroller")
    expect(metric(page, "Value η")).to_have_text("3.25000")
    unfold(page, MOVEMENT)
    type_into(page, editor, 60, 50, "9")
    expect(page.get_by_role("alert").first).to_contain_text(re.compile("cell 9 is outside", re.I))
    page.get_by_role("button", name="Discard").first.click()
    expect(page.get_by_test_id("stSidebar").get_by_test_id("glide-cell-1-0")).to_have_text("1")
    type_into(page, editor, 60, 50, "9")
    expect(page.get_by_role("alert").first).to_contain_text(re.compile("cell 9 is outside", re.I))
    type_into(page, editor, 60, 50, "3")
    until(page, lambda game: game.space.moves[0].origin == 3)
    expect(page.get_by_text("is outside")).to_have_count(0)


def test_a_plan_is_painted_typed_and_uploaded(new_page, server):
    page = new_page(viewport={"width": 1280, "height": 1400})
    page.goto(f"{server.url}/Learn?tab=Play the searcher")
    score = metric(page, "Your η")
    expect(score).to_have_text("1.2178")
    brush(page, (0.86, 0.4))
    expect(score).to_have_text("1.3678")
    page.get_by_text("Type or upload the plan").click()
    type_into(page, page.get_by_test_id("stMain").locator(".dvn-scroller"), 200, 50, "5")
    expect(page.get_by_role("alert")).to_contain_text("but the budget is 1")
    page.locator("input[type=file]").set_input_files(TABLES / "table-2-b.csv")
    expect(score).to_have_text("2.6660")
    page.get_by_text("The best plan", exact=True).click()
    expect(metric(page, "Share of the best η")).to_have_text("100%")


def test_a_path_is_picked_and_a_search_is_simulated(new_page, server):
    page = new_page()
    page.goto(f"{server.url}/Learn?tab=Play the target")
    brush(page, (0.3, 0.05))
    expect(metric(page, "Time")).to_have_text("1 of 8")
    brush(page, (0.6, 0.17))
    expect(metric(page, "Energy left")).to_have_text("7")
    page.get_by_text("Simulate", exact=True).click()
    expect(metric(page, "Computed")).to_have_text("93.08%")
    page.get_by_role("button", name="Play the search").click()
    expect(page.locator(".player-clock")).to_have_text("time 1 of 8")
    expect(page.locator(".player-tally")).to_contain_text(re.compile("Detected 1|escaped 1"))


def test_a_board_with_no_width_does_not_freeze_the_page(new_page, server):
    page = new_page()
    page.goto(f"{server.url}/Learn?tab=Play the target")
    canvas = page.locator("canvas.editable")
    expect(canvas).to_be_visible()
    for display in ("none", ""):
        page.get_by_test_id("stMain").evaluate("(main, to) => { main.style.display = to }", display)
        page.wait_for_timeout(300)
    assert canvas.evaluate("canvas => canvas.width") > 300


def test_a_click_on_the_sweep_opens_that_game(new_page, server):
    page = new_page()
    page.goto(f"{server.url}/Sweep")
    page.get_by_role("button", name="The paper's sweep").click()
    wait_until_drawn(page, "The sidebar now has the game")
    points = page.get_by_test_id("stVegaLiteChart").first.locator(".mark-symbol path[aria-label]")
    expect(points).to_have_count(7)
    page.wait_for_timeout(1000)
    points.nth(4).click()
    expect(metric(page, "Value η")).to_have_text("3.96603")


def test_a_large_game_shows_an_answer_and_tightens_it(new_page, server):
    page = new_page()
    # Which of the early answers show depends on the machine, so each one that does is noted.
    page.add_init_script(
        """window.shown = new Set();
        new MutationObserver(() => shown.add(document.querySelector(
          '.st-key-lead')?.textContent ?? '').add(
          document.body?.textContent.includes('Proving the answer') ? 'a bar' : '')
        ).observe(document, {childList: true, characterData: true, subtree: true})"""
    )
    page.goto(to_link(ladder("rough21"), server.url) + "&gap=0.00002&time_limit=120")
    expect(page.get_by_text("Solved by regret-matching")).to_be_visible(timeout=180_000)
    proof = page.locator("p.proof", has_text="Proved for this game").inner_text()
    assert float(re.search(r"\(gap (.+)\)", proof)[1]) <= 2e-5
    shown = " ".join(page.evaluate("[...shown]"))
    assert "a bar" in shown and max(map(float, re.findall(r"\(gap (.+?)\)", shown))) > 2e-5


def test_no_page_is_wider_than_a_phone(new_page, server):
    page = new_page(viewport={"width": 390, "height": 800}, color_scheme="dark")
    page.goto(f"{server.url}/Share")
    wait_until_drawn(page, "Download the report")
    for name in PAGES:
        page.locator(".st-key-menu").get_by_role("link", name=name).click()
        page.wait_for_url(f"{server.url}/{name.replace('Solve', '')}?s=*")
        wait_until_still(page)
        expect(page.locator("h3").first).to_be_visible()
        main = page.get_by_test_id("stMain")
        assert main.evaluate("main => main.scrollWidth <= main.clientWidth"), name


def test_an_upload_shows_what_was_read_and_lets_the_visitor_choose(new_page, server):
    with pd.ExcelWriter(book := io.BytesIO()) as writer:
        for sheet, night in (("May", 2), ("June", 3)):
            table = pd.DataFrame({"cell": range(1, 9), "day": 0.5, "night": night})
            table.to_excel(writer, sheet_name=sheet, index=False)
    page = new_page()
    page.goto(server.url)
    sidebar = page.get_by_test_id("stSidebar")
    unfold(page, "Are your numbers in a file?")
    file = {"name": "a.xlsx", "mimeType": "application/zip", "buffer": book.getvalue()}
    sidebar.locator("input[type=file]").first.set_input_files(file)
    expect(sidebar.get_by_role("alert")).to_contain_text("for Efficiency has 2 sheets")
    choose(page, "Sheet", "June")
    expect(sidebar.get_by_role("alert")).to_contain_text("can be read in several ways")
    sidebar.get_by_test_id("stRadio").get_by_text("night").click()
    until(page, lambda game: game.efficiency == (3,) * 8)
    expect(sidebar.get_by_text("As read")).to_contain_text("Left out: column 2 ('day')")
    page.get_by_role("link", name="Duality").click()
    wait_until_drawn(page, "With best play")
    sidebar.get_by_text("Choose the columns").click()
    choose(page, "Efficiency", "column 2 ('day')")
    until(page, lambda game: game.efficiency == (0.5,) * 8)
    page.get_by_role("button", name="Undo").click()
    until(page, lambda game: game.efficiency == (3,) * 8)
    expect(sidebar.get_by_text("As read")).to_have_count(0)
