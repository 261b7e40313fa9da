"""Judge a searcher's plan by the target's best reply to it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from sagmodel._util.arrays import Floats, Integers, Mask
from sagmodel.errors import ScenarioError, quoted, require
from sagmodel.game import Game
from sagmodel.game._limits import Limit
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
        The exposure of `path`, which is the least of any feasible path. With a prior or a drift, it
        is −ln of the chance of a miss, and `path` is a likely way to be missed; 0 is off the map.
    effort
        The plan that was scored, by time and cell. Several kinds stand below each other.
    note
        Says so if the plan was scaled down; otherwise empty.

    Examples
    --------
    >>> import sagmodel
    >>> line = sagmodel.Scenario(space={"kind": "line", "cells": 2}, horizon=1, start_cells=[1, 2])
    >>> result = sagmodel.score(line, [[0.75], [0.25]])
    >>> result.lower_bound, round(result.detection_probability, 3), result.to_dict()["path"]
    (0.25, 0.221, [2])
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
    effort = _effort_of(scenario, plan)
    return score_effort(Game.from_scenario(scenario), effort, scenario.kind_labels)


def _effort_of(scenario: Scenario, plan: Any) -> Floats:
    """Read a plan in any of the forms that `score` takes."""
    if (counts := _by_kind_time_and_cell(scenario, plan)) is not None:
        return counts.reshape(-1, scenario.cells)
    return (_of_several_kinds if scenario.extra_sensors else _of_one_kind)(scenario, plan)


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
    kinds = range(game.efforts.kinds)
    names = [f"sensor {labels[kind] if labels else kind + 1}" for kind in kinds]
    prefixes = [f"effort: For {name}: " if game.extra_sensors else "effort: " for name in names]
    allowed = game.by_kind(game.efforts.allowed)
    for own, may_drop, prefix in zip(game.by_kind(effort), allowed, prefixes, strict=True):
        check_effort(own, prefix)
        for time, cell in np.argwhere(own * ~may_drop > 0)[:1]:
            raise ScenarioError(
                f"{prefix}The plan drops {own[time, cell]:.6g} in cell {cell + 1} at time "
                f"{time + 1}, but nothing may be dropped there. Set that to 0."
            )
    over = []
    for kind, where, fault in sorted(_excesses(game, effort), key=lambda excess: excess.kind):
        if fault:
            raise ScenarioError(prefixes[kind] + fault)
        over.append(f"{names[kind]} {where}" if game.extra_sensors else where)
    places = [over[0], *(each.removeprefix("at time ") for each in over[1:])] if over else []
    note = (
        f"The plan is over its budget by rounding alone ({', '.join(places)}), and was scaled down."
    )
    certified = certify_effort(game, effort)
    path = cells_of(game.graph, cheapest_route(game, certified.effort))
    return Score(certified.bound, path, certified.effort.copy(), note if over else "")


class _Excess(NamedTuple):
    """A place where a plan passes a limit. The `fault` is empty if rounding explains that."""

    kind: int
    where: str
    fault: str


def _excesses(game: Game, effort: Floats) -> Iterator[_Excess]:
    """Yield each budget that a plan passes, and then each kind's drop that is most over its cap."""
    rounding = np.concatenate([_rounding_of(own) for own in game.by_kind(effort)])
    for limit in sorted(game.efforts.limits, key=lambda limit: limit.is_by_drop):
        with np.errstate(over="ignore"):
            spent, allowance = limit.spent(effort), limit.spent(rounding)
        is_over = spent > limit.most * (1 + UNNOTICED_EXCESS)
        over = _worst_by_kind(game, spent, is_over) if limit.is_by_drop else np.flatnonzero(is_over)
        noun = "cap" if limit.is_by_drop else "budget"
        for group in over:
            most, (kind, where) = limit.most[group], _place_of(game, limit, int(group))
            explained = most * (1 + SOLVER_EXCESS) + min(allowance[group], MOST_ROUNDING * most)
            fault = (
                f"The plan spends {spent[group]:.6g} {where}, but the {noun} is {most:.6g}. "
                f"Drop fewer sensors, or raise the {noun}."
            )
            yield _Excess(kind, where, fault if spent[group] > explained else "")


def _rounding_of(effort: Floats) -> Floats:
    """Return how much each number may have been rounded up, going by the decimals in use."""
    with np.errstate(over="ignore", invalid="ignore"):
        decimals = next(
            (d for d in range(MOST_DECIMALS) if np.array_equal(effort.round(d), effort)),
            MOST_DECIMALS,
        )
    return np.asarray((effort > 0) * 0.5 * 10.0**-decimals)


def _worst_by_kind(game: Game, amounts: Floats, is_over: Mask) -> Integers:
    """Return the flat index of the largest drop of each kind, among those over their limit."""
    by_kind = game.efforts.by_kind(np.where(is_over, amounts, 0))
    worst = by_kind.argmax(axis=1) + by_kind.shape[1] * np.arange(len(by_kind))
    return np.asarray(worst[is_over[worst]])


def _place_of(game: Game, limit: Limit, group: int) -> tuple[int, str]:
    """Return the kind of sensor with which one of a limit's groups begins, and words for it."""
    row, cell = divmod(group, game.graph.cells) if limit.is_by_drop else (group * limit.rows, 0)
    kind, time = divmod(row, game.graph.horizon)
    if limit.is_by_drop:
        return kind, f"in cell {cell + 1} at time {time + 1}"
    return kind, f"at time {time + 1}" if limit.name == "budget" else "in all"


def uniform_plan(game: Game) -> Floats:
    """Spread each time's budget evenly over the exposed cells that the target can be in."""
    return game.spread(game.on_target())


def droppable(game: Game, painted: Mask) -> Mask:
    """Return those of some painted drops that are possible. If none is, say why."""
    if (possible := painted & game.efforts.possible()).any():
        return np.asarray(possible)
    if not (painted & game.efforts.allowed).any():
        raise ScenarioError("plan: In that cell nothing may be dropped. Paint another one.")
    raise ScenarioError(
        "plan: The searcher has no sensors to drop at that time. Paint at another time."
    )


def score_against(solution: Solution, effort: Floats) -> Score:
    """Score an effort in a solution's game."""
    return score_effort(solution.game, effort, solution.scenario.kind_labels)
