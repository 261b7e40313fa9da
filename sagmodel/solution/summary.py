"""What is said about a solution: its headline, its figures and the titles of its tables."""

from __future__ import annotations

from sagmodel._util.lazy import pd
from sagmodel.solution.digits import (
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

STOPPED = {
    Status.TIME_LIMIT: "Stopped at the time limit.",
    Status.INTERRUPTED: "Interrupted.",
    Status.PRECISION_LIMIT: "Rounding errors keep the gap from closing further.",
}


def headline(solution: Solution) -> str:
    """Say in one sentence what the certificate proves."""
    if solution.upper_bound == 0:
        return "The target has a path on which it is never detected, whatever the searcher does."
    least = percent_at_least(solution.lower_bound)
    return (
        "Whatever the target does, the searcher's plan detects it with a chance of at least "
        f"{least}."
    )


def summary(solution: Solution) -> dict[str, str]:
    """Return the result's figures, by their plain names."""
    lower, upper, total = solution.lower_bound, solution.upper_bound, solution.cumulative_effort
    return {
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
