"""Machines with no CBC, no numba, or no folder for numba's cache."""

import json
import sys

import pytest

from sagmodel import METHODS
from tests.dashboard.driver import settle, start
from tests.support.cases import BY_ENGINE, VALUES
from tests.support.processes import at_python_start, run_cli, run_python

FOUR_PROGRAMS = """
import json, sagmodel
from tests.support.cases import case
for name in ("paper-4.1-tc2", "all-extensions", "total-budget", "ferry", "wide-scales"):
    for method in sagmodel.METHODS[1:]:
        solution = sagmodel.solve(case(name), method)
        print(json.dumps([name, solution.method, solution.status, solution.value]))
"""


@pytest.mark.parametrize(
    "fault",
    ["sys.modules['mip'] = None", "sys.modules['cbcbox'] = None"],
    ids=["not installed", "does not load"],
)
def test_without_cbc_highs_solves_the_same_four_programs(tmp_path, monkeypatch, fault):
    at_python_start(f"import sys; {fault}", tmp_path, monkeypatch)
    rows = [json.loads(line) for line in run_python(FOUR_PROGRAMS).splitlines()]
    assert {method for _, method, _, _ in rows} == {f"{name} by HiGHS" for name in METHODS[1:]}
    for name, _, status, value in rows:
        assert status == "optimal"
        assert value == pytest.approx(VALUES[name], rel=1e-6)


def test_without_numba_highs_solves_a_large_game(tmp_path, monkeypatch):
    at_python_start("import sys; sys.modules['numba'] = None", tmp_path, monkeypatch)
    result = json.loads(run_cli("solve", "strait", "--json").stdout)
    assert result["method"] == "markov-searcher by HiGHS"
    assert result["status"] == "optimal"


def test_the_page_says_what_is_missing(monkeypatch):
    def says(words):
        app = start("Duality")
        sections = app.session_state["visit"].settings.open_sections
        sections["Other ways of solving give the same answer"] = True
        return any(words in caption.value for caption in settle(app).caption)

    assert says("HiGHS") == bool(BY_ENGINE)
    monkeypatch.setitem(sys.modules, "mip", None)
    monkeypatch.setitem(sys.modules, "numba", None)
    assert says("CBC is not available on this machine, so HiGHS")
    assert says("The solver is HiGHS")
    assert says("large games go to HiGHS")


READ_ONLY = """
import errno, tempfile

def refuse(*_, **__):
    raise OSError(errno.EROFS, "Read-only file system")

tempfile.TemporaryFile = refuse  # numba tries each folder with it.
import sagmodel
solution = sagmodel.solve(sagmodel.preset("strait"), gap=1e-2)
print(solution.method, solution.status)
"""


def test_the_compiled_solver_works_with_no_writable_folder(monkeypatch):
    monkeypatch.setenv("NUMBA_OPT", "0")  # With no cache it must compile, and this is quicker.
    assert run_python(READ_ONLY) == "regret-matching optimal\n"


def test_without_pyproj_a_place_is_solved_and_drawn_but_not_exported(tmp_path, monkeypatch):
    at_python_start("import sys; sys.modules['pyproj'] = None", tmp_path, monkeypatch)
    export = ["export", "gibraltar", "--gap", "0.1", "--out"]
    assert run_cli(*export, tmp_path / "a.html").returncode == 0
    assert "needs the package pyproj" in run_cli(*export, tmp_path / "a.kml").stderr
