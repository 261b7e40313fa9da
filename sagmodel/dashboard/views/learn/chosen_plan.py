"""The plan that Play the searcher shows: a ready-made one, or the visitor's own from their link."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from sagmodel._util.arrays import Floats
from sagmodel.analysis.scoring import (
    check_effort,
    effort_array,
    uniform_plan,
)
from sagmodel.dashboard.state.visit import Visit
from sagmodel.dashboard.widgets.editors.plans import EditablePlan
from sagmodel.errors import ScenarioError
from sagmodel.solution import Solution, digits

STARTS = {
    "uniform": "An even spread",
    "blind": "Best if sensors did not last",
    "optimum": "The best plan",
    "empty": "Empty",
    "own": "Your own",
}
BRUSH = 0.25
"""A dab of paint adds this share of the time's budget."""

FIGURES, CRUMB = 6, 1e-7
"""To fit a link, a painted plan is rounded down to so many figures, and loses its tiny shares."""


@dataclass
class ChosenPlan(EditablePlan):
    """The visitor's choice among `STARTS` in one game. Any change makes it their own.

    Attributes
    ----------
    blind
        The best effort when durability is ignored, once that is solved.
    """

    visit: Visit
    solution: Solution
    blind: Floats | None = None

    tools = ("erase", "undo")  # The even spread and the empty plan are among the starts.
    brush_hint = (
        "Painting a cell puts a quarter of that time's sensors there. If none are spare, they "
        "come from the other cells."
    )

    @property
    def has_own(self) -> bool:
        """Whether the visitor has a plan for this number of cells."""
        plan = self.visit.view.plan
        return bool(plan) and len(plan[0]) == self.solution.scenario.cells

    @property
    def start(self) -> str:
        """The key in `STARTS` of the plan that is shown."""
        start = self.visit.view.plan_start
        if start in STARTS and start != "own":
            return start
        return "own" if self.has_own else "uniform"

    def amounts(self) -> Floats:
        """Return the chosen plan's effort."""
        optimum = self.solution.searcher.effort
        if self.start == "uniform":
            return self.even_spread()
        if self.start == "optimum":
            return optimum
        if self.start == "blind":
            if self.blind is None:
                raise ScenarioError("plan: That plan is still being worked out. Try again shortly.")
            return self.blind
        effort = np.zeros_like(optimum)
        if self.start == "own":  # It may have been made for other times of search, or kinds.
            kinds, tables = self.solution.scenario.kinds, self.solution.game.by_kind(effort)
            for kind, table, rows in zip(kinds, tables, self._own_tables(), strict=False):
                if rows and len(rows[0]) == table.shape[1]:
                    table[: len(rows)] = rows[: len(table)]
                    table[: kind.search_start - 1] = 0
        return effort

    def dab(self) -> Floats:
        """Return a share of each time's budget."""
        return BRUSH * self.solution.game.efforts.budget[:, None]

    def even_spread(self) -> Floats:
        """Return the uniform plan."""
        return uniform_plan(self.solution.game)

    def can_undo(self) -> bool:
        """Tell whether the visitor has changed anything, be it the plan or the game."""
        return bool(self.visit.past)

    def undo(self) -> None:
        """Take back the visitor's last change."""
        self.visit.undo()

    def _own_tables(self) -> list[tuple[tuple[float, ...], ...]]:
        return [self.visit.view.plan, *self.visit.view.extra_plans]

    def choose(self, start: str) -> None:
        """Show a ready-made plan, or the visitor's own; if they have none, this one becomes it."""
        if start == "own" and not self.has_own:
            self.store(self.amounts())
        else:
            self.visit.set_view(plan_start="" if start == "own" else start)

    def enter(self, effort: Floats) -> None:
        """Make a plan the visitor's own. What that had outside the times of search stays."""
        tables, before = self.solution.game.by_kind(effort), self.visit.view.plan
        for table in tables:
            check_effort(table)
        plans, is_continued = tables.tolist(), self.start == "own"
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
        effort = self.amounts().copy()
        self.solution.game.by_kind(effort)[kind] = effort_array(
            self.solution.scenario, table.fillna(0)
        )
        self.enter(effort)

    def store(self, amounts: Floats) -> None:
        """Scale a plan into the budget, round it down, and enter it."""
        effort = self.solution.game.within_budget(amounts)
        effort[effort < CRUMB * effort.max()] = 0
        levels, position = np.unique(effort, return_inverse=True)
        rounded = np.array([float(digits.at_least(level, FIGURES)) for level in levels])
        self.enter(rounded[position].reshape(effort.shape))
