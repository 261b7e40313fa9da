"""A revealed round on the projector: the class beside the equilibrium, and the ranking."""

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
from sagmodel.classroom.sides import TARGET, Verdict, exposure_text
from sagmodel.dashboard import show
from sagmodel.solution.summary import summary


def reveal(now: Round, results: Sequence[Result], controls: Callable[[], None]) -> None:
    """Draw the present round with its `controls`, and the progress over all that are revealed."""
    if not (now.verdict and now.result):
        return
    solution, ranking = now.solution, now.result.ranking
    st.subheader(now.side.cost(now.verdict.exposure, solution), anchor=False)
    simulated = sum(place.player.is_simulated for place in ranking)
    figures = {
        "The class's η": exposure_text(now.verdict.exposure),
        "The equilibrium's η": summary(solution)["Value η"],
        "Answers": f"{len(ranking)} ({simulated} simulated)" if simulated else str(len(ranking)),
    }
    with st.container(horizontal=True, vertical_alignment="center"):
        show.figures_row(figures)
        controls()
    layers = _layers(now, now.verdict)
    show.layers("reveal", solution.scenario, solution.game.graph.reachable, layers, large=True)
    left, right = st.columns([3, 2], gap="medium")
    with left:
        _ranking(now.result)
    with right:
        _progress(results)


def prepare_charts(now: Round) -> None:
    """Lay out the reveal's charts while the class answers. The first time takes Altair a second."""
    scenario, reachable = now.solution.scenario, now.solution.game.graph.reachable
    if has_heatmaps(scenario):
        empty = np.zeros(reachable.shape)
        for layer in _layers(now, Verdict(empty, empty, 0.0, [])):
            heatmap(scenario, reachable, layer, large=True)
    curves.rounds(pd.DataFrame())


def _layers(now: Round, verdict: Verdict) -> list[Layer]:
    optimal = solution_layers(now.solution)
    if now.side is TARGET:
        return [
            Layer("The class's paths", verdict.mix, "occupancy"),
            Layer("The equilibrium's paths", optimal["occupancy"].values, "occupancy"),
            Layer("The best reply to the class", verdict.reply, "effort"),
        ]
    at_work = now.solution.game.exposure(verdict.mix)
    return [
        Layer("The class's mean plan", verdict.mix, "effort"),
        Layer("The equilibrium's plan", optimal["effort"].values, "effort"),
        Layer(
            "Best reply (pink) to the class's effort",
            at_work,
            "effective_effort",
            verdict.reply > 0,
        ),
    ]


def _ranking(result: Result) -> None:
    st.markdown("**The ranking**")
    rows = [
        (place.rank, place.player.nickname, *standing_texts(place.standing))
        for place in result.ranking
    ]
    columns = ["Rank", "Nickname", result.side.score_title, "Against the equilibrium"]
    with st.container(key="ranking", height=400 if len(rows) > 8 else "content", border=False):
        st.html(pd.DataFrame(rows, columns=columns).to_html(index=False, border=0))
    st.caption(result.side.rule)


def _progress(results: Sequence[Result]) -> None:
    st.markdown("**Round by round**")
    table = pd.DataFrame(
        {
            "round": result.number,
            "side": result.side.name,
            "exposure": result.exposure,
            "text": exposure_text(result.exposure),
            "value": sum(result.bounds) / 2,
        }
        for result in results
    )
    show.figure(curves.rounds(table), "The class's η in each round, and the equilibrium's")
    st.markdown(movement(results) or "Play again, to see whether the class nears the equilibrium.")
