"""Play the searcher: make a plan, and see the path that beats it."""

from functools import partial
from typing import Any

import numpy as np
import streamlit as st

from sagmodel._util.arrays import Floats
from sagmodel.analysis.scoring import Score, score_against
from sagmodel.charts.layers import is_sea
from sagmodel.classroom._optimality import beside_best_plan, own_exposure_text
from sagmodel.dashboard.jobs import solving
from sagmodel.dashboard.jobs.offloading import derive
from sagmodel.dashboard.state.address import link_to_state
from sagmodel.dashboard.state.binding import button
from sagmodel.dashboard.state.visit import current
from sagmodel.dashboard.views.learn.chosen_plan import STARTS, ChosenPlan
from sagmodel.dashboard.widgets import controls, inputs, show
from sagmodel.dashboard.widgets.answers.briefing import EXPOSURE
from sagmodel.dashboard.widgets.downloads import download
from sagmodel.dashboard.widgets.editors.plans import plan_editor
from sagmodel.dashboard.widgets.editors.transport import Direct
from sagmodel.dashboard.widgets.text import plain
from sagmodel.dashboard.widgets.uploads import table_upload
from sagmodel.errors import ScenarioError
from sagmodel.reports.exports import to_csv
from sagmodel.scenario._messages import in_words
from sagmodel.scenario.kinds import kind_field
from sagmodel.solution import Solution, cell_by_time, digits
from sagmodel.solution.paths import path_text
from sagmodel.solution.tables import plan_table


def draw(solution: Solution) -> None:
    """Let the visitor make a plan, and show the path that beats it."""
    visit = current()
    plan = ChosenPlan(visit, solution)
    headline = st.container()
    starts, tools = st.columns([3, 1], vertical_alignment="bottom")
    with starts:
        _starts(plan)
    if plan.start == "blind":
        plan.blind = _blind_plan(solution)
    effort = plan.amounts()
    with headline:
        result = _score(plan, effort)
    label = (
        "a likely way to be missed" if solution.scenario._has_chance else "the target's safest path"
    )
    reply: dict[str, Any] = {"path": result.path if result else (), "path_label": label}
    kind = plan_editor(plan, effort, Direct(plan.apply), tools, **reply)
    with st.container():
        if result:
            _details(solution, result)
        if visit.view.plan and not plan.has_own:
            st.info(
                f"Your own plan is for {len(visit.view.plan[0])} cells, so it is hidden. It comes "
                "back when the game has that many again, unless you paint a new one."
            )
        if warning := link_to_state(visit).warning:
            st.warning(f"{warning} Download the plan below to keep it.")
    if section := controls.folding_section("Type or upload the plan"):
        with section:
            _table_and_files(plan, effort, kind)


def _starts(plan: ChosenPlan) -> None:
    controls.bound(
        st.pills,
        "start from",
        plan.start,
        plan.choose,
        "Start from a plan, then paint cells to drop more sensors there",
        list(STARTS),
        format_func=STARTS.get,
        required=True,
        wrap=True,
    )


def _blind_plan(solution: Solution) -> Floats:
    kinds = range(len(solution.scenario.kinds))
    brief = {"durability": 0, "fade": None}
    blind = solution.scenario.replace(
        **{kind_field(kind, name): value for kind in kinds for name, value in brief.items()}
    )
    task = solving.solve_task(blind)
    return solving.awaited(
        task, "Finding the best plan for sensors that do not last…"
    ).searcher.effort


def _score(plan: ChosenPlan, effort: Floats) -> Score | None:
    """Say what a plan guarantees, or why it cannot be scored."""
    solution = plan.solution
    try:
        result = derive(score_against, solution, effort)
    except ScenarioError as error:
        st.error(plain(in_words(error)))
        is_limited = "cap" in solution.game.efforts.excess(effort)
        button(
            "Cut it down to the limits" if is_limited else "Scale it down to the budget",
            lambda: plan.store(plan.amounts()),
        )
        return None
    own = result.lower_bound
    # Each has a line to itself, so that the board stays in place while the figures change.
    st.subheader(f"Your plan guarantees {digits.percent_at_least(own)} detection.", anchor=False)
    st.markdown(beside_best_plan(solution, own))
    return result


def _details(solution: Solution, result: Score) -> None:
    """Name the path that beats a plan, and give the plan's η."""
    own = result.lower_bound
    cells = "" if is_sea(solution.scenario) else f": {path_text(result.path)}"
    said = "The target sees your plan and takes the safest path"
    if solution.scenario._has_chance:
        said = "The figure is over all that chance can do. The line is one likely way to be missed"
    st.markdown(f"{said}{cells}. {result.note}")
    show.metrics_row(
        {
            "Your η": own_exposure_text(solution, own),
            "The best plan's η": digits.between(solution.lower_bound, solution.upper_bound),
            "Share of the best η": digits.share_of(own, solution.upper_bound),
        },
        {"Your η": EXPOSURE},
    )


def _table_and_files(plan: ChosenPlan, effort: Floats, kind: int) -> None:
    visit, scenario = plan.visit, plan.solution.scenario
    own = plan.solution.game.by_kind(effort)[kind]
    frame = cell_by_time(own, scenario.kinds[kind].search_start)

    def subject() -> object:
        return visit.scenario, plan.start, visit.view.plan, visit.view.extra_plans, kind

    inputs.table(
        "plan table",
        frame.rename(columns=str),
        partial(plan.enter_table, kind),
        subject,
        column_config=show.number_columns(frame),
        disabled=["_index"],
        alt="Your plan",
    )
    table_upload(
        "effort",
        "plan file",
        "A plan laid out like its download"
        if scenario.extra_sensors
        else "A plan laid out like this table",
        lambda effort: plan.enter(np.array(effort)),
        lambda: (plan.start, visit.view.plan, visit.view.extra_plans),
    )
    csv = partial(to_csv, plan_table(scenario, effort))
    download("Download the plan", csv, "plan.csv", mime="text/csv")
