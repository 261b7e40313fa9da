"""Named blocks of the variables and rows of a linear program."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy import sparse

from sagmodel._util.arrays import Floats, Integers

Values = Mapping[str, Floats]
"""Numbers by block: the variables' values, or the sizes of the rows' duals."""


@dataclass(frozen=True)
class Variables:
    """A block of variables, which are at least 0 unless `free`.

    `index` gives the subscripts of each, such as (i, t, e), for names in exported files.
    """

    name: str
    size: int
    index: Callable[[], list[Integers]]
    cost: Floats | float = 0.0
    free: bool = False


@dataclass(frozen=True)
class Rows:
    """A block of constraints: the sum over `terms` of matrix times variables, against `limit`.

    Attributes
    ----------
    equation
        Its number in the paper.
    dual, index
        The name and the subscripts of its variables in the dual program, if one is derived.
    """

    name: str
    equation: str
    terms: Mapping[str, sparse.csr_array]
    sense: Literal["<", "="]
    limit: Floats | float = 0.0
    dual: str = ""
    index: Callable[[], list[Integers]] = list

    @property
    def size(self) -> int:
        """The number of rows."""
        return int(next(iter(self.terms.values())).shape[0])


def pick(columns: Integers, width: int) -> sparse.csr_array:
    """Return the matrix whose row r picks entry ``columns[r]`` of a vector."""
    count = len(columns)
    return sparse.csr_array((np.ones(count), columns, np.arange(count + 1)), shape=(count, width))


def ones(rows: int, columns: int) -> sparse.csr_array:
    """Return a matrix of ones."""
    return sparse.csr_array(np.ones((rows, columns)))


def identity(size: int) -> sparse.csr_array:
    """Return the identity matrix."""
    return pick(np.arange(size), size)
