import json
import os
import re
import signal
import subprocess
import sys

import pytest

import sagmodel
from sagmodel import from_link, to_link
from sagmodel.cli import main
from tests.support.cases import BY_ENGINE, CASES, ROOT, TABLES, VALUES, case
from tests.support.processes import run_cli, run_python

PAPER = str(CASES / "paper-4.1-tc2.json")
LARGE = str(ROOT / "tests" / "data" / "ladder" / "rough21.json")


def test_json_is_all_that_reaches_standard_output():
    done = run_cli("solve", PAPER, "--json", "--paths", "--method", "path-target")
    result = json.loads(done.stdout)
    assert done.returncode == 0
    assert done.stderr == ""
    assert result["status"] == "optimal"
    assert result["method"] == f"path-target{BY_ENGINE}"
    assert result["value"] == pytest.approx(VALUES["paper-4.1-tc2"])
    assert sum(path["probability"] for path in result["paths"]) == pytest.approx(1)


def test_readable_tables(capsys):
    assert main(["solve", PAPER, "--even", "--paths"]) == 0
    text = capsys.readouterr().out
    assert all(
        part in text
        for part in ("at least 93.08%", "2.67108", "Effective effort", "0.561", "1 2 3 4 5 6 7 8")
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["solve", "missing.json"], "Cannot read missing.json"),
        (["solve", PAPER, "--gap", "nan"], "must be a finite number, not nan. [gap]"),
        (
            ["solve", PAPER, "--time-limit", "-1"],
            "Time limit must be at least 0, not -1. [time_limit]",
        ),
        (["solve", PAPER, "--moves", PAPER], "only a graph"),
        (["link", PAPER, "--base", "nowhere"], "must be an address such as"),
        (["app", "--port", "0"], "The port must be from 1"),
    ],
)
def test_bad_input_exits_with_2(capsys, arguments, message):
    assert main(arguments) == 2
    out, err = capsys.readouterr()
    assert out == ""
    assert message in err


def test_an_open_gap_exits_with_3_and_still_prints(capsys):
    assert main(["solve", LARGE, "--time-limit", "0", "--json"]) == 3
    assert json.loads(capsys.readouterr().out)["status"] == "time_limit"


@pytest.mark.skipif(os.name == "nt", reason="needs a pseudo-terminal")
def test_a_terminal_shows_progress_and_ctrl_c_returns_the_best_so_far():
    import termios

    ours, theirs = os.openpty()
    termios.tcsetwinsize(theirs, (24, 100))
    command = [sys.executable, "-m", "sagmodel", "solve", LARGE, "--json", "--time-limit", "200"]
    with subprocess.Popen(
        command,
        cwd=ROOT,
        stdout=subprocess.PIPE,
        stderr=theirs,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        os.close(theirs)
        seen = b""
        while not re.search(rb"00:(0[2-9]|[1-5].) detection.*gap", seen):
            seen += os.read(ours, 1000)
        process.send_signal(signal.SIGINT)
        result = json.loads(process.communicate()[0])
    os.close(ours)
    assert process.returncode == 3
    assert result["status"] == "interrupted"
    assert result["lower_bound"] < 0.32741
    assert result["upper_bound"] > 0.32726


def test_tables_replace_fields(tmp_path, capsys):
    (tmp_path / "a.csv").write_text("cell;alpha\n" + "".join(f"{i};0,5\n" for i in range(1, 9)))
    (tmp_path / "b.csv").write_text("4\n" * 6)
    main(
        [
            "solve",
            PAPER,
            "--json",
            "--efficiency",
            str(tmp_path / "a.csv"),
            "--budget",
            str(tmp_path / "b.csv"),
        ]
    )
    assert json.loads(capsys.readouterr().out)["value"] == pytest.approx(
        2 * VALUES["paper-4.1-tc2"]
    )


def test_score_scales_a_printed_plan_with_a_note(capsys):
    arguments = [
        "score",
        str(CASES / "paper-4.1-tc0.json"),
        "--effort",
        str(TABLES / "table-1-b.csv"),
    ]
    assert main([*arguments, "--json"]) == 0
    out, err = capsys.readouterr()
    assert json.loads(out)["lower_bound"] == pytest.approx(1.218, abs=1e-3)
    assert "rounding alone (at time 6, 7)" in err


def test_link(capsys):
    assert main(["link", PAPER, "--base", "https://example.org/games/"]) == 0
    link = capsys.readouterr().out
    assert link.startswith("https://example.org/games/?s=1.")
    assert from_link(link) == case("paper-4.1-tc2")


@pytest.mark.parametrize("file", ["depot", to_link(case("depot")), "localhost:8501/?preset=depot"])
def test_file_may_be_a_preset_or_a_link(capsys, file):
    assert main(["solve", file, "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["value"] == pytest.approx(VALUES["depot"])


def test_a_file_comes_before_a_preset_and_a_slip_names_the_nearest(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    sagmodel.write_scenario(case("ring"), "depot")
    assert main(["link", "depot"]) == 0
    assert from_link(capsys.readouterr().out) == case("ring")
    assert main(["solve", "straight"]) == 2
    assert "the nearest known one is 'strait'" in capsys.readouterr().err


def test_version():
    assert run_cli("--version").stdout == f"sagmodel {sagmodel.__version__}\n"


@pytest.mark.parametrize(
    ("name", "options", "content"),
    [
        ("a.html", [], b"at least 93.08%"),
        ("a.XLSX", [], b"xl/workbook.xml"),
        ("a.tex", [], b"tabular"),
        ("a.csv", [], b"cell,3,4"),
        ("a.csv", ["--table", "occupancy"], b"cell,1,2"),
        ("a.png", [], b"\x89PNG"),
        ("a.svg", ["--table", "prices"], "Prices ν".encode()),
        ("a.lp", ["--method", "path-searcher"], b"Maximize"),
        ("a.mps", [], b"ENDATA"),
        ("a.py", ["--gap", "1e-3"], b"gap=0.001"),
        ("a.json", [], b'"durability": 2'),
    ],
)
def test_export_chooses_by_the_ending(tmp_path, name, options, content):
    assert main(["export", PAPER, "--out", str(tmp_path / name), *options]) == 0
    assert content in (tmp_path / name).read_bytes()


def test_export_refuses_an_unknown_ending_and_reports_an_open_gap(tmp_path, capsys):
    assert main(["export", PAPER, "--out", str(tmp_path / "a.doc")]) == 2
    assert "must end in one of .html" in capsys.readouterr().err
    assert main(["export", PAPER, "--out", str(tmp_path / "a.csv"), "--time-limit", "0"]) == 3
    assert [path.name for path in tmp_path.iterdir()] == ["a.csv"]


def test_an_unclear_table_is_settled_by_an_option(tmp_path, capsys):
    (tmp_path / "a.csv").write_text("day,night\n" + "0.5,2\n" * 8)
    command = ["solve", PAPER, "--json", "--efficiency", str(tmp_path / "a.csv")]
    assert main(command) == 2
    assert "--reading" in capsys.readouterr().err
    assert main([*command, "--budget", "b.csv", "--reading", "2"]) == 2
    assert "say which is meant" in capsys.readouterr().err
    for option in (
        ["--reading", "2"],
        ["--reading", "efficiency=2"],
        ["--column", "efficiency=night"],
    ):
        assert main([*command, *option]) == 0
        out, err = capsys.readouterr()
        assert json.loads(out)["value"] == pytest.approx(2 * VALUES["paper-4.1-tc2"])
        assert "Left out: column 1 ('day')" in err


def test_solve_loads_nothing_that_it_does_not_need():
    script = """
import sys
from sagmodel.cli import main
main(["solve", "paper-4.1-tc2"])
print(sorted({"pandas", "altair", "numba", "tqdm"} & set(sys.modules)))
"""
    assert run_python(script).endswith("[]\n")
