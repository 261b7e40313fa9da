"""Other solvers read the LP and MPS files, and find the game's value."""

import os
import re
import shutil
import subprocess
from functools import cache

import highspy
import pytest
from hypothesis import given
from scipy.optimize._highspy import _core as scipys_highs

from sagmodel import METHODS, solve
from sagmodel.reports.programs import program_file
from tests.support.cases import REAL_VALUES, VALUES, case, real_case
from tests.support.generators import real_games

FILES = [(method, suffix) for method in METHODS[1:] for suffix in ("lp", "mps")]
GAMES = {
    **{
        name: (case(name), VALUES[name])
        for name in ["all-extensions", "total-budget", "fade", "ferry", "camouflage"]
    },
    "paper": (case("paper-4.1-tc2"), VALUES["paper-4.1-tc2"]),
    **{
        name: (real_case(name), REAL_VALUES[name])
        for name in ["buoys-and-flares", "cap", "no-drop-footprint"]
    },
}
KEYWORDS = (
    "bin|binary|binaries|bounds?|end|free|gen|generals?|int|integers?|max|maximi[sz]e|maximum|"
    "min|minimi[sz]e|minimum|semis?|sos|st|subject|such|that|to"
)
MISREAD = re.compile(rf"inf|nan|e(\d|e|_|$)|({KEYWORDS})$", re.IGNORECASE)
"""A name that some reader takes for a number, an exponent or a keyword."""


def by_highs(highs, path):
    highs.setOptionValue("output_flag", False)
    assert highs.readModel(str(path)).name == "kOk"
    highs.run()
    assert highs.getModelStatus().name == "kOptimal"
    return highs.getObjectiveValue()


def by_command(name, *arguments):
    """Run a solver whose last argument is the file that it writes its answer to."""
    # The PATH of an environment may lead to the newer CBC that python-mip uses.
    command = shutil.which(name, path=os.defpath) or shutil.which(name)
    subprocess.run([command, *arguments], check=True, capture_output=True)
    answer = arguments[-1].read_text()
    arguments[-1].unlink()
    return float(re.search(r"(?:Optimal - objective value|OPTIMAL\s.*value =) (\S+)", answer)[1])


def by_glpk(path):
    form = "--lp" if path.suffix == ".lp" else "--freemps"
    return by_command("glpsol", form, path, "--output", path.with_suffix(".txt"))


READERS = {
    "HiGHS": lambda path: by_highs(highspy.Highs(), path),
    "SciPy's HiGHS": lambda path: by_highs(scipys_highs._Highs(), path),
    "cbc": lambda path: by_command("cbc", path, "solve", "solution", path.with_suffix(".txt")),
    "glpsol": by_glpk,
}


@cache
def written(scenario, method, suffix):
    return program_file(scenario, method, suffix)


@cache
def value_of(scenario):
    return solve(scenario, gap=1e-8).value


@pytest.fixture(scope="module", params=READERS)
def check(request, tmp_path_factory):
    """Check that one solver finds a game's value in each of its eight files."""
    if "HiGHS" not in request.param and not shutil.which(request.param):
        pytest.skip(f"needs the command {request.param}")
    folder, read = tmp_path_factory.mktemp("programs"), READERS[request.param]

    def check_game(scenario, value):
        for method, suffix in FILES:
            (path := folder / f"game.{suffix}").write_bytes(written(scenario, method, suffix))
            # An MPS file cannot maximise, so the searcher's minimises −η.
            sign = -1 if suffix == "mps" and method.endswith("searcher") else 1
            assert sign * read(path) == pytest.approx(value, rel=1e-6, abs=1e-7), (method, suffix)

    return check_game


@pytest.mark.parametrize("name", GAMES)
def test_each_program_has_the_known_value(check, name):
    check(*GAMES[name])


@given(scenario=real_games())
def test_each_program_of_a_random_game_has_its_value(check, scenario):
    check(scenario, value_of(scenario))


def test_each_program_of_a_game_with_nothing_to_drop_has_the_value_0(check):
    check(case("total-budget").replace(efficiency=0), 0)


@pytest.mark.parametrize("method", METHODS[1:])
def test_no_name_looks_like_a_number_or_a_keyword_and_none_is_used_twice(tmp_path, method):
    flares = {"name": "inf", "total_budget": 1, "cap": 0.5}
    scenario = case("all-extensions").replace(cap=0.5, total_budget=2, extra_sensors=[flares])
    (path := tmp_path / "game.mps").write_bytes(program_file(scenario, method, "mps"))
    by_highs(highs := highspy.Highs(), path)
    names = [*highs.getLp().row_names_, *highs.getLp().col_names_]
    assert {"cap", "kappa"} & {name.partition("_")[0] for name in names}
    assert len(set(names)) == len(names)
    assert all(re.fullmatch("[a-z][a-z0-9_]*", name) for name in names)
    assert list(filter(MISREAD.match, names)) == []
