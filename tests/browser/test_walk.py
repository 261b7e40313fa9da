import os

import pytest

from sagmodel.io.notation import read_cells
from tests.browser.walker import SESSION_SECONDS, Walker
from tests.support.relay import relay_to
from tests.support.server import serve


def pytest_generate_tests(metafunc):
    walks = metafunc.config.getoption("walks")
    skip = pytest.mark.skipif(not (walks or os.environ.get("CI")), reason="long; give --walks 1")
    seeds = read_cells("--walks", walks or "1")
    metafunc.parametrize("seed", [pytest.param(seed, marks=skip) for seed in seeds])


@pytest.fixture(scope="module")
def server(browser):
    with serve(STREAMLIT_SERVER_DISCONNECTED_SESSION_TTL=str(SESSION_SECONDS)) as running:
        yield running


@pytest.fixture
def relay(server):
    with relay_to(server.url) as running:
        yield running


def test_a_random_walk_finds_no_disagreement(relay, new_page, seed, pytestconfig, tmp_path):
    page = new_page(viewport={"width": 1280, "height": 900})
    walker = Walker(page, relay, seed, is_repeatable=not pytestconfig.getoption("walks"))
    try:
        for _ in range(pytestconfig.getoption("steps")):
            walker.step()
    except Exception as error:
        error.add_note("\n".join([f"Screenshot in {tmp_path}", walker.page.url, *walker.log[-12:]]))
        raise
    print(*walker.log, sep="\n")  # With -s, this shows the route.
