"""Why nothing is detected, or why more sensors would not help, and what to change."""

from sagmodel.errors import listed
from sagmodel.scenario import Scenario
from sagmodel.solution import Solution


def why_undetected(solution: Solution) -> str:
    """Explain a game in which the searcher is not proved to detect anything."""
    scenario = solution.scenario
    if empty := _empty_limit(scenario):
        return f"No sensor can be dropped, because {empty} is 0. Raise it."
    if solution.upper_bound > 0:
        return "The solve ended before it proved any detection. Raise the time limit."
    if scenario._has_chance:
        return (
            "Wherever the target starts and goes, no sensor can meet it: it is in a shelter, off "
            "the map, or where none may be dropped or can work. Start the search earlier, or look "
            "for an Efficiency or a Budget of 0."
        )
    cells = solution.paths(1)[0].cells
    searched = set(cells[scenario.first_search - 1 :])
    if searched <= set(scenario.safe_cells):
        return (
            f"The target can reach shelter in cell {cells[scenario.first_search - 1]} by the time "
            "the search starts, and is never exposed. Start the search earlier, lower the "
            "target's Energy, or remove the shelter."
        )
    return (
        f"On the path through cells {listed(cells)}, the target is never exposed: no sensor can "
        "work there. Look for an Efficiency or a Budget of 0, a shelter, or cells where nothing "
        "may be dropped."
    )


def _empty_limit(scenario: Scenario) -> str:
    """Name the first kind's limit that is 0, if every kind of sensor has such a one."""
    empty = []
    for kind in scenario.kinds:
        limits = {
            "Budget": kind.budget_by_time(scenario.horizon).sum(),
            "Total budget": kind.total_budget,
            "Cap": kind.cap,
        }
        empty.append(next((title for title, most in limits.items() if most == 0), ""))
    return empty[0] if all(empty) else ""


def why_no_gain(solution: Solution) -> str:
    """Explain a game in which no single budget, for a time or in total, is worth raising."""
    if solution.upper_bound == 0:
        return why_undetected(solution)
    game = solution.game
    has_room = game.efforts.prices(game.worth(solution.target.priced)).drop.any()
    if has_room and any(kind.total_budget is not None for kind in solution.scenario.kinds):
        return "Budget and Total budget are both used up. Raise them together."
    return "Every cell in which a sensor would help already holds as many as Cap allows. Raise Cap."
