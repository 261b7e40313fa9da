"""A game's rules in plain sentences, for someone who has not seen its parameters."""

from sagmodel.errors import counted, listed
from sagmodel.scenario import Scenario
from sagmodel.scenario._story import drift_words
from sagmodel.scenario.kinds import SensorKind
from sagmodel.scenario.spaces import Graph, Move

MOST_MOVES = 12
"""So many of a graph's moves are listed."""


def rules(scenario: Scenario) -> list[str]:
    """Describe the target, the searcher and the score. Nothing comes from the solution."""
    return [
        " ".join(_with_chance(scenario)),
        *(
            " ".join(
                _searcher(kind, f"Sensors of kind {label}. " if scenario.extra_sensors else "")
            )
            for kind, label in zip(scenario.kinds, scenario.kind_labels, strict=True)
        ),
        *(["Some sensors are in place already, and count too."] if scenario.dropped else []),
        "The more working sensors the target meets, the likelier it is to be detected.",
    ]


def _with_chance(scenario: Scenario) -> list[str]:
    start, *evading = _target(scenario)
    if scenario.prior:
        start = (
            "Chance picks the target's start by the probability map, and it moves until time "
            f"{scenario.horizon}."
        )
    if scenario.evades == 1:
        return [start, *evading]
    drifts = drift_words(scenario)
    if scenario.evades > 0:
        odds = f"With a chance of {100 * (1 - scenario.evades):.6g}% it {drifts}."
        return [start, odds, "Otherwise it evades.", *evading]
    hidden = "in a shelter H or " if scenario.safe_cells else ""
    return [
        start,
        f"It does not evade, but {drifts}.",
        *["Land blocks its way, and the sensors' reach."] * bool(scenario.obstacles),
        f"It cannot be detected {hidden}off the map.",
    ]


def _target(scenario: Scenario) -> list[str]:
    space, is_limited = scenario.space, scenario.energy is not None
    start = "the cell" if len(scenario.start_cells) == 1 else "any cell"
    said = [f"The target starts in {start} marked S, and moves until time {scenario.horizon}."]
    if isinstance(space, Graph):
        said.append("In a step it can follow an arrow, or stay where that is allowed.")
        if 0 < len(space.moves) <= MOST_MOVES:
            said.append(f"The moves are {'; '.join(map(_move, space.moves))}.")
        price = "each move has its cost"
    else:
        said.append(f"In a step it can stay, or go up to {counted(space.reach, 'cell')}.")
        if space.kind == "ring":
            said.append("The last cell lies next to the first.")
        power = {1.0: "distance", 2.0: "distance squared"}.get(
            space.cost_exponent, f"distance to the power {space.cost_exponent:g}"
        )
        is_flat = space.reach <= 1 or space.cost_exponent == 0
        price = "a move costs 1" if is_flat else f"a move costs its {power}, rounded up"
    if is_limited:
        said.append(f"It has an energy of {scenario.energy:,}, and {price}.")
    if is_limited and scenario.depots and scenario.refuel:
        most = (scenario.energy or 0) + scenario.refuel
        said.append(f"Each time at a depot D gives it {scenario.refuel} more, up to {most}.")
    if scenario.obstacles:
        said.append("Land blocks its moves, and the sensors' reach.")
    if scenario.closures or scenario.obstacles:
        said.append("It cannot enter land or a closed cell.")
    if scenario.goals:
        hidden = ", where it cannot be detected" if scenario.goals_shelter else ""
        said.append(f"It must end in a goal G{hidden}.")
    if scenario.shelters:
        said.append("It cannot be detected in a shelter H.")
    return said


def _move(move: Move) -> str:
    when = "" if move.times is None else f", leaving at time {listed(move.times) or 'never'}"
    return f"{move.origin} → {move.destination} for {move.cost}{when}"


def _numbers(values: tuple[float, ...]) -> str:
    return listed(f"{value:g}" for value in values)


def _searcher(kind: SensorKind, heading: str) -> list[str]:
    if isinstance(kind.budget, tuple):
        amount = f"these numbers of sensors in turn: {_numbers(kind.budget)}"
    else:
        amount = f"{_sensors(kind.budget)} at each time"
    said = [
        f"{heading}From time {kind.search_start}, the searcher drops {amount}.",
        "A sensor may be split among several cells.",
    ]
    if kind.total_budget is not None:
        stock = _sensors(kind.total_budget)
        said.append(f"The searcher has only {stock} in all; a plan for more is scaled down.")
    if kind.cap is not None:
        said.append(f"A cell takes at most {_sensors(kind.cap)} at one time.")
    if kind.no_drop:
        said.append(f"Nothing may be dropped in cell {listed(kind.no_drop)}, marked N.")
    if kind.durability:
        longer = counted(kind.durability, "more step")
        said.append(f"A sensor works when it is dropped, keeps working for {longer}, and runs out.")
    else:
        said.append("A sensor works only at the time when it is dropped.")
    if kind.fade:
        said.append(f"Its strength changes as it ages, step by step: {_numbers(kind.fade)}.")
    if kind.has_footprint:
        said.append(
            "Its strength in its own cell, and then at each cell further away, is "
            f"{_numbers(kind.footprint)}."
        )
    if isinstance(kind.efficiency, tuple):
        when = ", and at some times" if kind.is_by_time else ""
        said.append(f"Sensors work better in some cells than in others{when}.")
    elif kind.efficiency != 1:
        said.append(f"Sensors work at {100 * kind.efficiency:g}% of the usual strength.")
    return said


def _sensors(amount: float) -> str:
    return f"{amount:g} of a sensor" if 0 < amount < 1 else counted(amount, "sensor")
