import os

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--walks", default="1", help="the browser's random walks, by seed: 1,5-9")
    parser.addoption("--steps", default=50, type=int, help="the steps in each random walk")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """Under CI everything that the tests need is installed, so a skip hides a fault."""
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome, report.longrepr = "failed", f"skipped under CI: {report.longrepr}"
    return report
