"""How a layer's numbers become colours and text. One scale holds for all of its times."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sagmodel._util.arrays import Floats
from sagmodel.charts.layers import Layer
from sagmodel.scenario import Scenario

FAINT = 2e-3
"""A smaller share of a scale's top is drawn as 0."""

LEAST = 0.07
"""Any larger value starts so far along its ramp, so that it differs from the sea."""

TYPICAL = 0.55
"""The scale is bent until the largest value of a typical time is so far along."""

PALE = 0.5
"""The share of its ramp that a layer uses when it is only a backdrop."""


@dataclass(frozen=True)
class Scale:
    """A value's place on a ramp, from 0 to `strongest`, and how it is written.

    Attributes
    ----------
    top
        The value that has the strongest colour. Larger ones have it too, if `is_exceeded`.
    power
        The share of `top` is raised to it, which keeps small values visible.
    steps
        The values that the legend shows.
    factor, decimals, suffix
        A value is multiplied, rounded and ended with these.
    """

    top: float
    power: float
    strongest: float
    is_exceeded: bool
    is_signed: bool
    steps: tuple[float, ...]
    factor: int
    decimals: int
    suffix: str

    def shades(self, values: Floats) -> Floats:
        """Return each value's place on the ramp; that of a negative value is negative."""
        shares = np.minimum(np.abs(values) / self.top, 1)
        along = self.strongest * (LEAST + (1 - LEAST) * shares**self.power)
        return np.asarray(np.sign(values) * along * (shares >= FAINT))

    def text(self, value: float) -> str:
        """Write a value in few characters. The board's `numberText` does the same."""
        if abs(value) < FAINT * self.top / 4:
            return "0"
        size = abs(value) * self.factor
        sign = "−" if value < 0 else "+" * self.is_signed
        if self.decimals > 4 or size >= 1e4:
            return sign + f"{size:.0e}".replace("e-0", "e-").replace("e+0", "e") + self.suffix
        written = f"{size:.{self.decimals}f}"
        if float(written):
            return sign + written + self.suffix
        least = f"{10.0**-self.decimals:.{self.decimals}f}".removeprefix("0")
        return "≈0" if sign else f"<{least}{self.suffix}"

    def swatches(self) -> list[tuple[float, str]]:
        """Return the legend: each step's place on the ramp, and its value in words."""
        labels = [self.text(step) for step in self.steps]
        if self.is_exceeded and self.is_signed:
            labels[0], labels[-1] = f"≤ {labels[0]}", f"≥ {labels[-1]}"
        elif self.is_exceeded:
            labels[-1] += " or more"
        return list(zip(self.shades(np.array(self.steps)).tolist(), labels, strict=True))


def scales_of(
    scenario: Scenario,
    layers: Sequence[Layer],
    alike: int = 0,
    top: float | None = None,
    pale: bool = False,
) -> list[Scale]:
    """Return each layer's scale. The first `alike` layers share theirs.

    The colours end at `top`. For the target's chances that is by default the largest during the
    search, as its start is certain and would leave all later times faint.
    """
    shared = [_scale(scenario, layers[:alike], top, pale)] * len(layers[:alike]) if alike else []
    return shared + [_scale(scenario, [layer], top, pale) for layer in layers[alike:]]


def unit_of(layer: Layer) -> str:
    """Return a layer's unit. If it names none, the target's chances are known by their sums."""
    if layer.unit:
        return layer.unit
    is_chances = layer.ramp == "occupancy" and np.allclose(layer.values.sum(axis=1), 1, atol=0.02)
    return "percent" if is_chances else ""


def _scale(scenario: Scenario, layers: Sequence[Layer], top: float | None, pale: bool) -> Scale:
    unit, is_signed = unit_of(layers[0]), layers[0].ramp == "difference"
    sizes = np.abs(np.hstack([layer.values for layer in layers]))
    peaks = sizes.max(axis=1)
    searched = peaks[max(scenario.first_search - 1, 1) :] if unit == "percent" else peaks
    top = float(top or searched.max(initial=0) or peaks.max() or 1)
    visible = searched[searched >= FAINT * top]
    typical = np.median(visible) / top if visible.size else 1
    power = next((power for power in (1, 1 / 2) if typical**power >= TYPICAL), 1 / 3)
    factor = 100 if unit in {"percent", "points"} else 1
    decimals = _decimals(sizes * factor, top * factor, unit)
    is_exceeded = bool(peaks.max() > top * (1 + FAINT))

    steps = _steps(sizes, top, power, 10.0**-decimals / factor)
    if is_signed:
        steps = steps[-3::2] if len(steps) > 2 else steps
        steps = [*(-step for step in reversed(steps)), 0.0, *steps]
    else:
        steps = [0.0, *steps]
    strongest, suffix = PALE if pale else 1.0, "%" * (unit == "percent")
    return Scale(
        top, power, strongest, is_exceeded, is_signed, tuple(steps), factor, decimals, suffix
    )


def _decimals(sizes: Floats, top: float, unit: str) -> int:
    """Give the top two figures, or three near 1, and whole numbers no decimals."""
    if unit == "printed":
        return 3
    if not (sizes % 1).any():
        return 0
    if 1 <= top < 2 and not unit:
        return 2
    return max(0, 1 - math.floor(math.log10(top)))


def _steps(sizes: Floats, top: float, power: float, last_digit: float) -> list[float]:
    """Return the values above 0 for a legend: round ones, spread evenly along the ramp."""
    if not sizes.any():
        return []
    rounded = {float(f"{top * share ** (1 / power):.0e}") for share in (0.2, 0.45, 0.7)}
    written = {round(value / last_digit) * last_digit for value in rounded}
    return [*sorted(step for step in written if FAINT * top <= step < 0.9 * top), top]
