"""The chances of the target's start, from a map file that was read for its weights."""

import math
from collections.abc import Iterable

import numpy as np

from sagmodel._util.arrays import Floats
from sagmodel.errors import ScenarioError, quoted
from sagmodel.io.mapfiles._weights import NAMES
from sagmodel.io.mapfiles.overlay import KEPT_FIGURES, Overlay
from sagmodel.scenario import Scenario
from sagmodel.solution import digits

_LEAST = 1e-6
"""A cell with less than this share of the likeliest cell's weight gets none."""


def _prior_of(
    overlay: Overlay, scenario: Scenario, names: Iterable[str] | None = None
) -> tuple[list[float], list[str]]:
    """Return a weight for each cell, and remarks. Take the features with these `names`, or all."""
    if overlay.miss:
        raise ScenarioError(f"{overlay.field}: {overlay.miss}")
    if overlay.values is None:
        shares, remarks = _of_features(overlay, scenario.cells, names)
    elif names:
        raise ScenarioError(
            f"{overlay.field}: it is a raster, with no features to pick. Pick none."
        )
    else:
        shares, remarks = overlay.values, []
    obstacles = scenario.mask(scenario.obstacles)
    closed = scenario.closed()[0] & ~obstacles
    kept = np.where(obstacles | closed, 0, shares)
    if not kept.any():
        where = "on obstacles or in closed cells" if shares.any() else "off the map"
        raise ScenarioError(
            f"{overlay.field}: it has all of its weight {where}, where the target cannot start. "
            "Move the map, use smaller cells, or check where the target can move."
        )
    lost = {
        "off the map": 1 - shares.sum(),
        "on obstacles": shares[obstacles].sum(),
        "in cells that are closed at time 1": shares[closed].sum(),
    }
    if said := [f"{digits.chance(part)} {where}" for where, part in lost.items() if part > _LEAST]:
        remarks.append(
            f"Some of the file's weight is left out: {' and '.join(said)}. The result assumes "
            "that the target starts in an open cell of the map."
        )
    # With the likeliest cell at 1000, most weights are short in a link.
    scaled = np.where(kept < _LEAST * kept.max(), 0, kept) * 1000 / kept.max()
    return [float(f"{weight:.{KEPT_FIGURES}g}") for weight in scaled], remarks


def _of_features(
    overlay: Overlay, cells: int, names: Iterable[str] | None
) -> tuple[Floats, list[str]]:
    """Return each cell's share of the features' whole weight."""
    names = list(dict.fromkeys(overlay.marks if names is None else names))
    overlay.cells(names)  # It refuses a name that the file lacks.
    weights, remarks = _weights(overlay, names)
    shares = np.zeros(cells)
    for name, weight in zip(names, weights / weights.max(), strict=True):
        at = np.array(overlay.marks[name].cells, dtype=int) - 1
        shares[at] += weight * np.array(overlay._shares[name])
    return shares / (weights / weights.max()).sum(), remarks


def _weights(overlay: Overlay, names: list[str]) -> tuple[Floats, list[str]]:
    given = [overlay._weights[name] for name in names]
    if (key := next((key for key in NAMES if any(key in own for own in given)), None)) is None:
        equal = (
            f"The {len(names):,} features are equally likely, as they have no property such as "
            "weight, probability, POA or POC."
        )
        return np.ones(len(names)), [equal] if names[1:] else []
    title = key.upper() if key in {"poa", "poc"} else key
    weights = np.array([own.get(key, 0.0) for own in given])
    for name, weight in zip(names, weights.tolist(), strict=True):
        if not 0 <= weight < math.inf:
            fault = f"negative, {weight:g}" if weight < 0 else "not a number"
            raise ScenarioError(
                f"{overlay.field}: its {title} for {quoted(name)} is {fault}. Write a number of 0 "
                "or more."
            )
    if not weights.any():
        raise ScenarioError(
            f"{overlay.field}: its {title} is 0 for every chosen feature. Give some a number above "
            "0."
        )
    remarks = [f"Each feature is as likely as its {title} says."]
    if without := sum(key not in own for own in given):
        remarks.append(f"Features with no {title} were left out: {without:,} of {len(names):,}.")
    return weights, remarks
