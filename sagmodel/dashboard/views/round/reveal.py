"""A revealed round on the projector: the class beside best play, and the ranking."""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd
import streamlit as st

from sagmodel.charts import curves
from sagmodel.charts.arrangement import has_heatmaps
from sagmodel.charts.heatmaps import heatmap
from sagmodel.charts.layers import Layer, solution_layers
from sagmodel.classroom.results import Result, movement, standing_texts
from sagmodel.classroom.rounds import Round
from sagmodel.classroom.sides import TARGET, Verdict, value_text
from sagmodel.dashboard.widgets import show
from sagmodel.dashboard.widgets.player import play_the_search
from sagmodel.solution import digits

MOST_NAMED, ROWS_IN_SIGHT = 3, 8


def draw(now: Round, results: Sequence[Result], controls: Callable[[], None]) -> None:
    """Draw the present round with its `controls`, and the progress over all that are revealed."""
    if not (now.verdict and now.result):
        return
    solution, ranking = now.solution, now.result.ranking
    st.subheader(now.side.cost(now.verdict.exposure, solution), anchor=False)
    simulated = sum(place.player.is_simulated for place in ranking)
    figures = {
        "The class's η": now.side.exposure_text(now.verdict.exposure),
        "Best play's η": value_text(solution),
        "Answers": f"{len(ranking)} ({simulated} simulated)" if simulated else str(len(ranking)),
    }
    with st.container(horizontal=True, vertical_alignment="center"):
        show.metrics_row(figures)
        controls()
    first = [place.player.nickname for place in ranking if place.rank == 1]
    others = f" and {len(first) - MOST_NAMED} more" if first[MOST_NAMED:] else ""
    st.text(f"First: {', '.join(first[:MOST_NAMED])}{others}. {movement(results)}")
    layers = _layers(now, now.verdict)
    show.layers(
        "reveal", solution.scenario, solution.game.graph.reachable, layers, large=True, alike=2
    )
    left, right = st.columns([3, 2], gap="medium")
    with left:
        _ranking(now.result)
    with right:
        _progress(results)
    st.markdown("**Watch best play**")
    play_the_search(solution, "reveal", large=True)


def prepare_charts(now: Round) -> None:
    """Lay out the reveal's charts while the class answers. The first time takes Altair a second."""
    scenario, reachable = now.solution.scenario, now.solution.game.graph.reachable
    if has_heatmaps(scenario):
        paths, plan = np.zeros(reachable.shape), np.zeros(now.solution.searcher.effort.shape)
        for layer in _layers(
            now, Verdict(*((paths, plan) if now.side is TARGET else (plan, paths)), 0.0, [])
        ):
            heatmap(scenario, reachable, layer, large=True)
    curves.rounds(pd.DataFrame())


def _layers(now: Round, verdict: Verdict) -> list[Layer]:
    summed = " (all kinds)" if now.solution.scenario.extra_sensors else ""
    optimal, by_kind = solution_layers(now.solution), now.solution.game.by_kind
    if now.side is TARGET:
        return [
            Layer("The class's paths", verdict.mix, "occupancy"),
            Layer("The target's best paths", optimal["occupancy"].values, "occupancy"),
            Layer(
                f"The best reply to the class{summed}", by_kind(verdict.reply).sum(axis=0), "effort"
            ),
        ]
    at_work = now.solution.game.exposure(verdict.mix)
    return [
        Layer(f"The class's average plan{summed}", by_kind(verdict.mix).sum(axis=0), "effort"),
        Layer(f"The best plan{summed}", optimal["effort"].values, "effort"),
        Layer(
            "Where the class's sensors are working",
            at_work,
            "effective_effort",
            verdict.reply > 0,
            marked="the safest path",
        ),
    ]


def _ranking(result: Result) -> None:
    st.markdown(f"**The ranking** of all {len(result.ranking)}")
    rows = [
        (
            place.rank,
            place.player.nickname,
            digits.percent_at_least(place.standing.score),
            *standing_texts(result.side, place.standing),
        )
        for place in result.ranking
    ]
    columns = ["Rank", "Nickname", "Detection", result.side.score_title, "η against best play"]
    with st.container(
        key="ranking", height=400 if rows[ROWS_IN_SIGHT:] else "content", border=False
    ):
        st.html(pd.DataFrame(rows, columns=columns).to_html(index=False, border=0))
    st.caption(result.side.rule)


def _progress(results: Sequence[Result]) -> None:
    st.markdown("**Round by round**")
    table = pd.DataFrame(
        {
            "round": result.number,
            "side": result.side.name,
            "exposure": result.exposure,
            "game": result.game,
            "text": result.side.exposure_text(result.exposure),
            "value": sum(result.bounds) / 2,
        }
        for result in results
    )
    show.figure(curves.rounds(table), "The class's η in each round, and that of best play")
    st.caption("A line joins the rounds that the class has played on one game and side.")
