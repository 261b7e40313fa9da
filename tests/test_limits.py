import json
import subprocess
import sys

import pytest

from benchmarks.harness import ladder
from sagmodel import LimitError, ScenarioError, solve
from tests.support import ROOT, case

CAPPED = """
import json, resource, sys, psutil, sagmodel
from sagmodel.solvers import cbc
cap = psutil.Process().memory_info().vms + 400_000_000
resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
for changes, method in json.load(sys.stdin):
    try:
        sagmodel.solve(sagmodel.preset("submarine").replace(**changes), method)
    except sagmodel.LimitError as error:
        print(error)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces a cap on address space")
def test_huge_games_are_refused_under_a_memory_cap():
    large = {"rows": 100, "columns": 100, "horizon": 50}
    attempts = {
        "cells": ({"rows": 10**6, "columns": 10**6}, "auto"),
        "horizon": ({"horizon": 10**9}, "auto"),
        "cells × horizon": (large | {"horizon": 500}, "auto"),
        "moves": (large | {"reach": 200}, "auto"),
        "arcs": (
            large | {"reach": 5, "energy": 900, "start_cells": list(range(1, 10_001))},
            "auto",
        ),
        "paths": ({"horizon": 30, "energy": 30}, "path-target"),
        "coefficients": ({"horizon": 400, "energy": None, "durability": 400}, "markov-target"),
    }
    done = subprocess.run(
        [sys.executable, "-c", CAPPED],
        input=json.dumps([*attempts.values()]),
        cwd=ROOT,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    for word, message in zip(attempts, done.stdout.splitlines(), strict=True):
        assert word in message
        assert "reduce" in message.lower()


def test_a_host_can_lower_a_limit(monkeypatch):
    monkeypatch.setenv("SAGMODEL_MAX_ARCS", "50")
    with pytest.raises(LimitError, match="over the limit of 50"):
        solve(case("paper-4.1-tc0"))
    monkeypatch.setenv("SAGMODEL_MAX_ARCS", "many")
    with pytest.raises(ScenarioError, match="SAGMODEL_MAX_ARCS: must be a whole number"):
        solve(case("paper-4.1-tc0"))


def test_the_largest_ladder_game_is_within_the_limits():
    solution = solve(ladder("rough41"), time_limit=0)
    assert solution.game.graph.arcs == 6_135_823
    assert solution.lower_bound < 0.2706 < 0.2772 < solution.upper_bound
