"""Judge a searcher's plan by the target's best reply to it."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from sagmodel._util.arrays import Floats
from sagmodel.errors import ScenarioError, quoted, require
from sagmodel.game import Game
from sagmodel.game.certificate import certify_effort, cheapest_route, detection_probability
from sagmodel.game.routes import cells_of
from sagmodel.scenario import Scenario

SOLVER_EXCESS, UNNOTICED_EXCESS = 1e-7, 1e-9
"""A plan may always pass a budget by the first share. Below the second, it gets no note."""

MOST_DECIMALS = 13

MOST_ROUNDING = 0.05
"""However few decimals a plan has, an excess above this fraction is not put down to rounding."""


@dataclass(frozen=True)
class Score:
    """What a plan guarantees.

    Attributes
    ----------
    lower_bound
        The exposure of `path`, which is the least of any feasible path.
    effort
        The plan that was scored, by time and cell.
    note
        Says so if the plan was scaled down; otherwise empty.
    """

    lower_bound: float
    path: tuple[int, ...]
    effort: Floats = field(repr=False)
    note: str = ""

    @property
    def detection_probability(self) -> float:
        """The probability of detection that the plan guarantees."""
        return detection_probability(self.lower_bound)

    def to_dict(self) -> dict[str, Any]:
        """Return what ``sagmodel score --json`` prints."""
        return {
            "lower_bound": self.lower_bound,
            "detection_probability": self.detection_probability,
            "path": list(self.path),
            "note": self.note,
        }


def score(scenario: Scenario, plan: pd.DataFrame | ArrayLike) -> Score:
    """Find what a plan guarantees, and the path that beats it.

    Parameters
    ----------
    scenario
        The game.
    plan
        The effort, with cells as rows and times as columns, like `Solution.effort`. An array may
        also have a row for each time, where its shape shows that.

    Returns
    -------
    Score

    Raises
    ------
    ScenarioError
        If the plan is over its budget. Where rounding explains that, it is scaled down instead.

    Examples
    --------
    >>> import sagmodel
    >>> scenario = sagmodel.preset("paper-4.1-tc2")
    >>> solution = sagmodel.solve(scenario)
    >>> round(sagmodel.score(scenario, solution.effort / 2).lower_bound, 3)
    1.336
    """
    require("scenario", scenario, Scenario)
    if not isinstance(plan, pd.DataFrame):
        plan = _labelled(scenario, plan)
    return score_effort(Game.from_scenario(scenario), effort_array(scenario, plan))


def _labelled(scenario: Scenario, plan: ArrayLike) -> pd.DataFrame:
    """Tell from an array's shape which way it lies, and whether it starts at time 1 or at τ."""
    try:
        array: Floats = np.ma.asarray(plan, dtype=float).filled(np.nan)
    except (TypeError, ValueError, OverflowError):
        raise ScenarioError(f"effort: must be a table of numbers, not {quoted(plan)}") from None
    cells, all_times = range(1, scenario.cells + 1), range(1, scenario.horizon + 1)
    readings = [
        pd.DataFrame(oriented, index=cells, columns=times)
        for oriented in (array, array.T)
        for times in (scenario.search_times, all_times)
        if oriented.shape == (len(cells), len(times))
    ]
    if not readings:
        raise ScenarioError(
            f"effort: needs {len(cells)} cells by {len(scenario.search_times)} times, but its "
            f"shape is {array.shape}"
        )
    if not all(readings[0].equals(other) for other in readings[1:]):
        raise ScenarioError(
            "effort: the array is square, so its rows may be cells or times. Give a DataFrame "
            "with the cells as its index and the times as its columns."
        )
    return readings[0]


def effort_array(scenario: Scenario, plan: pd.DataFrame) -> Floats:
    """Turn a table of cells by times into an array by time and cell. What it omits is 0."""
    cells, times = range(1, scenario.cells + 1), range(1, scenario.horizon + 1)
    try:
        table = plan.rename(index=int, columns=int).astype(float)
        effort = table.reindex(index=cells, columns=times, fill_value=0.0).to_numpy().T
    except (AttributeError, TypeError, ValueError, OverflowError):
        raise ScenarioError(
            "effort: must be a table of numbers, with each cell and time once"
        ) from None
    if not (set(table.index) <= set(cells) and set(table.columns) <= set(times)):
        raise ScenarioError(
            f"effort: rows must be cells 1 to {cells[-1]}, and columns times 1 to {times[-1]}"
        )
    return effort


def check_effort(effort: Floats) -> None:
    """Refuse an effort by time and cell that holds anything but finite numbers from 0 up."""
    for time, cell in np.argwhere(~(np.isfinite(effort) & (effort >= 0)))[:1]:
        raise ScenarioError(
            f"effort: cell {cell + 1} at time {time + 1} must be a number, 0 or more"
        )


def score_effort(game: Game, effort: Floats) -> Score:
    """Score an effort by time and cell."""
    check_effort(effort)
    with np.errstate(over="ignore", invalid="ignore"):
        decimals = next(
            (d for d in range(MOST_DECIMALS) if np.array_equal(effort.round(d), effort)),
            MOST_DECIMALS,
        )
        rounding = (effort > 0) * 0.5 * 10.0**-decimals
        caps = [
            (f"at time {t + 1}", effort[t].sum(), rounding[t].sum(), cap)
            for t, cap in enumerate(game.budget)
        ]
        if game.stock is not None:
            caps.append(("in all", effort.sum(), rounding.sum(), game.stock))
    over: list[str] = []
    for when, spent, allowance, cap in caps:
        if spent > cap * (1 + SOLVER_EXCESS) + min(allowance, MOST_ROUNDING * cap):
            raise ScenarioError(
                f"effort: the plan spends {spent:.6g} {when}, but the budget is {cap:.6g}"
            )
        if spent > cap * (1 + UNNOTICED_EXCESS):
            over.append(when.removeprefix("at time ") if over else when)
    note = (
        f"The plan is over its budget by rounding alone ({', '.join(over)}), and was scaled down."
    )
    certified = certify_effort(game, effort)
    path = cells_of(game.graph, cheapest_route(game, certified.effort))
    return Score(certified.bound, path, certified.effort.copy(), note if over else "")


def uniform_plan(game: Game) -> Floats:
    """Spread each time's budget evenly over the exposed cells that the target can be in."""
    return game.spread(game.graph.reachable & (game.efficiency > 0))
