"""What a headline rests on, in plain words: what is proved, and what is assumed."""

import numpy as np

from sagmodel.errors import counted
from sagmodel.game._drift import drift_remarks
from sagmodel.game.certificate import detection_probability
from sagmodel.scenario import Scenario
from sagmodel.scenario._chance import Tracks
from sagmodel.solution import digits
from sagmodel.solution.model import Solution, Status

_ASSUMPTION = "The plan splits sensors between cells; whole sensors may do worse."

BOUNDS_WITH_CHANCE = {
    "Lower bound": "What this plan guarantees, over all that chance and an evader can do.",
    "Upper bound": "The most that any plan gets, judged by where the target is when it is missed.",
}

NOTICEABLE_LOSS = 0.005
"""If a drifting target is off the map less often, that is not said."""


def condition(scenario: Scenario) -> str:
    """Say what a guarantee assumes of the target, as the start of a sentence."""
    if not scenario._has_chance:
        return "Whatever the target does"
    if scenario.evades == 1:
        return "If the target starts by the probability map, whatever it does then"
    drifts = "drifts as described"
    if isinstance(scenario.drift, Tracks):
        drifts = f"follows one of the {counted(len(scenario.drift.tracks), 'track')}"
    if scenario.evades == 0:
        return f"If the target {drifts}"
    return (
        f"If the target evades with a chance of {100 * scenario.evades:.6g}% and otherwise {drifts}"
    )


def guarantee_sentence(scenario: Scenario, plan: str, lower: float) -> str:
    """Say what a plan, given by its name, guarantees."""
    detects = "and the earlier drops detect" if scenario.dropped else "detects"
    least = digits.percent_at_least(lower)
    return f"{condition(scenario)}, {plan} {detects} it with a chance of at least {least}."


def percent_at_most(upper: float) -> str:
    """Write the detection probability that an upper bound on η allows, rounded up."""
    return f"{digits.at_most(100 * detection_probability(upper), 4)}%"


OF_THE_CEILING = "The pictures below split the sensors, which the headline's plan does not."


def ceiling_text(upper: float) -> str:
    """Write the divisible game's figure as a ceiling."""
    is_certain = 100 * detection_probability(upper) >= digits.NEARLY_CERTAIN
    return f"over {digits.NEARLY_CERTAIN}%" if is_certain else percent_at_most(upper)


def ceiling_range(solution: Solution) -> str:
    """Write both bounds on the ceiling, so that the figure ends as `ceiling_sentence` does."""
    least, most = digits.percent_at_least(solution.lower_bound), ceiling_text(solution.upper_bound)
    return most if most.removeprefix("over ") == least else f"{least} to {most}"


def ceiling_sentence(upper: float) -> str:
    """Say what the divisible game's figure is to a plan in whole sensors."""
    return f"The ceiling, if sensors could be split between cells, is {ceiling_text(upper)}."


def favourite(solution: Solution) -> str:
    """Say which side is more likely to win, if the bounds settle that."""
    figures = [solution.lower_bound, solution.upper_bound]
    figures += [] if solution.held_out is None else [solution.held_out]
    if solution.scenario._counts_sensors:
        figures.append(solution._whole.exposure if solution._whole else 0.0)
    if detection_probability(min(figures)) > 0.5:
        return "The odds favour the searcher."
    return "The odds favour the target." if detection_probability(max(figures)) < 0.5 else ""


def is_proved(solution: Solution) -> bool:
    """Tell whether the plan is proved to be the best, to the gap that was asked for."""
    return solution.status == Status.OPTIMAL


def proof_mark(solution: Solution) -> str:
    """Say in a word or three how far the proof has got."""
    if is_proved(solution) or solution._whole:
        return "Proved for this game"
    return "Still solving" if solution.status == Status.RUNNING else "Not proved best"


def proof_text(solution: Solution) -> str:
    """Say what the other bound proves, with the gap."""
    gap, most = f"gap {digits.gap_text(solution.gap)}", solution.upper_bound
    if most == 0:
        whom = "the target" if solution.scenario._has_chance else "a target on that path"
        return f"no plan detects {whom} ({gap})."
    if solution._whole:
        reply = "the target's best reply" if solution.scenario.evades else "the drift"
        ceiling = ceiling_sentence(most).removesuffix(".")
        return f"it holds against {reply}, though a better plan may exist. {ceiling} ({gap})."
    if solution.held_out is not None:
        return (
            f"on the tracks that it was fitted to, the plan gets "
            f"{digits.percent_at_least(solution.lower_bound)}, and none gets more than "
            f"{percent_at_most(most)} ({gap})."
        )
    if 100 * detection_probability(most) >= digits.NEARLY_CERTAIN:
        return f"no plan can guarantee a value η above {digits.at_most(most, 4)} ({gap})."
    return f"no plan can guarantee more than {percent_at_most(most)} ({gap})."


def assumption(solution: Solution) -> str:
    """Say what the headline assumes. A target that is never detected needs no assumption."""
    if not solution.upper_bound:
        return ""
    scenario, said = (
        solution.scenario,
        [solution._whole._assumed() if solution._whole else _ASSUMPTION],
    )
    if solution.held_out is not None and scenario.evades:
        said.append(
            f"It allows for a chance of {100 * scenario.evades:.6g}% that the target evades."
        )
    if solution.held_out is not None and scenario.dropped:
        said.append("If the earlier drops were planned on these tracks, expect less on new ones.")
    said += _out_of_reach(solution)
    return " ".join(said + drift_remarks(scenario))


def _out_of_reach(solution: Solution) -> list[str]:
    """Say how often a drifting target is off the map, if that is often enough to matter."""
    scenario = solution.scenario
    if isinstance(scenario.drift, Tracks) and scenario.evades < 1:
        is_absent = [
            not any(track[scenario._first_working - 1 :]) for track in scenario.drift.tracks
        ]
        absent = np.average(is_absent, weights=scenario.drift.weights)
        said = (
            f"Of the tracks, {absent:.0%} are released too late, have ended or lie off the map "
            "throughout the search, and count as missed."
        )
        return [said] if absent >= NOTICEABLE_LOSS else []
    lost = 1 - float(solution.target.occupancy[-1].sum())
    return (
        [f"With a chance of {lost:.0%} the target drifts off the map; the figure allows for it."]
        if lost >= NOTICEABLE_LOSS
        else []
    )


def proof_sentences(solution: Solution) -> str:
    """Join the mark, the proof and the assumption."""
    return f"{proof_mark(solution)}: {proof_text(solution)} {assumption(solution)}".strip()
