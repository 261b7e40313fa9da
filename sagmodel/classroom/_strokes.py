"""What a stroke of the brush does to a plan, whether that is kept as marks or as effort."""

from collections.abc import Iterable

import numpy as np

from sagmodel._util.arrays import Floats
from sagmodel.analysis.scoring import droppable
from sagmodel.game import Game


def after_stroke(
    game: Game,
    amounts: Floats,
    sites: Iterable[tuple[int, int]],
    erase: bool,
    kind: int,
    dab: float | Floats,
) -> Floats:
    """Add a dab at each time and cell, both from 1, for one kind of sensor, or erase them.

    `amounts` has a row for each time of each kind, and `dab` is one number or one for each row.
    The result may pass the budget. A stroke that touches no possible drop is refused.
    """
    touched = game.drops_at(sites, kind)
    return np.asarray(amounts * ~touched if erase else amounts + dab * droppable(game, touched))
