"""Work goes on while the page's timers are stopped, as a browser stops them in a hidden tab.

The server counts its finished jobs into a file, so the tests wait for the work itself.
"""

import sys

import pytest
from playwright.sync_api import expect

from sagmodel import preset, to_link
from sagmodel.dashboard.jobs.sweeping import AT_ONCE
from sagmodel.workers.pool import LEASE_SECONDS
from tests.support.cases import ROOT
from tests.support.ladder import ladder
from tests.support.processes import eventually
from tests.support.server import serve

LOGGING_SERVER = """
import runpy, sys
from sagmodel.workers.pool import Pool
log, settle = open(sys.argv.pop(1), "w", buffering=1), Pool._settle
def logged(pool, slot, job, *message):
    settle(pool, slot, job, *message)
    print("finished" if job.finished.is_set() else "cancelled", file=log)
Pool._settle = logged
runpy.run_module("sagmodel.dashboard")
"""
NO_POLLING = """
const start = window.setInterval;
window.setInterval = (call, ...rest) => start(() => window.isVisible && call(), ...rest);
"""


@pytest.fixture
def hidden(new_page, tmp_path):
    """Yield a page whose timers do not fire, a server's address, and a call that reads its log."""
    log, page = tmp_path / "jobs", new_page()
    page.add_init_script(NO_POLLING)
    command = [sys.executable, "-c", LOGGING_SERVER, str(log), "run", "app.py"]
    with serve(command, cwd=ROOT) as server:
        yield page, server.url, lambda: log.read_text().split()


def test_a_long_solve_goes_on_until_its_tab_is_closed(hidden):
    page, url, jobs = hidden
    link = to_link(ladder("rough21"), url) + "&gap=1e-12"
    page.goto(f"{link}&time_limit={2 * LEASE_SECONDS}")
    assert eventually(jobs) == ["finished"]
    expect(page.get_by_text("Stopped at the time limit")).to_have_count(0)
    page.evaluate("window.isVisible = true")
    expect(page.get_by_text("Stopped at the time limit")).to_be_visible()
    page.goto(f"{link}&time_limit=100")
    page.evaluate("window.isVisible = true")
    expect(page.get_by_text("Proving the answer")).to_be_visible()
    page.close()
    assert eventually(lambda: jobs()[1:]) == ["cancelled"]


def test_a_sweep_is_fed_to_its_end(hidden):
    page, url, jobs = hidden
    count = 5 * AT_ONCE
    page.goto(to_link(preset("paper-4.2-tc2"), f"{url}/Sweep") + f"&vary=budget=1:{count}")
    eventually(lambda: jobs() == ["finished"] * count)
    expect(page.get_by_text("games solved")).to_be_visible()
    page.evaluate("window.isVisible = true")
    expect(page.get_by_text("games solved")).to_have_count(0)
