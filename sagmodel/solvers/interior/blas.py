"""Set how many threads BLAS uses. Idle ones spin, and would slow the loops between its calls."""

from contextlib import AbstractContextManager
from functools import cache
from typing import Any

import scipy.linalg  # noqa: F401 - Its BLAS must be loaded before the libraries are looked for.
from threadpoolctl import ThreadpoolController


@cache
def _controller() -> Any:
    return ThreadpoolController()  # Looking for the libraries takes some milliseconds.


def blas_threads(count: int) -> AbstractContextManager[object]:
    """Return a context in which BLAS and LAPACK use so many threads."""
    limited: AbstractContextManager[object] = _controller().limit(limits=count)
    return limited
