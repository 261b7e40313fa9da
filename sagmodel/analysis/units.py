"""From real units to reach, efficiency and durability, by the random-search law."""

import math
from dataclasses import dataclass

from sagmodel.errors import ScenarioError
from sagmodel.scenario.spaces import ROUNDING


@dataclass(frozen=True)
class Conversion:
    """Scenario fields for effort counted in sensors, with what was assumed and rounded."""

    reach: float
    efficiency: float
    durability: int
    remarks: list[str]


def from_real_units(
    cell_size: float,
    step: float,
    speed: float,
    sweep_rate: float,
    lifetime: float,
    kind: str = "grid",
) -> Conversion:
    """Convert quantities given in any one unit of length and one of time.

    Parameters
    ----------
    cell_size
        The distance between the centres of neighbouring cells.
    step
        The length of a time step.
    speed
        The target's top speed.
    sweep_rate
        The area that one sensor sweeps in a unit of time: sweep width times its speed.
    lifetime
        How long a sensor works.
    kind
        The kind of space, which sets the shape of a cell.
    """
    given = {
        "cell size": cell_size,
        "step": step,
        "speed": speed,
        "sweep rate": sweep_rate,
        "lifetime": lifetime,
    }
    for name, value in given.items():
        if not (1e-12 <= value <= 1e12 or (name == "speed" and value == 0)):
            raise ScenarioError(f"{name}: must be between 1e-12 and 1e12, not {value:g}")
    area = cell_size**2 * (math.sqrt(3) / 2 if kind == "hex" else 1)
    steps, reach = math.floor(lifetime / step + ROUNDING), speed * step / cell_size
    swept = sweep_rate * min(step, lifetime)
    remarks = [
        "Effort is counted in sensors, and each searches its cell at random: detection = 1 − "
        f"exp(−area swept / cell area). A cell is a {'hexagon' if kind == 'hex' else 'square'} of "
        f"area {area:.4g}, and a sensor sweeps {swept:.4g} in a step.",
        f"A sensor lasts {lifetime / step:.4g} steps, rounded down to {steps}. Durability counts "
        "the steps after the first."
        if steps
        else (
            "A sensor lasts less than a step, so it sweeps for its lifetime only, and durability "
            "is 0."
        ),
        f"The target covers {reach:.4g} cells in a step. It moves between centres, so the rest of "
        "a step's distance is lost"
        + (
            ": it cannot move at all. Use longer steps or smaller cells."
            if reach + ROUNDING < 1
            else "."
        ),
    ]
    return Conversion(reach, swept / area, max(steps - 1, 0), remarks)
