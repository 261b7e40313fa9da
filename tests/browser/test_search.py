import re

from playwright.sync_api import expect

from sagmodel.reports.drops import drops_file
from tests.support.searches import searched

ENTRIES = {
    "Last seen at": "N40 00.0 W040 00.0",
    "When (UTC)": "1 May 2030 0600",
    "Top speed": "5 kn",
    "We arrive after": "at 07:00",
    "Search ends after": "3",
    "Sensors in all": "6",
    "Drops an hour": "4",
    "Range": "3000 m",
    "Each works for": "120 min",
}


def printed_pages(page, paper):
    return len(re.findall(rb"/Type /Page\b", page.pdf(format=paper)))


def test_twelve_actions_lead_from_the_first_screen_to_a_brief(server, new_page, tmp_path):
    page = new_page()
    page.goto(server.url)
    opener = page.get_by_role("button", name="Plan a real search")
    expect(opener).to_be_in_viewport()
    opener.click()
    for label, text in ENTRIES.items():
        page.get_by_role("textbox", name=label, exact=True).fill(text)
    page.get_by_role("button", name="Plan the search").click()
    headline = searched()[1].headline()
    expect(page.get_by_text(headline)).to_be_in_viewport()
    with page.expect_download() as download:
        page.get_by_role("button", name="Brief to print").click()
    download.value.save_as(tmp_path / "brief.html")
    page.goto((tmp_path / "brief.html").as_uri())
    expect(page.get_by_text(headline)).to_be_visible()
    expect(page.get_by_role("cell", name="07:00")).to_be_visible()
    assert printed_pages(page, "A4") == 1


def test_a_hundred_drops_fit_on_one_page(new_page):
    plan = searched(sensors=100, per_hour=None, knots=20, range_km=2, start_time=None)[1]
    page = new_page()
    page.set_content(drops_file(plan, 1, "html").decode())
    assert len(plan.drops(1)) == 100
    assert printed_pages(page, "A4") == printed_pages(page, "Letter") == 1
