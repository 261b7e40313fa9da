"""The map editor's brushes."""

from collections.abc import Iterable

from sagmodel.scenario.model import CELL_LISTS, Scenario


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


def _by_cell(scenario: Scenario) -> tuple[float, ...]:
    efficiency = scenario.efficiency
    return efficiency if isinstance(efficiency, tuple) else (efficiency,) * scenario.cells
