"""The Plan page's tab for replanning: nothing is found so far, so what is best for the rest?"""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from sagmodel.analysis._replanning import drops_until, earlier_drops, exposure_after, with_drops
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
from sagmodel.errors import ScenarioError
from sagmodel.scenario import Scenario
from sagmodel.scenario.edits.draft import changed_fields
from sagmodel.solution import Solution, Status, digits
from sagmodel.solution._proof import proof_sentences
from sagmodel.solution.summary import headline

PLAN, LIST, FILE, NOTHING = "The plan", "The list of whole sensors", "A file", "Nothing new"
TABLE_PIXELS = 318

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
    return [*earlier_drops(scenario), *new]


def _drops_so_far(visit: Visit, settings: ReplanSettings, after: int) -> Drops:
    """Draw the table of drops. Corrections last for as long as what they correct stays the same."""
    scenario, taken = visit.scenario, _from_source(visit, settings, after)
    if settings.taken != taken:
        settings.taken, settings.corrected = taken, None
        visit.entries.pop("earlier drops", None)
    settings.shown, drops = (after, settings.source.value), settings.drops
    columns = ["time", "cell", "amount", *["sensor"] * bool(scenario.extra_sensors)]

    def correct(rows: Drops) -> None:
        settings.corrected = earlier_drops(visit.scenario.replace(dropped=rows))

    st.markdown("**The drops so far.** Correct any that differed.")
    inputs.rows_table(
        "earlier drops",
        pd.DataFrame(drops, columns=columns, dtype=float),
        correct,
        lambda: (settings.taken, settings.corrected),
        dict.fromkeys(columns, 70),
        height=TABLE_PIXELS if len(drops) > 7 else "content",
    )
    kinds = f" The sensor is its kind's number, from 1 to {len(scenario.kinds)}."
    cells = " Point at the map to see a cell's number." * is_map(scenario)
    st.caption(f"The amount is a number of sensors.{kinds * bool(scenario.extra_sensors)}{cells}")
    return drops


def _lead(solution: Solution, after: int) -> None:
    chance = digits.percent_at_least(derive(exposure_after, solution, after))
    against = " against its best play" if solution.scenario.evades > 0 else ""
    fitted = " on the tracks that it was fitted to" if solution.held_out is not None else ""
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
    rest = with_drops(scenario, after, settings.drops)
    visit.change(**{name: new for name, (_, new) in changed_fields(scenario, rest).items()})
    visit.go_to("Solve")
