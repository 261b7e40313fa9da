"""What the lecturer needs beside the slides: the players, every figure, and the class's end."""

from functools import partial

import pandas as pd
import streamlit as st

from sagmodel.charts import curves
from sagmodel.classroom.registry import lifetime_text
from sagmodel.classroom.results import Result, movement, results_csv, standing_texts
from sagmodel.classroom.rounds import Classroom, Round, Stage
from sagmodel.dashboard.server.classes import CLASSES
from sagmodel.dashboard.server.startup import base_address
from sagmodel.dashboard.state import live
from sagmodel.dashboard.state.binding import button
from sagmodel.dashboard.state.visit import Visit
from sagmodel.dashboard.views.round.frame import names_html
from sagmodel.dashboard.widgets import controls, show
from sagmodel.dashboard.widgets.answers import briefing
from sagmodel.dashboard.widgets.components import board
from sagmodel.dashboard.widgets.downloads import download
from sagmodel.dashboard.widgets.player import play_the_search
from sagmodel.solution import digits

SIMULATED_AT_ONCE = 10


def draw(visit: Visit, key: str, classroom: Classroom, now: Round) -> None:
    """Draw the desk in place of the slide."""
    base = base_address("round")
    with st.container(horizontal=True, vertical_alignment="center"):
        leave = partial(visit.settings.learn.is_at_desk.set, False)
        button("Back to the slides", leave, type="primary", icon=":material/arrow_back:")
        download(
            "Results as CSV",
            lambda: results_csv(classroom.results, base),
            f"sagmodel-class-{classroom.code}.csv",
            mime="text/csv",
            disabled=not classroom.results,
        )
        button("Back to the dashboard", partial(_to_dashboard, visit, now))
        with st.popover("End the class"):
            st.markdown("This deletes its players and results, unless you have saved it.")
            button("Yes, end it", partial(_end, visit, key, now))
    st.caption(lifetime_text())
    _players(visit, classroom, now)
    if not now.result:
        layer, options = briefing.terrain(now.solution, "Where the submarine can be")
        solution = now.solution
        board(
            "terrain",
            solution.scenario,
            solution.game.graph.reachable,
            [layer],
            large=True,
            **options,
        )
    for outcome in now._outcomes:
        _all_figures(outcome.result, now)
    if now.result:
        st.subheader("Best play, played out", anchor=False)
        play_the_search(now.solution, "reveal", large=True)
    if results := classroom.results:
        _progress(results)


def _players(visit: Visit, classroom: Classroom, now: Round) -> None:
    players = classroom.players
    st.subheader("Players", anchor=False)
    groups = {
        "No answer yet": [p for p in players if not p._has_answer and not p._is_away],
        "Not back yet": [player for player in players if player._is_away],
    }
    for title, group in groups.items():
        if group:
            st.html(f"<p><b>{title}:</b> {names_html(group, len(group))}</p>")
    by_name = {player.nickname: player for player in players}
    simulated = [player for player in players if player.is_simulated]
    to_remove = visit.settings.learn.player_to_remove
    to_remove.keep_among([None, *by_name])
    with st.container(horizontal=True, vertical_alignment="bottom"):
        label, names = "Pick a player to remove", sorted(by_name, key=str.casefold)
        picked = controls.setting(st.selectbox, "picked player", to_remove, label, names, width=380)
        chosen = [by_name[picked]] if picked else []
        button("Remove the entry", partial(classroom.remove, chosen), disabled=not chosen)
        add = partial(classroom.add_simulated, SIMULATED_AT_ONCE)
        button(f"Add {SIMULATED_AT_ONCE} simulated players", add)
        button("Remove the simulated", partial(classroom.remove, simulated), disabled=not simulated)
    if now.stage != Stage.OPEN:
        st.caption("Simulated players who are added now answer from the next round on.")


def _all_figures(result: Result, now: Round) -> None:
    """List a whole ranking, in the paper's terms."""
    side = result.side
    st.subheader(f"Everyone who played the {side.name} in this round", anchor=False)
    if not result._is_halves:
        st.markdown(f"{side.cost(result.exposure, now.solution)} {side.rule}")
    rows = [
        (
            *(place.rank, place.player.nickname, place._points, place.player._points),
            *(digits.percent_at_least(place.standing.score), *standing_texts(side, place.standing)),
        )
        for place in result.ranking
    ]
    score = "η against the other half" if result._is_halves else side.score_title
    columns = ["Rank", "Name", "Points", "In all", "Detection", score, "η against best play"]
    table = pd.DataFrame(rows, columns=columns).to_html(index=False, border=0, classes="marks")
    st.html(f'<div class="whole-ranking" tabindex="0">{table}</div>')


def _progress(results: list[Result]) -> None:
    st.subheader("Round by round", anchor=False)
    table = pd.DataFrame(
        {
            "round": result.number,
            "side": result.side.name,
            "exposure": result.exposure,
            "game": f"{result.game} {result._is_halves}",
            "text": result.side.exposure_text(result.exposure),
            "value": sum(result.bounds) / 2,
        }
        for result in results
    )
    show.figure(curves.rounds(table), "The class's η in each round, and that of best play")
    joined = "A line joins the rounds that the class has played on one game and side."
    st.caption(f"{joined} {movement(results)}")


def _end(visit: Visit, key: str, now: Round) -> None:
    CLASSES.end(key)
    live.wake_outdated()
    visit.remarks.append("The class has ended.")
    _to_dashboard(visit, now)


def _to_dashboard(visit: Visit, now: Round) -> None:
    """Go to the Class tab, with the round's game unless the visitor has just chosen that."""
    if visit.scenario.digest() != now.solution.scenario.digest():
        visit.open(now.solution.scenario)
    visit.first_page = visit.first_page or "Learn"
    visit.settings.learn.is_at_desk.set(False)
    visit.go_to("Learn", "Class")
