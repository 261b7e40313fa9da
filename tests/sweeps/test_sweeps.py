import signal
import subprocess
import sys
from contextlib import ExitStack

import pandas as pd
import pytest

from sagmodel import LimitError, ScenarioError, sweep, write_scenario
from sagmodel.cli import main
from sagmodel.sweeps._definition import Sweep, parse_vary
from sagmodel.sweeps.journal import Journal
from tests.support.cases import CASES, ROOT, VALUES, case
from tests.support.processes import at_python_start, eventually, run_cli
from tests.support.server import free_port

VARY = {"durability": [0, 2, 4, 6]}
MANY = ["--vary", "durability=0:7", "--vary", "energy=4:13"]


def rows_in(path):
    return len(path.read_text().splitlines()) - 1 if path.exists() else 0


def test_the_papers_durability_study():
    table = sweep(case("paper-4.2-tc0"), VARY, progress=False)
    assert table["value"].tolist() == pytest.approx(
        [VALUES[f"paper-4.2-tc{n}"] for n in VARY["durability"]]
    )
    assert table["value_per_effort"].round(3).tolist() == [0.148, 0.139, 0.132, 0.130]


def test_a_full_disk_leaves_whole_rows_to_resume_from(tmp_path):
    resource, path = pytest.importorskip("resource"), tmp_path / "sweep.csv"
    plan = Sweep.checked(case("ring"), VARY)
    journal, row = Journal(path, plan), plan.call((0,))()
    journal.rewrite({(0,): row})
    before, usual = path.read_bytes(), resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (len(before) + 10, usual[1]))
    try:
        with pytest.raises(ScenarioError, match=r"^out: cannot write .* No space left"):
            journal.append((2,), row)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, usual)
    assert path.read_bytes() == before
    assert journal.resume() == {(0,): row}


def test_a_bad_combination_is_a_row_that_says_so(tmp_path):
    done = run_cli(
        "sweep", CASES / "goal.json", "--vary", "energy=null,2,-1", "--out", tmp_path / "out.csv"
    )
    table = pd.read_csv(tmp_path / "out.csv")
    assert done.returncode == 0
    assert done.stdout == ""
    assert list(table.columns[:6]) == [
        "energy",
        "value",
        "detection_probability",
        "lower_bound",
        "upper_bound",
        "status",
    ]
    assert table["status"].tolist() == ["optimal", "infeasible", "invalid"]
    assert "cannot reach goal 6" in table["message"][1]


def test_resuming_keeps_finished_rows_and_drops_a_torn_one(tmp_path):
    out, scenario = tmp_path / "out.csv", case("ring")
    whole = sweep(scenario, VARY, out=out, progress=False)
    header, first, second, third, _ = out.read_text().splitlines(keepends=True)
    out.write_text(header + second.replace("optimal,", "kept,") + first + third[:-5])
    resumed = sweep(scenario, VARY, out=out, progress=False)
    assert resumed["status"].tolist() == ["optimal", "kept", "optimal", "optimal"]
    assert resumed["value"].equals(whole["value"])
    assert pd.read_csv(out)["durability"].tolist() == VARY["durability"]


@pytest.mark.parametrize("left", ["", "nan"])
def test_a_row_that_has_lost_a_number_is_solved_again(tmp_path, left):
    out, scenario = tmp_path / "out.csv", case("ring")
    whole = sweep(scenario, {"durability": [0]}, out=out, progress=False)
    header, row = out.read_text().splitlines(keepends=True)
    point, _, rest = row.split(",", 2)
    out.write_text(f"{header}{point},{left},{rest}")
    assert sweep(scenario, {"durability": [0]}, out=out, progress=False).equals(whole)


def test_a_file_from_another_sweep_is_refused_and_left_alone(tmp_path):
    out = tmp_path / "out.csv"
    sweep(case("ring"), VARY, out=out, jobs=1, progress=False)
    before = out.read_bytes()
    for scenario, vary in [
        (case("hex"), VARY),
        (case("ring"), {"energy": [0]}),
        (case("ring"), {"durability": [0]}),
    ]:
        with pytest.raises(ScenarioError, match="does not come from this sweep"):
            sweep(scenario, vary, out=out)
    assert out.read_bytes() == before


@pytest.mark.skipif(sys.platform == "win32", reason="sends SIGINT")
def test_ctrl_c_keeps_the_rows_and_the_same_command_finishes(tmp_path):
    out = tmp_path / "out.csv"
    arguments = [
        "sweep",
        str(CASES / "paper-4.1-tc0.json"),
        *MANY,
        "--out",
        str(out),
        "--jobs",
        "1",
    ]
    with subprocess.Popen(
        [sys.executable, "-m", "sagmodel", *arguments],
        cwd=ROOT,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        eventually(lambda: rows_in(out) > 3)
        process.send_signal(signal.SIGINT)
    assert process.returncode == 3
    assert rows_in(out) < 80
    assert run_cli(*arguments[:-2]).returncode == 0
    assert rows_in(out) == 80


def test_values_and_ranges():
    assert parse_vary(["budget=0.1:0.3:0.1, 5", "energy=null,1:2"]) == {
        "budget": [0.1, 0.2, 0.3, 5],
        "energy": [None, 1, 2],
    }
    for text in ("budget", "budget=x", "budget=3:1", "budget=1:2:0", "budget=nan", "budget=1,,2"):
        with pytest.raises(ScenarioError, match="vary: "):
            parse_vary([text])
    with pytest.raises(LimitError, match="Use fewer values"):
        parse_vary(["budget=0:1e300"])
    with pytest.raises(LimitError, match="1,000,000 games"):
        sweep(case("ring"), {"budget": range(1000), "energy": range(1000)})
    with pytest.raises(ScenarioError, match="nearest known one is 'durability'"):
        sweep(case("ring"), {"durable": [1]})


def test_a_dask_cluster_that_loses_a_worker_gives_the_local_rows(tmp_path):
    distributed = pytest.importorskip("distributed", reason="needs the dask extra")
    port, out, game = free_port(), tmp_path / "out.csv", tmp_path / "game.json"
    address = f"tcp://127.0.0.1:{port}"
    write_scenario(case("paper-4.1-tc0"), game)
    with ExitStack() as stack:

        def start(*arguments):
            process = stack.enter_context(
                subprocess.Popen([sys.executable, "-m", *map(str, arguments)], cwd=ROOT)
            )
            stack.callback(process.terminate)
            return process

        local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        start("dask", "scheduler", "--port", port, *local)
        worker = ["dask", "worker", address, "--nthreads", 1, "--local-directory", tmp_path, *local]
        start(*worker)
        doomed = start(*worker, "--no-nanny")
        with distributed.Client(address, timeout=90) as client:
            client.wait_for_workers(2, timeout=90)
        running = start("sagmodel", "sweep", game, *MANY, "--out", out, "--scheduler", address)
        eventually(lambda: rows_in(out) > 10)
        doomed.kill()
        assert rows_in(out) < 80
        assert running.wait(300) == 0
    table, expected = (
        pd.read_csv(out),
        sweep(case("paper-4.1-tc0"), parse_vary(MANY[1::2]), progress=False),
    )
    assert table[["durability", "energy", "status"]].equals(
        expected[["durability", "energy", "status"]]
    )
    assert table["value"].tolist() == pytest.approx(expected["value"].tolist(), rel=1e-9)


def test_adjust_fits_dependent_fields_and_is_another_sweep(tmp_path, capsys):
    game, out = tmp_path / "game.json", tmp_path / "out.csv"
    write_scenario(case("fade"), game)
    command = ["sweep", str(game), "--vary", "durability=0:2", "--out", str(out), "--jobs", "1"]
    assert main(command) == 0
    assert pd.read_csv(out)["status"].tolist() == ["invalid", "invalid", "optimal"]
    assert "add --adjust" in capsys.readouterr().err
    assert main([*command, "--adjust"]) == 2
    out.unlink()
    assert main([*command, "--adjust"]) == 0
    table = pd.read_csv(out)
    assert table["value"][0] == pytest.approx(341 / 280)
    assert table["message"][0] == "The fade is now 1, without 0.5, 0.25."


def test_a_sweep_without_adjust_has_the_fingerprint_that_its_old_files_carry():
    assert Sweep.checked(case("fade"), {"durability": [0, 1]}).fingerprint() == "s6ab68c4f99ce"


def test_a_dask_cluster_that_cannot_solve_says_so(tmp_path, monkeypatch):
    distributed = pytest.importorskip("distributed", reason="needs the dask extra")
    options = {"host": "127.0.0.1", "dashboard_address": None, "protocol": "tcp"}
    with distributed.LocalCluster(n_workers=0, processes=False, **options) as cluster:
        address = cluster.scheduler_address
        with pytest.raises(ScenarioError, match="has no workers"):
            sweep(case("ring"), {"budget": [1]}, scheduler=address, progress=False)
        at_python_start("import sys; sys.modules['sagmodel'] = None", tmp_path, monkeypatch)
        command = [sys.executable, "-m", "dask", "worker", address, "--no-nanny", "--no-dashboard"]
        local = ["--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0"]
        with subprocess.Popen([*command, *local], cwd=tmp_path) as worker:
            try:
                eventually(lambda: cluster.scheduler.workers)
                with pytest.raises(ScenarioError, match="sagmodel is not installed on these"):
                    sweep(case("ring"), {"budget": [1]}, scheduler=address, progress=False)
            finally:
                worker.terminate()
