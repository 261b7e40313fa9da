"""Judge a searcher's plan by the target's best reply to it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from sagmodel._util.arrays import Floats, Mask
from sagmodel.errors import ScenarioError, quoted, require
from sagmodel.game import Game, Sensor
from sagmodel.game.certificate import certify_effort, cheapest_route, detection_probability
from sagmodel.game.routes import cells_of
from sagmodel.scenario import Scenario
from sagmodel.solution import Solution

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
        The plan that was scored, by time and cell. Several kinds stand below each other.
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
        also have a row for each time, where its shape shows that. With several kinds of sensor,
        give a list of such tables, or an array by kind, time and cell, or what `read_plan` returns.

    Returns
    -------
    Score

    Raises
    ------
    ScenarioError
        If the plan breaks a budget or a cap, or drops where it may not. Where rounding explains
        an excess, the plan is cut down instead.

    Examples
    --------
    >>> import sagmodel
    >>> scenario = sagmodel.preset("paper-4.1-tc2")
    >>> solution = sagmodel.solve(scenario)
    >>> round(sagmodel.score(scenario, solution.effort / 2).lower_bound, 3)
    1.336
    """
    require("scenario", scenario, Scenario)
    if (counts := _by_kind_time_and_cell(scenario, plan)) is not None:
        effort = counts.reshape(-1, scenario.cells)
    elif scenario.extra_sensors:
        effort = _of_several_kinds(scenario, plan)
    else:
        effort = _of_one_kind(scenario, plan)
    return score_effort(Game.from_scenario(scenario), effort, scenario.kind_labels)


def _by_kind_time_and_cell(scenario: Scenario, plan: Any) -> Floats | None:
    """Return a plan as an array if it is laid out as a draw of whole sensors is."""
    if isinstance(plan, list | tuple) and any(isinstance(each, pd.DataFrame) for each in plan):
        return None
    try:
        array: Floats = np.ma.asarray(plan, dtype=float).filled(np.nan)
    except (TypeError, ValueError, OverflowError):
        return None
    return array if array.shape == (len(scenario.kinds), scenario.horizon, scenario.cells) else None


def _of_one_kind(scenario: Scenario, plan: pd.DataFrame | ArrayLike) -> Floats:
    table = plan if isinstance(plan, pd.DataFrame) else _labelled(scenario, plan)
    return effort_array(scenario, table)


def _of_several_kinds(scenario: Scenario, plan: Any) -> Floats:
    """Read a plan for each kind, and put them below each other."""
    kinds = range(len(scenario.kinds))
    if isinstance(plan, pd.DataFrame) and plan.index.nlevels == 2:
        plan = [table.droplevel(0) for _, table in plan.groupby(level=0, sort=False)]
    if not (isinstance(plan, list | tuple) and len(plan) == len(kinds)):
        raise ScenarioError(
            f"effort: the game has {len(kinds)} kinds of sensor, so give a list with a table for "
            "each, like Solution.effort_by_sensor"
        )
    return np.concatenate([_of_one_kind(scenario.with_only(kind), plan[kind]) for kind in kinds])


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


def check_effort(effort: Floats, prefix: str = "effort: ") -> None:
    """Refuse an effort by time and cell that holds anything but finite numbers from 0 up."""
    for time, cell in np.argwhere(~(np.isfinite(effort) & (effort >= 0)))[:1]:
        raise ScenarioError(
            f"{prefix}cell {cell + 1} at time {time + 1} must be a number, 0 or more"
        )


def score_effort(game: Game, effort: Floats, labels: Sequence[str] = ()) -> Score:
    """Score an effort by time and cell. The `labels` name several kinds of sensor in messages."""
    over: list[str] = []
    for kind, (sensor, own) in enumerate(zip(game.sensors, game.by_kind(effort), strict=True)):
        label = labels[kind] if labels else str(kind + 1)
        prefix = f"effort of sensor {label}: " if game.extra_sensors else "effort: "
        check_effort(own, prefix)
        excesses = _excesses_by_rounding(sensor, own, prefix)
        over += [f"sensor {label} {each}" for each in excesses] if game.extra_sensors else excesses
    places = [over[0], *(each.removeprefix("at time ") for each in over[1:])] if over else []
    note = (
        f"The plan is over its budget by rounding alone ({', '.join(places)}), and was scaled down."
    )
    certified = certify_effort(game, effort)
    path = cells_of(game.graph, cheapest_route(game, certified.effort))
    return Score(certified.bound, path, certified.effort.copy(), note if over else "")


def _excesses_by_rounding(sensor: Sensor, effort: Floats, prefix: str) -> list[str]:
    """Refuse one kind's effort if it breaks a limit. Return where it does so by rounding alone."""
    if sensor.may_drop is not None:
        for time, cell in np.argwhere(effort * ~sensor.may_drop > 0)[:1]:
            raise ScenarioError(
                f"{prefix}the plan drops {effort[time, cell]:.6g} in cell {cell + 1} at time "
                f"{time + 1}, but nothing may be dropped there"
            )
    with np.errstate(over="ignore", invalid="ignore"):
        decimals = next(
            (d for d in range(MOST_DECIMALS) if np.array_equal(effort.round(d), effort)),
            MOST_DECIMALS,
        )
        rounding = (effort > 0) * 0.5 * 10.0**-decimals
        limits = [
            (f"at time {t + 1}", effort[t].sum(), rounding[t].sum(), "budget", budget)
            for t, budget in enumerate(sensor.budget)
        ]
        if sensor.total_budget is not None:
            limits.append(("in all", effort.sum(), rounding.sum(), "budget", sensor.total_budget))
    if sensor.cap is not None:
        time, cell = np.unravel_index(effort.argmax(), effort.shape)
        where = f"in cell {cell + 1} at time {time + 1}"
        limits.append((where, effort.max(), rounding.max(), "cap", sensor.cap))
    over = []
    for where, spent, allowance, noun, most in limits:
        if spent > most * (1 + SOLVER_EXCESS) + min(allowance, MOST_ROUNDING * most):
            raise ScenarioError(
                f"{prefix}the plan spends {spent:.6g} {where}, but the {noun} is {most:.6g}"
            )
        if spent > most * (1 + UNNOTICED_EXCESS):
            over.append(where)
    return over


def uniform_plan(game: Game) -> Floats:
    """Spread each time's budget evenly over the exposed cells that the target can be in."""
    return game.spread(game.on_target())


def droppable(game: Game, painted: Mask) -> Mask:
    """Return those of some painted drops that are possible. If none is, say why."""
    if (possible := painted & game.efforts.possible()).any():
        return np.asarray(possible)
    if not (painted & game.efforts.allowed).any():
        raise ScenarioError("plan: nothing may be dropped in that cell")
    raise ScenarioError("plan: there is no budget at that time, so nothing can be dropped")


def score_against(solution: Solution, effort: Floats) -> Score:
    """Score an effort in a solution's game."""
    return score_effort(solution.game, effort, solution.scenario.kind_labels)
