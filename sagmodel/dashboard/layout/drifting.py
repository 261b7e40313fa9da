"""The sidebar's controls for chance: whether the target evades or drifts, and where it starts."""

from functools import partial

import pandas as pd
import streamlit as st

from sagmodel.charts.layers import is_sea
from sagmodel.dashboard.layout import parameters, real_units
from sagmodel.dashboard.state.binding import button
from sagmodel.dashboard.state.settings import PRIOR_BRUSH, PRIOR_ROLE, Setting
from sagmodel.dashboard.state.visit import Visit
from sagmodel.dashboard.widgets import controls, inputs
from sagmodel.dashboard.widgets.controls import bound
from sagmodel.errors import ScenarioError, counted
from sagmodel.game._drift import drift_remarks
from sagmodel.geo._current import RealCurrent
from sagmodel.scenario._chance import Current, MarkovChain, RandomWalk, Tracks
from sagmodel.scenario.edits._chance_fields import USUAL_WALK
from sagmodel.scenario.place import Place
from sagmodel.scenario.spaces import Graph

EVADES, DRIFTS, EITHER = "It evades", "It drifts", "It might do either"
MOTIONS = {
    EVADES: (1.0, "It takes the safest path."),
    DRIFTS: (0.0, "Chance moves it, like a life raft."),
    EITHER: (0.3, "You plan for both."),
}
"""Each choice's usual probability of evading, and its line of help."""

FORMS = {
    "With a current": (Current, "east", {"east": 0.5, "north": 0, "spread": 0.6}),
    "At random": (RandomWalk, "stay", USUAL_WALK),
    "By listed moves": (MarkovChain, "moves", {"moves": []}),
    "Along tracks": (Tracks, "tracks", None),
}
"""Each form of drift, with a field that only it has, and how it begins."""


def draw(visit: Visit) -> None:
    """Draw the choice of how the target moves, what that choice needs, and the prior."""
    scenario = visit.scenario
    motion = {1.0: EVADES, 0.0: DRIFTS}.get(scenario.evades, EITHER)
    bound(
        st.radio,
        "motion",
        motion,
        lambda chosen: visit.revise(*visit.state.draft.with_evading(MOTIONS[chosen][0])),
        "How the target behaves",
        list(MOTIONS),
        captions=[hint for _, hint in MOTIONS.values()],
        label_visibility="collapsed",
    )
    if motion == EITHER:
        controls.amount("evades", 0.1)
    if motion != EVADES:
        _drift(visit)
    _prior(visit)


def _drift(visit: Visit) -> None:
    scenario, drift = visit.scenario, visit.scenario.drift
    forms = dict(FORMS)
    if isinstance(scenario.space, Graph):
        del forms["With a current"]
    if not visit.state.draft.last_drift("tracks"):
        del forms["Along tracks"]
    chosen = next(title for title, (form, *_) in FORMS.items() if isinstance(drift, form))
    bound(
        st.selectbox,
        "form of drift",
        chosen,
        partial(_choose_form, visit),
        "How it drifts",
        list(forms),
    )
    if isinstance(drift, RandomWalk):
        controls.amount("drift.stay", 0.1)
    elif isinstance(drift, Current):
        _current(visit, drift)
    elif isinstance(drift, MarkovChain):
        _listed_moves(visit, drift)
    elif isinstance(drift, Tracks):
        st.caption(
            f"It follows one of {counted(len(drift.tracks), 'track')}, each with its own start."
        )
    if scenario.place:
        _go("Load tracks from a drift model", visit, "Map files")


def _choose_form(visit: Visit, title: str) -> None:
    _, field, usual = FORMS[title]
    visit.change(drift=visit.state.draft.last_drift(field) or usual, evades=visit.scenario.evades)


def _current(visit: Visit, current: Current) -> None:
    place = visit.scenario.place
    if place and place.step_hours:
        _real_current(visit, current, place)
    else:
        controls.amount("drift.east")
        if is_sea(visit.scenario) or current.north:
            controls.amount("drift.north")
        controls.amount("drift.spread", 0.1)
    for said in drift_remarks(visit.scenario):
        st.caption(said)


def _shown_current(visit: Visit) -> RealCurrent:
    """Return the current as entered, if that still gives the game's. So 0 knots has a bearing."""
    current, place = visit.scenario.drift, visit.scenario.place
    if not (isinstance(current, Current) and place):
        raise ScenarioError("current: The game no longer has a current at a real place.")
    entered = visit.settings.place.entered_current
    is_true = entered is not None and entered.in_cells(place) == dict(current)
    return entered if entered and is_true else RealCurrent.of(current, place)


def _real_current(visit: Visit, current: Current, place: Place) -> None:
    shown, unit = _shown_current(visit), real_units.length_unit()

    def take(name: str, factor: float, entry: float) -> None:
        real = _shown_current(visit)._replace(**{name: entry * factor})
        visit.change(drift=real.in_cells(visit.scenario.place or place))
        visit.settings.place.entered_current = real

    boxes = {
        "knots": ("Current, in knots", 1.0, 0.25, "With the wind's push on the target, if any."),
        "bearing": (
            "Bearing, in degrees",
            1.0,
            15.0,
            "Where the current flows to: 0 is north, and 90 is east.",
        ),
        "spread_km": (
            f"Spread after an hour, in {unit.plural}",
            unit.km,
            0.25,
            "How far it strays from the current, along each axis (the standard deviation). After "
            "four hours it is twice that.",
        ),
    }
    for name, (label, factor, step, hint) in boxes.items():
        value = float(f"{getattr(shown, name) / factor:.6g}")
        apply = partial(take, name, factor)
        bound(
            st.number_input,
            f"current {name}",
            value,
            apply,
            label,
            step=step,
            format="%g",
            help=hint,
        )


def _listed_moves(visit: Visit, chain: MarkovChain) -> None:
    st.caption(
        "Each row is the chance of a move between two cells in one step. The target stays with the "
        "chance that is left. A move to 0 leaves the map for good."
    )
    rows = [(move.origin, move.destination, move.probability) for move in chain.moves]
    inputs.rows_table(
        "drift moves",
        pd.DataFrame(rows, columns=["from", "to", "probability"], dtype=float),
        lambda moves: visit.change(drift={"moves": moves}),
        partial(visit.value_of, "drift"),
        {"from": 60, "to": 60, "probability": 109},
    )


def _prior(visit: Visit) -> None:
    scenario = visit.scenario
    if isinstance(scenario.drift, Tracks) and scenario.evades == 0:
        return
    bound(
        st.toggle,
        "has prior",
        scenario.prior is not None,
        lambda on: visit.revise(*visit.state.draft.with_prior(on)),
        "Start by a probability map",
    )
    if scenario.prior is None:
        real_units.say_beneath(
            "Each start cell is as likely."
            if scenario.evades == 0
            else "The target picks among its start cells."
        )
        return
    parameters.numbers_box(visit, "prior")
    _go("Paint the probability map", visit, "Editor", visit.settings.maps.brush)
    if scenario.place:
        _go("Load it from a map file", visit, "Map files", visit.settings.maps.file_role)


def _go(label: str, visit: Visit, tab: str, choose: Setting[str] | None = None) -> None:
    """Draw a button that opens a tab of the Maps page, with a setting turned to the prior."""

    def go() -> None:
        if choose:
            choose.set(PRIOR_BRUSH if tab == "Editor" else PRIOR_ROLE)
        visit.go_to("Maps", tab)

    button(label, go, type="tertiary", icon=":material/arrow_forward:")
