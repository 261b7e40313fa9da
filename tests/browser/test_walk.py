from sagmodel.io.notation import read_cells
from tests.browser.walker import Walker


def pytest_generate_tests(metafunc):
    metafunc.parametrize("seed", read_cells("--walks", metafunc.config.getoption("walks")))


def test_a_random_walk_finds_no_disagreement(new_page, server, seed, pytestconfig, tmp_path):
    walker = Walker(new_page(viewport={"width": 1280, "height": 900}), server.url, seed)
    try:
        for _ in range(pytestconfig.getoption("steps")):
            walker.step()
    except Exception as error:
        walker.page.screenshot(path=tmp_path / "fault.png")
        error.add_note("\n".join([str(tmp_path / "fault.png"), walker.page.url, *walker.log[-12:]]))
        raise
