from dataclasses import replace
from html.parser import HTMLParser

import altair as alt
import numpy as np
import pytest

from sagmodel import solve
from sagmodel.charts.heatmaps import heatmap
from sagmodel.charts.layers import Layer, difference_layers, solution_layers
from sagmodel.reports import html
from tests.support.cases import HOSTILE, case, solved


@pytest.mark.parametrize("name", ["all-extensions", "strait", "hex", "ferry", "unlimited-energy"])
def test_every_chart_is_valid_and_draws(name):
    for title, figure in html.figures(solved(name)).items():
        alt.Chart.from_dict(figure.to_dict(), validate=True)
        assert b"NaN" not in (image := figure.to_image("svg", title))
        assert image.count(b"<path") > 5
    assert html.chart_image(solved(name), html.TITLES[0], "png").startswith(b"\x89PNG")


def test_a_heatmap_tells_cannot_from_chooses_not_to():
    solution = solved("paper-4.1-tc2")
    data = heatmap(
        solution.scenario, solution.game.graph.reachable, solution_layers(solution)["occupancy"]
    ).data.to_pandas()
    labels = data.set_index(["time", "cell"])["label"]
    assert labels[6, 4] == "0"
    assert labels[6, 7] == "·"
    assert labels[6, 6] == "33%"
    assert data["row"][0] == "start 1"


def test_a_huge_heatmap_is_binned():
    scenario, ones = case("ring").replace(cells=1000, horizon=400), np.ones((400, 1000))
    data = heatmap(scenario, ones > 0, Layer("", ones, "effort")).data.to_pandas()
    assert len(data) <= 6400
    assert set(data["value"]) == {1}


def test_differences_line_up_across_sizes():
    before, after = (
        solved("paper-4.1-tc2"),
        solve(case("paper-4.1-tc2").replace(cells=9, horizon=9)),
    )
    change = difference_layers(before, after)[0].values
    assert change.sum(axis=1) == pytest.approx([0] * 8 + [1], abs=1e-4)


def test_the_report_loads_nothing_and_shows_names_as_text():
    tags, words, parser = [], [], HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.extend([tag, *dict(attributes)])
    parser.handle_data = words.append
    parser.feed(
        html.to_html(
            replace(solved("depot"), scenario=case("depot").replace(name=HOSTILE, notes=HOSTILE))
        ).decode()
    )
    assert words.count(HOSTILE) == 3
    assert "svg" in tags
    assert tags.count("script") == html.to_html(solved("depot")).count(b"<script")
    assert not set(tags) & {"img", "link", "src", "href", "onerror"}


def test_a_report_says_which_times_it_leaves_out_and_draws_tracks():
    long = html.to_html(solve(case("grid").replace(horizon=20), gap=1e-2)).decode()
    assert "Only 12 of the times 1 to 20 are drawn: 2, 4, 5, 7," in long
    assert "<svg" in long.partition("The likeliest paths")[2].partition("Certificate")[0]
    assert "Only " not in html.to_html(solved("grid")).decode()


def test_a_binned_heatmap_says_so():
    scenario, ones = case("ring").replace(horizon=200), np.ones((200, 9))
    title = heatmap(scenario, ones > 0, Layer("", ones, "effort")).to_dict()["title"]
    assert "mean of a block of 1 by 3" in title["subtitle"]


def test_sampled_maps_show_the_same_times_for_both_players():
    solution = solve(case("grid").replace(horizon=20, search_start=3), gap=1e-2)
    maps = list(html.figures(solution).values())[:3]
    assert len({tuple(figure.data["time"].unique()) for figure in maps}) == 1


def test_no_effort_is_drawn_where_none_can_help():
    solution = solve(case("paper-4.1-tc2").replace(goals=[4], search_start=6), even=True)
    assert not solution_layers(solution)["effort"].values.any()
