"""The form for a real search. Its entries stay as they were typed."""

from functools import partial
from typing import Any, NamedTuple

import streamlit as st

from sagmodel._search.planning import game_and_exposure
from sagmodel.dashboard.jobs import solving
from sagmodel.dashboard.state.binding import button
from sagmodel.dashboard.state.settings import SearchForm
from sagmodel.dashboard.state.visit import Visit
from sagmodel.dashboard.widgets.controls import bound, folding_section, setting
from sagmodel.dashboard.widgets.text import plain
from sagmodel.errors import ScenarioError
from sagmodel.io._search_form import read_search, search_texts
from sagmodel.scenario import Scenario
from sagmodel.scenario._messages import in_words
from sagmodel.scenario._search import Search
from sagmodel.workers.jobs import Task

SECONDS = 90.0
EVADES, DRIFTS, EITHER = TARGETS = ("Evades", "Drifts", "Might do either")
BUOYS, SWEEPERS = SENSORS = ("Stay put, with a range", "Move, and sweep")


class Field(NamedTuple):
    """A box of the form. It shows the `empty` text while nothing is typed in it."""

    label: str
    hint: str
    empty: str = ""
    pixels: int = 135


_SINCE = "Counted from when it was last seen, such as 1.5 h or 90 min. Or a time, such as at 07:30."
FIELDS = {
    "position": Field("Last seen at", "Such as 36.0, -5.83 or 36°00′N 5°50′W.", pixels=215),
    "start_time": Field(
        "When (UTC)",
        "Such as 06:00, now, or 1 May 2030 06:00. Without it, times count from the sighting.",
        "Optional",
        190,
    ),
    "knots": Field("Top speed", "Over the ground, in knots. Or give a unit, such as 18 km/h."),
    "delay_hours": Field("We arrive after", _SINCE),
    "hours": Field("Search ends after", _SINCE, pixels=150),
    "sensors": Field("Sensors in all", "How many there are to drop."),
    "per_hour": Field(
        "Drops an hour", "The first goes in on arrival, and the rest at this pace.", "All at once"
    ),
    "range_km": Field(
        "Range",
        "A buoy stays put, and detects whatever comes this near. In km, or such as 2 NM or "
        "4000 yd. For sensors that move, see More choices.",
    ),
    "sweep_rate": Field(
        "Sweep rate",
        "For a sensor that moves: its speed times the width that it sweeps, in km² an hour. A buoy "
        "does not sweep, so give it a range.",
    ),
    "life_hours": Field("Each works for", "Such as 3 h or 45 min."),
    "evades": Field("Chance it evades", "Such as 30%. Otherwise it drifts.", pixels=150),
    "current_knots": Field("Drift speed", "In knots, with the wind's part included."),
    "bearing": Field("Drifts towards", "Degrees from north, or such as NE."),
    "spread_km": Field(
        "Strays in an hour",
        "How far it typically strays from the drift in the first hour: the standard deviation "
        "along each axis. After four hours it is twice that.",
        pixels=150,
    ),
    "error_km": Field("Position may be off by", "In km, or such as 1 NM.", "0 km", 190),
    "at_once": Field(
        "Drops at one moment",
        "More than 1 if several aircraft drop, or if a batch takes no time to lay. An hour's drops "
        "still keep to their limit.",
        "1",
        190,
    ),
}


def planning_task(search: Search, background: bool = False) -> Task[tuple[Scenario, float]]:
    """Describe the work of making a search's game, and of finding what it guarantees."""
    search = search.replace()
    call = partial(game_and_exposure, search)
    return Task(("plan search", search), call, SECONDS, stoppable=True, background=background)


def draw(visit: Visit) -> None:
    """Draw the form, and make the game that has been asked for."""
    form = visit.settings.plan.search
    if (search := visit.scenario.search) and search != form.followed:
        fill(form, search)
    if search != form.followed:
        form.followed, form.error = search, ""
    rows = _shown_fields(form)
    with st.container(key="search-form", border=True):
        with st.container(horizontal=True):
            _boxes(form, rows[0])
        with st.container(horizontal=True, vertical_alignment="bottom"):
            _boxes(form, rows[1])
            setting(
                st.segmented_control,
                "search target",
                form.target,
                "The target",
                TARGETS,
                required=True,
            )
        with st.container(horizontal=True):
            _boxes(form, rows[2])
        with st.container(horizontal=True, vertical_alignment="top"):
            button("Plan the search", partial(ask, visit), type="primary")
            if section := folding_section("More choices"):
                with section, st.container(horizontal=True):
                    setting(
                        st.segmented_control,
                        "search sensors",
                        form.sensors,
                        "The sensors",
                        SENSORS,
                        required=True,
                    )
                    _boxes(form, rows[3])
    with st.container():
        if form.asked:
            _make_game(visit, form.asked)
        if form.error:
            st.error(plain(in_words(form.error)), icon=":material/error:")


def _shown_fields(form: SearchForm) -> list[list[str]]:
    """List the boxes that apply, row by row."""
    target, reach = form.target.value, "range_km" if form.sensors.value == BUOYS else "sweep_rate"
    return [
        ["position", "start_time", *["knots"] * (target != DRIFTS), "delay_hours", "hours"],
        ["sensors", "per_hour", reach, "life_hours"],
        ["evades"] * (target == EITHER)
        + ["current_knots", "bearing", "spread_km"] * (target != EVADES),
        ["error_km", "at_once"],
    ]


def _boxes(form: SearchForm, names: list[str]) -> None:
    for name in names:
        label, hint, empty, pixels = FIELDS[name]
        options: dict[str, Any] = {"help": hint, "placeholder": empty, "width": pixels}
        take = partial(form.texts.__setitem__, name)
        bound(st.text_input, f"search {name}", form.texts.get(name, ""), take, label, **options)


def fill(form: SearchForm, search: Search) -> None:
    """Show a search in the form. A box that is right already, or is of no use, keeps its entry."""
    is_answered = entries(form) == form.answered and not (form.error or form.asked)
    is_answered &= bool(form.followed and form.followed.evades == search.evades)
    form.target.set({1.0: EVADES, 0.0: DRIFTS}.get(search.evades, EITHER))
    form.sensors.set(BUOYS if search.range_km else SWEEPERS)
    texts = search_texts(search)
    held = search_texts(form.followed) if form.followed and is_answered else {}
    shown = (name for row in _shown_fields(form) for name in row)
    form.texts |= {name: texts[name] for name in shown if texts[name] != held.get(name)}
    form.answered, form.error = entries(form), ""


def entries(form: SearchForm) -> dict[str, str]:
    """Return the texts that apply, by field."""
    texts = {name: form.texts.get(name, "") for row in _shown_fields(form) for name in row}
    return {"evades": "0" if form.target.value == DRIFTS else "1"} | texts


def ask(visit: Visit) -> None:
    """Ask for the game of the search that the form holds."""
    form = visit.settings.plan.search
    texts = entries(form)
    try:
        for name, text in texts.items():
            if not (text.strip() or FIELDS[name].empty):
                raise ScenarioError(f"{name}: Fill in “{FIELDS[name].label}”.")
        form.asked, form.answered, form.error = read_search(texts), texts, ""
    except ScenarioError as error:
        form.asked, form.error = None, str(error)


def _make_game(visit: Visit, search: Search) -> None:
    form, (outcome,) = visit.settings.plan.search, solving.outcomes([planning_task(search)], 0.2)
    if outcome is None:
        st.info("Trying a few sizes of cell and step. That takes some seconds…")
        raise solving.Pending
    form.asked = None
    if isinstance(outcome, ScenarioError):
        form.error = str(outcome)
        return
    form.followed = outcome[0].search
    visit.open(outcome[0])
    st.rerun()
