"""The Plan page's tab for replanning: nothing is found so far, so what is best for the rest?"""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from sagmodel.analysis._replanning import (
    drops_until,
    earlier_drops,
    exposure_after,
    joined_drops,
    with_drops,
)
from sagmodel.charts._course import not_found_layer
from sagmodel.charts.heatmaps import is_map
from sagmodel.charts.layers import shown_layers
from sagmodel.dashboard.jobs import solving
from sagmodel.dashboard.jobs.offloading import derive
from sagmodel.dashboard.layout.messages import messages_here
from sagmodel.dashboard.state.binding import button
from sagmodel.dashboard.state.settings import ReplanSettings
from sagmodel.dashboard.state.visit import Visit
from sagmodel.dashboard.views.plan.whole_sensors import deployment
from sagmodel.dashboard.widgets import inputs, show
from sagmodel.dashboard.widgets.cautions import map_cautions
from sagmodel.dashboard.widgets.controls import bound, setting
from sagmodel.dashboard.widgets.uploads import table_upload
from sagmodel.dashboard.widgets.whole_sensors import guarantee_first
from sagmodel.errors import ScenarioError, listed
from sagmodel.scenario import Scenario
from sagmodel.scenario.edits.draft import changed_fields
from sagmodel.solution import Solution, Status, digits
from sagmodel.solution._proof import proof_sentences
from sagmodel.solution.summary import headline

PLAN, LIST, FILE, NOTHING = "The plan", "The list of whole sensors", "A file", "Nothing new"
ROWS_IN_SIGHT, TABLE_PIXELS = 7, 318

Drops = list[dict[str, Any]]


def draw(visit: Visit) -> None:
    """Take the drops so far, let the visitor correct them, and solve the rest of the search."""
    scenario, settings = visit.scenario, visit.settings.plan.replan
    if scenario.horizon == 1:
        st.subheader("This search has only one time, so there is nothing to replan.", anchor=False)
        return
    lead = st.container()
    entries, result = st.columns([2, 3], gap="medium")
    with entries:
        after = _choices(visit, settings)
        drops = _drops_so_far(visit, settings, after)
    with result, messages_here():
        rest = with_drops(scenario, after, drops)
        solution = solving.awaited(solving.solve_task(rest), "Solving the rest of the search…")
        with lead:
            if not rest._counts_sensors:
                guarantee_first(visit)
            _lead(solution, after)
        use = partial(_use, visit, scenario)
        button("Make this the game", use, type="primary", help="Every page then works on the rest.")
        _pictures(solution, after)


def _after(visit: Visit) -> int:
    """Return the time up to which nothing was found. At first, it is that of the first drops."""
    scenario = visit.scenario
    usual = scenario.first_search - 1 if scenario.dropped else scenario.first_search
    return min(max(visit.settings.plan.replan.after or usual, 1), scenario.horizon - 1)


def _choices(visit: Visit, settings: ReplanSettings) -> int:
    after, place = _after(visit), visit.scenario.place
    clock = place.clock(visit.scenario.horizon) if place else []
    bound(
        st.selectbox,
        "replan after",
        after,
        partial(setattr, settings, "after"),
        "Nothing was found up to and including",
        range(1, visit.scenario.horizon),
        format_func=lambda time: ", ".join([f"time {time}", *clock[time - 1 : time]]),
    )
    label, sources = "Take the drops so far from", [PLAN, LIST, FILE, NOTHING]
    if visit.scenario._counts_sensors:  # A real search's split sensors are nothing like buoys.
        sources = [LIST, *[PLAN] * (visit.scenario.search is None), FILE, NOTHING]
    settings.source.keep_among(sources)
    if setting(st.selectbox, "replan source", settings.source, label, sources) == FILE:
        table_upload(
            "effort",
            "drops file",
            "A list of drops, or a plan",
            lambda effort: setattr(settings, "loaded", np.array(effort)),
            lambda: id(settings.loaded),
            "Such as the CSV file from Whole sensors, with its columns time, cell and count.",
        )
    return after


def _from_source(visit: Visit, settings: ReplanSettings, after: int) -> Drops:
    scenario, source = visit.scenario, settings.source.value
    effort = settings.loaded if source == FILE else None
    if source in {PLAN, LIST} and after >= scenario.first_search:
        solution = solving.solution()
        if solution.status == Status.RUNNING:
            raise solving.Pending
        effort = solution.searcher.effort
        if source == LIST:
            effort = (
                deployment(visit, solution).draw(visit.settings.plan.drops_seed.value).astype(float)
            )
    size = len(scenario.kinds) * scenario.horizon * scenario.cells
    new = drops_until(scenario, effort, after) if effort is not None and effort.size == size else []
    return joined_drops(scenario, new)


def _drops_so_far(visit: Visit, settings: ReplanSettings, after: int) -> Drops:
    """Draw the table of drops, in which the visitor can correct them."""
    scenario = visit.scenario
    settings.taken, settings.shown = (
        _from_source(visit, settings, after),
        (after, settings.source.value),
    )
    if settings.corrected_game != (
        game := (scenario.space.kind, scenario.cells, len(scenario.kinds))
    ):
        settings.corrected_game, settings.corrections = game, {}
    drops, columns = settings.drops(after), ["time", "cell", "amount"]
    columns += ["sensor"] * bool(scenario.extra_sensors)
    st.markdown("**The drops so far**")
    inputs.rows_table(
        "earlier drops",
        pd.DataFrame(drops, columns=columns, dtype=float),
        partial(_correct, visit),
        lambda: settings.drops(settings.shown[0]),
        dict.fromkeys(columns, 70),
        height=TABLE_PIXELS if len(drops) > ROWS_IN_SIGHT else "content",
    )
    said = ["Correct any that differed. The amount is a number of sensors."]
    said += ["The sensor is its kind's number."] * bool(scenario.extra_sensors)
    st.caption(" ".join(said + ["Point at the map to see a cell's number."] * is_map(scenario)))
    if settings.corrections:
        label = f"Forget my corrections for time {listed(sorted(settings.corrections))}"
        button(label, settings.corrections.clear, type="tertiary", icon=":material/undo:")
    return drops


def _correct(visit: Visit, rows: Drops) -> None:
    """Remember each time whose drops the visitor has changed."""
    settings = visit.settings.plan.replan
    after, entered = settings.shown[0], earlier_drops(visit.scenario.replace(dropped=rows))
    before = settings.drops(after)
    known = {drop["time"] for drop in before}
    times = known | {drop["time"] for drop in entered}
    if (last := max(times - known, default=0)) > after:
        raise ScenarioError(
            f"dropped: A drop at time {last} is still to come, as the search has only gone on to "
            f"time {after}. Change one of the two times."
        )
    for time in times:
        old, new = ([drop for drop in drops if drop["time"] == time] for drops in (before, entered))
        if old != new:
            settings.corrections[time] = new


def _lead(solution: Solution, after: int) -> None:
    chance = digits.percent_at_least(derive(exposure_after, solution, after))
    against = " against its best play" if solution.scenario.evades > 0 else ""
    fitted = " on the tracks that it was fitted to" if solution.held_out is not None else ""
    if solution.scenario._counts_sensors:
        st.subheader(f"Over the whole search: {headline(solution)}", anchor=False)
        st.caption(
            f"{proof_sentences(solution)} If nothing was found up to time {after}, split sensors "
            f"would still find the target {chance} of the time{against}. The pictures show those."
        )
        map_cautions()
        return
    st.subheader(
        f"If nothing was found up to time {after}, the best plan for the rest still finds the "
        f"target {chance} of the time{against}{fitted}.",
        anchor=False,
    )
    st.caption(f"Over the whole search: {headline(solution)} {proof_sentences(solution)}")
    map_cautions()


def _pictures(solution: Solution, after: int) -> None:
    scenario = solution.scenario
    layers = [not_found_layer(solution), *shown_layers(solution)[1:-1]]
    time = after + 1 if is_map(scenario) else None
    show.layers("replanned", scenario, solution.game.graph.reachable, layers, time=time)


def _use(visit: Visit, scenario: Scenario) -> None:
    """Take the rest as the game, with what is chosen by now, perhaps just before the click."""
    settings, after = visit.settings.plan.replan, _after(visit)
    if visit.scenario != scenario or settings.shown != (after, settings.source.value):
        raise ScenarioError("after: The choices have just changed. Press the button again.")
    if "earlier drops" in visit.entries:
        raise ScenarioError("dropped: A row of the table is not valid. Correct it first.")
    rest = with_drops(scenario, after, settings.drops(after))
    visit.change(**{name: new for name, (_, new) in changed_fields(scenario, rest).items()})
    settings.corrections.clear()
    visit.go_to("Solve")
