import json
import os
import signal
import socket
import subprocess
import sys
from types import SimpleNamespace

import psutil
import pytest

from sagmodel import from_link, launch
from sagmodel.cli import main
from tests.support import CASES, ROOT, TABLES, VALUES, case, run_cli

PAPER = str(CASES / "paper-4.1-tc2.json")
LARGE = str(ROOT / "benchmarks" / "ladder" / "rough21.json")


def test_json_is_all_that_reaches_standard_output():
    done = run_cli("solve", PAPER, "--json", "--paths", "--method", "path-target")
    result = json.loads(done.stdout)
    assert (done.returncode, done.stderr, result["status"], result["method"]) == (
        0,
        "",
        "optimal",
        "path-target",
    )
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
        (["solve", "missing.json"], "cannot read missing.json"),
        (["solve", PAPER, "--gap", "nan"], "gap: must be a finite number"),
        (["solve", PAPER, "--time-limit", "-1"], "time_limit: must be at least 0"),
        (["solve", PAPER, "--moves", PAPER], "only a graph"),
        (["link", PAPER, "--base", "nowhere"], "base: must be an address"),
        (["app", "--port", "0"], "port: must be from 1"),
    ],
)
def test_bad_input_exits_with_2(capsys, arguments, message):
    assert main(arguments) == 2
    out, err = capsys.readouterr()
    assert (out, message in err) == ("", True)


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
        while b"gap" not in seen:
            seen += os.read(ours, 1000)
        process.send_signal(signal.SIGINT)
        result = json.loads(process.communicate()[0])
    os.close(ours)
    assert (process.returncode, result["status"]) == (3, "interrupted")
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


def test_sharing_reads_the_address_from_the_interfaces(monkeypatch):
    interfaces = {
        "lo": "127.0.0.1",
        "docker0": "172.17.0.1",
        "eth0": "10.0.0.2",
        "wlan0": "192.168.1.7",
    }
    entries = {
        name: [SimpleNamespace(family=socket.AF_INET, address=a)] for name, a in interfaces.items()
    }
    monkeypatch.setattr(psutil, "net_if_addrs", lambda: entries)
    monkeypatch.setattr(
        psutil,
        "net_if_stats",
        lambda: {name: SimpleNamespace(isup=name != "eth0") for name in entries},
    )
    monkeypatch.setattr(socket, "socket", None)
    command, environment = launch.server_command(9000, share=True)
    assert environment == {launch.SHARED_VARIABLE: "192.168.1.7"}
    assert {"--server.address=0.0.0.0", "--server.port=9000"} <= set(command)
    assert not any("address" in word for word in launch.server_command(None, share=False)[0][-2:])
