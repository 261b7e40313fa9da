"""The Plan page's tab on what one more sensor, or one change to the game, is worth."""

import pandas as pd
import streamlit as st

from sagmodel.analysis._gains import Gain, gain_sentence, gains
from sagmodel.analysis._hindrances import why_no_gain
from sagmodel.analysis._percentages import gain_text, points_at_most
from sagmodel.analysis.planning import improvements
from sagmodel.charts._planning import gain_bars
from sagmodel.dashboard.jobs import solving
from sagmodel.dashboard.state.visit import Visit
from sagmodel.dashboard.widgets import show
from sagmodel.dashboard.widgets.cautions import map_cautions
from sagmodel.dashboard.widgets.text import plain
from sagmodel.dashboard.widgets.whole_sensors import guarantee_first
from sagmodel.scenario import Scenario
from sagmodel.scenario._messages import in_words
from sagmodel.solution import Solution, digits

COLUMNS = ["Change", "Detection", "Gain", "Value η"]


def draw(visit: Visit) -> None:
    """Answer what helps most."""
    guarantee_first(visit)
    solution = solving.solution()
    found = gains(solution)
    best = max(found, key=lambda gain: gain.price)
    st.subheader(plain(gain_sentence(solution, best)), anchor=False)
    map_cautions()
    with st.container():
        if best.price == 0:
            st.info(plain(why_no_gain(solution)))
        else:
            _by_time(solution, found, best)
    _changes(visit, solution)


def _by_time(solution: Solution, found: list[Gain], best: Gain) -> None:
    """Draw what one more sensor adds at each time, or say why it adds nothing."""
    timed, labels = [gain for gain in found if gain.time], solution.scenario.kind_labels
    said = [
        gain_sentence(solution, gain)
        for gain in found
        if gain.time is None and gain.price and gain != best
    ]
    if any(gain.price for gain in timed):
        rows = [
            (labels[kind], time, points, points_at_most(points)) for kind, time, _, points in timed
        ]
        table = pd.DataFrame(rows, columns=["sensor", "time", "points", "text"])
        show.figure(gain_bars(table), "The most that one more sensor adds at each time")
        said.append(
            f"Each bar is a proved ceiling: {_why_less(solution)}, so the gain may be less."
        )
        if any(gain.is_nothing for gain in timed):
            said.append("Where there is no bar, a larger Budget adds nothing.")
        if len(timed) < len(found):
            said.append("Total budget stays, so a sensor may have to come from another time.")
    else:
        st.info(
            "Total budget is used up, so a larger Budget at any one time adds nothing. Raise "
            "Total budget in the sidebar."
        )
        said.append(f"That gain is a proved ceiling: {_why_less(solution)}, so it may be less.")
    st.caption(plain(" ".join(said)))


def _why_less(solution: Solution) -> str:
    return (
        "the target adapts" if solution.scenario.evades else "each sensor adds less than the last"
    )


def _changes(visit: Visit, solution: Solution) -> None:
    """Solve the game after each single improvement, and list the best first."""
    variants = improvements(visit.scenario)
    games = {name: game for name, game in variants.items() if isinstance(game, Scenario)}
    tasks = [solving.solve_task(game) for game in games.values()]
    outcomes = dict(zip(games, solving.outcomes(tasks), strict=True))
    solved = {name: other for name, other in outcomes.items() if isinstance(other, Solution)}
    rows = [_row("The game as it is", solution, "")]
    for name, other in sorted(solved.items(), key=lambda pair: -pair[1].lower_bound):
        rows.append(_row(name, other, gain_text(_bounds(solution), _bounds(other))))
    rows += [[name, "Solving…", "", ""] for name, other in outcomes.items() if other is None]
    st.markdown("**What one change to the game would do**")
    st.table(pd.DataFrame(rows, columns=COLUMNS).map(plain), hide_index=True)
    said = ["Each changed game is solved anew."]
    said += [reason for reason in variants.values() if isinstance(reason, str)]
    said += [
        f"“{name}” has no answer. {in_words(error)}"
        for name, error in outcomes.items()
        if isinstance(error, Exception)
    ]
    if any(kind.fade or isinstance(kind.budget, tuple) for kind in visit.scenario.kinds):
        said.append("An added step repeats the nearest fade or budget.")
    st.caption(plain(" ".join(dict.fromkeys(said))))


def _bounds(solution: Solution) -> tuple[float, float]:
    return solution.lower_bound, solution.upper_bound


def _row(name: str, solution: Solution, gain: str) -> list[str]:
    bounds = _bounds(solution)
    return [name, digits.percent_between(*bounds), gain, digits.between(*bounds)]
