from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from scipy.optimize import linprog

from tests.support.sensors import rich_games


def best_by_lp(efforts, worth):
    """Solve the searcher's best reply as a linear program, written straight from the limits."""
    rows, cells = worth.shape
    by_row = np.kron(np.eye(rows), np.ones(cells))
    by_kind = np.kron(np.eye(efforts.kinds), np.ones(efforts.horizon * cells))
    limits = np.concatenate([efforts.budget, np.minimum(efforts.total_budget, 1e6)])
    bounds = [(0, most) for most in np.where(efforts.allowed, efforts.cap, 0).ravel()]
    return -linprog(-worth.ravel(), np.vstack([by_row, by_kind]), limits, bounds=bounds).fun


def largest_excess(efforts, effort):
    return max(excess.max() for excess in efforts.excess(effort).values())


@given(rich_games())
def test_the_best_reply_is_allowed_and_as_good_as_any(drawn):
    _, game, random = drawn
    efforts, worth = game.efforts, random.random(game.useful().shape)
    reply = efforts.best_reply(worth)
    assert largest_excess(efforts, reply) < 1e-12
    assert np.sum(reply * worth) == pytest.approx(best_by_lp(efforts, worth))


@given(rich_games())
def test_repair_brings_anything_into_the_set_and_leaves_its_members_alone(drawn):
    _, game, random = drawn
    garbage = random.choice([-1, 0, 0.3, 7, np.nan, np.inf], game.useful().shape)
    repaired = game.efforts.repair(garbage)
    assert largest_excess(game.efforts, repaired) < 1e-12
    assert game.efforts.repair(repaired) == pytest.approx(repaired)


@given(rich_games())
def test_a_price_is_what_a_little_more_of_its_budget_adds(drawn):
    _, game, random = drawn
    efforts, worth, little = game.efforts, random.random(game.useful().shape), 1e-6
    prices = efforts.prices(worth)

    def gain(name, index):
        limits = getattr(efforts, name).copy()
        limits[index] += little
        more = replace(efforts, **{name: limits}).best_reply(worth)
        return np.sum((more - efforts.best_reply(worth)) * worth) / little

    for row, price in enumerate(prices.budget):
        assert gain("budget", row) == pytest.approx(price, abs=1e-6)
    for kind, price in enumerate(prices.total):
        assert gain("total_budget", kind) == pytest.approx(price, abs=1e-6)
