"""The effort that is in place already, and the exposure that it gives."""

import numpy as np

from sagmodel._util.arrays import Floats
from sagmodel.game._factors import through
from sagmodel.game.sensors import Sensor
from sagmodel.scenario import Scenario


def dropped_effort(scenario: Scenario) -> Floats:
    """Return it by kind, time and cell. On an obstacle nothing works, so there it is 0."""
    effort = np.zeros((len(scenario.kinds), scenario.horizon, scenario.cells))
    for drop in scenario.dropped:
        effort[drop.sensor - 1, drop.time - 1, drop.cell - 1] += drop.amount
    return effort * ~scenario.mask(scenario.obstacles)


def dropped_exposure(scenario: Scenario) -> Floats | None:
    """Return its exposure by time and cell, or None if nothing is dropped."""
    if not scenario.dropped:
        return None
    exposure = np.zeros((scenario.horizon, scenario.cells))
    for kind, effort in enumerate(dropped_effort(scenario)):
        if effort.any():
            exposure += through(Sensor._from_the_first_time(scenario, kind).factors(), effort)
    return exposure
