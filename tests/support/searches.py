"""Real searches that are quick to plan. Tests share their games and plans."""

from functools import cache

import sagmodel

SMALL = {
    "latitude": 40,
    "longitude": -40,
    "knots": 5,
    "delay_hours": 1,
    "hours": 3,
    "sensors": 6,
    "per_hour": 4,
    "life_hours": 2,
    "range_km": 3,
    "start_time": "2030-05-01T06:00Z",
}


@cache
def searched(**changes):
    """Return the game and the plan for the small search, with some changes."""
    game = sagmodel.plan_search(**SMALL | changes)
    return game, sagmodel.deploy(game)
