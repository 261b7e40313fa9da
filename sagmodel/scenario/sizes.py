"""The limits on a scenario's size, which are checked before its fields are."""

from collections.abc import Mapping
from typing import Any

from sagmodel.limits import enforce
from sagmodel.scenario.fields import whole
from sagmodel.scenario.spaces import read_space


def check_size(space: Any, horizon: Any, extra_sensors: Any) -> None:
    """Refuse an oversized game first, as validating its long lists could take seconds."""
    kinds = 1 + (len(extra_sensors) if isinstance(extra_sensors, list | tuple) else 0)
    subject = f"extra_sensors: the game has {kinds:,} kinds of sensor"
    enforce("kinds", kinds, subject, "Use fewer kinds.")
    if isinstance(space, Mapping):
        moves: Any = space.get("moves")
        space = {name: value for name, value in space.items() if name != "moves"}
    else:
        moves = getattr(space, "moves", None)
    try:
        cells, horizon = read_space(space).size, whole(horizon, 1)
    except ValueError:
        return  # Validation names the cause.
    enforce("cells", cells, f"space: the game has {cells:,} cells", "Reduce the number of cells.")
    enforce("horizon", horizon, f"horizon: is {horizon:,}", "Reduce the horizon.")
    size, factors = cells * horizon * kinds, "cells × horizon" + (" × kinds" if kinds > 1 else "")
    enforce(
        "cell_times",
        size,
        f"horizon: the game is too large: {factors} is {size:,}",
        "Reduce the cells or the horizon.",
    )
    if isinstance(moves, list | tuple) or getattr(moves, "ndim", 0) == 2:
        enforce("moves", len(moves), f"space.moves: has {len(moves):,} moves", "List fewer moves.")
