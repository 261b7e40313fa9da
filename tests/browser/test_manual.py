import json

import pytest

from docs._tools.scenes import SCENES
from docs._tools.screenshots import all_labels
from tests.support.cases import ROOT
from tests.support.samples import slow

RECORDED = json.loads((ROOT / "docs" / "pictures" / "labels.json").read_text("utf-8"))


@slow
@pytest.mark.parametrize("name", SCENES)
def test_a_screenshots_headings_and_controls_are_still_there(new_page, server, name):
    def open_page(address, **device):
        page = new_page(**device)
        page.goto(server.url + address)
        return page

    page, recorded = SCENES[name](open_page), set(RECORDED[name])
    assert recorded
    for _ in range(120):
        if not (gone := recorded - all_labels(page)):
            break
        page.wait_for_timeout(250)
    assert not gone, "Run: python3 run.py docs --renew"
