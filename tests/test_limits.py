import json
import re
import subprocess
import sys

import pytest

from sagmodel import LimitError, ScenarioError, solve
from tests.support.cases import ROOT, case
from tests.support.ladder import ladder

CAPPED = """
import json, resource, psutil, sagmodel
from tests.support.oversized import attempts
calls = attempts()
cap = psutil.Process().memory_info().vms + 400_000_000
resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
for words, attempt in calls.items():
    try:
        attempt()
        message = "not refused"
    except sagmodel.LimitError as error:
        message = str(error)
    print(json.dumps([words, message]))
"""


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces a cap on address space")
def test_whatever_is_too_large_is_refused_under_a_memory_cap():
    done = subprocess.run([sys.executable, "-c", CAPPED], cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert done.stdout, done.stderr
    refusals = dict(map(json.loads, done.stdout.splitlines()))
    for words in (
        "cells",
        "horizon",
        "cells × horizon",
        "moves",
        "arcs by time",
        "arcs",
        "paths",
        "coefficients",
    ):
        assert "reduce" in refusals[words].lower()
    for words, message in refusals.items():
        assert words in message
        assert re.search(r"over the limit of [\d,]+\. (Reduce|Use|Remove|Save)", message)


def test_a_host_can_lower_a_limit(monkeypatch):
    monkeypatch.setenv("SAGMODEL_MAX_ARCS", "50")
    with pytest.raises(LimitError, match="over the limit of 50"):
        solve(case("paper-4.1-tc0"))
    monkeypatch.setenv("SAGMODEL_MAX_MOVES", "1")
    with pytest.raises(LimitError, match=r"space\.moves: has \d+ moves, over the limit of 1"):
        case("ferry")
    monkeypatch.delenv("SAGMODEL_MAX_MOVES")
    monkeypatch.setenv("SAGMODEL_MAX_ARCS", "many")
    with pytest.raises(ScenarioError, match="SAGMODEL_MAX_ARCS: must be a whole number"):
        solve(case("paper-4.1-tc0"))


def test_the_largest_ladder_game_is_within_the_limits():
    solution = solve(ladder("rough41"), time_limit=0)
    assert solution.game.graph.arcs == 6_135_823
    assert solution.lower_bound < 0.2706 < 0.2772 < solution.upper_bound
