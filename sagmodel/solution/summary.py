"""What is said about a solution: its headline, its figures and the titles of its tables."""

from __future__ import annotations

from sagmodel._util.lazy import pd
from sagmodel.game.certificate import detection_probability
from sagmodel.scenario import Scenario
from sagmodel.solution._proof import ceiling_range, ceiling_sentence, guarantee_sentence
from sagmodel.solution.digits import (
    NEARLY_CERTAIN,
    at_least,
    at_most,
    between,
    gap_text,
    percent_at_least,
    percent_between,
)
from sagmodel.solution.model import Solution, Status
from sagmodel.solution.tables import plan_table

ABOUT = (
    "Hide and seek: a searcher drops sensors that work for a while, and a target tries to avoid "
    "them."
)

_ABOUT_A_DRIFTER = "A searcher drops sensors that work for a while, to find a target that drifts."

_HELD_OUT = "Detection on unseen tracks"
_WHOLE, _CEILING = "Whole sensors guarantee", "Ceiling, with split sensors"

STOPPED = {
    Status.TIME_LIMIT: "Stopped at the time limit.",
    Status.INTERRUPTED: "Interrupted.",
    Status.PRECISION_LIMIT: "Rounding errors keep the gap from closing further.",
}


def _about(scenario: Scenario) -> str:
    """Say in one sentence what sort of game this is."""
    return ABOUT if scenario.evades > 0 else _ABOUT_A_DRIFTER


def headline(solution: Solution) -> str:
    """Say in one sentence what the certificate proves."""
    if solution.upper_bound == 0 and solution.scenario._has_chance:
        return "The target is never detected, whatever the searcher does."
    if solution.upper_bound == 0:
        return "The target has a path on which it is never detected, whatever the searcher does."
    if solution._whole:
        return str(solution._whole.headline())
    if solution.scenario._counts_sensors:
        return ceiling_sentence(solution.upper_bound)
    if solution.held_out is not None:
        percent = at_least(min(100 * detection_probability(solution.held_out), NEARLY_CERTAIN), 3)
        return (
            "On tracks that it was not fitted to, the searcher's plan detects the target about "
            f"{percent}% of the time."
        )
    return guarantee_sentence(solution.scenario, "the searcher's plan", solution.lower_bound)


def summary(solution: Solution) -> dict[str, str]:
    """Return the result's figures, by their plain names."""
    lower, upper, total = solution.lower_bound, solution.upper_bound, solution.cumulative_effort
    held_out = {} if solution.held_out is None else {_HELD_OUT: percent_at_least(solution.held_out)}
    return held_out | {
        "Detection probability": percent_between(lower, upper),
        "Value η": between(lower, upper),
        "Certified gap": gap_text(solution.gap),
        "Lower bound": at_least(lower),
        "Upper bound": at_most(upper),
        "Cumulative effort E": f"{total:.6g}",
        "G/E": between(lower / total, upper / total, 4) if total else "0",
        "Status": str(solution.status),
        "Method": f"{solution.method}, most even" if solution.even else solution.method,
    }


def _led_summary(solution: Solution) -> dict[str, str]:
    """Return `summary` for a reader. If whole sensors lead, the game's own figure is a ceiling."""
    figures = summary(solution)
    if not solution.scenario._counts_sensors:
        return figures
    whole = percent_at_least(solution._whole.exposure) if solution._whole else "…"
    del figures["Detection probability"]
    return {_WHOLE: whole, _CEILING: ceiling_range(solution)} | figures


TABLE_TITLES = {
    "occupancy": "Distribution of the target",
    "effort": "Effort dropped",
    "effective_effort": "Effective effort",
}
"""The paper's three kinds of table, by the name of the solution's attribute."""


def shown_tables(solution: Solution) -> dict[str, pd.DataFrame]:
    """Return those tables as they are printed and saved: the effort keeps its kinds apart."""
    effort = plan_table(solution.scenario, solution.searcher.effort)
    return {name: effort if name == "effort" else getattr(solution, name) for name in TABLE_TITLES}
