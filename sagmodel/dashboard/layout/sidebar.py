"""The sidebar, which is the same on every page: presets, four main controls, then the folds."""

from collections import defaultdict
from functools import partial

import streamlit as st

from sagmodel.charts._palette import THEMES
from sagmodel.dashboard.layout import parameters, real_units
from sagmodel.dashboard.layout.folds import FOLDS
from sagmodel.dashboard.state.binding import button, panel
from sagmodel.dashboard.state.parts import part
from sagmodel.dashboard.state.visit import Visit, per_visitor
from sagmodel.dashboard.widgets import controls
from sagmodel.dashboard.widgets.components import style
from sagmodel.scenario import Scenario

REFUSED = "⚠ An entry here was not applied"


def sidebar(visit: Visit) -> None:
    """Draw the sidebar."""

    def is_preset_outdated(before: Scenario, _: object) -> bool:
        was, now = map(parameters.matching_preset, (before, visit.scenario))
        return was != now or len(visit.past) == 1

    def are_marks_outdated(before: Scenario, _: object) -> bool:
        return _marks(visit, before) != _marks(visit, visit.scenario)

    style("sidebar.css")
    with st.sidebar:
        part("preset", partial(_preset_and_undo, visit), is_preset_outdated)
        part("searcher", partial(_searcher, visit), _is_searcher_outdated)
        part("target and clock", partial(_target_and_clock, visit), _is_horizon_outdated)
        with st.container(key="folds"):
            for title in FOLDS:
                _fold(visit, title)
        controls.setting(
            st.toggle,
            "typing",
            visit.settings.types_numbers,
            "Type numbers instead of sliding",
            help="For values beyond the end of a slider.",
        )
        part("marks", partial(_draw_marks, visit), are_marks_outdated)


def _preset_and_undo(visit: Visit) -> None:
    button(
        "Undo the last change",
        visit.undo,
        key="sidebar-undo",
        icon=":material/undo:",
        type="tertiary",
        disabled=not visit.past,
    )
    parameters.choose_preset(visit)


def _heading(title: str, colour: str = "") -> None:
    """Say whose controls follow, with a dot in the colour that this side has in the pictures."""
    shades = ", ".join(THEMES[theme][colour] for theme in ("light", "dark")) if colour else ""
    dot = f'<span style="background: light-dark({shades})"></span>' if colour else ""
    st.html(f'<h2 class="side">{dot}{title}</h2>')


def _searcher(visit: Visit) -> None:
    _heading("The searcher", "sensors")
    parameters.with_help_line(visit, "durability")
    parameters.with_help_line(visit, "search_start")


def _is_searcher_outdated(before: Scenario, changed: set[str]) -> bool:
    """Tell whether a tweak changes these sliders' ranges or lines, or came from the page's own."""
    is_behind = any(each.is_outdated for each in controls.controls_of("durability").values())
    has_new_line = bool(before.place and changed & {"durability", "search_start"})
    return is_behind or has_new_line or "horizon" in changed


def _target_and_clock(visit: Visit) -> None:
    _heading("The target", "target")
    controls.bound(
        st.toggle,
        "unlimited",
        visit.scenario.energy is None,
        lambda on: visit.revise(*visit.state.draft.limit_energy(not on)),
        "Unlimited energy",
    )
    if visit.scenario.energy is None:
        st.html('<p class="label">Energy e₀</p>')
        effect = "A limit helps the searcher." if visit.scenario.evades else parameters.NO_FUEL
        effect = parameters.IN_THE_FORM if visit.scenario.search else effect
        real_units.say_beneath(f"The target never runs out of fuel.\n{effect}")
    else:
        parameters.with_help_line(visit, "energy")
    _heading("The clock")
    parameters.with_help_line(visit, "horizon")


def _is_horizon_outdated(before: Scenario, changed: set[str]) -> bool:
    return before.place is not None and "horizon" in changed


def _controls_in() -> dict[str, set[str]]:
    """Return the names of the controls that each fold has held, by its title."""
    return per_visitor("controls in folds", lambda: defaultdict(set))


def _fold(visit: Visit, title: str) -> None:
    fold = FOLDS[title]
    if section := controls.folding_section(title):
        others = set(panel().drawn)
        with section:
            part(
                title,
                partial(fold.draw, visit),
                lambda before, _: not fold.is_steady or before.place is not None,
            )
        _controls_in()[title] |= panel().drawn - others


def _marks(visit: Visit, scenario: Scenario) -> dict[str, str]:
    """Return what to say under the title of each fold that has something to say."""
    said = {}
    for title, fold in FOLDS.items():
        if visit.entries.keys() & _controls_in()[title]:
            said[title] = REFUSED
        elif in_use := fold.in_use(scenario, visit.view):
            said[title] = f"In use: {', '.join(in_use)}"
    return said


def _draw_marks(visit: Visit) -> None:
    """Mark the folds by a style sheet. A fold whose title changed would be a new widget."""
    rules = "".join(
        f'{controls.section_selector(title)} {{ --mark: "{mark}"; }}'
        for title, mark in _marks(visit, visit.scenario).items()
    )
    st.html(f'<span class="marks"></span><style>{rules}</style>')
