"""Hypothesis' strategies for random games."""

import math

from hypothesis import assume
from hypothesis import strategies as st

import sagmodel
from tests.support.chance_reference import outcomes
from tests.support.reference import feasible_paths


@st.composite
def scenarios(draw):
    """Small games of every kind, with any mix of extensions. Some have no feasible path."""
    kind = draw(st.sampled_from(["line", "ring", "grid", "hex", "graph"]))
    horizon = draw(st.sampled_from([4, 3, 5, 2, 1]))
    if kind in {"grid", "hex"}:
        space = {"rows": draw(st.integers(2, 3)), "columns": draw(st.integers(1, 3))}
    else:
        space = {"cells": draw(st.sampled_from([5, 4, 6, 2, 1]))}
    count = math.prod(space.values())
    cell, moment = st.integers(1, count), st.integers(1, horizon)
    if kind == "graph":
        move = st.fixed_dictionaries(
            {"from": cell, "to": cell, "cost": st.integers(0, 2)},
            optional={"times": st.lists(moment, max_size=3)},
        )
        space |= {
            "moves": draw(st.lists(move, min_size=count, max_size=12)),
            "free_stay": draw(st.sampled_from([True, True, False])),
        }
    else:
        space |= {
            "reach": draw(st.sampled_from([1, 1.5, 2])),
            "cost_exponent": draw(st.sampled_from([2, 1, 0, 1.5])),
        }
    start, durability = draw(moment), draw(st.integers(0, 3))

    def amounts(size):
        return st.lists(st.sampled_from([1, 0.5, 2, 3, 1.25, 0]), min_size=size, max_size=size)

    some = st.lists(cell, min_size=1, max_size=2)
    closure = st.builds(
        lambda c, a, b: {"cells": [c], "from": min(a, b), "to": max(a, b)}, cell, moment, moment
    )
    optional = {
        "energy": st.integers(0, 5),
        "budget": amounts(horizon - start + 1),
        "efficiency": amounts(count),
        "shelters": st.lists(cell, max_size=1),
        "goals": some,
        "goals_shelter": st.booleans(),
        "closures": st.lists(closure, max_size=2),
        "fade": amounts(durability + 1),
        "total_budget": st.sampled_from([0.5, 1.5, 3]),
    }
    fields = {
        "space": {"kind": kind, **space},
        "horizon": horizon,
        "search_start": start,
        "durability": durability,
    }
    fields |= {
        "start_cells": draw(some),
        "depots": draw(st.lists(cell, max_size=2)),
        "refuel": draw(st.integers(0, 3)),
    }
    return sagmodel.Scenario.from_dict(fields | draw(st.fixed_dictionaries({}, optional=optional)))


@st.composite
def games(draw):
    scenario = draw(scenarios())
    assume(feasible_paths(scenario))
    return scenario


@st.composite
def real_games(draw, amounts=(1, 0.5, 2, 1.25, 0)):
    """Games with any mix of format 2's fields, whose budgets and caps are among some `amounts`."""
    scenario = draw(scenarios())
    cells, horizon = scenario.cells, scenario.horizon
    weight, amount = st.sampled_from([1, 0.5, 2, 0.25, 0]), st.sampled_from(amounts)
    some_cells = st.lists(st.integers(1, cells), min_size=1, max_size=2)

    def exactly(count, each):
        return st.lists(each, min_size=count, max_size=count)

    def kind():
        start, durability = draw(st.integers(1, horizon)), draw(st.integers(0, 2))
        fields = {"search_start": start, "durability": durability, "fade": None}
        fields |= {"budget": amounts[0], "total_budget": None}
        optional = {
            "budget": exactly(horizon - start + 1, amount),
            "total_budget": amount,
            "fade": exactly(durability + 1, weight),
            "efficiency": exactly(cells, weight) | exactly(horizon, exactly(cells, weight)),
            "footprint": st.lists(weight, min_size=1, max_size=3),
            "no_drop": some_cells,
            "cap": amount,
        }
        return fields | draw(st.fixed_dictionaries({}, optional=optional))

    changes = kind()
    changes["extra_sensors"] = [kind() | {"name": "flare"} for _ in range(draw(st.integers(0, 2)))]
    if scenario.space.kind in {"grid", "hex"} and draw(st.booleans()):
        changes["obstacles"] = draw(some_cells)
    scenario = scenario.replace(**changes)
    assume(0 < len(feasible_paths(scenario)) < 300)
    return scenario


@st.composite
def chance_games(draw):
    """Small games with any mix of format 3's fields, and of format 2's."""
    scenario = draw(real_games() | games())
    cells, horizon = scenario.cells, scenario.horizon
    cell, anywhere = st.integers(1, cells), st.integers(0, cells)
    weight = st.sampled_from([1, 3, 0.2])
    move = st.fixed_dictionaries(
        {"from": cell, "to": anywhere, "probability": st.sampled_from([0.5, 0.25, 0.1])}
    )
    track = st.lists(anywhere, min_size=horizon, max_size=horizon)
    drifts = [
        st.fixed_dictionaries({"stay": st.sampled_from([0.4, 0, 1])}),
        st.fixed_dictionaries({"moves": st.lists(move, max_size=8).filter(_adds_up)}),
        st.lists(st.tuples(track, weight | st.just(0)), max_size=4).map(
            lambda more: {
                "tracks": [[scenario.start_cells[0]] * horizon, *(each for each, _ in more)],
                "weights": [1, *(own for _, own in more)],
            }
        ),
    ]
    if scenario.space.kind in {"line", "ring"}:
        speed = st.sampled_from([0.5, -1, 1.25, 0])
        drifts.append(st.fixed_dictionaries({"east": speed, "spread": st.just(0)}))
    drop = {"time": st.integers(1, horizon), "cell": cell, "amount": weight}
    drop["sensor"] = st.integers(1, len(scenario.kinds))
    changes = {"dropped": draw(st.lists(st.fixed_dictionaries(drop), max_size=3))}
    if draw(st.booleans()):
        starts = {path[0] for path in feasible_paths(scenario)}
        changes["prior"] = [draw(weight) * (each in starts) for each in range(1, cells + 1)]
    if draw(st.sampled_from([True, True, False])):
        changes |= {"drift": draw(st.one_of(drifts)), "evades": draw(st.sampled_from([0, 0.3, 1]))}
    scenario = scenario.replace(**changes)
    assume(scenario.format == 3 and sum(len(paths) for _, paths in outcomes(scenario)) < 400)
    return scenario


def _adds_up(moves):
    return all(sum(m["probability"] for m in moves if m["from"] == n["from"]) <= 1 for n in moves)
