"""Play the searcher: make a plan, and see the path that beats it."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from sagmodel._util.arrays import Floats
from sagmodel.analysis.scoring import (
    check_effort,
    droppable,
    effort_array,
    score_against,
    uniform_plan,
)
from sagmodel.charts.layers import is_sea, legend, plan_layers
from sagmodel.dashboard import controls, inputs, show, solving
from sagmodel.dashboard.address import link_to_state
from sagmodel.dashboard.binding import button
from sagmodel.dashboard.components import board
from sagmodel.dashboard.offloading import derive
from sagmodel.dashboard.text import plain
from sagmodel.dashboard.uploads import table_upload
from sagmodel.dashboard.visit import Visit, current
from sagmodel.errors import ScenarioError
from sagmodel.reports.exports import to_csv
from sagmodel.scenario.kinds import kind_field
from sagmodel.solution import Solution, cell_by_time, digits
from sagmodel.solution.paths import path_text
from sagmodel.solution.summary import summary
from sagmodel.solution.tables import plan_table

STARTS = {
    "uniform": "Uniform over the reachable cells",
    "blind": "Best when durability is ignored",
    "optimum": "The optimum",
    "empty": "Empty",
    "own": "Your own",
}
BRUSH = 0.25
"""A dab of paint adds this share of the time's budget."""

FIGURES, CRUMB = 6, 1e-7
"""To fit a link, a painted plan is rounded down to so many figures, and loses its tiny shares."""


@dataclass
class _Plans:
    """The plans that the visitor can choose from in one game. The chosen one is in their view."""

    visit: Visit
    solution: Solution
    blind: Floats | None = None

    @property
    def has_own(self) -> bool:
        """Whether the visitor has a plan for this number of cells."""
        plan = self.visit.view.plan
        return bool(plan) and len(plan[0]) == self.solution.scenario.cells

    @property
    def chosen(self) -> str:
        """The key in `STARTS` of the plan that is shown."""
        start = self.visit.view.plan_start
        if start in STARTS and start != "own":
            return start
        return "own" if self.has_own else "uniform"

    def effort(self) -> Floats:
        """Return the chosen plan by time and cell."""
        optimum = self.solution.searcher.effort
        if self.chosen == "uniform":
            return uniform_plan(self.solution.game)
        if self.chosen == "optimum":
            return optimum
        if self.chosen == "blind":
            if self.blind is None:
                raise ScenarioError("plan: the one that you chose was still being solved")
            return self.blind
        effort = np.zeros_like(optimum)
        if self.chosen == "own":  # It may have been made for other times of search, or kinds.
            kinds, tables = self.solution.scenario.kinds, self.solution.game.by_kind(effort)
            for kind, table, rows in zip(kinds, tables, self._own_tables(), strict=False):
                if rows and len(rows[0]) == table.shape[1]:
                    table[: len(rows)] = rows[: len(table)]
                    table[: kind.search_start - 1] = 0
        return effort

    def _own_tables(self) -> list[tuple[tuple[float, ...], ...]]:
        return [self.visit.view.plan, *self.visit.view.extra_plans]

    def choose(self, start: str) -> None:
        """Show a ready-made plan, or the visitor's own; if they have none, this one becomes it."""
        if start == "own" and not self.has_own:
            self.enter_within_budget(self.effort())
        else:
            self.visit.set_view(plan_start="" if start == "own" else start)

    def enter(self, effort: Floats) -> None:
        """Make a plan the visitor's own. What that had outside the times of search stays."""
        tables, before = self.solution.game.by_kind(effort), self.visit.view.plan
        for table in tables:
            check_effort(table)
        plans, is_continued = tables.tolist(), self.chosen == "own"
        if is_continued:
            kinds, own = self.solution.scenario.kinds, self._own_tables()
            for kind, rows, old in zip(kinds, plans, own, strict=False):
                if old and len(old[0]) == len(rows[0]):
                    earlier = old[: kind.search_start - 1]
                    rows[:] = [*earlier, *rows[len(earlier) :], *old[len(rows) :]]
            plans += own[len(plans) :]
        self.visit.set_view(plan=plans[0], extra_plans=plans[1:], plan_start="")
        if before and not is_continued:
            self.visit.remarks.append("This replaces your earlier plan. Undo brings that back.")

    def enter_table(self, kind: int, table: pd.DataFrame) -> None:
        """Enter one kind's plan, laid out as cells by times."""
        effort = self.effort().copy()
        self.solution.game.by_kind(effort)[kind] = effort_array(
            self.solution.scenario, table.fillna(0)
        )
        self.enter(effort)

    def enter_within_budget(self, effort: Floats) -> None:
        """Scale a plan into the budget, round it down, and enter it."""
        effort = self.solution.game.within_budget(effort)
        effort[effort < CRUMB * effort.max()] = 0
        amounts, position = np.unique(effort, return_inverse=True)
        rounded = np.array([float(digits.at_least(amount, FIGURES)) for amount in amounts])
        self.enter(rounded[position].reshape(effort.shape))

    def paint(self, sites: list[tuple[int, int]]) -> None:
        """Add a dab at each time and cell, or erase them."""
        game, effort = self.solution.game, self.effort()
        touched = game.drops_at(sites, controls.chosen_kind(self.solution.scenario))
        if self.visit.settings.get("erase"):
            self.enter_within_budget(effort * ~touched)
        else:
            dabs = droppable(game, touched) * BRUSH * game.efforts.budget[:, None]
            self.enter_within_budget(effort + dabs)


def as_searcher(solution: Solution) -> None:
    """Let the visitor make a plan, and show the path that beats it."""
    visit, scenario, game = current(), solution.scenario, solution.game
    plans = _Plans(visit, solution)
    controls.bound(
        st.pills,
        "start from",
        plans.chosen,
        plans.choose,
        "Start from a plan, then paint, type or upload your changes",
        list(STARTS),
        format_func=STARTS.get,
        required=True,
        wrap=True,
    )
    if plans.chosen == "blind":
        plans.blind = _blind_plan(solution)
    effort = plans.effort()
    score, tools = st.columns([3, 1], vertical_alignment="bottom")
    with score, st.container(key="score"):
        path, note = _score(plans, effort)
    with st.container():
        kind = controls.kind_picker(scenario)
    layers = plan_layers(solution, effort, kind)
    with tools, st.container(horizontal=True, vertical_alignment="center"):
        hint = (
            "Painting adds a quarter of that time's budget to a cell, and scales the time's "
            "effort back into its budget."
        )
        controls.setting(st.toggle, "erase", False, "Erase", help=hint)
        button("Undo", visit.undo, icon=":material/undo:", type="tertiary", disabled=not visit.past)
    options: dict[str, Any] = {"on_stroke": plans.paint, "path": path, "kind": kind}
    board("plan board", scenario, game.graph.reachable, layers, **options)
    with st.container():
        if path:
            cells = "" if is_sea(scenario) else f": {path_text(path)}"
            st.markdown(f"The target's best reply is drawn in blue{cells}. {note}")
        if visit.view.plan and not plans.has_own:
            count = len(visit.view.plan[0])
            st.info(
                f"Your own plan is for {count} cells. It comes back with a game of that size, "
                "unless you paint a new one."
            )
        if warning := link_to_state(visit).warning:
            st.warning(f"{warning} Download the plan below to keep it.")
    st.caption(legend(scenario))
    if section := controls.fold("Type or upload the plan"):
        with section:
            _typed(plans, effort, kind)


def _blind_plan(solution: Solution) -> Floats:
    kinds = range(len(solution.scenario.kinds))
    brief = {"durability": 0, "fade": None}
    blind = solution.scenario.replace(
        **{kind_field(kind, name): value for kind in kinds for name, value in brief.items()}
    )
    task = solving.solve_task(blind)
    return solving.awaited(task, "Solving the game without durability…").searcher.effort


def _score(plans: _Plans, effort: Floats) -> tuple[tuple[int, ...], str]:
    """Show what a plan guarantees. Return the path that beats it, and any note on its rounding."""
    solution = plans.solution
    try:
        result = derive(score_against, solution, effort)
    except ScenarioError as error:
        st.error(plain(error))
        is_limited = "cap" in solution.game.efforts.excess(effort)
        button(
            "Cut it down to the limits" if is_limited else "Scale it down to the budget",
            lambda: plans.enter_within_budget(plans.effort()),
        )
        return (), ""
    own, optimal = result.lower_bound, summary(solution)["Value η"]
    is_as_good = own >= solution.lower_bound * (1 - 1e-12)  # Then the same bounds hold for it.
    show.figures_row(
        {
            "Your plan guarantees": digits.percent_at_least(own),
            "Your η": optimal if is_as_good else digits.at_least(own, 5),
            "The optimal η": optimal,
            "Share of the optimum": digits.share_of(own, solution.upper_bound),
        }
    )
    return result.path, result.note


def _typed(plans: _Plans, effort: Floats, kind: int) -> None:
    visit, scenario = plans.visit, plans.solution.scenario
    own = plans.solution.game.by_kind(effort)[kind]
    frame = cell_by_time(own, scenario.kinds[kind].search_start)

    def subject() -> object:
        return visit.scenario, plans.chosen, visit.view.plan, visit.view.extra_plans, kind

    inputs.table(
        "plan table",
        frame.rename(columns=str),
        partial(plans.enter_table, kind),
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
        lambda effort: plans.enter(np.array(effort)),
        lambda: (plans.chosen, visit.view.plan, visit.view.extra_plans),
    )
    csv = partial(to_csv, plan_table(scenario, effort))
    st.download_button("Download the plan", csv, "plan.csv", "text/csv", on_click="ignore")
