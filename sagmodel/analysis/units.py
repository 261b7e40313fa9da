"""From real units to reach, efficiency and durability, by the random-search law."""

import math
from dataclasses import dataclass

from sagmodel.analysis.speeds import excess, fitting_speed, safe_hull
from sagmodel.errors import ScenarioError, require
from sagmodel.scenario.fields import argument, finite
from sagmodel.scenario.spaces import ROUNDING


@dataclass(frozen=True)
class Conversion:
    """Scenario fields for effort counted in sensors, with what was assumed and rounded.

    Attributes
    ----------
    reach
        The least that covers the true speed in every direction.
    excess
        The share by which the hull of those moves has more area than the circle of the true speed.
    better_cell_size
        The largest size, up to the given one, at which that share is at most 15%.
    """

    reach: float
    efficiency: float
    durability: int
    remarks: list[str]
    excess: float = 0.0
    better_cell_size: float = math.nan


def from_real_units(
    cell_size: float,
    step: float,
    speed: float,
    sweep_rate: float,
    lifetime: float,
    kind: str = "grid",
) -> Conversion:
    """Convert quantities given in any one unit of length and one of time.

    Every rounding favours the target, so the game's value is no more than the real search's.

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

    Returns
    -------
    Conversion
        It has `reach`, `efficiency`, `durability`, `remarks`, `excess` and `better_cell_size`.

    Examples
    --------
    >>> import sagmodel
    >>> fields = sagmodel.from_real_units(cell_size=10, step=1, speed=10, sweep_rate=40, lifetime=3)
    >>> round(fields.reach, 3), fields.efficiency, fields.durability
    (1.414, 0.4, 2)
    >>> round(fields.excess, 2), round(fields.better_cell_size, 2)
    (0.27, 5.08)
    """
    given = {
        "cell size": cell_size,
        "step": step,
        "speed": speed,
        "sweep rate": sweep_rate,
        "lifetime": lifetime,
    }
    require("kind", kind, str)
    for name, value in given.items():
        value = argument(name, finite, value)
        if not (1e-12 <= value <= 1e12 or (name == "speed" and value == 0)):
            raise ScenarioError(f"{name}: must be between 1e-12 and 1e12, not {value:g}")
    area = cell_area(kind, cell_size)
    steps, cells_a_step = math.floor(lifetime / step + ROUNDING), speed * step / cell_size
    reach, fitting = safe_hull(kind, cells_a_step).reach, fitting_speed(kind, cells_a_step)
    swept = sweep_rate * min(step, lifetime)
    rounded = "" if lifetime / step < steps + ROUNDING else f", rounded down to {steps}"
    remarks = [
        "Each sensor is taken to search its cell at random, so that detection is 1 − exp(−area "
        f"swept / cell area). A cell is a {'hexagon' if kind == 'hex' else 'square'} of "
        f"area {area:.4g}, and a sensor sweeps {swept:.4g} in a step.",
        f"A sensor lasts {lifetime / step:.4g} steps{rounded}. Durability counts the steps after "
        "the first."
        if steps
        else (
            "A sensor lasts less than a step, so it sweeps for its lifetime only, and durability "
            "is 0."
        ),
        _speed_remark(kind, cells_a_step),
    ]
    better = cell_size if fitting == cells_a_step else speed * step / fitting
    error = excess(kind, cells_a_step)
    return Conversion(float(reach), swept / area, max(steps - 1, 0), remarks, error, better)


def cell_area(kind: str, cell_size: float) -> float:
    """Return the area of a hexagon, or else of a square."""
    return cell_size**2 * (math.sqrt(3) / 2 if kind == "hex" else 1)


def _speed_remark(kind: str, cells_a_step: float) -> str:
    reach, error = safe_hull(kind, cells_a_step).reach, excess(kind, cells_a_step)
    said = (
        f"The target covers {cells_a_step:.4g} cells in a step. It moves between centres, and a "
        f"reach of {reach:.4g} is the least that lets it keep that speed in every direction."
    )
    if error < 0.005:
        return said
    return (
        f"{said} That gives it {error:.0%} more room than it really has, so the error is on the "
        f"safe side: against a target that flees in open water, the same detection may need up to "
        f"about {error / (1 + error):.0%} fewer sensors."
    )
