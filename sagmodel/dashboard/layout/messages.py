"""A page's errors and notices."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import NoReturn

import streamlit as st

from sagmodel.dashboard.jobs import solving
from sagmodel.dashboard.server.startup import shared_pool
from sagmodel.dashboard.state.binding import button, panel
from sagmodel.dashboard.state.visit import Visit
from sagmodel.dashboard.widgets.text import plain
from sagmodel.errors import ScenarioError
from sagmodel.scenario.presets import DEFAULT, preset
from sagmodel.workers.jobs import WorkerError


@contextmanager
def messages_here() -> Iterator[None]:
    """End a part of the page quietly if it must wait, and with a message if it cannot be drawn."""
    try:
        yield
    except solving.Pending:
        pass
    except ScenarioError as error:
        st.error(plain(error), icon=":material/error:")
        if isinstance(error, WorkerError):
            button("Try again", shared_pool().forget_failures)


def refuse_link(visit: Visit) -> NoReturn:
    """Say why a link cannot be opened, and end the page."""
    st.error(f"This link cannot be opened. {plain(visit.link_error)}", icon=":material/link_off:")
    button("Start from the paper's example instead", partial(visit.open, preset(DEFAULT)))
    panel().forget_undrawn()
    st.stop()


def notices(visit: Visit) -> None:
    """Draw remarks and refusals. They float over the window, always in sight and moving nothing."""
    with st.container(key="notices"):
        if visit.remarks:
            with st.container(horizontal=True, vertical_alignment="center"):
                st.info(plain(" ".join(visit.remarks)), icon=":material/info:")
                button("Close", visit.remarks.clear)
        if visit.entries:
            with st.container(horizontal=True, vertical_alignment="center"):
                errors = " ".join(
                    f"{plain(entry.error.rstrip('.'))}." for entry in visit.entries.values()
                )
                st.warning(
                    f"Not applied: {errors} The page shows the game without that entry.",
                    icon=":material/edit:",
                )
                button("Discard", visit.entries.clear)
