"""Say in sentences what a change did to the fields that depend on it."""

from collections.abc import Iterator

import numpy as np

from sagmodel.errors import counted, listed
from sagmodel.scenario.edits._chance_fields import chance_remarks
from sagmodel.scenario.edits.fitting import renumbering
from sagmodel.scenario.kinds import KIND_FIELDS, is_table
from sagmodel.scenario.model import CELL_SETS, Scenario
from sagmodel.scenario.spaces import Graph, Grid, Hex


def describe_adjustments(old: Scenario, new: Scenario, entered: set[str]) -> list[str]:
    """Describe how the fields that were not `entered` differ, and above all what was dropped."""
    remarks = [*_cells(old, new), *_place(old, new), *_moves(old, new), *_times(old, new)]
    remarks += chance_remarks(old, new, renumbering(old.space, new.space))
    said = [text for name, text in remarks if name not in entered]
    if "extra_sensors" not in entered and old.extra_sensors != new.extra_sensors:
        for kind in range(1, min(len(old.kinds), len(new.kinds))):
            before, after = old.with_only(kind), new.with_only(kind)
            own = [*_cells(before, after), *_times(before, after)]
            said += [for_kind(new, kind, text) for name, text in own if name in KIND_FIELDS]
    return said


def for_kind(scenario: Scenario, kind: int, remark: str) -> str:
    """Say which kind of sensor a remark is about."""
    return f"For {scenario.kinds[kind].label}: {remark[0].lower()}{remark[1:]}"


def _cells(old: Scenario, new: Scenario) -> Iterator[tuple[str, str]]:
    if old.space == new.space:
        return
    number = renumbering(old.space, new.space)
    marked = {name: getattr(old, name) for name in CELL_SETS}
    if old.obstacles and not isinstance(new.space, Grid | Hex):
        yield (
            "obstacles",
            "Only a map has obstacles, so those in these cells were removed: "
            f"{listed(marked.pop('obstacles'))}.",
        )
    marked["closures"] = sorted({cell for closure in old.closures for cell in closure.cells})
    for name, cells in marked.items():
        if gone := [cell for cell in cells if cell not in number]:
            where = "no-drop cells" if name == "no_drop" else name.replace("_", " ")
            yield (
                name,
                f"Removed from the {where}, as the game has no such cell now: {listed(gone)}.",
            )
    if not number.keys() & set(old.start_cells):
        yield "start_cells", f"The target now starts in cell {listed(new.start_cells)}."
    if isinstance(new.efficiency, tuple) and isinstance(old.efficiency, tuple):
        if lost := old.cells - len(number):
            yield "efficiency", f"The efficiency lost the values of {counted(lost, 'cell')}."
        added = set(range(1, new.cells + 1)) - set(number.values())
        if added and (np.array(new.efficiency)[..., np.array([*added]) - 1] == 1).all():
            each = " at each time" if is_table(new.efficiency) else ""
            text = f"The efficiency now has {new.cells} values{each}; new cells have 1."
            yield "efficiency", text


def _place(old: Scenario, new: Scenario) -> Iterator[tuple[str, str]]:
    if old.place and not new.place:
        yield "place", "Only a map has a place, so the position and the clock were removed."
    elif old.place and old.space.kind != new.space.kind:
        yield "place", "The cells have moved, so the obstacles no longer follow the coast."
    elif old.place and (added := new.cells - len(renumbering(old.space, new.space))):
        kept = set(renumbering(old.space, new.space).values())
        if kept.issuperset(new.obstacles):
            yield "place", f"The map has {counted(added, 'new cell')}, with no obstacle among them."


def _moves(old: Scenario, new: Scenario) -> Iterator[tuple[str, str]]:
    if not isinstance(old.space, Graph):
        return
    moves = old.space.moves
    if not isinstance(new.space, Graph):
        if moves:
            yield "moves", f"The reach replaces the graph's {counted(len(moves), 'listed move')}."
        return
    if lost := sum(max(move.origin, move.destination) > new.cells for move in moves):
        yield "moves", f"Removed {counted(lost, 'move')} to or from cells that no longer exist."
    if any(time > new.horizon for move in moves for time in move.times or ()):
        yield "moves", f"Departures after time {new.horizon} were removed."


def _times(old: Scenario, new: Scenario) -> Iterator[tuple[str, str]]:
    if new.search_start != old.search_start:
        last = ", the last one" if new.search_start == new.horizon else ""
        yield "search_start", f"The search now starts at time {new.search_start}{last}."
    if isinstance(new.budget, tuple) and new.search_times != old.search_times:
        text = (
            f"The budget now has {counted(len(new.budget), 'value')}, from time {new.search_start}"
        )
        if gone := [time for time in old.search_times if time not in new.search_times]:
            text += f"; it lost {'those for times' if gone[1:] else 'that for time'} {listed(gone)}"
        yield "budget", f"{text}."
    if old.fade and new.fade and new.durability != old.durability:
        text = f"The fade is now {_weights(new.fade)}"
        if dropped := old.fade[len(new.fade) :]:
            text += f", without {_weights(dropped)}"
        yield "fade", f"{text}."
    if is_table(new.efficiency) and new.horizon < old.horizon:
        yield "efficiency", f"The efficiency lost its values after time {new.horizon}."
    elif is_table(new.efficiency) and new.horizon > old.horizon:
        yield "efficiency", f"The efficiency now has values up to time {new.horizon}."
    late = [c for c in old.closures if max(c.first, c.last or 0) > new.horizon]
    if late:
        cells = listed(sorted({cell for closure in late for cell in closure.cells}))
        yield "closures", f"Closures were cut off at time {new.horizon}, in cells {cells}."


def _weights(values: tuple[float, ...]) -> str:
    return listed(f"{value:g}" for value in values)
