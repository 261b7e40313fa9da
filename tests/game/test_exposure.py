import numpy as np
import pytest
from hypothesis import given

from tests.support.sensors import rich_games


def by_definition(game, effort):
    """Write out the sum over kinds, times and cells."""
    horizon, cells = game.exposure_map.shape
    total = np.zeros((horizon, cells))
    for sensor, own in zip(game.sensors, np.split(effort, len(game.sensors)), strict=True):
        footprint = np.eye(cells) if sensor.footprint is None else sensor.footprint.toarray()
        total += sensor.efficiency * np.einsum("xt,ji,xj->ti", sensor.lasting, footprint, own)
    return total


@given(rich_games())
def test_the_map_its_matrix_and_its_adjoint_agree_with_the_definition(drawn):
    _, game, random = drawn
    drops = random.random(game.useful().shape) < 0.7
    effort, occupancy = random.random(drops.shape) * drops, random.random(game.exposure_map.shape)
    exposure = by_definition(game, effort)
    assert game.exposure(effort) == pytest.approx(exposure)
    assert game.exposure_map.matrix(drops) @ effort[drops] == pytest.approx(exposure.ravel())
    assert np.sum(game.worth(occupancy) * effort) == pytest.approx(np.sum(occupancy * exposure))


@given(rich_games())
def test_a_drop_reaches_the_sites_that_it_exposes(drawn):
    _, game, random = drawn
    sites = random.random(game.exposure_map.shape) < 0.3
    reaching = game.exposure_map.reaching(sites)
    for place in np.ndindex(reaching.shape):
        effort = np.zeros(reaching.shape)
        effort[place] = 1
        assert reaching[place] == by_definition(game, effort)[sites].any()
