"""The frozen result of a solve."""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import StrEnum
from typing import TYPE_CHECKING, Any

import numpy as np

from sagmodel._util import notebook
from sagmodel._util.arrays import Floats
from sagmodel._util.lazy import pd
from sagmodel.game import Game, certificate
from sagmodel.game._chains import lasting
from sagmodel.game.certificate import EffortBound, TargetBound
from sagmodel.scenario import Scenario
from sagmodel.scenario.fields import argument, truth, whole
from sagmodel.solution._course import Course, course_of
from sagmodel.solution.paths import WeightedPath, all_paths, likeliest_paths
from sagmodel.solution.tables import by_search_time, cell_by_time, energy_tables, move_table

if TYPE_CHECKING:
    import altair as alt


class Status(StrEnum):
    """Why a solve stopped. The bounds are true in every case.

    Examples
    --------
    >>> import sagmodel
    >>> solution = sagmodel.solve(sagmodel.preset("paper-4.1-tc2"))
    >>> solution.status == sagmodel.Status.OPTIMAL == "optimal"
    True
    """

    OPTIMAL = "optimal"
    TIME_LIMIT = "time_limit"
    INTERRUPTED = "interrupted"
    PRECISION_LIMIT = "precision_limit"
    RUNNING = "running"


@dataclass(frozen=True, eq=False)
class Solution:
    """A feasible strategy for each player, and the bounds that they prove.

    Its tables are laid out as in the paper, and their cells and times count from 1. Effort is in
    the budget's units. Exposure, and so η, has no unit: a miss has the probability exp(−η).

    Attributes
    ----------
    scenario, game
        The game as it was given, and in arrays.
    searcher, target
        The strategies as arrays, each with its best-reply bound. The arrays are read-only.
    status
        `Status.OPTIMAL` only if the gap asked for is certified.
    method
        What ran; several steps are joined by ``+``.
    seconds
        How long the solve took.
    even
        Whether this is the most even equilibrium.
    history
        Seconds, lower bound and upper bound at each improvement.
    held_out
        For a drift along ten or more tracks, η on tracks that the plan was not fitted to: a plan is
        fitted to each half of them, and judged on the other. Otherwise None.

    Examples
    --------
    >>> import sagmodel
    >>> scenario = sagmodel.preset("paper-4.1-tc2")
    >>> solution = sagmodel.solve(scenario)
    >>> solution.lower_bound <= solution.value <= solution.upper_bound
    True
    >>> solution.effort.sum().round(6).tolist()  # Each time's budget is spent.
    [1.0, 1.0, 1.0, 1.0, 1.0, 1.0]
    >>> round(solution.detection_probability, 3), solution.gap < 1e-6
    (0.931, True)
    >>> solution.occupancy.shape, solution.effective_effort.shape, len(solution.effort_by_sensor)
    ((8, 8), (8, 6), 1)
    >>> round(float(solution.prices.sum()), 3)  # With budgets of 1, the prices add up to η.
    2.671
    >>> solution.prices_by_sensor[0].index.tolist()
    [3, 4, 5, 6, 7, 8]
    >>> solution.cumulative_effort, round(solution.value_per_effort, 3)
    (15.0, 0.178)
    >>> solution.moves.columns.tolist()
    ['time', 'cell', 'energy', 'presence', 'to', 'probability']
    >>> float(solution.energy.loc[1, "mean"]) == scenario.energy, solution.refuelling.empty
    (True, True)
    >>> round(sum(path.probability for path in solution.paths()), 6)
    1.0
    >>> solution.detected_by_time.round(2).tolist()[-1], solution.not_found.shape
    (0.93, (8, 8))
    >>> solution.to_dict()["status"]
    'optimal'
    """

    scenario: Scenario
    game: Game = field(repr=False)
    searcher: EffortBound = field(repr=False)
    target: TargetBound = field(repr=False)
    status: Status
    method: str
    seconds: float
    even: bool = False
    history: tuple[tuple[float, float, float], ...] = field(default=(), repr=False)
    held_out: float | None = field(default=None, repr=False)
    _whole: Any = field(default=None, repr=False)
    """A `Deployment`, if the game counts real sensors and one has been found. It then leads."""

    def __post_init__(self) -> None:
        certificate.relative_gap(self.searcher.bound, self.target.bound)  # It refuses a crossing.

    def __repr__(self) -> str:
        return f"Solution(value={self.value:.7g}, gap={self.gap:.1e}, status='{self.status}')"

    @property
    def lower_bound(self) -> float:
        """η against the target's best reply to the effort: without chance, its cheapest path."""
        return min(self.searcher.bound, self.target.bound)  # Rounding may make them cross.

    @property
    def upper_bound(self) -> float:
        """The most that any effort gets against the target's strategy."""
        return max(self.searcher.bound, self.target.bound)

    @property
    def gap(self) -> float:
        """(upper − lower) / upper."""
        return certificate.relative_gap(self.lower_bound, self.upper_bound)

    @property
    def value(self) -> float:
        """η, the paper's value of the game G: the middle of the bounds."""
        return (self.lower_bound + self.upper_bound) / 2

    @property
    def detection_probability(self) -> float:
        """1 − exp(−η)."""
        return certificate.detection_probability(self.value)

    @property
    def effort(self) -> pd.DataFrame:
        """φ(i,t), as in Table 2-b: a row for each cell, and a column for each time τ..T.

        With several kinds of sensor, it is their sum. It leaves out what is already `dropped`.
        """
        effort = self.game.by_kind(self.searcher.effort).sum(axis=0)
        return cell_by_time(effort, self.scenario.first_search)

    @property
    def effort_by_sensor(self) -> list[pd.DataFrame]:
        """Each kind's effort, the first kind first, laid out like `effort`."""
        efforts = self.game.by_kind(self.searcher.effort)
        return [cell_by_time(effort, self.scenario.first_search) for effort in efforts]

    @property
    def effective_effort(self) -> pd.DataFrame:
        """The exposure α_i Σ_ξ φ(i,ξ) in each step, as in Table 2-c, laid out like `effort`.

        It includes what is already `dropped`, and then begins at the first of those drops.
        """
        return cell_by_time(self.game.exposure(self.searcher.effort), self.scenario._first_working)

    @property
    def occupancy(self) -> pd.DataFrame:
        """The probability Σ_e q(i,t,e) that the target is there, as in Table 2-a.

        It has a row for each cell, and a column for each time 1..T. A column adds up to less than
        1 once a drifting target may have left the map.
        """
        return cell_by_time(self.target.occupancy)

    @property
    def detected_by_time(self) -> Floats:
        """The probability that the target has been found by each time: an array of shape (T,)."""
        return np.asarray(-np.expm1(-self._course().exposure) + 0.0)

    @property
    def not_found(self) -> Floats:
        """Where the target is if nothing has been found up to and including each time.

        It is an array of shape (T, K), with a row for each time. What a row lacks of 1 is off the
        map.
        """
        return self._course().not_found

    def _course(self) -> Course:
        exposure = self.game.exposure(self.searcher.effort)
        return course_of(self.game.graph, self.target.policy, exposure)

    @property
    def prices(self) -> pd.Series:
        """ν(ξ) by time τ..T: the most that one more unit of effort then adds to η, by (14)."""
        return self.prices_by_sensor[0]

    @property
    def prices_by_sensor(self) -> list[pd.Series]:
        """Each kind's `prices` by time, from that kind's own τ. The first kind comes first."""
        prices = self.game.efforts.prices(self.game.worth(self.target.priced)).drop
        return by_search_time(self.scenario, prices)

    @property
    def cumulative_effort(self) -> float:
        """E of §4.2: each time's budget times how long it works.

        Under a total budget or a cap, it is what each time spends. Kinds of sensor add up.
        """
        efforts = self.game.efforts
        is_held_back = efforts.has_totals or efforts.has_caps
        spent = self.searcher.effort.sum(axis=1) if is_held_back else efforts.budget
        chains, shape = self.game.exposure_map.chains, self.game.exposure_map.shape
        lives = np.concatenate([lasting(chain, shape).sum(axis=1) for chain in chains])
        return float(spent @ lives)

    @property
    def value_per_effort(self) -> float:
        """G/E of §4.2, and 0 when E is 0."""
        return self.value / self.cumulative_effort if self.cumulative_effort else 0.0

    @property
    def moves(self) -> pd.DataFrame:
        """The target's strategy, with a row for each move that it may make.

        It is in the state `time`, `cell` and `energy` with the probability `presence`, and then
        goes `to` a cell with `probability`. Energy that cannot run out may have no column. If the
        target may drift, a column `drifts` tells those moves apart, and the cell 0 is off the map.
        """
        return move_table(self.game.graph, self.target.policy)

    @property
    def energy(self) -> pd.DataFrame:
        """By time, the mean energy `spent`; with a limit, the `mean`, `least` and `most` left.

        It is that of a target that evades. One that drifts spends none.
        """
        return energy_tables(self.scenario, self.game.graph, self.target.policy)[0]

    @property
    def refuelling(self) -> pd.DataFrame:
        """Where the target gains energy, with a row for each such `time` and `cell`.

        It has the `probability` of a gain there, and the mean `gain` in units of energy.
        """
        return energy_tables(self.scenario, self.game.graph, self.target.policy)[1]

    def paths(self, most: int | None = None) -> list[WeightedPath]:
        """Split the target's strategy into weighted paths: all of them, or the `most` likeliest.

        Each has its T `cells` and its `probability`. The likeliest comes first.
        """
        if most is None:
            return all_paths(self.game.graph, self.target.policy)
        return likeliest_paths(self.game.graph, self.target.policy, argument("most", whole, most))

    def charts(self) -> dict[str, alt.TopLevelMixin]:
        """Return Altair charts of `occupancy`, `effort`, `effective_effort`, `energy` and `prices`.

        A notebook shows one, and its ``save`` method writes it as PNG, SVG, PDF or HTML.

        >>> import sagmodel
        >>> list(sagmodel.solve(sagmodel.preset("paper-4.1-tc2")).charts())[:2]
        ['occupancy', 'effort']
        """
        return notebook.display.charts(self)

    def _repr_html_(self) -> str:
        """Show the summary and the three heatmaps in Jupyter."""
        return notebook.display.to_html(self)

    def to_dict(self, paths: bool = False) -> dict[str, Any]:
        """Return what ``sagmodel solve --json`` prints; with `paths`, the target's paths too.

        Its tables are T lists of K numbers, from time 1.
        """
        efforts = self.game.by_kind(self.searcher.effort)
        result: dict[str, Any] = {
            "value": self.value,
            "detection_probability": self.detection_probability,
            "lower_bound": self.lower_bound,
            "upper_bound": self.upper_bound,
            "gap": self.gap,
            "status": str(self.status),
            "method": self.method,
            "seconds": self.seconds,
            "even": self.even,
            "effort": efforts.sum(axis=0).tolist(),
            "occupancy": self.target.occupancy.tolist(),
            "detected_by_time": self.detected_by_time.tolist(),
            "not_found": self.not_found.tolist(),
        }
        if self.held_out is not None:
            result["held_out_probability"] = certificate.detection_probability(self.held_out)
        if len(efforts) > 1:
            result["effort_by_sensor"] = efforts.tolist()
        if argument("paths", truth, paths):
            result["paths"] = [
                {"cells": list(path.cells), "probability": path.probability}
                for path in self.paths()
            ]
        return result
