"""Keep a page up to date with what other visitors do.

A hundred phones that each asked for news every second would keep the server busy. So the visitor
who makes a change wakes the pages that it outdates. They also ask now and then, which makes a
browser run its page again as soon as it has reconnected, as after a locked screen.
"""

import threading
from collections.abc import Callable

import streamlit as st

from sagmodel.dashboard._streamlit import waking
from sagmodel.dashboard._streamlit.run_context import is_fragment_run
from sagmodel.dashboard.state.binding import panel
from sagmodel.dashboard.state.visit import current

IsOutdated = Callable[[], bool]

UNWOKEN_SECONDS = 2.0
"""If pages cannot be woken, they ask at least so often."""


def poll(is_outdated: IsOutdated, seconds: float) -> None:
    """Ask every so many seconds whether this page is outdated, and if so run it again."""
    st.fragment(_rerun_if, run_every=seconds)(is_outdated)


def _rerun_if(is_outdated: IsOutdated) -> None:
    if is_outdated():
        st.rerun()


def live_part(draw: Callable[[], IsOutdated], seconds: float) -> None:
    """Draw a part of the page that runs by itself, when it is used or woken; that is cheaper.

    `draw` returns the test of whether what it drew is outdated.
    """
    latest: list[IsOutdated] = [lambda: False]

    @st.fragment
    def part() -> None:
        visit = current()
        remarks = list(visit.remarks)
        panel().receive(visit)
        if visit.remarks != remarks:  # They are drawn outside this part.
            st.rerun()
        latest[0] = draw()
        waking.listen(latest[0])
        _rerun_if(latest[0])  # A change during the drawing has woken nobody here.
        panel().forget_undrawn()

    part()
    poll(lambda: latest[0](), seconds if waking.can_wake() else min(seconds, UNWOKEN_SECONDS))


def redraw_part() -> None:
    """Draw the live part again; in a run of the whole page, that page."""
    st.rerun(scope="fragment" if is_fragment_run() else "app")


def wake_outdated() -> None:
    """Redraw every live part that is outdated, or leave that to its next poll."""
    waking.wake_outdated()


def change_later(seconds: float, change: Callable[[], object]) -> None:
    """Make a change in a while, once no page waits to be woken, and wake those that it outdates."""

    def change_and_wake() -> None:
        waking.wait_until_all_are_woken()
        change()
        wake_outdated()

    timer = threading.Timer(seconds, change_and_wake)
    timer.daemon = True
    timer.start()
