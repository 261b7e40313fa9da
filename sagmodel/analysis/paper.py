"""The results that Hohzaki, Ohsiro, Komiya and Fukuda (2006) print, judged by best replies."""

from functools import cache
from importlib.resources import files

import numpy as np
import pandas as pd

from sagmodel._util.arrays import Floats
from sagmodel.analysis.scoring import effort_array
from sagmodel.game import Game
from sagmodel.game.certificate import conceded, least_exposure
from sagmodel.scenario.presets import PAPER, preset

CITATION = (
    "R. Hohzaki, N. Ohsiro, T. Komiya and E. Fukuda (2006). "
    "A search game with durable searching resources."
)
CASES = dict(enumerate(PAPER[:5], start=1))
"""The preset behind each numbered group of tables."""

PARTS = {"a": "occupancy", "b": "effort", "c": "effective_effort"}
PRINTED_VALUES = dict(zip(PAPER, ["1.2", "2.7", "1.18", "2.92", "3.97", "4.57"], strict=True))
PRINTED_RATIOS = dict(zip(PAPER[2:], ["0.148", "0.139", "0.132", "0.130"], strict=True))
ROUNDING = 0.0005


def parts_of(number: int) -> list[str]:
    """Return the letters of a group's tables; without durability the paper prints no c."""
    return list(PARTS)[: 3 if preset(CASES[number]).durability else 2]


@cache
def printed_table(number: int, part: str) -> Floats:
    """Return a table as printed, misprint included, by time and cell."""
    with (files("sagmodel") / "data" / "paper-tables" / f"table-{number}-{part}.csv").open(
        encoding="utf-8"
    ) as file:
        return effort_array(preset(CASES[number]), pd.read_csv(file, index_col=0))


@cache
def printed_bounds(number: int) -> tuple[float, float, float]:
    """Return what the printed effort guarantees, and what the printed distribution concedes.

    The third number is the most that rounding to three decimals can move either of them.
    """
    game = Game.from_scenario(preset(CASES[number]))
    rounding = np.full(game.useful().shape, ROUNDING)
    return (
        least_exposure(game, printed_table(number, "b")),
        conceded(game, printed_table(number, "a")),
        conceded(game, rounding),
    )
