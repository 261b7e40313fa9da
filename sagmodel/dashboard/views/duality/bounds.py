"""Why two bounds prove the answer, in words and as bars that close on it."""

import streamlit as st

from sagmodel.analysis._simple_play import simple_play
from sagmodel.charts._palette import THEMES
from sagmodel.dashboard.jobs.offloading import derive
from sagmodel.dashboard.widgets import components, show
from sagmodel.dashboard.widgets.cautions import map_cautions
from sagmodel.game.certificate import detection_probability
from sagmodel.solution import Solution, Status, digits
from sagmodel.solution._proof import BOUNDS_WITH_CHANCE, percent_at_most
from sagmodel.solution.summary import STOPPED

NEARLY_MET = 1e-4
"""Within this gap, the bounds differ by under a hundredth of a point of detection."""

KEY = {
    "lower": "the searcher is sure to get this much",
    "open": "undecided",
    "upper": "the target is sure to escape this much",
}


def draw(solution: Solution) -> None:
    """State the answer and its proof, then draw them, then give the bounds on η."""
    lower, upper = solution.lower_bound, solution.upper_bound
    answer = digits.percent_between(lower, upper)
    fitted = " on the tracks that the plan is fitted to" * (solution.held_out is not None)
    st.subheader(
        f"With best play, the target is detected {answer} of the time{fitted}.", anchor=False
    )
    for column, claim in zip(st.columns(3), argument(solution), strict=True):
        column.markdown(claim)
    simple = derive(simple_play, solution)
    best = "Best play" if solution.status == Status.OPTIMAL else "The best play so far"
    titles = (
        "Simple play: sensors spread evenly, and a target that keeps to one path",
        f"{best}: the searcher's plan, and the target's paths",
    )
    if has_chance := solution.scenario._has_chance:
        titles = (
            "Simple bounds: sensors spread evenly, and a ceiling from where the target is",
            f"{best}: the searcher's plan, and a ceiling from where the target is when missed",
        )
    rows = dict(
        zip(titles, [(simple.lower_bound, simple.upper_bound), (lower, upper)], strict=True)
    )
    components.style("bounds.css")
    st.html(bars(rows))
    show.metrics_row(
        {
            "Lower bound": digits.at_least(lower),
            "Upper bound": digits.at_most(upper),
            "Gap": digits.gap_text(solution.gap),
        },
        {
            "Lower bound": "The exposure of the safest path against the searcher's plan, by the "
            "paper's (19)–(21).",
            "Upper bound": "The most that any plan gets against the target's paths, by the "
            "paper's (10).",
            "Gap": "The distance between the bounds, as a share of the upper one.",
        }
        | (BOUNDS_WITH_CHANCE if has_chance else {}),
    )
    st.caption(
        "These are the same two bounds on the paper's value η, for which the detection "
        "probability is 1 − exp(−η). Lower bounds are rounded down, and upper bounds up."
    )
    map_cautions()


def argument(solution: Solution) -> tuple[str, str, str]:
    """Write the proof's three steps in Markdown. They hold however early the solve was stopped."""
    least, most = _percentages(solution.lower_bound, solution.upper_bound)
    if solution.scenario._has_chance:
        evading = ", with the safest path wherever the target chooses" * (
            solution.scenario.evades > 0
        )
        return (
            f"**1. The searcher can get {least}.** That is its plan's chance, added up over all "
            f"that chance can do{evading}.",
            f"**2. It cannot get more than {most}.** A sensor only helps where the target is when "
            "it is missed. Moving sensors to the best such places gets no further than this.",
            _conclusion(solution),
        )
    return (
        f"**1. The searcher can get {least}.** Its plan detects the target at least that often, "
        "whichever path the target takes.",
        f"**2. It cannot get more than {most}.** The target picks among its paths at random, and "
        "against them no plan does better.",
        _conclusion(solution),
    )


def _conclusion(solution: Solution) -> str:
    if digits._reaches(solution.lower_bound, solution.upper_bound):
        return (
            "**3. The two meet,** apart from rounding. So neither side can do better, and the "
            "answer is proved."
        )
    if solution.status == Status.OPTIMAL and solution.gap <= NEARLY_MET:
        return (
            "**3. The two all but meet.** So neither side can do noticeably better, and the answer "
            "is proved."
        )
    why = {
        Status.OPTIMAL: "A smaller Gap in the sidebar brings them closer.",
        Status.RUNNING: "They are still closing.",
        **STOPPED,
    }
    return f"**3. So the answer is proved to lie between the two.** {why[solution.status]}"


def _percentages(lower: float, upper: float) -> tuple[str, str]:
    return digits.percent_at_least(lower), percent_at_most(upper)


def bars(rows: dict[str, tuple[float, float]]) -> str:
    """Draw each titled pair of bounds on η as a bar from 0% to 100% detection, in HTML."""
    colours = "; ".join(
        f"--{side}: light-dark({THEMES['light'][name]}, {THEMES['dark'][name]})"
        for side, name in (("searcher", "sensors"), ("target", "target"))
    )
    key = "".join(f'<span><i class="{part}"></i>{words}</span>' for part, words in KEY.items())
    return (
        f'<div class="bounds" style="{colours}">'
        + "".join(_bar(title, *bounds) for title, bounds in rows.items())
        + '<p class="axis"><span>0%</span><span>detection probability</span><span>100%</span></p>'
        + f'<p class="key">{key}</p></div>'
    )


def _bar(title: str, lower: float, upper: float) -> str:
    least, most = _percentages(lower, upper)
    secured, denied = detection_probability(lower), 1 - detection_probability(upper)
    return (
        f'<p><span>{title}</span><span class="range">{least} to {most}</span></p>'
        f'<div class="bar"><div class="lower" style="width: {secured:.3%}"></div>'
        f'<div class="upper" style="width: {denied:.3%}"></div></div>'
    )
