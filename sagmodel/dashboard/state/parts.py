"""Redraw only the parts of a page that a tweak has changed.

Most of the time of a run goes into the sidebar, in the server and in the browser, and a moved
slider leaves that as it is. So a page's parts are fragments, and a control's callback names those
to run. Whatever else happens, even inside a part, runs the whole page.
"""

from collections.abc import Callable
from dataclasses import dataclass, field

import streamlit as st

from sagmodel.dashboard.state import history
from sagmodel.dashboard.state.binding import panel
from sagmodel.dashboard.state.visit import Visit, current, per_visitor
from sagmodel.scenario import Scenario
from sagmodel.scenario.edits.draft import changed_fields

IsOutdated = Callable[[Scenario, set[str]], bool]
"""Takes the game before a tweak, and the fields that the tweak changed."""

TWEAKS = {
    "durability",
    "search_start",
    "budget",
    "efficiency",
    "energy",
    "reach",
    "cost_exponent",
    "horizon",
}
"""A change to one of these alone adds no control to the sidebar, and removes none."""


@dataclass
class _Parts:
    """The parts of the page as it was last drawn in full.

    Attributes
    ----------
    is_whole
        Whether that run ended, and its parts cover all that a tweak can change.
    due
        The parts that a tweak has outdated, and that have not been drawn since.
    is_partial_run
        Whether a part has run by itself since.
    """

    is_outdated: dict[str, IsOutdated] = field(default_factory=dict)
    is_whole: bool = False
    due: set[str] = field(default_factory=set)
    is_partial_run: bool = False


def _parts() -> _Parts:
    return per_visitor("parts", _Parts)


def begin_page() -> None:
    """Note that a run of the whole page begins."""
    st.session_state["parts"] = _Parts()


def allow_tweaks() -> None:
    """Note that the page is drawn, and that its parts cover all that a tweak can change."""
    _parts().is_whole = True


def is_partial_run() -> bool:
    """Tell whether only some parts of the page are being drawn."""
    return _parts().is_partial_run


def part(name: str, draw: Callable[[], object], is_outdated: IsOutdated = lambda *_: True) -> None:
    """Draw a part of the page."""
    is_called_here = True

    @st.fragment(key=name)
    def run() -> None:
        _parts().is_partial_run |= not is_called_here
        if is_partial_run() and name not in _parts().due:
            st.rerun()
        draw()
        _parts().due.discard(name)

    _parts().is_outdated[name] = is_outdated
    try:
        run()
    finally:
        is_called_here = False  # Any later call is Streamlit's, in a run of fragments only.


def on_tweak(name: str) -> None:
    """Take a control's change, and redraw the outdated parts if that will do. It is a callback."""
    visit, parts = current(), _parts()
    before, view = visit.scenario, visit.view
    if history.needs_whole_run() or not (parts.is_whole and _is_quiet(visit)):
        return
    if not st.context.url:  # Only a browser keeps the parts that a run leaves out.
        return
    panel().receive(visit)
    changed = set(changed_fields(before, visit.scenario))
    if changed == {name} and view is visit.view and _is_quiet(visit):
        parts.due |= {each for each, test in parts.is_outdated.items() if test(before, changed)}
        st.rerun(sorted(parts.due))


def _is_quiet(visit: Visit) -> bool:
    """Tell whether the page has no notice, and no other page is to come."""
    return not (visit.remarks or visit.entries or visit.destination or visit.link_error)
