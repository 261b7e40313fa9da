"""Entries that were not accepted."""

import streamlit as st

from sagmodel.dashboard.state.visit import current
from sagmodel.dashboard.widgets.text import plain
from sagmodel.scenario._messages import in_words


def show_refusal(name: str) -> None:
    """Say beneath a control why its entry was not accepted, if it was not."""
    if entry := current().entries.get(name):
        st.error(plain(in_words(entry.error)))
