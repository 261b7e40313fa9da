"""Known games, random games, and a slow reference that shares no code with the product."""

import csv
import itertools
import math
import subprocess
import sys
import time
from functools import cache
from pathlib import Path

import numpy as np
from hypothesis import assume
from hypothesis import strategies as st

import sagmodel
from sagmodel.engines import engine_name

ROOT = Path(__file__).parents[1]
CASES = ROOT / "tests" / "data" / "cases"
TABLES = ROOT / "sagmodel" / "data" / "paper-tables"
VALUES = {
    row["case"]: float(row["value"])
    for row in csv.DictReader((CASES / "values.csv").read_text().splitlines())
}
BY_ENGINE = "" if engine_name() == "CBC" else " by HiGHS"
HOSTILE = '=1+1 <img src=x onerror=alert(1)> ![a](http://127.0.0.1:9/a) $x$ \\input{a} """ ../% é'


def case(name):
    return sagmodel.read_scenario(CASES / f"{name}.json")


@cache
def solved(name):
    return sagmodel.solve(case(name), even=True)


def run_cli(*arguments, **options):
    command = [sys.executable, "-m", "sagmodel", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, cwd=ROOT, timeout=300, **options)


def run_python(script, **options):
    """Run a script in a new process, which must succeed, and return what it printed."""
    command = [sys.executable, "-c", script]
    done = subprocess.run(command, capture_output=True, text=True, cwd=ROOT, timeout=300, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


def at_python_start(script, folder, monkeypatch):
    """Have every Python process that starts from now on run a script first."""
    (folder / "sitecustomize.py").write_text(script)
    monkeypatch.setenv("PYTHONPATH", str(folder))


def eventually(condition, seconds=120):
    """Wait for something that must happen; the limit only keeps a failure from hanging."""
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)
    return result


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


def _cost(space, origin, to, time):
    if space.kind == "graph":
        costs = [
            m.cost
            for m in space.moves
            if (m.origin, m.destination) == (origin, to) and (m.times is None or time in m.times)
        ]
        return min(costs, default=0 if origin == to and space.free_stay else None)
    if space.kind in {"line", "ring"}:
        distance = min(
            abs(origin - to), space.cells - abs(origin - to) if space.kind == "ring" else 99
        )
    else:
        (row, column), (to_row, to_column) = (divmod(c - 1, space.columns) for c in (origin, to))
        down, right = abs(row - to_row), abs(column - to_column)
        sideways = abs(column + row % 2 / 2 - to_column - to_row % 2 / 2)
        distance = (
            math.hypot(down, right) if space.kind == "grid" else down + max(0, sideways - down / 2)
        )
    if distance > space.reach + 1e-9:
        return None
    return math.ceil(distance**space.cost_exponent - 1e-9) if distance else 0


def feasible_paths(scenario):
    """List Ω straight from the definitions, with the energy on arrival at each time."""

    def is_open(cell, time):
        return not any(
            cell in c.cells and c.first <= time <= (c.last or time) for c in scenario.closures
        )

    initial = math.inf if scenario.energy is None else scenario.energy
    paths = {(cell,): (initial,) for cell in scenario.start_cells if is_open(cell, 1)}
    for time_ in range(1, scenario.horizon):
        longer = {}
        for (path, levels), to in itertools.product(paths.items(), range(1, scenario.cells + 1)):
            energy = min(
                levels[-1] + scenario.refuel * (path[-1] in scenario.depots),
                initial + scenario.refuel,
            )
            cost = _cost(scenario.space, path[-1], to, time_)
            if cost is not None and cost <= energy and is_open(to, time_ + 1):
                longer[*path, to] = (*levels, energy - cost)
        paths = longer
    return {
        path: levels
        for path, levels in paths.items()
        if not scenario.goals or path[-1] in scenario.goals
    }


def exposure(scenario, effort, path):
    """Compute g(φ,ω) by (3)."""
    alpha = np.broadcast_to(scenario.efficiency, scenario.cells)
    fade = scenario.fade or [1] * (scenario.durability + 1)
    safe = {*scenario.shelters, *(scenario.goals if scenario.goals_shelter else ())}
    return sum(
        alpha[cell - 1] * weight * effort[time_ - age][cell - 1]
        for time_, cell in enumerate(path)
        for age, weight in enumerate(fade)
        if time_ - age >= scenario.search_start - 1 and cell not in safe
    )
