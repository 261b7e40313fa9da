"""A student answers a challenge and hands it in, and the lecturer marks it."""

import csv

from playwright.sync_api import expect

from sagmodel import preset, to_link
from sagmodel.io.view import View
from tests.browser.actions import PHONE, download, metric, press, serious_faults
from tests.browser.classes import walk

NAME = "=Zoë <b>*x*</b>"


def test_a_challenge_hides_the_optimum_and_is_handed_in_and_marked(new_page, server, tmp_path):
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
    press(student, "Make my link")
    expect(student.get_by_text("Your name is empty")).to_be_visible()
    student.get_by_label("Your name").fill(NAME)
    press(student, "Make my link")
    press(student, "Copy link")
    link, lecturer = student.evaluate("navigator.clipboard.readText()"), new_page()
    lecturer.goto(link)
    expect(lecturer.get_by_text(f"your name: {NAME}")).to_be_visible()
    expect(metric(lecturer, "Your η")).to_have_text("2.8022")
    expect(metric(lecturer, "Best play's η")).to_have_text("2.67108")
    press(lecturer, "Explore this game")
    expect(metric(lecturer, "Value η")).to_have_text("2.67108")

    lecturer.goto(f"{server.url}/Learn?tab=Class")
    press(lecturer, "Mark the homework")
    lecturer.get_by_label("The links").fill(f"Dear all,\n> {link[:70]}\n> {link[70:]}\n{link[:99]}")
    press(lecturer, "Mark them")
    expect(lecturer.get_by_text("2 links: 1 with a score")).to_be_visible()
    first = lecturer.locator(".marks tbody tr").first.locator("td")
    expect(first).to_have_text(["1", NAME, "target", "93.93%", "93.08%", "2.8022", "2.67108", ""])
    mail = {"name": "mail.txt", "mimeType": "text/plain", "buffer": link.encode("utf-16")}
    lecturer.locator(".st-key-body input[type=file]").set_input_files(mail)
    expect(lecturer.locator(".marks td").last).to_contain_text("A repeat: identical to row 1")
    assert serious_faults(lecturer) == []
    with download(lecturer, "Marks as CSV", tmp_path).open(encoding="utf-8-sig") as file:
        assert [row["name"] for row in csv.DictReader(file)] == [f"'{NAME}", "", f"'{NAME}"]


def test_a_challenge_that_only_claims_an_answer_stays_closed(new_page, server):
    page = new_page()
    page.goto(f"{server.url}/challenge?challenge=searcher&answered=true&marks=[[1,2]]")
    press(page, "Spread evenly")
    assert "2.67" not in page.content()
    press(page, "Give my answer")
    expect(page.get_by_text("Your plan guarantees 70.41% detection")).to_be_visible()
