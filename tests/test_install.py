"""An installed copy works away from the checkout. Only CI runs this, as it is slow."""

import json
import os
import subprocess
import sys
import venv

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support.cases import CASES, ROOT, VALUES
from tests.support.server import launch_browser, serve

pytestmark = pytest.mark.skipif(not os.environ.get("CI"), reason="slow; set CI=true to run it")


@pytest.fixture(scope="module")
def programs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("environment")
    venv.create(folder, with_pip=True, symlinks=True)
    return folder / "bin"


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_solve_and_app_work_when_installed(programs, tmp_path, source):
    def run(*command):
        return subprocess.run(command, cwd=tmp_path, check=True, stdout=subprocess.PIPE).stdout

    package = f"git+{ROOT.as_uri()}"
    if source == "wheel":
        run(sys.executable, "-m", "build", "--outdir", tmp_path, ROOT)
        (package,) = tmp_path.glob("*.whl")
    run(programs / "pip", "uninstall", "--quiet", "--yes", "sagmodel")
    run(programs / "pip", "install", "--quiet", "--constraint", ROOT / "requirements.txt", package)

    result = json.loads(run(programs / "sagmodel", "solve", CASES / "depot.json", "--json"))
    assert result["value"] == pytest.approx(VALUES["depot"])
    with (
        serve([str(programs / "sagmodel"), "app"], cwd=tmp_path) as server,
        sync_playwright() as playwright,
    ):
        page = launch_browser(playwright).new_page()
        page.goto(f"{server.url}/Paper")
        expect(page.get_by_text("The printed effort guarantees")).to_be_visible(timeout=90_000)
        expect(page.locator("html")).to_have_css("font-size", "15px")
        page.goto(f"{server.url}/?preset=submarine")
        expect(page.get_by_role("button", name="Play")).to_be_visible(timeout=120_000)
