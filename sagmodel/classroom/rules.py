"""A game's rules in plain sentences, for someone who has not seen its parameters."""

from sagmodel.errors import listed
from sagmodel.scenario import Scenario
from sagmodel.scenario.spaces import Graph


def rules(scenario: Scenario) -> list[str]:
    """Describe the target, the searcher and the score. Nothing comes from the solution."""
    return [
        " ".join(_target(scenario)),
        " ".join(_searcher(scenario)),
        "The exposure η adds up the effective effort: all that is at work in the target's cell at "
        f"each time{_efficiency(scenario)}. The chance of detection is 1 − exp(−η).",
    ]


def _counted(amount: float, thing: str) -> str:
    return f"{amount:g} {thing}" if amount == 1 else f"{amount:g} {thing}s"


def _target(scenario: Scenario) -> list[str]:
    space, is_limited = scenario.space, scenario.energy is not None
    start = "the cell" if len(scenario.start_cells) == 1 else "any cell"
    said = [f"The target starts in {start} marked S, and moves until time {scenario.horizon}."]
    if isinstance(space, Graph):
        said.append("In a step it can follow an arrow, or stay where that is allowed.")
        price = "each move has its cost"
    else:
        said.append(f"In a step it can stay, or go up to {_counted(space.reach, 'cell')}.")
        if space.kind == "ring":
            said.append("The last cell lies next to the first.")
        power = {1.0: "distance", 2.0: "distance squared"}.get(
            space.cost_exponent, f"distance to the power {space.cost_exponent:g}"
        )
        is_flat = space.reach <= 1 or space.cost_exponent == 0
        price = "a move costs 1" if is_flat else f"a move costs its {power}, rounded up"
    if is_limited:
        said.append(f"It has {_counted(scenario.energy or 0, 'unit')} of energy, and {price}.")
    if is_limited and scenario.depots and scenario.refuel:
        most = (scenario.energy or 0) + scenario.refuel
        said.append(f"Each time at a depot D gives it {scenario.refuel} more, up to {most}.")
    if scenario.closures:
        said.append("It cannot be in a cell marked ×.")
    if scenario.goals:
        hidden = ", where it cannot be detected" if scenario.goals_shelter else ""
        said.append(f"It must end in a goal G{hidden}.")
    if scenario.shelters:
        said.append("It cannot be detected in a shelter H.")
    return said


def _searcher(scenario: Scenario) -> list[str]:
    budget = scenario.budget
    if isinstance(budget, tuple):
        amount = f"these amounts of effort in turn: {listed(f'{each:g}' for each in budget)}"
    else:
        amount = f"{_counted(budget, 'unit')} of effort at each time"
    said = [f"From time {scenario.search_start}, the searcher spreads {amount}."]
    if scenario.total_budget is not None:
        said.append(f"It has only {scenario.total_budget:g} in all.")
    if scenario.durability:
        said.append(f"Effort keeps working for {_counted(scenario.durability, 'more step')}.")
    else:
        said.append("Effort works only at the time when it is dropped.")
    if scenario.fade:
        said.append(f"Its strength by age is {listed(f'{each:g}' for each in scenario.fade)}.")
    return said


def _efficiency(scenario: Scenario) -> str:
    if isinstance(scenario.efficiency, tuple):
        return ", times that cell's efficiency"
    return "" if scenario.efficiency == 1 else f", times {scenario.efficiency:g}"
