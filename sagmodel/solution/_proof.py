"""What a headline rests on, in plain words: what is proved, and what is assumed."""

from sagmodel.game.certificate import detection_probability
from sagmodel.solution import digits
from sagmodel.solution.model import Solution, Status

_ASSUMPTION = "The plan splits sensors between cells; whole sensors may do worse."


def percent_at_most(upper: float) -> str:
    """Write the detection probability that an upper bound on η allows, rounded up."""
    return f"{digits.at_most(100 * detection_probability(upper), 4)}%"


def favourite(solution: Solution) -> str:
    """Say which side is more likely to win, if the bounds settle that."""
    if detection_probability(solution.lower_bound) > 0.5:
        return "The odds favour the searcher."
    return (
        "The odds favour the target." if detection_probability(solution.upper_bound) < 0.5 else ""
    )


def is_proved(solution: Solution) -> bool:
    """Tell whether the plan is proved to be the best, to the gap that was asked for."""
    return solution.status == Status.OPTIMAL


def proof_mark(solution: Solution) -> str:
    """Say in a word or three how far the proof has got."""
    if is_proved(solution):
        return "Proved for this game"
    return "Still solving" if solution.status == Status.RUNNING else "Not proved best"


def proof_text(solution: Solution) -> str:
    """Say what the other bound proves, with the gap."""
    gap, most = f"gap {digits.gap_text(solution.gap)}", solution.upper_bound
    if most == 0:
        return f"no plan detects a target on that path ({gap})."
    if 100 * detection_probability(most) >= digits.NEARLY_CERTAIN:
        return f"no plan can guarantee a value η above {digits.at_most(most, 4)} ({gap})."
    return f"no plan can guarantee more than {percent_at_most(most)} ({gap})."


def assumption(solution: Solution) -> str:
    """Say what the headline assumes. A target that is never detected needs no assumption."""
    return _ASSUMPTION if solution.upper_bound else ""


def proof_sentences(solution: Solution) -> str:
    """Join the mark, the proof and the assumption."""
    return f"{proof_mark(solution)}: {proof_text(solution)} {assumption(solution)}".strip()
