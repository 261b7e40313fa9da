"""Change one thing in a scenario, and bring along whatever depends on it."""

from collections.abc import Iterable
from typing import Any

from sagmodel.errors import LimitError, listed
from sagmodel.scenario import CELL_LISTS, SPACE_FIELDS, Scenario
from sagmodel.spaces import KINDS, Graph, Grid, Hex, Space


def edit(scenario: Scenario, **changes: Any) -> tuple[Scenario, list[str]]:
    """Apply changes as `Scenario.replace` does, but adjust other fields to fit, and say how."""
    data = scenario.to_dict(defaults=True)
    remarks: list[str] = []
    shape = {name: changes.pop(name) for name in SPACE_FIELDS if name in changes}
    if "kind" in shape:
        data["space"] = _converted(scenario, shape.pop("kind"))
    data["space"] |= shape
    timing: dict[str, Any] = {
        name: changes.pop(name)
        for name in ("horizon", "search_start", "durability")
        if name in changes
    }
    data |= timing

    bare = {name: value for name, value in data["space"].items() if name != "moves"}
    wanted = {"horizon": data["horizon"], "durability": data["durability"]}
    frame = Scenario(space=bare, start_cells=[1], **wanted)
    if "moves" not in shape:
        _fit_cells(data, scenario, frame, remarks)
    if timing:
        if "search_start" not in timing and scenario.search_start > frame.horizon:
            data["search_start"] = frame.horizon
            remarks.append(f"The search now starts at time {frame.horizon}, the last one.")
        _fit_times(data, scenario, frame.replace(search_start=data["search_start"]), remarks)
    return Scenario.from_dict(data | changes), remarks


def paint(
    scenario: Scenario, brush: str, cells: Iterable[int], on: bool = True, value: float = 1.0
) -> Scenario:
    """Put a brush on some cells, or take it off.

    A brush is the name of a list of cells, ``"efficiency"``, ``"land"`` (closed at all times) or
    ``"clear"``.
    """
    cells = set(cells)
    if brush == "efficiency":
        return scenario.replace(
            efficiency=[value if i in cells else a for i, a in enumerate(_by_cell(scenario), 1)]
        )
    layers = {name: set(getattr(scenario, name)) for name in CELL_LISTS} | {"land": land(scenario)}
    if brush == "clear" or (on and brush == "land"):
        layers = {name: marked - cells for name, marked in layers.items()}
    if brush != "clear":
        layers["land"] -= cells if on else set()
        layers[brush] = layers[brush] | cells if on else layers[brush] - cells
    closures = [c.model_dump() for c in scenario.closures if not c.is_permanent(scenario.horizon)]
    if ashore := layers.pop("land"):
        closures.insert(0, {"cells": sorted(ashore)})
    return scenario.replace(
        closures=closures, **{name: sorted(marked) for name, marked in layers.items()}
    )


def land(scenario: Scenario) -> set[int]:
    """Return the cells of the closures that last throughout."""
    return {cell for c in scenario.closures if c.is_permanent(scenario.horizon) for cell in c.cells}


def changed_fields(before: Scenario, after: Scenario) -> dict[str, tuple[Any, Any]]:
    """Return each parameter that differs, with both its values."""
    old, new = (s.to_dict(defaults=True) for s in (before, after))
    old, new = ({**data.pop("space"), **data} for data in (old, new))
    names = [name for name in old | new if name not in {"name", "notes"}]
    return {
        name: (old.get(name), new.get(name)) for name in names if old.get(name) != new.get(name)
    }


def _by_cell(scenario: Scenario) -> tuple[float, ...]:
    efficiency = scenario.efficiency
    return efficiency if isinstance(efficiency, tuple) else (efficiency,) * scenario.cells


def _converted(scenario: Scenario, kind: str) -> dict[str, Any]:
    """Give the space another kind, with as much as possible carried over."""
    space, cells = scenario.space, scenario.cells
    if kind == "graph":
        moves = space.timetable()(1)
        moves = moves.where((moves.origin != moves.destination) & (moves.cost < 1e15))
        if len(moves.cost) > 50_000:
            raise LimitError("kind: there are too many moves to list. Reduce the reach or cells.")
        rows = zip(
            moves.origin.tolist(), moves.destination.tolist(), moves.cost.tolist(), strict=True
        )
        listing = [{"from": i + 1, "to": j + 1, "cost": cost} for i, j, cost in rows]
        return {"kind": kind, "cells": cells, "moves": listing}
    columns = min(cells, max(8, round(cells**0.5)))
    size = {"cells": cells, "rows": max(5, -(-cells // columns)), "columns": columns}
    known = KINDS[kind].field_names() if kind in KINDS else []
    return {name: v for name, v in (size | space.model_dump()).items() if name in known} | {
        "kind": kind
    }


def renumbering(old: Space, new: Space) -> dict[int, int]:
    """Map the old cells that remain to their new numbers; on a map they keep their places."""
    if isinstance(old, Grid | Hex) and isinstance(new, Grid | Hex):
        return {
            row * old.columns + column: row * new.columns + column
            for row in range(min(old.rows, new.rows))
            for column in range(1, min(old.columns, new.columns) + 1)
        }
    return {cell: cell for cell in range(1, min(old.size, new.size) + 1)}


def _fit_cells(data: dict[str, Any], old: Scenario, new: Scenario, remarks: list[str]) -> None:
    number = renumbering(old.space, new.space)

    def kept(name: str, cells: list[int]) -> list[int]:
        if gone := [cell for cell in cells if cell not in number]:
            remarks.append(
                f"Removed from the {name.replace('_', ' ')}, being outside the space: "
                f"{listed(gone)}."
            )
        return [number[cell] for cell in cells if cell in number]

    for name in CELL_LISTS:
        data[name] = kept(name, data[name])
    if not data["start_cells"]:
        data["start_cells"] = [max(number.values())]
        remarks.append(f"The target now starts in cell {data['start_cells'][0]}.")
    closures = [
        closure | {"cells": kept("closures", closure["cells"])} for closure in data["closures"]
    ]
    data["closures"] = [closure for closure in closures if closure["cells"]]
    if isinstance(old.efficiency, tuple):
        moved = {to: old.efficiency[cell - 1] for cell, to in number.items()}
        data["efficiency"] = [moved.get(cell, 1.0) for cell in range(1, new.cells + 1)]
        if new.cells != old.cells:
            remarks.append(
                f"The efficiency now has {new.cells} values"
                + "; new cells have 1" * (len(moved) < new.cells)
                + "."
            )
    if isinstance(new.space, Graph):
        moves = data["space"]["moves"]
        data["space"]["moves"] = [
            move for move in moves if max(move["from"], move["to"]) <= new.cells
        ]
        if lost := len(moves) - len(data["space"]["moves"]):
            remarks.append(f"Moves removed with their cells: {lost}.")


def _fit_times(data: dict[str, Any], old: Scenario, new: Scenario, remarks: list[str]) -> None:
    horizon = new.horizon
    if isinstance(old.budget, tuple) and new.search_times != old.search_times:
        last = len(old.budget) - 1
        data["budget"] = [
            old.budget[min(max(t - old.search_start, 0), last)] for t in new.search_times
        ]
        remarks.append(f"The budget now covers times {new.search_start} to {horizon}.")
    if old.fade and new.durability != old.durability:
        data["fade"] = [
            old.fade[min(age, old.durability)] for age in range(min(new.durability, 10_000) + 1)
        ]
        remarks.append(f"The fade now covers ages 0 to {new.durability}.")
    if any(max(closure["from"], closure["to"] or 0) > horizon for closure in data["closures"]):
        data["closures"] = [
            closure | {"to": closure["to"] and min(closure["to"], horizon)}
            for closure in data["closures"]
            if closure["from"] <= horizon
        ]
        remarks.append(f"Closures were cut off at time {horizon}.")
    late = [
        move for move in data["space"].get("moves", []) if max(move.get("times") or [0]) > horizon
    ]
    for move in late:
        move["times"] = [time for time in move["times"] if time <= horizon]
    if late:
        remarks.append(f"Departures after time {horizon} were removed.")
