"""The map editor's brushes."""

from collections.abc import Iterable

import numpy as np

from sagmodel.scenario.edits._chance_fields import prior_for
from sagmodel.scenario.kinds import kind_field
from sagmodel.scenario.model import CELL_LISTS, Scenario
from sagmodel.scenario.spaces import Grid, Hex


def paint(
    scenario: Scenario,
    brush: str,
    cells: Iterable[int],
    on: bool = True,
    value: float = 1.0,
    kind: int = 0,
    time: int | None = None,
) -> Scenario:
    """Put a brush on some cells, or take it off.

    A brush is the name of a list of cells, ``"efficiency"``, ``"prior"``, ``"land"`` or
    ``"clear"``. Land is obstacles on a map, and elsewhere cells that are closed at all times. The
    efficiency and ``"no_drop"`` are those of one `kind` of sensor. An efficiency by time is painted
    at one `time`, or with None at all. A first prior gives the start cells the weight 1.
    """
    cells = set(cells)
    if brush == "efficiency":
        return _paint_efficiency(scenario, cells, value, kind, time)
    if brush == "prior":
        weights = np.array(scenario.prior or scenario.mask(scenario.start_cells), dtype=float)
        weights[scenario.mask(cells)] = value
        return scenario.replace(prior=weights * ~scenario.mask(land(scenario)))
    barred = [kind_field(each, "no_drop") for each in range(len(scenario.kinds))]
    layers = {name: set(scenario.value_of(name)) for name in (*CELL_LISTS, *barred, "obstacles")}
    layers["closed"] = closed_land(scenario)
    if brush in {"clear", "land"}:
        wiped = layers if on or brush == "clear" else ("closed", "obstacles")
        layers |= {name: layers[name] - cells for name in wiped}
    elif on:
        layers |= {name: layers[name] - cells for name in ("closed", "obstacles")}
    if brush != "clear":
        is_map = isinstance(scenario.space, Grid | Hex)
        name = {"land": "obstacles" if is_map else "closed", "no_drop": barred[kind]}.get(
            brush, brush
        )
        layers[name] = layers[name] | cells if on else layers[name] - cells
    closures = [c.model_dump() for c in scenario.closures if not c.is_permanent(scenario.horizon)]
    if ashore := layers.pop("closed"):
        closures.insert(0, {"cells": sorted(ashore)})
    prior = scenario.prior and prior_for(scenario.prior, layers["start_cells"])
    marks = {name: sorted(marked) for name, marked in layers.items()}
    return scenario.replace(closures=closures, prior=prior, **marks)


def _paint_efficiency(
    scenario: Scenario, cells: set[int], value: float, kind: int, time: int | None
) -> Scenario:
    own = scenario.kinds[kind]
    efficiency = np.array(own.efficiency) * np.ones(scenario.cells)
    painted = efficiency[time - 1] if own.is_by_time and time else efficiency
    painted[..., scenario.mask(cells)] = value
    return scenario.replace(**{kind_field(kind, "efficiency"): efficiency.tolist()})


def closed_land(scenario: Scenario) -> set[int]:
    """Return the cells of the closures that last throughout. A long move can cross them."""
    return {cell for c in scenario.closures if c.is_permanent(scenario.horizon) for cell in c.cells}


def land(scenario: Scenario) -> set[int]:
    """Return the cells where the target never is: the obstacles, and those of `closed_land`."""
    return closed_land(scenario) | set(scenario.obstacles)
