"""Entries that were not accepted. Each is explained once: by its control, or else in a notice."""

import zlib
from functools import partial

import streamlit as st

from sagmodel.dashboard._streamlit.markup import with_selectors
from sagmodel.dashboard.state.binding import button
from sagmodel.dashboard.state.visit import Visit, current
from sagmodel.dashboard.widgets.text import plain
from sagmodel.scenario._messages import in_words

_ONLY_IF_OUT_OF_SIGHT = """
body:has(.st-key-refused-ID:not(:--sidebar[aria-expanded="false"] *, details:not([open]) *))
  :--container-wrapper:has(> .st-key-unseen-ID) { display: none; }
"""
"""Only the browser knows whether the sidebar is folded away, so it chooses between the two."""


def show_refusal(name: str) -> None:
    """Say beneath a control why its entry was not accepted, if it was not."""
    visit = current()
    if entry := visit.entries.get(name):
        with st.container(key=f"refused-{_id(name)}"):
            st.error(f"Not applied. {plain(in_words(entry.error))}")
            _discard_button(visit, name, "here")


def refusals_out_of_sight(visit: Visit) -> None:
    """Draw a notice for each entry, which shows while its control is folded away or elsewhere."""
    if not visit.entries:
        return
    rules = "".join(_ONLY_IF_OUT_OF_SIGHT.replace("ID", _id(name)) for name in visit.entries)
    st.html(f"<style>{with_selectors(rules)}</style>")
    for name, entry in list(visit.entries.items()):
        with st.container(key=f"unseen-{_id(name)}", horizontal=True, vertical_alignment="center"):
            st.warning(
                f"Not applied. {plain(in_words(entry.error))} The page shows the game without "
                "that entry.",
                icon=":material/edit:",
            )
            _discard_button(visit, name, "notice")


def _discard_button(visit: Visit, name: str, where: str) -> None:
    button("Discard", partial(visit.entries.pop, name, None), key=f"discard-{where}-{_id(name)}")


def _id(name: str) -> str:
    """Name an entry in characters that a selector can hold."""
    return f"{zlib.crc32(name.encode()):08x}"
