"""For a target that might do either: what the plan achieves against each, and a wrong guess."""

import streamlit as st

from sagmodel.analysis._guessing import Achieved, achieved, guesses
from sagmodel.dashboard.jobs import solving
from sagmodel.dashboard.jobs.offloading import derive
from sagmodel.solution import Solution, Status, digits


def draw(solution: Solution) -> None:
    """Set the plan beside those of a searcher who is sure, against each sort of target."""
    if solution.status == Status.RUNNING or solution.upper_bound == 0:
        return
    games = guesses(solution.scenario)
    outcomes = solving.outcomes([solving.solve_task(game) for game in games.values()], 0.5)
    rows: dict[str, Achieved | None] = {"This plan, for either": derive(achieved, solution)}
    for whom, other in zip(games, outcomes, strict=True):
        title = f"The best plan for {whom}"
        rows[title] = (
            derive(achieved, solution, other.searcher.effort)
            if isinstance(other, Solution)
            else None
        )
    (_, for_evader, for_drifter), said = rows.values(), ""
    if for_evader and for_drifter:
        said = (
            f"A plan for a drifter finds an evader {_percent(for_drifter.evader)} of the time, "
            f"and a plan for an evader finds a drifter {_percent(for_evader.drifter)} of the time."
        )
    st.markdown(f"**What if you guess wrong?** {said}")
    st.html(_table(rows, solution.scenario.evades))


def _percent(exposure: float) -> str:
    return digits.percent_at_least(exposure)


def _table(rows: dict[str, Achieved | None], evades: float) -> str:
    columns = ["If it evades", "If it drifts", f"If it evades {100 * evades:.6g}% of the time"]
    head = "".join(f'<th scope="col">{column}</th>' for column in columns)
    lines = [
        f'<tr><th scope="row">{title}</th>'
        + "".join(f"<td>{text}</td>" for text in (map(_percent, row) if row else ["…"] * 3))
        + "</tr>"
        for title, row in rows.items()
    ]
    return (
        f'<table class="guesses"><thead><tr><th scope="col">Detection, at least</th>{head}</tr>'
        f"</thead><tbody>{''.join(lines)}</tbody></table>"
    )
