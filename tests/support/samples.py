"""What is left to CI: the slow tests, and most of the random cases."""

import os

import pytest

slow = pytest.mark.skipif(not os.environ.get("CI"), reason="slow; set CI=true to run it")


def sample_size(under_ci: int) -> int:
    """Return a quarter of the cases outside CI, but no fewer than ten."""
    return under_ci if os.environ.get("CI") else max(under_ci // 4, min(under_ci, 10))
