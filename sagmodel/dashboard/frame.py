"""What every page has. Each page calls this itself, so any of them can be the first one opened."""

from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from sagmodel.catalogue import DEFAULT, preset
from sagmodel.dashboard import components, solving
from sagmodel.dashboard.controls import plain
from sagmodel.dashboard.server import base_address, is_local, shared_pool
from sagmodel.dashboard.sidebar import sidebar
from sagmodel.dashboard.visit import Visit, current
from sagmodel.errors import ScenarioError
from sagmodel.io.links import TOO_LARGE
from sagmodel.workers.jobs import WorkerError

PAGES = {"Solve": "app.py"} | {
    name: f"pages/{name}.py"
    for name in ("Maps", "Learn", "Sweep", "Plan", "Duality", "Paper", "Share")
}


@contextmanager
def page(name: str, solves: bool = False) -> Iterator[Visit]:
    """Draw the menu and the sidebar around a page, and turn its errors into messages.

    If the page `solves` the current game, a quick solve ends before anything is drawn, so that
    the browser draws the page once and not in pieces.
    """
    st.set_page_config(f"{name} · sagmodel", "🎯", layout="wide")
    shared_pool()
    visit = current()
    visit.follow_address(name)
    watch = st.session_state["watch"] = solving.Watch()
    if solves and not visit.link_error:
        solving.solve_ahead(visit.scenario, patience=0.25)
    _menu(visit)
    notices, progress, body = st.container(), st.container(), st.container()
    sidebar()
    with notices:
        _notices(visit)
    with body:
        try:
            yield visit
        except solving.Pending:
            pass
        except ScenarioError as error:
            st.error(plain(error), icon=":material/error:")
            if isinstance(error, WorkerError):
                st.button("Try again", on_click=shared_pool().forget_failures)
    if watch.tasks:
        st.session_state["drawing"] = True
        with progress:
            solving.follow(watch)


def link(visit: Visit) -> str | None:
    """Return the link to this game and page, or None if the game is too large for one."""
    if visit.token == TOO_LARGE:
        return None
    return (
        f"{base_address(visit.page)}{'' if visit.page == 'Solve' else visit.page}?s={visit.token}"
    )


def _menu(visit: Visit) -> None:
    st.html(f"<style>{components.asset('page.css')}</style>")
    with st.container(key="menu", horizontal=True, vertical_alignment="center", gap=None):
        query = st.query_params.to_dict()
        for name, script in PAGES.items():
            st.page_link(script, label=name, query_params=query)
        st.space("stretch")
        if visit.link_error:
            return
        if address := link(visit):
            components.copy_button(
                address, "It works on this machine only." if is_local(address) else ""
            )
        else:
            st.page_link(
                PAGES["Share"],
                label="Too large for a link: get the file",
                icon=":material/download:",
                query_params=query,
            )


def _notices(visit: Visit) -> None:
    if visit.link_error:
        st.error(
            f"This link cannot be opened. {plain(visit.link_error)}", icon=":material/link_off:"
        )
        st.button(
            "Start from the paper's example instead", on_click=visit.open, args=[preset(DEFAULT)]
        )
        st.stop()
    if visit.remarks:
        st.info(plain(" ".join(visit.remarks)), icon=":material/info:")
    if visit.entries:
        with st.container(horizontal=True, vertical_alignment="center"):
            errors = " ".join(
                f"{plain(entry.error.rstrip('.'))}." for entry in visit.entries.values()
            )
            st.warning(
                f"Not applied: {errors} The page shows the game without that entry.",
                icon=":material/edit:",
            )
            st.button("Discard", on_click=visit.entries.clear)
