"""The lecturer's screen during a class: the task, the address, the controls and the players."""

from functools import partial

import streamlit as st

from sagmodel.classroom.registry import lifetime_text
from sagmodel.classroom.results import results_csv
from sagmodel.classroom.rounds import Classroom, Round, Stage
from sagmodel.classroom.sides import SIDES, Side
from sagmodel.dashboard.server.classes import CLASSES
from sagmodel.dashboard.server.startup import SHARE_ADVICE, base_address, is_local
from sagmodel.dashboard.state import live
from sagmodel.dashboard.state.binding import button
from sagmodel.dashboard.state.visit import Visit, current
from sagmodel.dashboard.views.round import reveal
from sagmodel.dashboard.widgets import controls, show
from sagmodel.dashboard.widgets.answers import briefing
from sagmodel.dashboard.widgets.components import board, browser_key, style
from sagmodel.dashboard.widgets.downloads import download
from sagmodel.dashboard.widgets.text import plain

ASKING_SECONDS = 1
SIMULATED_AT_ONCE = 10


def draw(visit: Visit) -> None:
    """Draw this browser's class. The address holds nothing, so it gives no other browser a say."""
    style("presentation.css")
    if not (key := browser_key()):
        return
    if classroom := CLASSES.led_by(key):
        _lead(visit, key, classroom)
    else:
        st.title("This browser leads no class", anchor=False)
        st.markdown(f"It may have ended, or been started in another browser. {lifetime_text()}")
        st.page_link("pages/join.py", label="Join a class", icon=":material/login:")
        button("Start a class", partial(visit.go_to, "Learn", "Class"), icon=":material/groups:")
    live.wake_outdated()  # Only now, so that the phones do not hold up this screen.


def _lead(visit: Visit, key: str, classroom: Classroom) -> None:
    def state() -> object:
        return CLASSES.led_by(key), classroom.round, classroom.players, classroom.answered

    drawn, now = state(), classroom.round
    with st.container(key="lead", horizontal=True, vertical_alignment="center"):
        st.title(f"Round {now.number}: the class is the {now.side.name}", anchor=False)
        if now.stage != Stage.REVEALED:
            _closing_buttons(classroom, now)
    with st.container():
        if now.stage == Stage.REVEALED:
            reveal.draw(now, classroom.results, partial(_next_round_buttons, key, classroom, now))
        else:
            _task(classroom, now)
    _players(classroom)
    with st.container(horizontal=True, vertical_alignment="center"):
        _download_results(classroom)
        leave = partial(_to_dashboard, visit, now)
        button("Back to the dashboard", leave, icon=":material/arrow_back:", type="tertiary")
        with st.popover("End the class", type="tertiary"):
            st.markdown("This deletes its players and results.")
            button("Yes, end it", partial(_end, visit, key, now))
    st.text(f"To join: {_join_address(classroom)}")
    st.caption(lifetime_text())
    live.poll(lambda: state() != drawn, ASKING_SECONDS)


def _next_round_buttons(key: str, classroom: Classroom, now: Round) -> None:
    """Offer a round on each side. They are not where Reveal was, so a double click skips none."""

    def follow_with(side: Side) -> None:
        if classroom.round.serial == now.serial:
            CLASSES.start_round(key, side, now.solution, now.note if side is now.side else "")

    for side in sorted(SIDES.values(), key=lambda side: side is not now.side):
        label = "Play again" if side is now.side else f"Play the {side.name}"
        button(label, partial(follow_with, side))


def _closing_buttons(classroom: Classroom, now: Round) -> None:
    is_open = now.stage == Stage.OPEN
    switch = partial(classroom.set_open, now.serial, not is_open)
    button("Close the round" if is_open else "Open it again", switch)
    show_result = partial(classroom.reveal, now.serial)
    button("Reveal", show_result, type="primary", disabled=not classroom.answered)


def _join_address(classroom: Classroom) -> str:
    return f"{base_address('round')}join?code={classroom.code}"


def _task(classroom: Classroom, now: Round) -> None:
    address, scenario = _join_address(classroom), now.solution.scenario
    words, joining = st.columns([5, 3], gap="medium")
    with words:
        st.markdown(f"**{now.side.task}**")
        if now.note:
            st.text(now.note)
        st.markdown(briefing.rules_list(now.solution))
        st.caption(now.side.rule)
        if is_local(address):
            st.warning(f"No phone can reach this address; rehearse in another tab. {SHARE_ADVICE}")
    with joining, st.container(key="address", horizontal_alignment="center"):
        show.qr_code(address, None, 380)
        st.text(address.removeprefix("http://").removeprefix("https://"))
        players = classroom.players
        simulated = sum(player.is_simulated for player in players)
        count = f"{len(classroom.answered)} of {len(players)} have answered"
        st.subheader(count, anchor=False, text_alignment="center")
        remarks = {
            f"{simulated} of the players are simulated.": simulated > 0,
            "The round is closed.": now.stage == Stage.CLOSED,
        }
        st.markdown(" ".join(filter(remarks.get, remarks)), text_alignment="center")
    terrain, options = briefing.terrain(now.solution, "Where the target can be")
    reveal.prepare_charts(now)
    with st.container(width=720):
        board(
            "terrain", scenario, now.solution.game.graph.reachable, [terrain], large=True, **options
        )


def _players(classroom: Classroom) -> None:
    """List the players on request only, since nobody has yet checked their nicknames."""
    if not (section := controls.folding_section("Players, and rehearsing")):
        return
    by_name = {player.nickname: player for player in classroom.players}
    simulated = [player for player in by_name.values() if player.is_simulated]
    with section:
        to_remove = current().settings.learn.player_to_remove
        to_remove.keep_among([None, *by_name])
        label = "Pick a player to remove"
        picked = controls.setting(
            st.pills, "picked player", to_remove, label, list(by_name), format_func=plain, wrap=True
        )
        with st.container(horizontal=True):
            chosen = [by_name[picked]] if picked else []
            button("Remove the entry", partial(classroom.remove, chosen), disabled=not chosen)
            add = partial(classroom.add_simulated, SIMULATED_AT_ONCE)
            button(f"Add {SIMULATED_AT_ONCE} simulated players", add)
            drop = partial(classroom.remove, simulated)
            button("Remove the simulated", drop, disabled=not simulated)
        if classroom.round.stage != Stage.OPEN:
            st.caption("Simulated players who are added now answer from the next round on.")


def _download_results(classroom: Classroom) -> None:
    download(
        "Results as CSV",
        lambda: results_csv(classroom.results),
        f"sagmodel-class-{classroom.code}.csv",
        mime="text/csv",
        disabled=not classroom.results,
    )


def _end(visit: Visit, key: str, now: Round) -> None:
    CLASSES.end(key)
    live.wake_outdated()
    visit.remarks.append("The class has ended.")
    _to_dashboard(visit, now)


def _to_dashboard(visit: Visit, now: Round) -> None:
    """Go to the Class tab. After a reload the visitor has no game, and gets the round's."""
    if not visit.first_page:
        visit.open(now.solution.scenario)
        visit.first_page = "Learn"
    visit.go_to("Learn", "Class")
