"""run.py: which machines it turns away, and which folders it may touch."""

import ast
import hashlib
import shutil
import subprocess
from pathlib import Path

import pytest

import run

MAC = run.Machine((3, 13), True, True, "macosx-10.13-universal2", "21.6.0", "")
LINUX = MAC._replace(system="linux-x86_64", release="6.1.0-amd64", glibc="2.36")
WINDOWS = MAC._replace(system="win-amd64", release="11")


@pytest.mark.parametrize("machine", [MAC, LINUX, WINDOWS, LINUX._replace(python=(3, 15))])
def test_a_usual_machine_needs_nothing(machine):
    assert run.what_is_needed(machine) is None


@pytest.mark.parametrize(
    ("machine", "needed"),
    [
        (MAC._replace(python=(3, 9)), "Python 3.11 to 3.15, and this is 3.9"),
        (WINDOWS._replace(python=(3, 16)), "Python 3.11 to 3.15, and this is 3.16"),
        (MAC._replace(release="20.6.0"), "macOS 12 or newer"),
        (WINDOWS._replace(system="win-arm64"), "not the ARM64 one"),
        (WINDOWS._replace(system="win32", is_64_bit=False), "not a 32-bit"),
        (LINUX._replace(is_usual_python=False), "free-threaded"),
        (LINUX._replace(glibc=""), "glibc 2.28"),
        (LINUX._replace(system="linux-armv7l"), "not linux-armv7l"),
    ],
)
def test_any_other_is_told_what_it_needs_before_anything_is_made(
    checkout, monkeypatch, machine, needed
):
    monkeypatch.setattr(run, "this_machine", lambda: machine)
    before = set(checkout.iterdir())
    with pytest.raises(SystemExit, match=f"{needed}.*Nothing was downloaded"):
        run.prepare(with_tests=False)
    assert set(checkout.iterdir()) == before


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    """A checkout in which environments are made quickly, since nothing is installed in them."""
    (tmp_path / "tests").mkdir()
    for name in ("requirements.txt", "tests/requirements.txt"):
        (tmp_path / name).write_text(f"# {name}")
    monkeypatch.setattr(run, "ROOT", tmp_path)
    monkeypatch.setattr(run, "_add_pip", lambda *_: None)
    monkeypatch.setattr(run, "_run_installer", lambda _, argument: print("installer", argument))
    return tmp_path


def test_the_users_own_venv_is_left_as_it_is(checkout, capsys):
    run.venv.create(checkout / ".venv")
    (checkout / ".venv" / "installed-notes").write_text("mine")
    before = sorted((checkout / ".venv").rglob("*"))
    for _ in range(2):
        assert run.prepare(with_tests=False) == str(run.python_in(checkout / ".venv-sagmodel"))
    assert sorted((checkout / ".venv").rglob("*")) == before
    assert capsys.readouterr().out.count("Your own .venv is left as it is.\n") == 1


def test_with_both_names_taken_it_stops(checkout):
    for name in run.FOLDERS:
        (checkout / name).mkdir()
    with pytest.raises(SystemExit, match="made neither"):
        run.prepare(with_tests=False)


def test_its_own_environment_is_kept_while_it_works_and_made_anew_when_it_breaks(checkout):
    folder = checkout / ".venv"
    run.prepare(with_tests=False)
    (folder / run.MARK).unlink()  # As version 1.0 left it.
    (folder / "package").touch()
    run.prepare(with_tests=False)
    assert (folder / "package").exists()
    run.python_in(folder).unlink()
    run.prepare(with_tests=False)
    assert run.works(folder)
    assert not (folder / "package").exists()


def test_it_numbers_the_steps_that_are_left_and_compiles_for_the_tests_only(checkout, capsys):
    def steps(with_tests):
        run.prepare(with_tests)
        return capsys.readouterr().out.splitlines()[:-1]

    assert steps(with_tests=False) == [
        "[1/2] Making the environment .venv",
        "[2/2] Installing requirements.txt",
        "installer requirements.txt",
    ]
    assert steps(with_tests=True) == [
        "[1/2] Installing tests/requirements.txt",
        "installer tests/requirements.txt",
        "[2/2] Compiling the solver for large games",
        "installer --compile",
    ]
    assert steps(with_tests=True) == []


def test_an_environment_that_a_release_made_is_used_as_it_is(checkout, capsys):
    run.venv.create(checkout / ".venv")
    digest = hashlib.sha256((checkout / "requirements.txt").read_bytes()).hexdigest()
    (checkout / ".venv" / f"installed-{digest[:16]}").touch()
    assert run.prepare(with_tests=False) == str(run.python_in(checkout / ".venv"))
    assert capsys.readouterr().out == ""


def test_a_new_environment_has_its_own_pip_whatever_pip_is_set_to_do(tmp_path, monkeypatch):
    folder = tmp_path / ".venv"
    with monkeypatch.context() as settings:
        settings.setenv("PIP_TARGET", str(tmp_path / "elsewhere"))
        run.create(folder)
    pip = shutil.which("pip", path=run.python_in(folder).parent)
    assert str(folder) in subprocess.check_output([pip, "--version"], text=True)


def test_python_3_7_can_read_it():
    assert ast.parse(Path(run.__file__).read_text("utf-8"), feature_version=(3, 7)).body


@pytest.mark.parametrize(
    ("arguments", "module", "needs", "stays"),
    [
        (["--share"], ["sagmodel", "app", "--share"], (False, False), False),
        (["solve", "a.json"], ["sagmodel", "solve", "a.json"], (False, False), True),
        (["test", "-x"], ["pytest", "-x"], (True, False), False),
        (["docs"], ["docs._tools.build"], (False, True), False),
        (["docs", "--renew"], ["docs._tools.build", "--renew"], (True, True), False),
    ],
)
def test_each_command_gets_its_packages_and_its_folder(
    arguments, module, needs, stays, tmp_path, monkeypatch
):
    started, prepared = [], []
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", "elsewhere")
    monkeypatch.setattr(run.sys, "platform", "linux")
    monkeypatch.setattr(run, "prepare", lambda *wanted: prepared.append(wanted) or "python")
    monkeypatch.setattr(run.os, "execv", lambda _, command: started.append(command))
    run.main(arguments)
    assert (started, prepared) == ([["python", "-m", *module]], [needs])
    assert Path.cwd() == (tmp_path if stays else run.ROOT)
    assert (str(run.ROOT) in run.os.environ["PYTHONPATH"]) == stays
