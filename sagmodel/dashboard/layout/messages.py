"""A page's errors and notices."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import NoReturn

import streamlit as st

from sagmodel.dashboard.jobs import solving
from sagmodel.dashboard.jobs.watch import current_watch
from sagmodel.dashboard.state import address
from sagmodel.dashboard.state.binding import button, panel
from sagmodel.dashboard.state.visit import Visit, current
from sagmodel.dashboard.widgets.mending import START_AFRESH, Offers, offers_for
from sagmodel.dashboard.widgets.refusals import refusals_out_of_sight
from sagmodel.dashboard.widgets.text import plain
from sagmodel.errors import ScenarioError
from sagmodel.scenario._messages import field_of, in_words
from sagmodel.scenario.presets import DEFAULT, preset


@contextmanager
def messages_here() -> Iterator[None]:
    """End a part of the page quietly if it must wait, and with a message if it cannot be drawn.

    Of several parts that meet the same error, only the first shows it.
    """
    try:
        yield
    except solving.Pending:
        pass
    except ScenarioError as error:
        message, shown = in_words(error), current_watch().errors_shown
        if message not in shown:
            shown.add(message)
            number = len(shown)
            st.error(plain(message), icon=":material/error:")
            _buttons(offers_for(error, current()), f"mend-{number}")


def refuse_link(visit: Visit) -> NoReturn:
    """Say why a link cannot be opened, and end the page."""
    message = in_words(visit.link_error)
    if field_of(visit.link_error) not in {"link", ""}:
        message = f"This link cannot be opened. {message} Correct the link, or ask for it again."
    st.error(plain(message), icon=":material/link_off:")
    offers: Offers = {}
    if name := address.field_to_leave_out(visit.link_error):
        offers["Open it without that value"] = partial(address.read, visit, name)
    _buttons(offers | {START_AFRESH: partial(visit.open, preset(DEFAULT))}, "mend-link")
    panel().forget_undrawn()
    st.stop()


def _buttons(offers: Offers, key: str) -> None:
    with st.container(horizontal=True):
        for number, (label, action) in enumerate(offers.items()):
            button(label, action, key=f"{key}-{label}", type="secondary" if number else "primary")


def notices(visit: Visit) -> None:
    """Draw remarks and refusals. They float over the window, always in sight and moving nothing."""
    with st.container(key="notices"):
        if visit.remarks:
            with st.container(horizontal=True, vertical_alignment="center"):
                st.info(plain(" ".join(visit.remarks)), icon=":material/info:")
                button("Close", visit.remarks.clear)
        refusals_out_of_sight(visit)
