"""The frozen result of a solve, with its paths, tables and digits."""

from sagmodel.solution.model import Solution, Status
from sagmodel.solution.tables import cell_by_time

__all__ = ["Solution", "Status", "cell_by_time"]
