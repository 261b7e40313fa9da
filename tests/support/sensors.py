"""Random games with every kind of effort that the exposure map and the effort set can state."""

import numpy as np
from hypothesis import strategies as st
from scipy import sparse

from sagmodel.game import Game, Sensor
from tests.support.generators import games


def random_sensor(random, horizon, cells):
    def weights(*shape):
        return random.choice([0, 0.5, 1, 2], shape, p=[0.15, 0.25, 0.4, 0.2])

    def maybe(value):
        return value if random.random() < 0.5 else None

    return Sensor(
        efficiency=weights(cells) if random.random() < 0.5 else weights(horizon, cells),
        budget=weights(horizon),
        total_budget=maybe(random.uniform(0.5, 3)),
        lasting=np.triu(weights(horizon, horizon)),
        footprint=maybe(
            sparse.csr_array(weights(cells, cells) * (random.random((cells, cells)) < 0.5))
        ),
        may_drop=maybe(random.random(cells) < 0.8),
        cap=maybe(random.uniform(0.1, 1)),
    )


@st.composite
def rich_games(draw):
    """Give a scenario, a game on its state graph with other sensors, and a source of randomness."""
    scenario, random = draw(games()), np.random.default_rng(draw(st.integers(0, 10**6)))
    sensors = [
        random_sensor(random, scenario.horizon, scenario.cells)
        for _ in range(random.integers(1, 4))
    ]
    return scenario, Game.of(Game.from_scenario(scenario).graph, sensors), random
