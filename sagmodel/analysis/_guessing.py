"""For a target that might evade or drift: what a plan achieves against each, and a wrong guess."""

from typing import NamedTuple

from sagmodel._util.arrays import Floats
from sagmodel.game._chance_graph import ChanceGraph
from sagmodel.scenario import Scenario
from sagmodel.solution import Solution, digits


class Achieved(NamedTuple):
    """The η that one plan guarantees against an `evader`, a `drifter`, and `either` by the odds."""

    evader: float
    drifter: float
    either: float


def might_do_either(scenario: Scenario) -> bool:
    """Tell whether the target may evade, and may drift."""
    return 0 < scenario.evades < 1


def achieved(solution: Solution, effort: Floats | None = None) -> Achieved:
    """Judge an effort, or else the solution's own, in a game where the target might do either."""
    game, graph = solution.game, solution.game.graph
    assert isinstance(graph, ChanceGraph)
    effort = solution.searcher.effort if effort is None else game.efforts.repair(effort)
    cost = graph.cost_to_go(game.exposure(effort))
    evader, drifter = (graph.value_against(cost, drifting) for drifting in (False, True))
    return Achieved(evader, drifter, graph.value(cost))


def guesses(scenario: Scenario) -> dict[str, Scenario]:
    """Return the games of a searcher who is sure that the target evades, or that it drifts."""
    return {"an evader": scenario.replace(drift=None), "a drifter": scenario.replace(evades=0)}


def against_each(solution: Solution) -> str:
    """Say what the plan achieves against an evader, and against a drifter."""
    evader, drifter, _ = map(digits.percent_at_least, achieved(solution))
    return (
        f"The plan detects a target that evades at least {evader} of the time, and one that drifts "
        f"{drifter}."
    )
