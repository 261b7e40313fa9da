"""Solve: the home page."""

from sagmodel.dashboard import solving
from sagmodel.dashboard.frame import page
from sagmodel.dashboard.views import compare, result

with page("Solve", solves=True) as visit:
    solution = solving.solution()
    result.lead(visit.scenario, solution)
    result.pictures(solution)
    compare.comparison(visit, solution)
    result.target_strategy(solution)
