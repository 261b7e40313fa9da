"""A lecturer and several phones, each in a browser of its own."""

import csv

from playwright.sync_api import expect

from sagmodel import preset, to_link
from sagmodel.io.view import View
from tests.browser.actions import PHONE, download, metric, press, serious_faults, wait_until_drawn

NICKNAMES = ["Ada", "=1+1 <img src=x>", "![a](//a.b) $x$"]


def start(new_page, server, query, side="target"):
    projector = new_page()
    projector.goto(f"{server.url}/Learn?tab=Class&{query}")
    if side != "target":
        projector.get_by_role("radio", name=side, exact=True).click()
        expect(projector.get_by_text("Each student sends a plan")).to_be_visible()
    press(projector, "Start a round")
    address = projector.locator(".st-key-address").get_by_test_id("stText").inner_text()
    return projector, f"http://{address}"


def join(phone, address, nickname):
    phone.goto(address)
    phone.get_by_label("Your nickname").fill(nickname)
    press(phone, "Join")
    expect(phone.get_by_text(f"{nickname}, in class")).to_be_visible()
    return phone


def move(phone, time, cell):
    """Find a move's button. The buttons are reused, and are renewed a moment after the figures."""
    moves = phone.get_by_role("group", name=f"Your cell at time {time}")
    return moves.get_by_role("button", name=f"cell {cell}")


def walk(phone, cells, first_time=1):
    for time, cell in enumerate(cells, first_time):
        expect(metric(phone, "Time")).to_have_text(f"{time - 1} of 8")
        move(phone, time, cell).click()


def send(phone):
    press(phone, "Send my answer")
    expect(phone.get_by_text("Your answer is in")).to_be_visible()


def test_the_lesson(new_page, server, tmp_path):
    projector, address = start(new_page, server, "preset=paper-4.1-tc0")
    phones = [join(new_page(**PHONE), address, nickname) for nickname in NICKNAMES]
    expect(phones[0].get_by_test_id("stSidebar")).to_have_count(0)
    for phone in phones:
        walk(phone, [1] * 8)
        send(phone)
    expect(projector.get_by_text("3 of 3 have answered")).to_be_visible()
    assert [page for page in (projector, *phones) if "1.21" in page.content()] == []
    assert serious_faults(projector) == serious_faults(phones[0]) == []
    press(projector, "Reveal")
    expect(metric(projector, "The class's η")).to_have_text("6.000")
    expect(projector.get_by_text("Best play holds that to 70.41%")).to_be_visible()
    assert sorted(projector.locator("td:nth-child(2)").all_inner_texts()) == sorted(NICKNAMES)
    expect(phones[2].get_by_text("You rank 1 of 3")).to_be_visible()

    press(projector, "Play again")
    press(phones[0], "Start again")
    walk(phones[0], range(1, 9))
    for phone in phones:
        send(phone)
    press(projector, "Reveal")
    expect(projector.get_by_text("towards best play: detection was at most 99.76%")).to_be_visible()
    expect(metric(phones[0], "Exposure η")).to_have_text("0")
    expect(phones[1].get_by_text("You rank 2 of 3")).to_be_visible()
    wait_until_drawn(projector, "Round by round")
    assert serious_faults(projector) == []

    press(projector, "Back to the dashboard")
    for _ in range(2):
        projector.get_by_role("slider", name="Durability").press("ArrowRight")
    expect(projector.get_by_role("combobox", name="Preset")).to_have_value(
        "A target flees (paper §4.1)"
    )
    projector.get_by_role("radio", name="searcher", exact=True).click()
    press(projector, "Start the next round")
    press(phones[0], "Spread evenly")
    send(phones[0])
    expect(phones[1].get_by_text("Paint the cells")).to_be_visible()
    phones[1].locator("canvas").first.tap(position={"x": 150, "y": 15})
    send(phones[1])
    press(projector, "Reveal")
    expect(metric(phones[0], "Guaranteed η")).to_have_text("1.217")
    expect(phones[2].get_by_text("You sent no answer")).to_be_visible()
    with download(projector, "Results as CSV", tmp_path).open(encoding="utf-8-sig") as file:
        last = [
            (row["nickname"], row["rank"]) for row in csv.DictReader(file) if row["round"] == "3"
        ]
    assert last == [("Ada", "1"), (f"'{NICKNAMES[1]}", "2")]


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
    projector.get_by_text("Players, and rehearsing").click()
    press(projector, "Add 10 simulated")
    expect(projector.get_by_text("10 of 11 have answered")).to_be_visible()
    projector.get_by_role("radio", name="Ada").click()
    press(projector, "Remove the entry")
    expect(phone.get_by_text("The lecturer removed your entry")).to_be_visible()
    press(projector, "Reveal")
    expect(metric(projector, "Answers")).to_have_text("10 (10 simulated)")
    press(projector, "End the class")
    press(projector, "Yes, end it")
    expect(phone.get_by_text("The class has ended")).to_be_visible()


def test_a_challenge_hides_the_optimum_until_it_is_answered(new_page, server):
    student, view = new_page(**PHONE), View(challenge="target", task="<b>Due</b> *soon*")
    student.goto(to_link(preset("paper-4.1-tc2"), f"{server.url}/Duality", view))
    expect(student.get_by_text(view.task)).to_be_visible()
    walk(student, [1, 2, 3, 4])
    expect(metric(student, "Time")).to_have_text("4 of 8")
    student.reload()
    walk(student, [5] * 4, first_time=5)
    expect(metric(student, "Time")).to_have_text("8 of 8")
    assert "2.67" not in student.content()
    press(student, "Give my answer")
    press(student, "Copy link")
    lecturer = new_page()
    lecturer.goto(student.evaluate("navigator.clipboard.readText()"))
    expect(metric(lecturer, "Your η")).to_have_text("2.8022")
    expect(metric(lecturer, "Best play's η")).to_have_text("2.67108")
    press(lecturer, "Explore this game")
    expect(metric(lecturer, "Value η")).to_have_text("2.67108")


def test_a_challenge_that_only_claims_an_answer_stays_closed(new_page, server):
    page = new_page()
    page.goto(f"{server.url}/challenge?challenge=searcher&answered=true&marks=[[1,2]]")
    press(page, "Spread evenly")
    assert "2.67" not in page.content()
    press(page, "Give my answer")
    expect(page.get_by_text("Your plan guarantees 70.41% detection")).to_be_visible()
