"""The allowed effort that is nearest to a wished one, with a rate for each drop as the measure."""

import numpy as np

from sagmodel._util.arrays import Floats
from sagmodel.game._limits import Limit
from sagmodel.game.efforts import EffortSet

TOLERANCE, MOST_STEPS = 1e-13, 80


class Projection:
    """Minimises Σ (φ − wished)² / rate over a set of efforts.

    The answer is ``wished − λ · rate``, cut off at 0, with the largest threshold λ of the limits
    that hold the drop. So each limit in turn, from the innermost out, only lowers the last result.
    A threshold starts from the one before, and usually takes two steps of Newton's method.
    """

    def __init__(self, efforts: EffortSet) -> None:
        self._limits = efforts.limits
        self._thresholds = {limit.name: np.zeros(len(limit.most)) for limit in self._limits}

    def __call__(self, wished: Floats, rate: Floats) -> Floats:
        most = None
        for limit in self._limits:
            most = limit.most if limit.is_by_drop else self._within(limit, wished, rate, most)
        assert most is not None
        return most.reshape(wished.shape)

    def _within(self, limit: Limit, wished: Floats, rate: Floats, most: Floats | None) -> Floats:
        wished, rate = limit.grouped(wished), limit.grouped(rate)
        most = None if most is None else limit.grouped(most)
        threshold = self._thresholds[limit.name]
        low, high = np.full(len(threshold), -1.0), np.full(len(threshold), np.inf)
        for _ in range(MOST_STEPS):
            amounts = wished - threshold[:, None] * rate
            yields = amounts > 0
            np.maximum(amounts, 0, out=amounts)
            if most is not None:
                yields &= amounts < most
                np.minimum(amounts, most, out=amounts)
            excess = amounts.sum(axis=1) - limit.most
            is_open = (excess > TOLERANCE * limit.most) | (
                (threshold > 0) & (excess < -TOLERANCE * limit.most)
            )
            if not is_open.any():
                break
            low, high = np.where(excess > 0, threshold, low), np.where(excess > 0, high, threshold)
            newton = np.maximum(threshold + excess / np.einsum("ij,ij->i", rate, yields), 0)
            if (is_wild := is_open & ~((low < newton) & (newton < high))).any():
                top = np.where(rate > 0, wished / rate, 0).max(axis=1)
                newton = np.where(is_wild, (np.maximum(low, 0) + np.minimum(high, top)) / 2, newton)
            threshold = np.where(is_open, newton, threshold)
        self._thresholds[limit.name] = threshold
        return amounts
