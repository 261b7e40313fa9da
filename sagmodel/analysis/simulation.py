"""Random searches, in which both players follow a solution's strategies."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from sagmodel._util.arrays import Integers
from sagmodel.analysis._sampling import DETECTION, random_states, uniform_draws
from sagmodel.errors import ScenarioError, require
from sagmodel.scenario.fields import argument, whole
from sagmodel.solution import Solution

Z = 1.959964
"""The normal quantile for 95% confidence."""


@dataclass(frozen=True)
class Simulation:
    """The outcome of many searches.

    Attributes
    ----------
    caught_at
        The time at which each search detected the target, or 0 if it escaped.
    first_path
        The cells that the first target set out to visit. 0 is off the map.
    """

    caught_at: Integers
    first_path: tuple[int, ...]

    def estimates(self, points: int = 120) -> pd.DataFrame:
        """Return the share caught after more and more searches, with Wilson's 95% interval."""
        total, points = len(self.caught_at), argument("points", whole, points)
        runs = np.unique(np.geomspace(min(10, total), total, points).round().astype(int))
        share = np.cumsum(self.caught_at > 0)[runs - 1] / runs
        centre = (share + Z**2 / (2 * runs)) / (1 + Z**2 / runs)
        half = Z * np.sqrt(share * (1 - share) / runs + Z**2 / (4 * runs**2)) / (1 + Z**2 / runs)
        low, high = np.clip([centre - half, centre + half], 0, 1)
        return pd.DataFrame({"searches": runs, "caught": share, "low": low, "high": high})


def simulate(solution: Solution, searches: int = 10_000, seed: int = 0) -> Simulation:
    """Draw paths from the target's strategy, and detect at each step by (4).

    Parameters
    ----------
    solution
        Both players' strategies.
    searches
        How many searches to run, up to a million.
    seed
        The same seed gives the same searches, and more searches extend them.

    Returns
    -------
    Simulation

    Examples
    --------
    >>> import sagmodel
    >>> scenario = sagmodel.preset("paper-4.1-tc2")
    >>> solution = sagmodel.solve(scenario)
    >>> caught = sagmodel.simulate(solution, 100_000).caught_at > 0
    >>> print(round(caught.mean(), 2), round(solution.detection_probability, 2))
    0.93 0.93
    """
    require("solution", solution, Solution)
    searches, seed = argument("searches", whole, searches), argument("seed", whole, seed)
    if not 1 <= searches <= 1_000_000:
        raise ScenarioError(f"searches: must be from 1 to 1,000,000, not {searches}")
    graph, policy = solution.game.graph, solution.target.policy
    chance = graph.at_states(-np.expm1(-solution.game.exposure(solution.searcher.effort)))
    caught_at, path = np.zeros(searches, dtype=int), []
    for time, state in enumerate(random_states(graph, policy, searches, seed)):
        path.append(int(graph.cell_of(state[:1])[0]) + 1)
        is_detected = uniform_draws(searches, seed, time, DETECTION) < chance[state]
        caught_at[(caught_at == 0) & is_detected] = time + 1
    return Simulation(caught_at, tuple(path))
