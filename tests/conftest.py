"""How the tests run: in what surroundings, in how many processes, and in which order."""

import gc
import os
import sys
from functools import cache

import pytest

from tests.support.samples import sample_size

# The tests start hundreds of Pythons. Each would compile the package anew if none kept bytecode,
# as in many containers, and the threads of each one's BLAS would spin on the others' cores.
sys.dont_write_bytecode = False
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
gc.set_threshold(50_000)

MOST_PROCESSES = 6
"""Each may have a browser and two servers, which take about 2 GB together."""

FIRST = (
    "tests/test_install.py",
    "tests/platforms/test_installer.py",
    "tests/browser/test_walk.py",
    "tests/browser/test_screens.py",
    "tests/browser/test_outages.py",
    "tests/browser/test_class_outages.py",
    "tests/browser/test_flows.py",
    "tests/browser/test_other_browsers.py",
    "tests/browser/",
    "tests/dashboard/",
    "tests/platforms/",
    "tests/test_",
    "tests/workers/",
    "tests/sweeps/",
    "tests/solvers/",
)
"""The long files start first, so that no process is left with one while the others are idle."""


def pytest_addoption(parser):
    parser.addoption("--walks", help="take the browser's random walks, by seed: 1,5-9")
    parser.addoption("--steps", default=50, type=int, help="the steps in each random walk")


def pytest_configure():
    from hypothesis import HealthCheck, settings

    settings.register_profile(
        "seeded",
        derandomize=True,
        database=None,
        deadline=None,
        max_examples=sample_size(40),
        suppress_health_check=list(HealthCheck),
    )
    settings.load_profile("seeded")


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_auto_num_workers(config):
    """Take one process more than there are cores, since tests also wait. One file needs none."""
    from sagmodel._util.machine import core_count

    files = {argument.partition("::")[0] for argument in config.args}
    if len(files) == 1 and files.pop().endswith(".py"):
        return 0
    return min(core_count() + 1, MOST_PROCESSES)


def pytest_collection_modifyitems(items):
    def rank(item):
        return next((at for at, start in enumerate(FIRST) if item.nodeid.startswith(start)), 99)

    items.sort(key=rank)


def pytest_collection_finish():
    gc.freeze()  # The libraries' objects live on, so collections need not visit them.
    if "streamlit.testing.v1" in sys.modules:
        from streamlit.components.v2 import manifest_scanner as scanner

        # Each AppTest searches all installed packages for components, which takes longer than
        # drawing a page.
        scanner.scan_component_manifests = cache(scanner.scan_component_manifests)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """Under CI everything that the tests need is installed, so a skip hides a fault."""
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome, report.longrepr = "failed", f"skipped under CI: {report.longrepr}"
    return report
