"""The board's script paints what the legend, which Python writes, promises."""

import numpy as np
import pytest

from sagmodel.charts._palette import colour_at
from sagmodel.charts._scales import scales_of
from sagmodel.charts.board import SCRIPT, STYLE, board_data
from sagmodel.charts.layers import Layer
from tests.support.cases import case

SEA = case("grid").replace(rows=3, columns=3, horizon=3, search_start=1, start_cells=[1])
COLOUR_OF_THE_MIDDLE = """() => {
  const { canvas, place } = board.panels[0];
  const [x, y] = place.at(0, 4).map((at) => (at - place.w / 3) * devicePixelRatio);
  return [...canvas.getContext("2d").getImageData(x, y, 1, 1).data.slice(0, 3)];
}"""


def test_a_value_keeps_its_colour_through_time_and_follows_the_theme(new_page):
    values = np.zeros((3, 9))
    values[:, 4], values[2, 5] = 0.2, 1
    layer = Layer("Drops", values, "effort")
    (scale,) = scales_of(SEA, [layer])
    page = new_page()
    page.set_content(f"<style>{STYLE}</style><script>{SCRIPT}</script>")
    data = board_data(SEA, np.ones((3, 9), bool), [layer])
    page.evaluate("data => (window.board = new Board(document.body)).update(data)", data)
    for theme, text in (("light", "black"), ("dark", "white")):
        page.evaluate("text => document.body.style.color = text", text)
        page.wait_for_function("theme => board.data.theme === theme", arg=theme)
        promised = list(bytes.fromhex(colour_at("effort", scale.shades(values)[0, 4], theme)[1:]))
        for time in ("0", "2"):
            page.get_by_role("slider").fill(time)
            assert page.evaluate(COLOUR_OF_THE_MIDDLE) == pytest.approx(promised, abs=1)

    numbers = [0, 0.001, 0.004, 0.2, 1, 12345]
    written = page.evaluate(
        "all => all.map((value) => numberText(board.data.layers[0].scale, value))", numbers
    )
    assert written == [scale.text(number) for number in numbers]
