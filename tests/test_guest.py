"""sagmodel inside someone else's script or notebook: Ctrl-C, output, processes and display."""

import multiprocessing
import signal
import sys
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

import sagmodel
from sagmodel import Status, solve
from sagmodel.solvers import interrupts
from sagmodel.solvers.incumbent import Incumbent
from sagmodel.solvers.lp import simplex
from tests.support.cases import HOSTILE, VALUES, case
from tests.support.processes import eventually, run_python

SLOW_FOR_CBC = sagmodel.Scenario(
    space={"kind": "grid", "rows": 13, "columns": 13, "reach": 1.5},
    horizon=17,
    start_cells=[85],
    energy=17,
    search_start=2,
    durability=2,
)
"""CBC works on its P̃^S for minutes, and meanwhile looks neither at the clock nor at Ctrl-C."""


@pytest.fixture(autouse=True)
def _usual_ctrl_c():
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    assert signal.signal(signal.SIGINT, before) is signal.default_int_handler


def press_at(poll):
    """Return a `stop` that presses Ctrl-C when the solver has polled it so often."""
    polls = iter(range(1, 10**9))
    return lambda: next(polls) == poll and signal.raise_signal(signal.SIGINT)


def test_a_solver_that_ignores_its_time_limit_is_ended():
    solution = solve(SLOW_FOR_CBC, "markov-searcher", time_limit=1)
    assert solution.status == Status.TIME_LIMIT
    best = solve(SLOW_FOR_CBC, gap=1e-2)
    assert solution.lower_bound < best.lower_bound < best.upper_bound < solution.upper_bound
    children = psutil.Process().children
    eventually(lambda: all(child.status() != psutil.STATUS_RUNNING for child in children()), 30)


def test_ctrl_c_in_a_long_solve_returns_the_best_answer(monkeypatch):
    monkeypatch.setattr(interrupts, "WORTH_KEEPING_SECONDS", 0)
    assert solve(SLOW_FOR_CBC, "markov-searcher", stop=press_at(10)).status == Status.INTERRUPTED


def test_ctrl_c_in_a_young_solve_is_passed_on(monkeypatch):
    monkeypatch.setattr(interrupts, "WORTH_KEEPING_SECONDS", 1000)
    with pytest.raises(KeyboardInterrupt):
        solve(SLOW_FOR_CBC, "markov-searcher", stop=press_at(3))
    assert solve(case("ring"), "markov-target").value == pytest.approx(VALUES["ring"])


def test_ctrl_c_in_a_solve_that_finishes_anyway_is_passed_on(monkeypatch):
    def press_and_offer(*arguments):
        signal.raise_signal(signal.SIGINT)
        offer(*arguments)

    offer = Incumbent.offer
    monkeypatch.setattr(interrupts, "WORTH_KEEPING_SECONDS", 0)
    monkeypatch.setattr(Incumbent, "offer", press_and_offer)
    with pytest.raises(KeyboardInterrupt):
        solve(case("ring"), "markov-target")


def test_a_first_compilation_can_be_stopped(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    script = """
import sagmodel, traceback
is_compiling = lambda: any("numba" in frame.filename for frame in traceback.extract_stack())
print(sagmodel.solve(sagmodel.preset("strait"), stop=is_compiling).status)
"""
    assert run_python(script) == "interrupted\n"


def test_other_threads_lose_no_output_and_cbc_adds_none():
    script = """
import threading, time, sagmodel
game = sagmodel.preset("paper-4.2-tc4")
solver = threading.Thread(target=lambda: [sagmodel.solve(game) for _ in range(10)])
solver.start()
count = 0
while solver.is_alive():
    print(count := count + 1, flush=True)
    time.sleep(0.001)
"""
    lines = run_python(script).splitlines()
    assert lines == [str(count + 1) for count in range(len(lines))]


def test_everything_works_with_no_standard_streams(monkeypatch):
    from sagmodel.cli import main

    for name in ("stdin", "stdout", "stderr"):
        monkeypatch.setattr(sys, name, None)
    assert solve(case("ring")).value == pytest.approx(VALUES["ring"])
    assert sagmodel.sweep(case("ring"), {"budget": [1]})["status"].tolist() == ["optimal"]
    assert main(["solve", "ring"]) == 0


def value_of(name):
    return solve(case(name), "markov-target").value


@pytest.mark.filterwarnings("ignore:.*fork")
@pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks by default")
def test_threads_and_forked_processes_do_not_share_a_helper():
    names = ["ring", "depot", "fade", "goal"] * 4
    expected = pytest.approx([VALUES[name] for name in names])
    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(value_of, names)) == expected
    with multiprocessing.get_context("fork").Pool(3) as processes:
        assert processes.map_async(value_of, names, 1).get(120) == expected


def test_cbc_gets_its_tolerances():
    cbc = pytest.importorskip("mip.cbc")
    from sagmodel.engines.cbc import to_mip

    model = to_mip(simplex.as_problem(Incumbent(case("ring"), 1e-6).program("markov-target")))
    model.optimize(relax=True)
    assert cbc.cbclib.Cbc_getPrimalTolerance(model.solver._model) == 1e-9
    assert cbc.cbclib.Cbc_getDualTolerance(model.solver._model) == 1e-9


def test_the_package_loads_its_parts_when_they_are_used():
    script = """
import sys, sagmodel
print("pandas" in sys.modules, sagmodel.limits.limit("cells"), sagmodel.io.links.VERSION)
print("solve" in dir(sagmodel), hasattr(sagmodel, "nothing"))
from sagmodel import *
print(Status.OPTIMAL)
"""
    assert run_python(script).split() == ["False", "10000", "1", "True", "False", "optimal"]


@pytest.mark.parametrize("name", ["paper-4.1-tc2", "hex", "ferry"])
def test_a_solution_shows_itself_in_a_notebook_and_gives_its_charts(name, tmp_path):
    solution = solve(sagmodel.preset(name).replace(name=HOSTILE))
    page = solution._repr_html_()
    assert "plan detects it with a chance of at least" in page
    assert page.count("<img") == 3
    charts = solution.charts()
    assert list(charts) == ["occupancy", "effort", "effective_effort", "energy", "prices"]
    for key, chart in charts.items():
        chart.save(tmp_path / f"{key}.svg")
    assert "Effort dropped" in (tmp_path / "effort.svg").read_text("utf-8")
