"""Play the searcher: make a plan, and see the path that beats it."""

from functools import partial

import numpy as np
import streamlit as st

from sagmodel._util.arrays import Floats
from sagmodel.analysis.scoring import score_against
from sagmodel.charts.layers import is_sea, legend
from sagmodel.classroom._optimality import own_exposure_text
from sagmodel.dashboard.jobs import solving
from sagmodel.dashboard.jobs.offloading import derive
from sagmodel.dashboard.state.address import link_to_state
from sagmodel.dashboard.state.binding import button
from sagmodel.dashboard.state.visit import current
from sagmodel.dashboard.views.learn.chosen_plan import STARTS, ChosenPlan
from sagmodel.dashboard.widgets import controls, inputs, show
from sagmodel.dashboard.widgets.downloads import download
from sagmodel.dashboard.widgets.editors.plans import plan_editor
from sagmodel.dashboard.widgets.editors.transport import Direct
from sagmodel.dashboard.widgets.text import plain
from sagmodel.dashboard.widgets.uploads import table_upload
from sagmodel.errors import ScenarioError
from sagmodel.reports.exports import to_csv
from sagmodel.scenario.kinds import kind_field
from sagmodel.solution import Solution, cell_by_time, digits
from sagmodel.solution.paths import path_text
from sagmodel.solution.summary import summary
from sagmodel.solution.tables import plan_table


def draw(solution: Solution) -> None:
    """Let the visitor make a plan, and show the path that beats it."""
    visit, scenario = current(), solution.scenario
    plan = ChosenPlan(visit, solution)
    controls.bound(
        st.pills,
        "start from",
        plan.start,
        plan.choose,
        "Start from a plan, then paint, type or upload your changes",
        list(STARTS),
        format_func=STARTS.get,
        required=True,
        wrap=True,
    )
    if plan.start == "blind":
        plan.blind = _blind_plan(solution)
    effort = plan.amounts()
    score, tools = st.columns([3, 1], vertical_alignment="bottom")
    with score, st.container(key="score"):
        path, note = _score(plan, effort)
    kind = plan_editor(plan, effort, Direct(plan.apply), tools, path=path)
    with st.container():
        if path:
            cells = "" if is_sea(scenario) else f": {path_text(path)}"
            st.markdown(f"The target's best reply is drawn in blue{cells}. {note}")
        if visit.view.plan and not plan.has_own:
            count = len(visit.view.plan[0])
            st.info(
                f"Your own plan is for {count} cells. It comes back with a game of that size, "
                "unless you paint a new one."
            )
        if warning := link_to_state(visit).warning:
            st.warning(f"{warning} Download the plan below to keep it.")
    st.caption(legend(scenario))
    if section := controls.folding_section("Type or upload the plan"):
        with section:
            _table_and_files(plan, effort, kind)


def _blind_plan(solution: Solution) -> Floats:
    kinds = range(len(solution.scenario.kinds))
    brief = {"durability": 0, "fade": None}
    blind = solution.scenario.replace(
        **{kind_field(kind, name): value for kind in kinds for name, value in brief.items()}
    )
    task = solving.solve_task(blind)
    return solving.awaited(task, "Solving the game without durability…").searcher.effort


def _score(plan: ChosenPlan, effort: Floats) -> tuple[tuple[int, ...], str]:
    """Show what a plan guarantees. Return the path that beats it, and any note on its rounding."""
    solution = plan.solution
    try:
        result = derive(score_against, solution, effort)
    except ScenarioError as error:
        st.error(plain(error))
        is_limited = "cap" in solution.game.efforts.excess(effort)
        button(
            "Cut it down to the limits" if is_limited else "Scale it down to the budget",
            lambda: plan.store(plan.amounts()),
        )
        return (), ""
    own = result.lower_bound
    show.metrics_row(
        {
            "Your plan guarantees": digits.percent_at_least(own),
            "Your η": own_exposure_text(solution, own),
            "The optimal η": summary(solution)["Value η"],
            "Share of the optimum": digits.share_of(own, solution.upper_bound),
        }
    )
    return result.path, result.note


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
