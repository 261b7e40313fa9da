"""The game as solvers see it: a state graph, an exposure map and a set of allowed efforts."""

from sagmodel.game.model import Game
from sagmodel.game.sensors import WIDEST, Sensor

__all__ = ["WIDEST", "Game", "Sensor"]
