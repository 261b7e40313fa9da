"""More always stands out more, a colour keeps its meaning, and the legend tells the truth."""

import re
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
import vl_convert

from sagmodel.charts._legend import heading_html, signs_html
from sagmodel.charts._palette import THEMED_RAMPS, THEMES, colour_at, ink_on, luminance
from sagmodel.charts._scales import scales_of
from sagmodel.charts.board import board_data
from sagmodel.charts.heatmaps import heatmap
from sagmodel.charts.layers import Layer, difference_layers, shown_layers
from sagmodel.charts.maps import map_multiples
from sagmodel.scenario.presets import preset
from tests.support.cases import HOSTILE, case, solved

SEA = case("grid").replace(rows=15, columns=15, horizon=6, search_start=2, start_cells=[113])
EVERYWHERE = np.ones((6, 225), bool)
RAMPS = [(theme, ramp) for theme, ramps in THEMED_RAMPS.items() for ramp in ramps]


def contrast(first, second):
    low, high = sorted([luminance(first), luminance(second)])
    return (high + 0.05) / (low + 0.05)


def drops(amounts):
    """Return a layer on the open sea, from amounts by time and cell."""
    values = np.zeros(EVERYWHERE.shape)
    for (time, cell), amount in amounts.items():
        values[time - 1, cell - 1] = amount
    return Layer("Drops", values, "effort")


def words(html):
    return re.findall(r">([^<]+)<", html)


@pytest.mark.parametrize(("theme", "ramp"), RAMPS)
def test_more_stands_out_more_and_its_number_can_be_read(theme, ramp):
    for end in (1, -1) if ramp == "difference" else (1,):
        colours = [colour_at(ramp, shade, theme) for shade in np.linspace(0, end, 21)]
        assert colours[0] == THEMES[theme]["sea"]
        contrasts = [contrast(colour, THEMES[theme]["paper"]) for colour in colours]
        assert all(less < more for less, more in pairwise(contrasts))
        assert contrasts[-1] > 4.5
        assert min(contrast(colour, ink_on(colour)) for colour in colours) > 4.5


@pytest.mark.parametrize("theme", THEMES)
def test_the_sea_is_grey_the_target_blue_and_sensors_orange(theme):
    assert np.ptp(list(bytes.fromhex(THEMES[theme]["sea"][1:]))) < 8
    for ramp, order in {"occupancy": 1, "effort": -1, "effective_effort": -1}.items():
        channels = list(bytes.fromhex(colour_at(ramp, 0.7, theme)[1:]))
        assert channels[::order] == sorted(channels)


@pytest.mark.parametrize(("theme", "background"), [("light", "white"), ("dark", "#0e1117")])
def test_a_heatmap_takes_its_colours_from_its_background(theme, background):
    solution = solved("paper-4.1-tc2")
    figure = heatmap(solution.scenario, solution.game.graph.reachable, shown_layers(solution)[0])
    drawn = vl_convert.vegalite_to_svg(figure.to_dict() | {"background": background})
    for other in THEMES:
        strongest = tuple(bytes.fromhex(colour_at("occupancy", 1, other)[1:]))
        assert (f'fill="rgb{strongest}"' in drawn) == (other == theme)
    assert ">33% or more<" in drawn


def test_a_value_has_one_colour_in_every_frame():
    layer = drops({(2, 113): 0.2, (3, 113): 0.2, (3, 114): 1.0})
    shades = map_multiples(SEA, EVERYWHERE, layer).data.groupby("time")["shade"].apply(list)
    assert 0 < shades[1][112] == shades[2][112] < shades[2][113] == 1


def test_late_times_stay_visible_after_a_certain_start():
    chances = np.zeros(EVERYWHERE.shape)
    for time, cells in enumerate([1, 5, 25, 50, 100, 100]):
        chances[time, :cells] = 1 / cells
    (scale,) = scales_of(SEA.replace(search_start=1), [Layer("", chances, "occupancy")])
    assert scale.shades(chances)[-1].max() > 0.3
    assert scale.swatches()[-1] == (1, "20% or more")


@pytest.mark.parametrize("name", ["paper-4.1-tc2", "all-extensions", "strait", "hex", "ferry"])
def test_each_swatch_has_the_colour_of_the_value_written_on_it(name):
    solution = solved(name)
    for scale in scales_of(solution.scenario, shown_layers(solution)):
        shades, labels = zip(*scale.swatches(), strict=True)
        written = np.array([float(re.match(r"[\d.]+", label)[0]) for label in labels])
        assert len(set(labels)) == len(labels) >= 3
        assert scale.shades(written / scale.factor) == pytest.approx(shades, abs=0.05)


def test_numbers_are_written_in_their_unit_and_a_little_is_not_called_nothing():
    solution = solved("paper-4.1-tc2")
    target, sensors, _ = shown_layers(solution)
    change = difference_layers(solved("paper-4.1-tc0"), solution)[0]
    layers = [target, sensors, replace(target, unit="printed"), change, drops({(2, 1): 3})]
    chance, amount, printed, points, count = scales_of(solution.scenario, layers)
    assert [chance.text(value) for value in (1 / 3, 0.004, 0)] == ["33%", "<1%", "0"]
    assert [amount.text(value) for value in (0.5, 0.004)] == ["0.50", "<.01"]
    assert printed.text(1 / 3) == "0.333"
    assert [points.text(value)[:3] for value in (0.12, -0.12)] == ["+12", "−12"]
    assert [label for _, label in count.swatches()] == ["0", "1", "2", "3"]


def test_layers_that_are_compared_share_a_scale():
    layers = [drops({(2, 1): amount}) for amount in (1, 4, 2)]
    assert [scale.top for scale in scales_of(SEA, layers, alike=2)] == [4, 4, 2]


def test_a_legend_has_only_the_signs_in_use():
    plain = drops({(2, 113): 1})
    assert words(signs_html(SEA, EVERYWHERE, [plain])) == ["S", "start"]
    marked = replace(plain, marks=plain.values > 0, marked="the best reply")
    busy = words(signs_html(SEA.replace(goals=[112], obstacles=[1]), ~EVERYWHERE, [marked]))
    assert {"goal", "land", "out of the target's reach", "the best reply"} < set(busy)
    assert "sensors waiting out of the target's reach" in busy
    placed = preset("gibraltar")
    assert "Wessel and Smith" in signs_html(placed, ~placed.closed(), [])


def test_a_legend_shows_names_as_text():
    scenario = case("paper-4.1-tc2")
    ones = np.ones((scenario.horizon, scenario.cells))
    layer = Layer(HOSTILE, ones, "effort", ones > 0, note=HOSTILE, marked=HOSTILE)
    (scale,) = scales_of(scenario, [layer])
    legend = heading_html(layer, scale) + signs_html(scenario, ones > 0, [layer])
    tags = set(re.findall(r"<(\w+)", legend))
    assert tags == {"div", "span", "b"}


def test_a_result_is_zoomed_to_all_that_happens_and_an_editor_is_not():
    layers = [drops({(2, 113): 1}), drops({(6, 118): 1})]
    assert board_data(SEA, EVERYWHERE, layers)["window"] == [6, 4, 14, 10]
    assert board_data(SEA, EVERYWHERE, layers, path=[113, 1])["window"] == [0, 0, 14, 8]
    assert board_data(SEA, EVERYWHERE, layers, editable=True)["window"] is None


def test_a_zoomed_map_has_a_scale_bar_that_fits_it():
    scenario = preset("gibraltar")
    start = np.tile(scenario.mask(scenario.start_cells), (scenario.horizon, 1))
    data = board_data(scenario, start, [Layer("", start * 1.0, "occupancy")])
    left, _, right, _ = data["window"]
    assert data["place"]["scale"][0] <= (right - left + 1) / 4


def test_a_result_does_not_open_on_an_empty_time():
    early, late = drops({(3, 113): 1, (5, 113): 1}), drops({(5, 114): 1})
    assert board_data(SEA, EVERYWHERE, [early])["time"] == 3
    assert board_data(SEA, EVERYWHERE, [early, late])["time"] == 5
    assert board_data(SEA, EVERYWHERE, [late], editable=True)["time"] == 3
