"""A phone that loses its connection in a round keeps its work, and tells the truth about it."""

import pandas as pd
import pytest
from playwright.sync_api import expect
from streamlit.proto.BackMsg_pb2 import BackMsg

from sagmodel import preset, solve
from sagmodel.classroom.marks import painted
from sagmodel.classroom.sides import SEARCHER
from tests.browser.actions import PHONE, download, press, serious_faults, state, until_view
from tests.browser.classes import at_desk, bar, join, move, send, start, tap_cell, to_ranking, walk
from tests.browser.outages import OUTAGES, back_online, offline, outage

GAME = "paper-4.1-tc2"

# Notes whether the bar ever says that the answer is in, from now on.
WATCH_THE_BAR = """bar => new MutationObserver(() => {
  window.wasIn ||= bar.textContent.includes("Your answer is in");
}).observe(bar, {childList: true, subtree: true})"""


def tap(phone, label):
    phone.get_by_role("button", name=label).tap()


def picture(phone):
    return phone.locator("canvas.editable").first.evaluate("canvas => canvas.toDataURL()")


def against_equilibrium(sites):
    """Return what the lecturer must see for a plan. It tells one mark in a cell from two."""
    solution = solve(preset(GAME), even=None)
    marks = SEARCHER.blank(solution.game)
    for site in sites:
        marks = painted(solution.game, marks, [site], erase=False)
    (standing,) = SEARCHER.judge(solution, [marks]).standings
    return pytest.approx(standing.against_equilibrium, abs=2e-3)


def shown_against_equilibrium(projector):
    return float(at_desk(projector)[-1])


def path_in_results(projector, folder):
    press(projector, "Players and results")
    return pd.read_csv(download(projector, "Results as CSV", folder))["path"].item()


@pytest.fixture
def open_round(new_page, forgetful_server, forgetful_relay):
    """Start a round. Only the phone goes through the relay."""

    def opened(side):
        projector, address = start(new_page, forgetful_server, f"preset={GAME}", side)
        address = address.replace(forgetful_server.url, forgetful_relay.url)
        phone = join(new_page(**PHONE), address, "Ada")
        expect(bar(phone)).to_be_visible()
        return projector, phone

    return opened


@pytest.mark.parametrize("kind", OUTAGES)
def test_a_plan_that_is_painted_and_sent_offline_arrives_once(open_round, forgetful_relay, kind):
    projector, phone = open_round("searcher")
    tap_cell(phone, 3, 1)
    send(phone)
    before = picture(phone)
    with outage(phone, forgetful_relay, kind):
        tap_cell(phone, 3, 8)
        expect(bar(phone)).to_contain_text("Offline: your changes are kept")
        assert picture(phone) != before
        tap_cell(phone, 4, 2)
        tap_cell(phone, 5, 2)
        tap(phone, "Undo")
        tap(phone, "Send")
        expect(bar(phone)).to_contain_text("Offline: your answer is not sent yet")
        expect(phone.get_by_role("button", name="Send")).to_be_disabled()
    expect(bar(phone)).to_contain_text("Your answer is in")
    press(projector, "Reveal")
    assert shown_against_equilibrium(projector) == against_equilibrium([(3, 1), (3, 8), (4, 2)])


def test_what_arrived_without_a_reply_is_not_taken_again(open_round, forgetful_relay):
    projector, phone = open_round("searcher")
    tap_cell(phone, 3, 1)
    expect(bar(phone)).to_contain_text("not sent yet")
    forgetful_relay.stall_replies()
    tap_cell(phone, 3, 8)
    tap(phone, "Send")
    expect(projector.get_by_text("1 of 1 have answered")).to_be_visible()
    with outage(phone, forgetful_relay, "cut"):
        pass
    expect(bar(phone)).to_contain_text("Your answer is in")
    press(projector, "Reveal")
    once, twice = [(3, 1), (3, 8)], [(3, 1), (3, 8), (3, 8)]
    assert against_equilibrium(twice) != shown_against_equilibrium(projector)
    assert against_equilibrium(once) == shown_against_equilibrium(projector)


def test_a_reload_and_a_lost_connection_lose_nothing(open_round, forgetful_relay, tmp_path):
    projector, phone = open_round("target")
    walk(phone, [1, 2, 3])
    expect(bar(phone)).to_contain_text("for time 4")
    phone.reload()
    walk(phone, [3] * 5, first_time=4)
    send(phone)
    with outage(phone, forgetful_relay, "cut"):
        press(projector, "Reveal")
    expect(phone.get_by_text("Your rank 1 of 1")).to_be_visible()
    assert path_in_results(projector, tmp_path) == "1 2 3 3 3 3 3 3"


def test_a_path_and_its_send_outlast_a_reload(open_round, forgetful_relay, tmp_path):
    projector, phone = open_round("target")
    walk(phone, [1, 2, 3, 3, 3, 3, 3])
    expect(bar(phone)).to_contain_text("for time 8")
    expect(move(phone, 8, 4)).to_be_visible()
    forgetful_relay.stall()
    move(phone, 8, 4).tap()  # The phone does not know yet that it is offline.
    tap(phone, "Send")
    offline(phone)
    expect(bar(phone)).to_contain_text("Offline: your answer is not sent yet")
    assert serious_faults(phone) == []
    address = phone.url
    phone.goto("about:blank")
    forgetful_relay.cut()
    forgetful_relay.restore()
    expect(projector.get_by_text("0 of 1 have answered")).to_be_visible()
    phone.goto(address)
    expect(bar(phone)).to_contain_text("Your answer is in")
    press(projector, "Reveal")
    assert path_in_results(projector, tmp_path) == "1 2 3 3 3 3 3 4"


def test_a_send_that_comes_too_late_says_so_and_keeps_the_work(open_round, forgetful_relay):
    projector, phone = open_round("searcher")
    bar(phone).evaluate(WATCH_THE_BAR)
    with outage(phone, forgetful_relay, "cut"):
        tap_cell(phone, 3, 1)
        tap(phone, "Send")
        press(projector, "Close the round")
        expect(projector.get_by_text("The round is closed")).to_be_visible()
    expect(phone.get_by_text("The round closed before your answer arrived")).to_be_visible()
    press(projector, "Open it again")
    expect(bar(phone)).to_contain_text("Your plan is not sent yet")
    expect(projector.get_by_text("0 of 1 have answered")).to_be_visible()
    assert not phone.evaluate("window.wasIn")
    send(phone)
    expect(phone.get_by_text("The round closed before")).to_have_count(0)

    with outage(phone, forgetful_relay, "cut"):
        tap_cell(phone, 4, 2)
        tap(phone, "Send")
        press(projector, "Reveal")
        to_ranking(projector)
        press(projector, "Play again")
        expect(projector.get_by_text("Round 2")).to_be_visible()
    expect(phone.get_by_text("An earlier round closed before")).to_be_visible()
    expect(bar(phone)).to_contain_text("Your change is not sent")
    expect(projector.get_by_text("1 keeping an earlier answer")).to_be_visible()
    send(phone)
    press(projector, "Reveal")
    assert shown_against_equilibrium(projector) == against_equilibrium([(3, 1), (4, 2)])


def test_a_phone_whose_storage_is_blocked_keeps_its_work_too(
    new_page, forgetful_server, forgetful_relay
):
    projector, address = start(new_page, forgetful_server, f"preset={GAME}", "searcher")
    phone = new_page(**PHONE)
    phone.add_init_script("Storage.prototype.setItem = () => { throw new Error('blocked') }")
    join(phone, address.replace(forgetful_server.url, forgetful_relay.url), "Ada")
    with outage(phone, forgetful_relay, "cut"):
        tap(phone, "Spread evenly")
        tap(phone, "Send")
    expect(projector.get_by_text("1 of 1 have answered")).to_be_visible()


def test_the_projector_works_in_a_new_session(new_page, forgetful_relay):
    projector, _ = start(new_page, forgetful_relay, "")
    with outage(projector, forgetful_relay, "stranded"):
        pass
    press(projector, "Close the round")
    expect(projector.get_by_text("The round is closed")).to_be_visible()


def test_a_challenge_takes_each_stroke_once_in_a_new_session(new_page, forgetful_relay):
    phone = new_page(**PHONE)
    phone.goto(f"{forgetful_relay.url}/challenge?preset={GAME}&challenge=searcher")
    expect(bar(phone)).to_contain_text("Tap the cells")
    back_online(phone)
    tap_cell(phone, 3, 1)
    until_view(phone, lambda view: bool(view.marks))
    expect(bar(phone)).to_contain_text("Give your answer to see")
    with outage(phone, forgetful_relay, "cut"):
        tap_cell(phone, 3, 2)
        tap_cell(phone, 4, 4)
        tap(phone, "Erase")
        tap_cell(phone, 4, 4)
        tap(phone, "Give my answer")
    until_view(phone, lambda view: view.answered)
    marks = state(phone)[1].marks
    assert (marks[2][:2], sum(map(sum, marks))) == ((1, 1), 2)


# Loses the first message that holds the browser's key.
LOSE_THE_KEY = """
const send = WebSocket.prototype.send;
WebSocket.prototype.send = function (message) {
  const hasKey = new TextDecoder().decode(message).includes(localStorage.getItem("sagmodel key"));
  if (hasKey && !window.wasLost) window.wasLost = true;
  else send.call(this, message);
};"""


def test_a_phone_whose_key_did_not_arrive_sends_it_again(new_page, server):
    phone = new_page(**PHONE)
    phone.add_init_script(LOSE_THE_KEY)
    phone.goto(f"{server.url}/join")
    expect(phone.get_by_role("textbox")).to_be_visible()
    assert phone.evaluate("window.wasLost")


NOTE_CLEARED_TIMERS = """
const clear = clearTimeout;
window.cleared = new Set();
window.clearTimeout = (timer) => (cleared.add(timer), clear(timer));"""


def test_a_phone_whose_key_has_arrived_does_not_send_it_again(new_page, server):
    phone = new_page(**PHONE)
    phone.add_init_script(NOTE_CLEARED_TIMERS)
    phone.goto(f"{server.url}/join")
    expect(phone.get_by_role("textbox")).to_be_visible()
    phone.wait_for_function("window['sagmodel key timer']")
    first_timer = phone.evaluate("window['sagmodel key timer']")
    phone.wait_for_function("cleared.has(window['sagmodel key timer'])")
    assert phone.evaluate("window['sagmodel key timer']") == first_timer


# Sends `window.late` again and again for a second after the next click.
SEND_LATE = """
const send = WebSocket.prototype.send;
let socket;
WebSocket.prototype.send = function (message) { send.call((socket = this), message); };
addEventListener("click", () => {
  for (let wait = 20; window.late && wait < 1000; wait += 20)
    setTimeout(() => socket.send(new Uint8Array(window.late)), wait);
  if (window.late) setTimeout(() => (window.wasSent = true), 1000);
});"""


def test_a_timer_of_the_page_that_was_left_does_not_clear_the_next_one(new_page, server):
    projector, _ = start(new_page, server, "")
    projector.add_init_script(SEND_LATE)
    with projector.expect_websocket() as opened:
        projector.reload()
    press(projector, "Players and results")
    leave = projector.get_by_role("button", name="Back to the dashboard")
    expect(leave).to_be_visible()
    poll = opened.value.wait_for_event(
        "framesent", lambda frame: BackMsg.FromString(frame).rerun_script.is_auto_rerun
    )
    projector.evaluate("bytes => { window.late = bytes; }", list(poll))
    leave.click()
    projector.wait_for_function("window.wasSent")
    projector.evaluate("window.late = null")
    projector.get_by_role("radio", name="Marks").click()
    expect(projector.get_by_role("radio", name="Marks")).to_be_checked()
    expect(projector.get_by_text("Let a class play on their phones.")).to_have_count(0)
    expect(projector.locator(".st-key-menu")).to_be_visible()
