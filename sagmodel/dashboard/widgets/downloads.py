"""A download button that gives the file of the visitor's present game.

After a change, the browser shows the old button until the new game has an answer. A click on it
waits for the button that replaces it, and takes that one's file.
"""

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any
from weakref import WeakValueDictionary

import streamlit as st

from sagmodel.dashboard._streamlit.run_queue import wait_for_earlier_runs
from sagmodel.dashboard.state.visit import current, per_visitor
from sagmodel.errors import ScenarioError
from sagmodel.scenario import Scenario

WAIT_SECONDS, LOOK_SECONDS = 10.0, 0.05

ENTRY_SECONDS = 0.75
"""The click also ends an entry in a box, which may reach the server so much later.

A busy browser sends the entry about a quarter of a second after the request for the file.
"""

Make = Callable[[], bytes | str]


@dataclass
class _Offer:
    """What a button would give. It lives for as long as Streamlit keeps that button's call."""

    scenario: Scenario
    make: Make


def download(label: str, make: Make, name: str, **options: Any) -> None:
    """Draw the button. The file is made when it is clicked."""
    visit = current()
    offers: WeakValueDictionary[str, _Offer] = per_visitor("offers", WeakValueDictionary)
    own = offers[label] = _Offer(visit.scenario, make)

    def present_file() -> bytes | str:
        time.sleep(ENTRY_SECONDS)
        wait_for_earlier_runs()
        deadline = time.monotonic() + WAIT_SECONDS
        while (offer := offers.get(label, own)).scenario != visit.scenario:
            if time.monotonic() > deadline:
                raise ScenarioError("The game has changed, and has no such file yet. Try again.")
            time.sleep(LOOK_SECONDS)
        return offer.make()

    st.download_button(
        label, present_file, name, icon=":material/download:", on_click="ignore", **options
    )
