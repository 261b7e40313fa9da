"""An installed copy works away from the checkout. Only CI runs this, as it is slow."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright
from uv import find_uv_bin

from run import create
from sagmodel._util import installer
from tests.support.cases import CASES, ROOT, VALUES
from tests.support.samples import slow
from tests.support.server import launch_browser, serve

pytestmark = slow


@pytest.fixture
def programs(tmp_path, monkeypatch):
    """The programs' folder of an empty environment. uv is on the PATH, and the checkout is away."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(Path(find_uv_bin()).parent), prepend=os.pathsep)
    create(tmp_path / ".venv")
    yield tmp_path / ".venv" / "bin"
    shutil.rmtree(tmp_path / ".venv")


def run(*command, cwd=None):
    return subprocess.run(command, cwd=cwd, check=True, stdout=subprocess.PIPE).stdout


def installed_files(programs):
    (package,) = programs.parent.glob("lib/*/site-packages/sagmodel")
    files = [at for at in package.rglob("*") if at.is_file() and "__pycache__" not in at.parts]
    return {file: file.read_bytes() for file in files}


def check_solve(programs):
    result = json.loads(run(programs / "sagmodel", "solve", CASES / "depot.json", "--json"))
    assert result["value"] == pytest.approx(VALUES["depot"])


def check_app(programs):
    with (
        serve([str(programs / "sagmodel"), "app"], cwd=Path.cwd()) as server,
        sync_playwright() as playwright,
    ):
        page = launch_browser(playwright).new_page()
        page.goto(f"{server.url}/Paper")
        expect(page.get_by_text("The printed plan guarantees η")).to_be_visible(timeout=90_000)
        expect(page.locator("html")).to_have_css("font-size", "15px")
        page.goto(f"{server.url}/?preset=submarine")
        expect(page.get_by_role("button", name="Play the search")).to_be_visible(timeout=120_000)


def test_solve_and_app_work_when_installed_from_a_wheel_and_from_git(programs, tmp_path):
    pins, wanted = ROOT / "requirements.txt", tmp_path / "wanted.txt"
    run(sys.executable, "-m", "build", "--installer", "uv", "--outdir", tmp_path, ROOT)
    (wheel,) = tmp_path.glob("*.whl")
    wanted.write_text(f"--constraint {pins.as_uri()}\n{wheel.as_uri()}\n")
    run(programs / "python", "-m", installer.__name__, wanted, cwd=ROOT)
    from_wheel = installed_files(programs)
    check_solve(programs)
    check_app(programs)

    run(programs / "pip", "uninstall", "--quiet", "--yes", "sagmodel")
    assert not (programs / "sagmodel").exists()
    run(programs / "pip", "install", "--quiet", "--constraint", pins, f"git+{ROOT.as_uri()}")
    check_solve(programs)
    if installed_files(programs) != from_wheel:  # Otherwise this very app has just been checked.
        check_app(programs)
