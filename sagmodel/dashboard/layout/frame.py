"""What every page has. Each page calls this itself, so any of them can be the first one opened."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

import streamlit as st

from sagmodel.analysis.paper import CITATION
from sagmodel.dashboard._streamlit.markup import SCROLL_TO_TOP
from sagmodel.dashboard.jobs import solving
from sagmodel.dashboard.jobs.prefetch import prefetch_neighbours
from sagmodel.dashboard.jobs.progress import show_progress
from sagmodel.dashboard.jobs.watch import Watch, begin_watch, current_watch, keep_going
from sagmodel.dashboard.layout import presentation
from sagmodel.dashboard.layout.messages import messages_here, notices, refuse_link
from sagmodel.dashboard.layout.sidebar import sidebar
from sagmodel.dashboard.server.startup import (
    base_address,
    finish_startup,
    reach_warning,
    shared_pool,
)
from sagmodel.dashboard.state import address, history, parts
from sagmodel.dashboard.state.binding import button, panel
from sagmodel.dashboard.state.connection import keep_backup, monitor_connection
from sagmodel.dashboard.state.visit import Visit, current
from sagmodel.dashboard.widgets import components
from sagmodel.solution.summary import _about

PAGES = {"Solve": "app.py"} | {
    name: f"pages/{name}.py"
    for name in ("Maps", "Learn", "Sweep", "Plan", "Duality", "Paper", "Share")
}
BARE_PAGES = {name: f"pages/{name}.py" for name in ("join", "round", "challenge")}
"""These have no menu and no sidebar. Their names are in small letters, which are easier to type."""

SIDEBAR_PIXELS = 296


@contextmanager
def page(name: str, solves: bool = False) -> Iterator[Visit]:
    """Draw the menu and the sidebar around a page, and turn its errors into messages.

    If the page `solves` the current game, a quick solve ends before anything is drawn, so that
    the browser draws the page once and not in pieces.
    """
    visit, watch = _frame(name, solves)
    with _body(visit, watch):
        yield visit
    panel().forget_undrawn()


def page_in_parts(name: str, draw: Callable[[Visit], object]) -> None:
    """Draw a `page` that solves the current game, and of which a tweak redraws only `draw`."""
    visit, _ = _frame(name, solves=True)

    def body() -> None:
        watch = _begin_solving(visit, True) if parts.is_partial_run() else current_watch()
        with _body(visit, watch):
            draw(visit)
            prefetch_neighbours(visit.last_changed)

    parts.part("body", body)
    panel().forget_undrawn()
    if visit.view.present is None:
        parts.allow_tweaks()


def _frame(name: str, solves: bool) -> tuple[Visit, Watch]:
    visit = _take_changes(name)
    st.set_page_config(f"{name} · sagmodel", "🎯", "wide", SIDEBAR_PIXELS)
    watch = _begin_solving(visit, solves)
    components.style("page.css")
    parts.part("menu", partial(_menu, visit))
    with st.container():
        if visit.view.present is not None:
            presentation.controls_row(visit)
        elif name in {"Solve", visit.first_page}:
            _introduction(visit)
    if visit.view.present is None:
        sidebar(visit)
    notices(visit)
    return visit, watch


def _begin_solving(visit: Visit, solves: bool) -> Watch:
    watch = begin_watch(visit)
    if solves and not visit.link_error:
        solving.begin_solving()
    return watch


@contextmanager
def bare_page(name: str, title: str) -> Iterator[Visit]:
    """Draw one of `BARE_PAGES`, which gives away nothing of any solution by itself."""
    visit = _take_changes(name)
    st.set_page_config(f"{title} · sagmodel", "🎯", "wide")
    watch = begin_watch(visit)
    components.style("page.css", "bare.css")
    notices(visit)
    with _body(visit, watch, name):
        yield visit
    if _has_link(name):
        keep_backup(visit)
    panel().forget_undrawn()


@contextmanager
def _body(visit: Visit, watch: Watch, key: str | None = None) -> Iterator[None]:
    """Draw a page's own part, and follow the work that it has asked for."""
    body = st.container(key=key or "body")
    if visit.link_error:
        with body:
            refuse_link(visit)
    with body, messages_here():
        yield
    if watch.tasks or watch.feed:
        keep_going(watch)
    if watch.tasks:
        with st.container(key="progress"):
            show_progress(watch)


def _take_changes(name: str) -> Visit:
    """Bring the visitor's state up to date, and then the address. Nothing shows before."""
    shared_pool()  # Starting it sets the limits, which hold for the link too.
    finish_startup()
    visit, controls = current(), panel()
    parts.begin_page()
    monitor_connection(visit)
    if _has_link(name):
        is_cut = name == "challenge" and not (visit.first_page or st.query_params)
        history.follow_address(visit, name)
        if is_cut:
            visit.link_error = "Part of this link is missing. Ask for it again, or copy all of it."
    controls.receive(visit)
    if visit.page != name:
        visit.page = name
        controls.controls.clear()  # To the browser, each page's widgets are new ones.
    destination, visit.destination = visit.destination or name, ""
    if _has_link(destination):  # A challenge hides the optimum, whichever page its link names.
        is_challenge = visit.view.challenge or (visit.link_error and name == "challenge")
        ordinary = "Solve" if destination == "challenge" else destination
        destination = "challenge" if is_challenge else ordinary
    if destination != name:
        query = {"s": address.link_to_state(visit).token} if _has_link(destination) else {}
        st.switch_page((PAGES | BARE_PAGES)[destination], query_params=query)
    if _has_link(name):
        history.update_address(visit)
    return visit


def _has_link(name: str) -> bool:
    """Tell whether a page's address holds the visitor's state. A class's must stay short."""
    return name not in {"join", "round"}


def _menu(visit: Visit) -> None:
    if parts.is_partial_run():
        history.update_address(visit)
    with st.container(key="menu", horizontal=True, vertical_alignment="center", gap=None):
        # The script runs when its text changes, so that each page opens at its top.
        to_top = f"/* {visit.page} */ {SCROLL_TO_TOP}"
        heading = f'<h1 class="product">sagmodel</h1><script>{to_top}</script>'
        st.html(heading, width="content", unsafe_allow_javascript=True)
        query = st.query_params.to_dict()
        for name, script in PAGES.items():
            st.page_link(script, label=name, query_params=query)
        st.space("stretch")
        if visit.link_error:
            return
        presentation.switch(visit)
        if (link := address.link_to_state(visit)).holds_game:
            page_name = "" if visit.page == "Solve" else visit.page
            whole = f"{base_address(visit.page)}{page_name}?s={link.token}"
            limited = reach_warning(whole)
            offer_file = partial(visit.go_to, "Share") if limited else None
            components.copy_button(whole, link.warning or limited, offer_file)
        else:
            st.page_link(
                PAGES["Share"],
                label="Too large for a link: get the file",
                icon=":material/download:",
                help="The address cannot hold this game, so a reload would lose it.",
                query_params=query,
            )
        keep_backup(visit)


def _introduction(visit: Visit) -> None:
    with st.container(key="about", horizontal=True, vertical_alignment="center"):
        st.markdown(_about(visit.scenario), width="stretch")
        tour = partial(visit.go_to, "Learn", "Tour")
        if visit.page != "Learn":
            button("Take the tour", tour, type="tertiary", icon=":material/school:")
        with st.popover("Cite the paper", type="tertiary"):
            st.markdown("This is the search allocation game with durable resources, from:")
            st.code(CITATION, language=None, wrap_lines=True, width=420)
