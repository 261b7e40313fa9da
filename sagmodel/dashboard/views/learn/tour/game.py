"""The tour's first steps, which explain the current game with its own numbers."""

import numpy as np
import streamlit as st

from sagmodel._util.arrays import Floats
from sagmodel.analysis._simple_play import simple_play
from sagmodel.charts.layers import Layer, solution_layers
from sagmodel.classroom.rules import rules
from sagmodel.dashboard.jobs.offloading import derive
from sagmodel.dashboard.views.learn.tour.pictures import beside, offer_example
from sagmodel.dashboard.widgets.cautions import map_cautions
from sagmodel.dashboard.widgets.player import play_the_search
from sagmodel.dashboard.widgets.text import plain
from sagmodel.solution import Solution, digits

NEVER_DETECTED = "In this game the target has a path on which no sensor can detect it."
FLEEING = "a submarine that has just been sighted, and wants to get away undetected"
ADRIFT = "a life raft that goes wherever the water takes it"


def target(solution: Solution) -> None:
    """Say how the target moves, and show where it can be."""
    reachable = solution.game.graph.reachable
    layer = Layer("Where the target can be", reachable.astype(float), "occupancy")
    with beside(solution, layer, bare=True, pale=True):
        st.markdown(
            f"Think of {ADRIFT if solution.scenario.evades == 0 else FLEEING}. The searcher knows "
            "where it can go, but not where it does go."
        )
        st.markdown(plain(rules(solution.scenario)[0]))


def sensors(solution: Solution) -> None:
    """Say what the searcher may drop, and show one sensor at work."""
    drop = _one_sensor(solution)
    layer = Layer(
        "Where one sensor is working", solution.game.exposure_map(drop), "effective_effort"
    )
    with beside(solution, layer):
        for rule in rules(solution.scenario)[1:-1]:
            st.markdown(plain(rule))
        if not drop.any():
            offer_example("In this game no sensor can be dropped where it would meet the target.")
            return
        _, time, cell = np.argwhere(solution.game.by_kind(drop))[0]
        strength = float(layer.values.max())
        st.markdown(
            f"The picture follows one sensor, dropped in cell {cell + 1} at time {time + 1}. A "
            "target that spends one step where it works best is detected "
            f"**{digits.percent_at_least(strength)}** of the time."
        )


def _one_sensor(solution: Solution) -> Floats:
    """Return a plan of one sensor, at the first time and the best cell where one is of use."""
    useful = solution.game.useful()
    drop = np.zeros(useful.shape)
    for row in np.flatnonzero(useful.any(axis=1))[:1]:
        drop[row, np.where(useful[row], solution.searcher.effort[row], -1).argmax()] = 1
    return drop


def paths(solution: Solution) -> None:
    """Set a target that keeps to one path against one that picks at random."""
    known = derive(simple_play, solution).upper_bound
    with beside(solution, solution_layers(solution)["occupancy"]):
        if solution.scenario._has_chance:
            offer_example(
                "In this game chance picks the target's start or its moves, so it is unpredictable "
                "anyway. The picture shows where it is likely to be."
            )
        elif solution.upper_bound == 0:
            offer_example(f"{NEVER_DETECTED} So here it need not be unpredictable.")
        elif digits._reaches(solution.upper_bound, known):
            offer_example(
                "In this game it need not be. Even if the searcher knows its favourite path, it "
                f"does as well there as with the mix that was found: {_answer(solution)} detection."
            )
        else:
            st.markdown(
                "Suppose that the target always took its favourite path. The searcher would drop "
                f"sensors along it, and detect it **{digits.percent_at_least(known)}** of the time."
            )
            st.markdown(
                "So the target picks among many paths at random, and the sensors must be spread "
                f"thin. With best play it is detected **{_answer(solution)}** of the time."
            )
    map_cautions()


def plan(solution: Solution) -> None:
    """Set an even spread of sensors against the searcher's best plan."""
    with beside(solution, solution_layers(solution)["effort"]):
        if solution.upper_bound == 0:
            offer_example(f"{NEVER_DETECTED} So here no plan covers every path.")
            return
        spread = derive(simple_play, solution).lower_bound
        has_chance = solution.scenario._has_chance
        why = (
            "Sensors count most where it is likely."
            if has_chance
            else "The target will find any weak spot."
        )
        st.markdown(
            f"{why} Spreading the sensors evenly guarantees "
            f"**{digits.percent_at_least(spread)}** detection."
        )
        is_as_good = digits._reaches(spread, solution.upper_bound)
        st.markdown(
            f"{'In this game no plan does better. ' * is_as_good}The plan in the picture detects "
            f"the target at least **{digits.percent_at_least(solution.lower_bound)}** of the time"
            f"{'' if has_chance else ', whichever path it takes'}."
        )
        value = digits.between(solution.lower_bound, solution.upper_bound)
        st.markdown(
            "When neither side can do better, that is best play (an equilibrium). The paper "
            f"measures it by the value η, here {value}."
        )
    map_cautions()


def search(solution: Solution) -> None:
    """Play both strategies against each other."""
    st.markdown(
        f"Over many searches, the share of targets detected nears **{_answer(solution)}**. "
        "The next four steps show the patterns that the paper found in such play."
    )
    map_cautions()
    play_the_search(solution, "tour search")


def _answer(solution: Solution) -> str:
    return digits.percent_between(solution.lower_bound, solution.upper_bound)
