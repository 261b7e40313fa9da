"""A lecturer and several phones, each in a browser of its own."""

import csv
import re

import pytest
from playwright.sync_api import expect

from sagmodel.dashboard.views.join.rush import LARGE_CLASS
from tests.browser.actions import PHONE, choose, download, press, serious_faults, wait_until_drawn
from tests.browser.classes import (
    SMALL_PHONE,
    address_on,
    ask_to_join,
    assert_fits,
    at_desk,
    bar,
    click_on,
    join,
    send,
    start,
    tap_cell,
    to_ranking,
    walk,
)
from tests.browser.outages import outage
from tests.support.classes import LEFT, RIGHT, STILL, WIDE
from tests.support.server import ONE_WORKER, free_port, serve

NICKNAMES = ["Ada", "=1+1 <img src=x>", "![a](//a.b) $x$"]
JARGON = re.compile("η|exposure|best reply", re.IGNORECASE)


def hide(phone, path):
    expect(phone.get_by_role("button", name="Step back")).to_be_visible()
    expect(bar(phone)).to_be_visible()
    assert_fits(phone)
    for time, cell in enumerate(path, 1):
        tap_cell(phone, time, cell, size=5)


def rows(projector, table=0):
    lines = projector.locator(".rankings table").nth(table).locator("tbody tr")
    return [line.locator("td").all_inner_texts() for line in lines.all()]


def test_the_lesson(new_page, forgetful_server, forgetful_relay, tmp_path):
    projector = new_page()
    projector.goto(forgetful_server.url)
    projector.get_by_role("link", name="Learn").click()
    press(projector, "Start a lesson for a class")
    address = address_on(projector)
    expect(projector.locator(".cue b")).to_have_text(["Say", "Ask"])
    ada = join(new_page(**SMALL_PHONE), address, NICKNAMES[0])
    relayed = address.replace(forgetful_server.url, forgetful_relay.url)
    cut_off = join(new_page(**SMALL_PHONE), relayed, NICKNAMES[1])
    hide(ada, LEFT)
    send(ada)
    expect(projector.get_by_text(f"Waiting for {NICKNAMES[1]}")).to_be_visible()
    with outage(cut_off, forgetful_relay, "cut"):
        hide(cut_off, STILL)  # No tap needs the server.
        cut_off.get_by_role("button", name="Send").tap()
        expect(bar(cut_off)).to_contain_text("Offline")
    expect(projector.get_by_text("2 of 2 have answered")).to_be_visible()
    assert [page for page in (projector, ada) if "69.7" in page.content()] == []
    for page in (projector, ada):
        assert serious_faults(page) == []
        assert_fits(page)

    click_on(projector, "Who is caught here is luck")
    expect(ada.get_by_text("Your rank 1 of 2")).to_be_visible()
    assert not JARGON.search(ada.locator("body").inner_text())
    expect(projector.get_by_text("The search is over")).to_be_visible()
    tally = projector.locator(".class-tally b").all_inner_texts()
    assert sum(int(text.split()[0]) for text in tally) == 2 and "escaped" in tally[1]
    for page in (projector, ada):
        assert serious_faults(page) == []
        assert_fits(page)
    click_on(projector, "The best mix holds that to 69.7%", "ArrowRight")
    assert_fits(projector)
    click_on(projector, "Who is caught here is luck", "PageUp")
    click_on(projector, "The best mix holds")
    code = projector.locator(".code").inner_text()
    late = join(new_page(**SMALL_PHONE), f"{forgetful_server.url}/join?code={code}", NICKNAMES[2])
    click_on(projector, "Ranks come from the exact chances")
    assert rows(projector) == [["1", "Ada", "77.9%", "100"], ["2", NICKNAMES[1], "0.1%", "0"]]
    assert serious_faults(projector) == []

    click_on(projector, "Round 2: Search")
    expect(late.get_by_text("Chance to catch a submarine")).to_be_visible()
    expect(bar(late)).to_be_visible()
    assert_fits(late)
    for site in WIDE:
        tap_cell(late, *site, size=5)
    send(late)
    press(ada, "Spread evenly")
    send(ada)
    expect(projector.get_by_text("2 of 3 have answered")).to_be_visible()
    click_on(projector, "Each of you hunts")
    expect(late.get_by_text("catch the submarine at least 59.3% of the time")).to_be_visible()
    expect(cut_off.get_by_text("You sent no answer")).to_be_visible()
    to_ranking(projector)

    click_on(projector, "2 keeping an earlier answer")
    expect(bar(ada)).to_contain_text("Your last path still counts")
    late.locator("canvas.editable").focus()
    for key in ("Enter", "ArrowDown", "Enter", "ArrowDown", "Enter", "Enter", "Enter"):
        late.keyboard.press(key)
    late.get_by_role("button", name="Send").press("Enter")
    expect(projector.get_by_text("1 of 3 have answered")).to_be_visible()
    click_on(projector, "Who is caught here is luck")
    to_ranking(projector)
    expect(projector.get_by_text("The lesson's winners")).to_be_visible()
    assert_fits(projector)
    assert [row[1] for row in rows(projector, 1)] == ["Ada", NICKNAMES[2], NICKNAMES[1]]
    press(projector, "Players and results")
    with download(projector, "Results as CSV", tmp_path).open(encoding="utf-8-sig") as file:
        last = {row["path"]: row["kept"] for row in csv.DictReader(file) if row["round"] == "3"}
    paths = [" ".join(map(str, path)) for path in (LEFT, STILL, RIGHT)]
    assert last == dict(zip(paths, ["yes", "yes", "no"], strict=True))


def test_a_double_press_or_click_counts_once(new_page, server):
    projector, address = start(new_page, server, "preset=paper-4.1-tc2", "searcher")
    phone = join(new_page(**SMALL_PHONE), address, "Ada")
    press(phone, "Spread evenly")
    send(phone)
    click_on(projector, "Each of you hunts")
    projector.wait_for_selector("html:not([data-clicker-held])", state="attached")
    clicks_that_arrive = """(device) => {
      const button = document.querySelector('.st-key-next button');
      let clicks = 0;
      const count = (event) => { clicks += 1; event.stopPropagation(); };
      button.addEventListener('click', count);
      for (const detail of [1, 2]) button.dispatchEvent(device === 'keys'
        ? new KeyboardEvent('keydown', { key: 'PageDown', bubbles: true })
        : new MouseEvent('click', { detail, bubbles: true }));
      button.removeEventListener('click', count);
      return clicks;
    }"""
    for device in ("keys", "mouse"):
        assert projector.evaluate(clicks_that_arrive, device) == 1
    click_on(projector, "Next: the ranking")


@pytest.mark.parametrize("game", ["paper-4.1-tc2", "gibraltar", "flares", "ferry"])
def test_half_against_half_fits_the_screens_in_any_game(new_page, server, game):
    projector, address = start(new_page, server, f"preset={game}", "two halves")
    phones = [join(new_page(**SMALL_PHONE), address, name * 24) for name in "WM"]
    expect(phones[0].get_by_text("The other half is dropping the buoys")).to_be_visible()
    press(projector, "Players and results")
    for _ in range(3):
        press(projector, "Add 10 simulated")
    press(projector, "Back to the slides")
    press(projector, "2 min")
    expect(phones[0].get_by_role("timer")).to_have_text(re.compile("[12]:[0-9]{2}"))
    press(phones[0], "Start in cell")
    press(phones[1], "Spread evenly")
    send(phones[1])
    for page in (projector, *phones):
        assert_fits(page)
    for words in (
        "Who is caught here is luck",
        "pooled, the buoys catch",
        "The searchers: top 9 of 16",
    ):
        click_on(projector, words)
        assert_fits(projector)
    expect(phones[1].get_by_text("of the other half's submarines")).to_be_visible()
    click_on(projector, "Round 2")
    expect(phones[0].get_by_text("The other half are the submarines")).to_be_visible()


def test_a_class_that_searches_for_a_raft_sees_where_it_drifts(new_page, server):
    projector, address = start(new_page, server, "preset=adrift", "searcher")
    phone = join(new_page(**SMALL_PHONE), address, "Ada")
    expect(phone.get_by_text("Where it is, if not yet found")).to_be_visible()
    press(phone, "Spread evenly")
    send(phone)
    click_on(projector, "Each of you hunts one target")
    expect(phone.get_by_text("Your buoys catch the target at least")).to_be_visible()
    to_ranking(projector)
    expect(projector.get_by_role("button", name="All hide")).to_have_count(0)


def test_a_saved_class_is_resumed_after_a_restart_and_on_another_server(new_page, server, tmp_path):
    def resume(projector, url):
        projector.goto(f"{url}/Learn?tab=Class")
        press(projector, "Resume a saved class")
        projector.locator("input[type=file]").set_input_files(file)
        expect(projector.locator(".rankings")).to_be_visible()

    port = free_port()
    with serve(port=port, **ONE_WORKER) as first:
        projector, address = start(new_page, first, "preset=paper-4.1-tc0")
        phone = join(new_page(**PHONE), address, "Ada")
        walk(phone, [1] * 8)
        send(phone)
        press(projector, "Reveal")
        file = download(projector, "Save the class", tmp_path)
    keys = [page.evaluate("localStorage.getItem('sagmodel key')") for page in (projector, phone)]
    assert [key for key in keys if key in file.read_text("utf-8")] == []
    with serve(port=port, **ONE_WORKER):
        expect(phone.get_by_text("the server has restarted")).to_be_visible()
        resume(projector, first.url)
        expect(phone.locator(".who")).to_contain_text("Ada, 100 points")
        assert at_desk(projector)[-2] == "6.000"

    projector.goto(f"{server.url}/round")
    cut = {"name": "cut.json", "mimeType": "application/json", "buffer": file.read_bytes()[:-9]}
    projector.locator("input[type=file]").set_input_files(cut)
    expect(projector.get_by_text("its end is cut off").last).to_be_visible()
    resume(projector, server.url)
    ask_to_join(phone, f"{server.url}/join?code={projector.locator('.code').inner_text()}", "ada")
    expect(phone.get_by_text("the lecturer has to let you in")).to_be_visible()
    press(projector, "Let them in")
    expect(phone.locator(".who")).to_contain_text("Ada, 100 points")


def test_only_the_lecturers_browser_leads(new_page, server):
    projector, address = start(new_page, server, "")
    secret = projector.evaluate("localStorage.getItem('sagmodel key')")
    assert secret not in projector.url + projector.content()
    phone = join(new_page(**PHONE), address, "Ada")
    expect(phone.get_by_role("button", name="Reveal")).to_have_count(0)
    other = phone.context.new_page()
    other.goto(projector.url)
    expect(other.get_by_text("This browser leads no class")).to_be_visible()

    projector.reload()
    press(projector, "Close the round")
    expect(phone.get_by_text("The round is closed")).to_be_visible()
    press(projector, "Open it again")
    press(projector, "Players and results")
    press(projector, "Add 10 simulated")
    expect(projector.get_by_role("button", name="Remove the simulated")).to_be_enabled()
    wait_until_drawn(projector, "No answer yet: Ada")
    choose(projector, "Pick a player to remove", "Ada")
    press(projector, "Remove the entry")
    expect(phone.get_by_text("The lecturer removed your entry")).to_be_visible()
    press(projector, "Back to the slides")
    expect(projector.get_by_text("10 of 10 have answered 10 simulated")).to_be_visible()
    press(projector, "Reveal")
    press(projector, "Players and results")
    wait_until_drawn(projector, "Round by round")
    assert serious_faults(projector) == []
    press(projector, "Back to the dashboard")
    projector.get_by_role("radio", name="searcher", exact=True).click()
    press(projector, "Start the next round")
    expect(projector.get_by_text("Round 2: Search")).to_be_visible()
    press(projector, "Players and results")
    press(projector, "End the class")
    press(projector, "Yes, end it")
    expect(phone.get_by_text("The class has ended")).to_be_visible()


def test_in_a_large_class_the_pictures_that_are_held_back_arrive(new_page, forgetful_server):
    projector, address = start(new_page, forgetful_server, "preset=paper-4.1-tc2")
    phone = join(new_page(**PHONE), address, "Ada")
    walk(phone, [1, 2, 3, 3, 3, 3, 3, 3])
    send(phone)
    for added in range(10, LARGE_CLASS + 1, 10):
        for label in ("Players and results", "Add 10 simulated", "Back to the slides"):
            press(projector, label)
        expect(projector.get_by_text(f"{added} simulated")).to_be_visible()
    press(projector, "Reveal")
    expect(phone.get_by_text("Your rank")).to_contain_text(f"of {LARGE_CLASS + 1}")
    expect(phone.locator("canvas").first).to_be_visible()
