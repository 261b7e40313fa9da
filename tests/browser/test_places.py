"""Real places in a browser. The fixture fails a test in which any other host is called."""

import json

import pytest
from playwright.sync_api import expect

from sagmodel.cli import main
from tests.browser.actions import choose, download, press, state, until, wait_until_drawn
from tests.support.cases import HOSTILE


def test_clicks_on_the_world_map_zoom_in_and_set_the_place(new_page, server):
    page = new_page()
    page.goto(f"{server.url}/Maps?tab=Real place")
    wait_until_drawn(page, "to search a real coast")
    world = page.get_by_role("img", name="click a position")
    box = world.bounding_box()
    world.click(position={"x": box["width"] * 150 / 360, "y": box["height"] * 50 / 180})
    until(page, lambda game: game.place)
    place = state(page)[0].place
    assert (place.latitude, place.longitude) == pytest.approx((40, -30), abs=1.5)
    wait_until_drawn(page, "Whatever the target does")
    world.click(position={"x": box["width"] / 2, "y": box["height"] / 4})
    until(page, lambda game: game.place != place)
    assert state(page)[0].place.latitude == pytest.approx(place.latitude + 4.5, abs=0.2)


def test_a_file_is_previewed_applied_and_exported(new_page, server, tmp_path):
    points = {HOSTILE: [-5.5, 35.96], "other": [-5.8, 35.96]}
    features = [
        {"properties": {"name": name}, "geometry": {"type": "Point", "coordinates": point}}
        for name, point in points.items()
    ]
    path = tmp_path / "a.geojson"
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    page = new_page()
    page.goto(f"{server.url}/Maps?tab=Map files&preset=gibraltar")
    page.get_by_test_id("stMain").locator("input[type=file]").set_input_files(path)
    expect(page.get_by_role("button", name="Mark 2 cells as goals")).to_be_visible()
    choose(page, "Features", "other (point)")
    page.keyboard.press("Escape")
    page.get_by_text("Depots", exact=True).click()
    assert state(page)[0].depots == ()
    press(page, "Mark 1 cell as depots")
    until(page, lambda game: game.depots == (89,))
    page.get_by_role("link", name="Share").click()
    wait_until_drawn(page, "Download the report")
    assert json.loads(download(page, "Map, GeoJSON", tmp_path).read_bytes())["features"]


def test_the_dashboard_and_the_explorer_read_out_position_and_clock(new_page, server, tmp_path):
    explorer = tmp_path / "a.html"
    assert (
        main(
            [
                "export",
                "gibraltar",
                "--out",
                str(explorer),
                "--vary",
                "durability=1,2",
                "--gap",
                "0.01",
            ]
        )
        == 0
    )
    page = new_page()
    for address in (f"{server.url}/?preset=gibraltar", explorer.as_uri()):
        page.goto(address)
        page.get_by_role("slider", name="Time", exact=True).press("Home")
        for _ in range(3):
            page.keyboard.press("ArrowRight")
        expect(page.get_by_text("time 4 of 20, 02:45")).to_be_visible()
        page.wait_for_timeout(500)
        canvas = page.get_by_role("application").first
        height = canvas.bounding_box()["height"] - 18
        canvas.hover(position={"x": height * 8.6 / 11.2, "y": height / 2})
        expect(page.get_by_text("Cell 94, 35°57.60′N 5°36.00′W, time 4, 02:45")).to_be_visible()
