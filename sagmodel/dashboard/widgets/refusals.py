"""Entries that were not accepted. Each is explained once: by its control, or else in a notice."""

import json
import zlib
from functools import cache, partial

import streamlit as st

from sagmodel._util.assets import assets
from sagmodel.dashboard._streamlit.markup import SELECTORS
from sagmodel.dashboard.state.binding import button
from sagmodel.dashboard.state.visit import Visit, current
from sagmodel.dashboard.widgets.text import plain
from sagmodel.scenario._messages import in_words


def show_refusal(name: str) -> None:
    """Say beneath a control why its entry was not accepted, if it was not."""
    visit = current()
    if entry := visit.entries.get(name):
        with st.container(key=f"refused-{_id(name)}"):
            st.error(f"Not applied. {plain(in_words(entry.error))}")
            _discard_button(visit, name, "here")


def refusals_out_of_sight(visit: Visit) -> None:
    """Draw a notice for each entry, which shows while its control is out of sight."""
    if not visit.entries:
        return
    with st.container(key="refusals"):
        st.html(_chooser(), unsafe_allow_javascript=True)
    for name, entry in list(visit.entries.items()):
        with st.container(key=f"unseen-{_id(name)}", horizontal=True, vertical_alignment="center"):
            st.warning(
                f"Not applied. {plain(in_words(entry.error))} The page shows the game without "
                "that entry.",
                icon=":material/edit:",
            )
            _discard_button(visit, name, "notice")


@cache
def _chooser() -> str:
    """Return the script that hides each notice which is not needed. It takes no room itself."""
    wrapper, script = SELECTORS["container-wrapper"], assets("dashboard", "refusals.js")
    return (
        f"<div hidden></div><style>{wrapper}:has(> .st-key-refusals) {{ display: none; }}</style>"
        f"<script>{{ const WRAPPER = {json.dumps(wrapper)};\n{script} }}</script>"
    )


def _discard_button(visit: Visit, name: str, where: str) -> None:
    button("Discard", partial(visit.entries.pop, name, None), key=f"discard-{where}-{_id(name)}")


def _id(name: str) -> str:
    """Name an entry in characters that a selector can hold."""
    return f"{zlib.crc32(name.encode()):08x}"
