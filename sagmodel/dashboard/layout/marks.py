"""What is in use in each of the sidebar's folds: all that differs from the paper's plain game.

A mark holds only numbers and fixed words, never a user's text, since it goes into a style sheet.
"""

from sagmodel.errors import counted
from sagmodel.io.view import View
from sagmodel.scenario import Scenario
from sagmodel.scenario.kinds import is_table
from sagmodel.scenario.presets import DEFAULT, preset
from sagmodel.scenario.spaces import Graph, Grid, Hex


def _counted(count: int, thing: str) -> list[str]:
    return [counted(count, thing)] if count else []


def _numbers(scenario: Scenario, *names: str) -> list[str]:
    """List those of some fields whose one number is not the plain game's."""
    plain = preset(DEFAULT)
    return [
        f"{name.replace('_', ' ')} {value:g}"
        for name in names
        if isinstance(value := scenario.value_of(name), int | float)
        and value != plain.value_of(name)
    ]


def supply(scenario: Scenario, _: View) -> list[str]:
    """Mark the budgets, the efficiency and the cap."""
    by_what = "cell and time" if is_table(scenario.efficiency) else "cell"
    return [
        *_numbers(scenario, "budget"),
        *["budget by time"] * isinstance(scenario.budget, tuple),
        *_numbers(scenario, "efficiency"),
        *[f"efficiency by {by_what}"] * isinstance(scenario.efficiency, tuple),
        *_numbers(scenario, "total_budget", "cap"),
        *_counted(len(scenario.dropped), "earlier drop"),
    ]


def movement(scenario: Scenario, _: View) -> list[str]:
    """Mark the start, the moves and the goals."""
    starts, said = scenario.start_cells, []
    if not scenario.prior and starts != preset(DEFAULT).start_cells:
        said += (
            _counted(len(starts), "start cell") if starts[1:] else [f"start in cell {starts[0]}"]
        )
    if isinstance(scenario.space, Graph):
        said += _counted(len(scenario.space.moves), "listed move")
        said += ["no free stay"] * (not scenario.space.free_stay)
    said += _numbers(scenario, "reach", "cost_exponent") + _counted(len(scenario.goals), "goal")
    return said + ["no shelter in goals"] * (not scenario.goals_shelter)


def chance(scenario: Scenario, _: View) -> list[str]:
    """Mark a target that drifts, and a prior."""
    motion = {1.0: [], 0.0: ["it drifts"]}.get(scenario.evades, ["it might do either"])
    return motion + ["a probability map"] * bool(scenario.prior)


def space(scenario: Scenario, _: View) -> list[str]:
    """Mark the shape and size of the space, and its place."""
    cells, plain = scenario.space, preset(DEFAULT).space
    if isinstance(cells, Grid | Hex):
        shapes = "hexagons" if isinstance(cells, Hex) else "squares"
        return [
            f"{cells.rows} × {cells.columns} {shapes}",
            *["a real place"] * bool(scenario.place),
        ]
    if (cells.kind, cells.size) == (plain.kind, plain.size):
        return []
    return [f"a {cells.kind} of {counted(cells.size, 'cell')}"]


def refuges(scenario: Scenario, _: View) -> list[str]:
    """Mark the shelters and the depots."""
    return [
        *_counted(len(scenario.shelters), "shelter"),
        *_counted(len(scenario.depots), "depot"),
        *_numbers(scenario, "refuel"),
    ]


def barriers(scenario: Scenario, _: View) -> list[str]:
    """Mark the obstacles and the closures."""
    closed = {cell for closure in scenario.closures for cell in closure.cells}
    return _counted(len(scenario.obstacles), "obstacle") + _counted(len(closed), "closed cell")


def coverage(scenario: Scenario, _: View) -> list[str]:
    """Mark the main kind's footprint, fade and no-drop cells."""
    return [
        *["footprint"] * scenario.kinds[0].has_footprint,
        *["fade"] * (scenario.fade is not None),
        *(f"no drops in {cells}" for cells in _counted(len(scenario.no_drop), "cell")),
    ]


def further_kinds(scenario: Scenario, _: View) -> list[str]:
    """Mark the kinds of sensor besides the main one."""
    return _counted(len(scenario.extra_sensors), "more kind")


def solver(_: Scenario, view: View) -> list[str]:
    """Mark the solver's options that are not the usual ones."""
    usual = View()
    said = {
        "method": f"method {view.method}",
        "gap": f"gap {view.gap:g}",
        "time_limit": f"time limit {view.time_limit:g} s",
        "even": f"{'always' if view.even else 'never'} the most even",
    }
    return [text for name, text in said.items() if getattr(view, name) != getattr(usual, name)]
