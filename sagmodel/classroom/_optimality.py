"""What a visitor is told about how near their path or plan comes to the optimum."""

from sagmodel.solution import Solution, digits


def is_optimal_for_target(solution: Solution, exposure: float) -> bool:
    """Tell whether a path, or a mix of paths, is certainly exposed to no more than the value.

    It is held against the lower bound, which is also the least exposure of any path to the
    solution's effort. Against the upper bound, a poor path would pass in a roughly solved game.
    """
    return digits._reaches(solution.lower_bound, exposure)


def beside_best_plan(solution: Solution, guarantee: float) -> str:
    """Write the sentence that follows a plan's guarantee, and sets it beside the best plan's."""
    if digits._reaches(guarantee, solution.upper_bound):
        return "No plan does better."
    best = digits.percent_between(solution.lower_bound, solution.upper_bound)
    return f"The best plan guarantees {best}."


def own_exposure_text(solution: Solution, exposure: float) -> str:
    """Write a visitor's η rounded down, or like the game's value if that text is true of both."""
    lower, upper = solution.lower_bound, solution.upper_bound
    value = digits.between(lower, upper)
    is_tied = digits._reaches(exposure, lower) and digits._reaches(upper, exposure)
    has_same_digits = digits.between(min(lower, exposure), max(upper, exposure)) == value
    is_range = " to " in value  # Its upper end would be more than the visitor has reached.
    return value if is_tied and has_same_digits and not is_range else digits.at_least(exposure, 5)
